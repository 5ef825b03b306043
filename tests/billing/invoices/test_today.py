"""The tariffs of 2026, through the bill run."""

from datetime import date
from decimal import Decimal

import pytest

from billing.invoices.corrections import correcting, review
from billing.invoices.documents import pdfs
from billing.invoices.models import Discrepancy
from billing.metering.balance_file import import_balances
from billing.metering.models import Finding
from billing.metering.price_file import import_prices
from common.messages import Refusal
from common.period import Period, month_end
from common.web.pages import admin_url
from decisions.models import Utility
from tests.support import (
    add_contract,
    add_meter_file,
    add_states,
    bill,
    command,
    hourly_file,
    lines_of,
    pdf_text,
    signed_in,
    staff,
)

pytestmark = pytest.mark.django_db
JUNE = Period(date(2026, 6, 1), date(2026, 6, 30))  # 21 working days: Corpus Christi is on the 4th.
LATER = date(2027, 6, 1)


def june(group, kwh, terms=(), **series):
    add_contract("demo", group, "2026-06-01", **{"billing_months": 1, "annual_kwh": 3000, **dict(terms)})
    add_meter_file(hourly_file(JUNE, kwh=kwh, **series), "P1")
    invoices, held = bill("2026-06-30", LATER)
    return invoices[0] if invoices else held["P1"]


def prices(content, series="rce"):
    return import_prices("prices.csv", content, Utility.named("demo"), series)


def balances(text):
    return import_balances("balances.csv", text.encode(), [Utility.named("demo")])


def test_a_national_rate_that_changes_splits_its_own_line_only():
    add_contract("demo", "G11", "2026-01-01", annual_kwh=400)
    add_states({"2025-12-31": 0, "2026-02-28": 590})
    [invoice], _ = bill("2026-02-28")
    assert lines_of(invoice, "quality") == [("310", "0.0331", "10.26"), ("280", "0.0332", "9.30")]
    assert (len(lines_of(invoice, "oze")), lines_of(invoice, "capacity")) == (1, [("2", "10.31", "20.62")])


def test_meter_data_of_days_to_come_is_billed_with_a_warning(client):
    add_contract("demo", "G11", "2026-05-01", billing_months=1, annual_kwh=2000)
    add_states({"2026-04-30": 0, "2026-05-31": 100, "2026-06-30": 200})
    assert len(bill("2026-06-30", date(2026, 6, 20))[0]) == 2
    assert [(each.kind, each.date) for each in Finding.objects.all()] == [("ahead", JUNE.last)]
    client.force_login(staff("clerk", "demo"))
    page = client.get(admin_url(Finding.objects.get())).text
    assert ("had not come yet" in page, "Use the estimate" in page) == (True, False)


@pytest.mark.parametrize(
    ("kwh", "rate"), [(499, "4.29"), (500, "10.31"), (1200, "10.31"), (1201, "17.18"), (2800, "17.18"), (2801, "24.05")]
)
def test_a_new_customers_bracket_follows_all_use_so_far(kwh, rate):
    add_contract("demo", "G11", "2026-03-01", billing_months=1)
    add_states({"2026-02-28": 0, "2026-03-31": 400, "2026-04-30": kwh})
    first, second = bill("2026-04-30", LATER)[0]
    assert (lines_of(first, "capacity")[0][1], lines_of(second, "capacity")[0][1]) == ("4.29", rate)
    assert lines_of(first, "subscription") == [("1", "0.74", "0.74")]


def test_an_unknown_year_or_a_missing_national_rate_holds_the_contract():
    add_contract("demo", "G11", "2020-01-01", billed_until="2026-10-31")
    add_states({"2026-10-31": 0, "2026-12-31": 1, "2027-02-28": 2})
    assert "depends on the year's use" in bill("2027-02-28", LATER)[1]["P1"]
    add_contract("demo", "G11", "2020-01-01", annual_kwh=2000)
    invoices, held = bill("2027-02-28", LATER)
    assert (len(invoices), "No approved national rate" in held["P1"]) == (1, True)


