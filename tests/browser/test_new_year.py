"""January 2027, in Chromium: the national rates, the next tariff, and a bill across New Year. Its rates are made up."""

from datetime import date

import pytest
from playwright.sync_api import expect

from common.web import clock
from tests.browser.conftest import browsing

PASSWORD = "zielony-licznik-7"
CONTRACTS = """odbiorca;nazwa;adres;punkt;przedsiębiorstwo;grupa;początek;koniec;billing_months;phases
N1;Anna Próbna;ul. Próbna 3;N1;network;G11;01.12.2026;15.01.2027;2;1
"""
READINGS = (
    "punkt;data;strefa;stan\nN1;30.11.2026;całodobowa;0\nN1;31.12.2026;całodobowa;200\nN1;15.01.2027;całodobowa;300"
)
NATIONAL_RATES = {
    "quality_low-0": "40,00",
    "quality_high-0": "39,00",
    "oze-0": "8,00",
    "cogeneration-0": "4,00",
    "capacity_kwh-0": "230,00",
    "capacity_flat-0": "5,00",
    "capacity_flat-500": "12,00",
    "capacity_flat-1201": "20,00",
    "capacity_flat-2801": "28,00",
    "interest_commercial-0": "13,50",
}
NEW_RATES = "Grupa\tStrefa i warunki\tOpłata sieciowa zmienna [zł/kWh]\nG11\t\t0,4000\n"


@pytest.fixture
def two_people(installation, chromium):
    installation.environment |= {
        "DJANGO_SETTINGS_MODULE": "tests.browser.shifted_settings",
        "CLOCK_SHIFT_DAYS": str((date(2027, 1, 20) - clock.today()).days),
        "DJANGO_SUPERUSER_PASSWORD": PASSWORD,
    }
    emails = ["pierwsza@example.com", "drugi@example.com"]
    with browsing(chromium, installation) as (visitor, _logins):
        for email in emails:
            installation.run("createsuperuser", "--no-input", "--email", email)
        yield [visitor().sign_in("/admin/", email, PASSWORD) for email in emails]


def start_a_run(clerk):
    clerk.follow("Pulpit")
    clerk.follow("Uruchom fakturowanie")
    clerk.fill(utility="Sieć Przykładowa sp. z o.o.", to_date="15.01.2027")
    clerk.press("Uruchom fakturowanie")
    expect(clerk.page.locator("#finished")).to_be_visible(timeout=90_000)


def test_the_new_years_rates_bill_a_period_across_new_year(two_people):
    clerk, approver = two_people
    clerk.upload("Importuj umowy", CONTRACTS)
    clerk.upload("Importuj odczyty", READINGS)
    clerk.follow("Pulpit")
    clerk.sees("Przygotowania do roku 2027", "40-new-year")

    clerk.follow("Skopiuj na rok 2027")
    clerk.fill(case_number="SIEC.4211.3.2026", publication_date="17.12.2026", table=NEW_RATES, reason="Nowa taryfa")
    clerk.fill(average_wage="9000,00")
    clerk.picture("41-next-tariff")
    clerk.press("Następna taryfa")
    clerk.sees("+0,0531", "42-differences")
    clerk.fill(reason="Gotowa")
    clerk.press("Złóż do zatwierdzenia")
    approver.follow("Pulpit")
    approver.follow("Taryfa dystrybucyjna 2027")
    approver.follow("Rozpatrz")
    approver.fill(reason="Zgodna z decyzją")
    approver.press("Zatwierdź")
    start_a_run(clerk)
    clerk.sees("Żadna zatwierdzona stawka krajowa", "43-held")

    clerk.follow("Pulpit")
    clerk.follow("Stawki krajowe na rok 2027")
    clerk.sees("219,40", "44-national-rates")
    clerk.fill(**NATIONAL_RATES, source="Stawki zmyślone")
    clerk.press("Złóż do zatwierdzenia")
    approver.follow("Pulpit")
    approver.follow("Stawki krajowe na rok 2027")
    approver.picture("45-waiting")
    approver.follow("Rozpatrz")
    approver.sees("Stawki zmyślone", "46-approval")
    approver.fill(reason="Zgodne ze źródłem")
    approver.press("Zatwierdź")
    approver.sees("Zatwierdzone stawki krajowe: 10", "47-approved")
    approver.follow("Pulpit")
    expect(approver.page.locator("#new-year")).to_have_count(0)

    start_a_run(clerk)
    # December: 200 kWh × (0,3469 + 0,0332 + 0,0073 + 0,0030) + 4,29 = 82,37.
    # January: 100 kWh × (0,4000 + 0,0400 + 0,0080 + 0,0040) + 5,00 × 15/31 = 47,62.
    # With the fixed 5,50 × (1 + 15/31) = 8,16, that is 138,15 net.
    clerk.sees("169,92 zł", "48-billed")
    clerk.page.get_by_role("link", name="SP/").first.click()
    clerk.sees("169,92 zł", "49-invoice")
    for rate in ("0,3469", "0,4000", "0,0073", "0,0080"):
        expect(clerk.page.get_by_text(rate).first).to_be_visible()
