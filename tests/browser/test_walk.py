"""From a rate to a customer's PDF and the auditor's history, in Chromium, against `serve --demo`."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.support import pdf_text

CONTRACTS = """odbiorca;nazwa;email;adres;punkt;przedsiębiorstwo;grupa;początek;koniec
K77;Młyn „Żuraw” & Syn;mlyn@example.com;ul. Próbna 77;P77;niedzica;C11;01.03.2010;31.03.2010
"""
READINGS = "punkt;data;strefa;stan\nP77;28.02.2010;całodobowa;1000,0\nP77;31.03.2010;całodobowa;1500,4\n"


def test_from_a_rate_to_the_customers_pdf_and_the_auditors_history(demo):
    visitor, logins = demo

    clerk = visitor().sign_in("/admin/", *logins["clerk"])
    clerk.sees("Ostatnie fakturowania", "01-overview")
    clerk.follow("Taryfy")
    clerk.follow("Taryfa Niedzica 2009")
    clerk.follow("Następna taryfa")
    clerk.page.fill("[name=valid_from]", "01.03.2010")
    clerk.page.fill("[name=reason]", "Aneks do cennika")
    clerk.sees("zakończy obecną", "02-new-version")
    clerk.press("Następna taryfa")
    clerk.follow("C11")
    clerk.page.fill("[name=rates-0-value]", "0,3500")
    clerk.page.fill("[name=reason]", "Droższy zakup energii")
    clerk.sees("Stawki", "03-rates")
    clerk.press("Zapisz")
    clerk.follow("Złóż do zatwierdzenia")
    clerk.fill(reason="Gotowa")
    clerk.press("Złóż do zatwierdzenia")

    approver = visitor().sign_in("/admin/", *logins["approver"])
    approver.follow("Taryfa Niedzica 2009 (v2)")
    approver.follow("Rozpatrz")
    approver.sees("zakończy się 28.02.2010", "04-approval")
    approver.page.fill("[name=reason]", "Zgodna z uchwałą")
    approver.press("Zatwierdź")
    approver.sees("zatwierdzona, obowiązuje", "05-approved")

    clerk.upload("Importuj umowy", CONTRACTS)
    clerk.upload("Importuj odczyty", READINGS.replace("1500,4", "1500,4x"))
    clerk.sees("wiersz 3, kolumna stan", "06-refused-file")
    clerk.upload("Importuj odczyty", READINGS)
    clerk.sees("zaimportowano", "07-readings")
    clerk.follow("Pulpit")
    clerk.follow("Uruchom fakturowanie")
    clerk.page.select_option("[name=utility]", label="Zespół Elektrowni Wodnych Niedzica S.A.")
    clerk.page.fill("[name=to_date]", "31.03.2010")
    clerk.press("Uruchom fakturowanie")
    expect(clerk.page.locator("#finished")).to_be_visible(timeout=90_000)
    clerk.sees("220,82 zł", "08-run")  # (500 × 0,35 + 6,00) × 1,22

    clerk.follow("Odbiorcy")
    clerk.follow("K77")
    clerk.follow("Zaproś do portalu")
    clerk.press("Zaproś do portalu")
    clerk.sees("mlyn@example.com", "09-invitation")

    customer = visitor()
    customer.page.set_viewport_size({"width": 390, "height": 800})
    customer.page.goto(clerk.page.inner_text("main code, #content code"))
    for name in ("new_password1", "new_password2"):
        customer.page.fill(f"[name={name}]", "zielony-licznik-7")
    customer.sees("Ustaw hasło", "10-password")
    customer.press("Zapisz i zaloguj się")
    customer.press("Wyloguj się")
    customer.sign_in("/portal/", "mlyn@example.com", "zielony-licznik-7")
    customer.sees("220,82 zł", "11-portal")
    with customer.page.expect_download() as download:
        customer.page.get_by_text("Pobierz PDF").click()
    text = pdf_text(Path(download.value.path()).read_bytes())
    assert all(each in text for each in ("Młyn „Żuraw” & Syn", "500 kWh 0,3500 175,00", "220,82 zł"))

    auditor = visitor().sign_in("/admin/", *logins["auditor"])
    auditor.follow("Historia zmian")
    auditor.page.select_option("[name=kind]", label="Stawka")
    auditor.fill(text="Niedzica")
    auditor.press("Pokaż")
    auditor.sees("Droższy zakup energii", "12-history")
    change = auditor.page.locator("#changes tbody tr").first
    expect(change).to_contain_text(re.compile(r"clerk@example.com.*C11.*0,3164 → 0,3500", re.DOTALL))

    visitor().sign_in("/portal/", *logins["customer"]).sees("Gospodarstwo z depozytem", "13-demo-portal")