@pytest.mark.parametrize(
    ("daytime", "rate"), [("10.49", "0.037298"), ("10.5", "0.1097"), ("11", "0.182102"), ("11.5", "0.2194")]
)
def test_the_capacity_coefficient(daytime, rate):
    invoice = june("C21", lambda start: daytime if 7 <= start.hour < 22 else 10, {"power_kw": 50})
    [(kwh, found, _)] = lines_of(invoice, "capacity")
    assert (abs(Decimal(kwh) - Decimal(daytime) * 15 * 21) <= Decimal("0.5"), found) == (True, rate)


def test_a_small_business_pays_the_flat_capacity_fee_and_a_larger_needs_a_register():
    for point, power in (("P1", 16), ("P2", 17)):
        add_contract("demo", "C11", "2026-06-01", point=point, power_kw=power)
        add_states({"2026-05-31": 0, "2026-06-30": 100}, point=point)
    [small], held = bill("2026-06-30", LATER)
    assert (lines_of(small, "capacity"), "capacity fee needs" in held["P2"]) == ([("1", "4.29", "4.29")], True)
    add_states({"2026-05-31": 0, "2026-06-30": 60}, "capacity_kwh", "P2")
    assert lines_of(bill("2026-06-30", LATER)[0][0], "capacity") == [("60", "0.2194", "13.16")]


def test_the_ten_largest_hours_and_k_times_crk():
    invoice = june(
        "C21",
        lambda start: 50 + start.day if start.hour == 12 else 10,
        {"power_kw": 50, "reactive": True},
        inductive_kvarh=lambda start: 0,
        capacitive_kvarh=lambda start: 1,
    )
    assert lines_of(invoice, "excess_power") == [("255", "28.00", "7140.00")]  # 21 + 22 + … + 30
    assert lines_of(invoice, "capacitive") == [("0.720", "1500.00", "1080.00")]


def test_registers_count_the_largest_excess_ten_times(quote):
    usage = {"kwh": {"all_day": 1000}, "max_kw": 53, "capacity_kwh": 0, "inductive_kvarh": {"all_day": 750}}
    request = {"utility": "demo", "group": "C21", "from": "2026-06-01", "to": "2026-06-30", "usage": usage}
    amounts = {
        line["charge"]: line["amount"]
        for line in quote(request | {"contract": {"power_kw": 50, "reactive": True}})["lines"]
    }
    assert (amounts["excess_power"], amounts["reactive"]) == ("840.00", "240.89")  # 3 × 500 × (1.25 / √1.16 − 1)


@pytest.mark.parametrize(
    ("group", "kwh"),
    [
        ("G12w", {"day": 21 * 14, "night": 720 - 21 * 14}),
        ("G13", {"morning_peak": 21 * 6, "afternoon_peak": 21 * 3, "rest": 720 - 21 * 9}),
        ("G13s", {"midday": 21 * 8, "day": 21 * 6, "day_off_midday": 9 * 8, "day_off_day": 9 * 6, "night": 300}),
    ],
)
def test_zones_with_holidays(group, kwh):
    assert june(group, lambda start: 1).sections.get().kwh == {zone: str(value) for zone, value in kwh.items()}


def test_hourly_prices_with_a_missing_and_a_negative_hour():
    content = hourly_file(JUNE, price=lambda start: -100 if start.hour == 13 else 400)
    prices(content.rpartition(b"\n")[0])
    assert "no price for 2026-06-30T23:00:00+02:00" in june("G11d", lambda start: 2)
    assert (prices(content).counts, prices(content).counts) == ({"same": 29, "changed": 1}, {"same": 30})
    invoice = bill("2026-06-30", LATER)[0][0]
    assert lines_of(invoice, "energy") == [("1", "546.00", "546.00"), ("1440", "0.0800", "115.20")]


