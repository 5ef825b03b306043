import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from billing.invoices.corrections import correcting
from billing.ledger import entries
from common.period import Period
from tests.support import (
    TODAY,
    add_contract,
    add_meter_file,
    add_one_off,
    add_run_case,
    add_states,
    approve,
    bill,
    hourly_file,
    new_version,
    signed_in,
)


def parts(invoice):
    change = signed_in(invoice.customer).get(f"/portal/invoices/{invoice.pk}/").context["change"]
    return change and [amount for _, amount in change["parts"]]


@pytest.mark.parametrize(
    ("kwh", "price", "expected"),
    # January has 310 kWh at 0,3164. Gross, February's 3 days fewer save 30 × 0,3164 × 1,22 = 11,58.
    [(280, None, "0.00 0.00 -11.58"), (380, None, "38.60 0.00 -11.58"), (280, "0.4164", "0.00 34.16 -11.58")],
)
def test_the_change_is_split_into_use_prices_and_days(kwh, price, expected):
    if price:
        approve(new_version("niedzica", "2009-02-01", C11=Decimal(price)))
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 310, "2009-02-28": 310 + kwh})
    first, second = bill("2009-02-28")[0]
    assert (parts(first), " ".join(map(str, parts(second)))) == (None, expected)


def test_the_parts_always_add_up():
    add_run_case()
    add_one_off(add_contract(customer="X", point="X"), "2009-01-05", "fee-0")
    add_states({"2008-12-31": 0, "2009-01-31": 0, "2009-02-28": 77}, point="X")
    invoices = bill("2009-12-31")[0]
    pairs = [(a, b) for a, b in zip(invoices, invoices[1:], strict=False) if a.point_codes == b.point_codes]
    assert len(pairs) > 5
    assert [sum(parts(b)) for _, b in pairs] == [b.gross - a.gross for a, b in pairs]


def test_home_invoices_and_downloads():
    customer = add_contract(billing_months=12, name="=Żuk").customer
    add_states({"2008-12-31": 0, "2009-12-31": 1000, "2010-12-31": 2200})
    first, second = bill("2010-12-31")[0]
    entries.add(customer, "payment", TODAY, -first.gross - 1)
    home = (client := signed_in(customer)).get("/portal/")
    [card] = home.context["cards"]
    assert (card["owed"], card["title"], card["points"][0]["percent"]) == (second.gross - 1, second.number, 20)
    assert ">paid<" in client.get("/portal/invoices/?year=2009").text
    link = client.get(f"/portal/invoices/{first.pk}/").context["sections"][0]["lines"][0].clause_url
    assert f'id="{link.partition("#")[2]}"' in client.get(link).text
    add_states({"2010-12-31": 2100})
    [correction] = correcting.correct_amounts(customer, "Odczyt", TODAY)
    year = zipfile.ZipFile(io.BytesIO(client.get("/portal/invoices/2010.zip?point=P1").content))
    assert sorted(year.namelist()) == sorted([second.file_name, correction.file_name])
    data = json.loads(zipfile.ZipFile(io.BytesIO(client.get("/portal/account/data.zip").content)).read("dane.json"))
    [own] = data["customers"]
    assert (own["name"], len(own["invoices"]), len(own["contracts"][0]["readings"])) == ("=Żuk", 3, 3)
    assert second.sections.get().monthly_kwh[:2] == [102, 92]


def test_charts_agree_with_the_invoice_also_on_a_day_of_25_hours():
    contract = add_contract("demo", "B23", "2026-10-01", power_kw=100)
    columns = {"kwh": lambda start: 50 + start.hour, "inductive_kvarh": lambda start: (50 + start.hour) / 2}
    add_meter_file(hourly_file(Period(date(2026, 10, 1), date(2026, 10, 31)), **columns), "P1")
    [invoice], client = bill("2026-10-31", date(2026, 11, 1))[0], signed_in(contract.customer)
    energy, power, tg = client.get("/portal/use/").context["charts"]
    assert sorted(energy.rows[0][1:-1]) == sorted(map(Decimal, invoice.sections.get().kwh.values()))
    assert (power.rows, tg.rows) == ([["10.2026", 73, 100]], [["10.2026", Decimal("0.5"), Decimal("0.4")]])
    table = client.get("/portal/use/?by=hour&date=2026-10-25&csv=energy").text.splitlines()
    assert (len(table), table[3], table[4]) == (26, '"02:00";"52,00"', '"02:00";"52,00"')


def test_a_new_customer_gets_every_page_and_odd_addresses_do_no_harm():
    client = signed_in(add_contract().customer)
    odd = "?year=x&page=-1&point=%00&by=day&date=9999-99-99&cheap=1e9&csv=%00&group=%00&invoice=x&power_kw=nan"
    for page in ("", "invoices/", "use/", "advice/", "requests/", "requests/terms/", "requests/complaint/", "account/"):
        assert [client.get(f"/portal/{page}{query}").status_code for query in ("", odd)] == [200, 200]


def test_a_shift_between_zones_is_not_called_use():
    add_contract("demo", "G12", "2026-07-01", annual_kwh=5000, billed_until="2026-06-30", billing_months=1)
    for zone, july, august in (("day", 200, 100), ("night", 100, 200)):
        add_states({"2026-06-30": 0, "2026-07-31": july, "2026-08-31": july + august}, zone)
    first, second = bill("2026-08-31", date(2026, 9, 1))[0]
    assert parts(second) == [0, second.gross - first.gross, 0, 0]


def test_home_calls_overdue_only_what_is():
    customer = add_contract().customer
    for amount, due in (("10.00", date(2009, 1, 1)), ("200.00", date(2199, 1, 1))):
        entries.add(customer, "opening", date(2009, 1, 1), Decimal(amount), due_date=due)
    home = signed_in(customer).get("/portal/")
    assert (home.context["cards"][0]["owed"], "10.00\xa0zł overdue" in home.text.replace(",", ".")) == (210, True)