class TestProsumers:
    """Each day: 1 kWh taken in every hour, and 5 kWh sent back at noon. That nets to 23 in and 4 out."""

    def bill_june(self, settlement, **terms):
        terms = {"settlement": settlement, **terms}
        return june("G11", lambda start: 1, terms, export_kwh=lambda start: 5 if start.hour == 12 else 0)

    def test_net_billing_at_the_months_price(self):
        assert "“rcem” has no price for 2026-06" in self.bill_june("net_billing")
        prices(b"month;price\n06.2026;250,00", "rcem")
        invoice = bill("2026-06-30", LATER)[0][0]
        assert (lines_of(invoice, "energy")[0][0], lines_of(invoice, "excise")) == ("690", [("0.030", "5.00", "0.15")])
        assert invoice.gross - invoice.to_pay == Decimal("36.90")  # 120 × 0.25 × 1.23
        assert "Zapłacono z depozytu −36,90 zł" in pdf_text(pdfs.content_of(invoice))

    def test_a_correction_shows_what_the_deposit_no_longer_pays(self, client):
        prices(b"month,price\n2026-06,250", "rcem")
        invoice = self.bill_june("net_billing")
        prices(b"month,price\n2026-06,100", "rcem")
        review.review_some(10)
        flag = Discrepancy.objects.get()
        assert (flag.before, flag.after - flag.before) == (invoice.to_pay, Decimal("22.14"))  # 120 × 0.15 × 1.23
        client.force_login(staff("clerk", "demo"))
        [(_, _, [(_, *credits)], difference)] = client.get(admin_url(invoice, "correct")).context["found"]
        assert list(map(str, [*credits, difference])) == ["-36.90", "-14.76", "22.14", "22.14"]
        [correction] = correcting.correct_amounts(invoice.customer, "Cena", LATER)
        assert f"{correction.number}, +22.14" in signed_in(invoice.customer).get("/portal/invoices/").text.replace(
            "22,", "22."
        )

    def test_a_negative_hourly_price_counts_as_zero(self):
        prices(hourly_file(JUNE, price=lambda start: 500 if start.day == 1 else -500))
        invoice = self.bill_june("net_billing_hourly")
        assert invoice.gross - invoice.to_pay == Decimal("2.46")

    def test_an_old_deposit_goes_first_and_what_expires_is_refunded_up_to_its_cap(self):
        prices(b"month,price\n2026-06,250", "rcem")
        add_contract("demo", "G11", "2026-06-01", settlement="net_billing")
        text = "point,month,deposit,refundable\nP1,2025-06,1000,150\nP1,2025-07,40,8"
        assert (balances(text).counts, balances(text).counts) == ({"new": 2}, {"same": 2})
        invoice = self.bill_june("net_billing")
        assert [credit["amount"] for credit in invoice.credits] == ["519.08", "150.00"]  # (421.87 + 0.15) × 1.23
        assert [lot["left"] for lot in invoice.sections.get().closing] == ["40.00", "36.90"]
        assert balances(text).warnings == []
        [warning] = balances(text.replace("1000", "2000")).warnings
        assert "row 2, column point: The change reaches days that have been invoiced" in str(warning)

    def test_a_contract_for_distribution_alone_has_no_deposit(self):
        add_contract("demo", "G11", "2026-06-01", settlement="net_billing", services="distribution")
        with pytest.raises(Refusal, match="row 2, column deposit: A contract for distribution alone has no deposit"):
            balances("point,month,deposit\nP1,2026-05,100")

    @pytest.mark.parametrize(("installation_kw", "sold"), [(10, "594"), ("10.1", "606")])
    def test_net_metering(self, installation_kw, sold):
        invoice = self.bill_june("net_metering", installation_kw=installation_kw)
        assert [lines_of(invoice, charge)[0][0] for charge in ("energy", "quality", "oze")] == [sold, sold, "690"]

    def test_a_store_is_carried_from_bill_to_bill_until_it_expires(self, tmp_path):
        add_contract("demo", "G11", "2026-06-01", settlement="net_metering", installation_kw=4, billing_months=1)
        (tmp_path / "b.csv").write_text("punkt;miesiąc;kwh\nP1;2025-07;1000")
        command("import_balances", tmp_path / "b.csv")
        days = [month_end(JUNE.first, months) for months in range(-1, 3)]
        add_states(dict(zip(days, (0, 100, 200, 300), strict=True)))
        add_states(dict(zip(days, (0, 0, 50, 50), strict=True)), "export:all_day")
        invoices = bill("2026-06-30", LATER)[0] + bill("2026-08-31", LATER)[0]
        assert [lines_of(invoice, "energy")[0][0] for invoice in invoices] == ["0", "0", "60"]

    def test_export_must_be_measured(self):
        assert "needs the exported energy" in june("G11", lambda start: 1, {"settlement": "net_billing"})
