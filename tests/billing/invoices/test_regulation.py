"""The rules of today's tariff regulation, billed from stored contracts and readings under the sample `network`."""

import json
from datetime import date, timedelta

import pytest

from billing.accounts.models import Circumstance, Contract
from billing.invoices.documents import pdfs
from billing.invoices.issuing import one_offs
from billing.invoices.models import Invoice
from common.web.pages import admin_url
from tests.messy import LATER, D, billed, charged, correct, hours, standing
from tests.support import (
    CASES,
    add_contract,
    add_one_off,
    add_states,
    bill,
    change_terms,
    check_fa3_files,
    command,
    form_data,
    lines_of,
    pdf_text,
    staff,
)

pytestmark = pytest.mark.django_db
DAY = timedelta(1)
SHARED = [case for case in json.loads((CASES / "regulation.json").read_text()) if "net" in case["expected"]]
ITEMS = {"illegal": "illegal", "connection": "outlay", "44.2": "fee-1", "44.11": "fee-3"}


def household(group="G12as", start="2026-03-01", **terms):
    return add_contract("network", group, start, **{"phases": 3, "annual_kwh": 9000, **terms})


def works(start="2026-06-01", **terms):
    return add_contract("network", "C21", start, **{"power_kw": 100, "area": "north", **terms})


def note(contract, kind, first, last=None, **values):
    return Circumstance.objects.create(
        contract=contract, kind=kind, valid_from=D(first), valid_to=last and D(last), **values
    )


def store_case(request, point):
    """Store a quote's contract and usage as a contract that an earlier system billed until its period."""
    first, last, terms = D(request["from"]), D(request["to"]), dict(request["contract"])
    usage = dict(request["usage"])
    start = terms.pop("start", "2024-01-01")
    if D(start) < first:
        terms["billed_until"] = first - DAY
    if "base_kwh" in usage:
        terms["base_annual_kwh"] = round(int(usage.pop("base_kwh")) * 365 / ((last - first).days + 1), 3)
        start = "2026-01-01"
    add_contract("network", request["group"], start, customer=point, point=point, end=last, **terms)
    if "max_kw" in usage:
        add_states({last: usage.pop("max_kw")}, "max_kw", point)
    registers = {**usage["kwh"], **{f"export:{zone}": kwh for zone, kwh in usage.get("export_kwh", {}).items()}}
    registers |= {name: usage[name] for name in usage.keys() & {"capacity_kwh"}}
    for register, kwh in registers.items():
        add_states({first - DAY: 0, last: kwh}, register, point)


def test_the_cases_bill_through_a_run_to_pdfs_and_valid_e_invoices(tmp_path):
    expected = {}
    for index, case in enumerate(SHARED):
        request, point = dict(case["request"]), f"P{index}"
        if "kind" in request:
            contract = household("G11", "2026-12-01", customer=point, point=point)
            item = ITEMS[request.pop("clause", request["kind"])]
            facts = {key: value for key, value in request.items() if key not in ("kind", "utility", "date")}
            one_offs.invoice_alone(add_one_off(contract, request["date"], item, **facts), LATER)
        else:
            store_case(request, point)
        expected[point] = case["expected"]["gross"]
    billed("2026-10-31")

    invoices = {each.buyer["code"]: each for each in Invoice.objects.all()}
    assert {point: str(invoice.gross) for point, invoice in invoices.items()} == expected
    shown = {
        "ponad zużycie bazowe 650 kWh": "P4",
        "Sm = 19 272 kWh / (22 kW × 365 dni × 24 h)": "P5",
        "licznik przedpłatowy": "P11",
        "obszar south": "P14",
        "K = 0,14": "P15",
        "za każde z 2 opomiarowanych miejsc": "P18",
        "po cenie energii ogłoszonej przez URE": "P20",
        "1/15 × przeciętne wynagrodzenie": "P22",
        "25% nakładów": "P24",
    }
    for words, point in shown.items():
        assert words in pdf_text(pdfs.content_of(invoices[point]))
    check_fa3_files(json.loads(command("export_invoices", "--ksef-dir", tmp_path)), tmp_path)


def night_use(states):
    add_states(dict.fromkeys(states, 0), "day")
    add_states(states, "night")


def test_the_base_is_the_same_days_before_joining_and_follows_a_mended_reading():
    contract = household("G11", "2025-01-01", billed_until="2026-02-28")
    change_terms(contract, "2026-03-01", group="G12as")
    add_states({"2025-02-28": 1000, "2025-03-31": 1300, "2025-04-30": 1800, "2026-02-28": 5000})
    night_use({"2026-02-28": 0, "2026-03-31": 1000, "2026-04-30": 1400})
    march, april = billed("2026-04-30")
    assert [lines_of(march, "network_above_base"), charged("network_above_base", pk=april.pk)] == [
        [("700", "0.0489", "34.23")],
        0,
    ]
    add_states({"2025-03-31": 1500})
    correct()
    assert [lines_of(each, "network_above_base")[0][0] for each in standing()] == ["500", "100"]


def test_the_base_year_stays_the_same_in_later_years_and_through_a_renewal():
    old = household("G11", "2024-03-01", end="2025-12-31", billed_until="2025-12-31")
    change_terms(old, "2025-03-01", group="G12as")
    household("G12as", "2026-01-01", billed_until="2026-02-28")
    add_states({"2024-02-29": 0, "2024-03-31": 250, "2025-02-28": 3000})
    night_use({"2025-02-28": 0, "2025-03-31": 900, "2026-02-28": 5000, "2026-03-31": 6000})
    assert lines_of(billed("2026-03-31")[0], "network_above_base")[0][0] == "750"


def test_a_new_customers_base_is_zero_whatever_the_last_one_used():
    household("G11", "2025-01-01", end="2026-02-28", billed_until="2026-02-28", customer="K0")
    household()
    add_states({"2024-12-31": 0, "2026-02-28": 5000})
    night_use({"2026-02-28": 0, "2026-03-31": 1000})
    assert lines_of(billed("2026-03-31")[0], "network_above_base")[0][0] == "1000"


def test_an_unknown_base_holds_the_contract_until_it_is_declared():
    contract = household(start="2025-06-01", billed_until="2026-02-28")
    night_use({"2026-02-28": 0, "2026-03-31": 1000})
    assert "needs the use of 2025-03-01 – 2025-03-31 as its base" in bill("2026-03-31", LATER)[1]["P1"]
    terms = contract.terms.get()
    terms.base_annual_kwh = 3650
    terms.save()
    assert lines_of(billed("2026-03-31")[0], "network_above_base")[0][0] == "690"


@pytest.mark.parametrize(("year_kwh", "rate"), [(12_000, "0.5136"), (13_152, "0.5136"), (13_153, "0.3852")])
def test_sm_comes_from_the_stored_year_and_its_powers(year_kwh, rate):
    """10 kW for 182 days and 20 kW for 183 allow 131,520 kWh."""
    contract = add_contract("network", "C11em", "2025-01-01", power_kw=10, billed_until="2026-05-31", annual_kwh=90_000)
    change_terms(contract, "2025-12-30", power_kw=20)
    add_states({"2025-06-30": 0, "2026-05-31": 11_000, "2026-06-30": year_kwh})
    add_states({"2026-05-31": 0, "2026-06-30": 500}, "capacity_kwh")
    assert lines_of(billed("2026-06-30")[0], "network_variable")[0][1] == rate


def test_a_renewed_charging_station_is_not_new_again():
    terms = {"power_kw": 10, "annual_kwh": 90_000}
    add_contract("network", "C11em", "2024-01-01", end="2026-05-31", billed_until="2026-05-31", **terms)
    add_contract("network", "C11em", "2026-06-01", **terms)
    add_states({"2026-05-31": 0, "2026-06-30": 7000})
    assert lines_of(billed("2026-06-30")[0], "network_variable")[0][1] == "0.3852"


def test_storage_takes_its_hourly_data_without_netting():
    works(storage="yes")
    hours("2026-06-01", "2026-06-30", kwh=lambda start: 10, export_kwh=lambda start: 15 * (start.hour % 2))
    [invoice] = billed("2026-06-30")
    # 7,200 kWh drawn and 5,400 returned: K is 0.25.
    assert [(line.charge, str(line.amount)) for line in invoice.sections.get().lines.all()] == [
        ("network_variable", "387.00"),
        ("network_fixed", "690.00"),
    ]


def peaks_on_the_tenth(start):
    return {(10, 11): 150, (10, 18): 120}.get((start.day, start.hour), 50)


@pytest.mark.parametrize(
    ("kind", "values", "excess_kw"),
    [
        ("operator_order", {"hours": "10-14"}, 20),
        ("operator_order", {}, 0),
        ("network_fault", {"power_kw": 140}, 10),
    ],
)
def test_an_order_or_a_fault_of_the_network_waives_excess_power(kind, values, excess_kw):
    contract = works()
    hours("2026-06-01", "2026-06-30", kwh=peaks_on_the_tenth)
    billed("2026-06-30")
    assert charged("excess_power") == 1932  # 50 and 20 kW over, at 27.60
    note(contract, kind, "2026-06-10", "2026-06-10", **values)
    correct()
    assert charged("excess_power") * 10 == excess_kw * 276


def test_a_peak_meter_that_stays_faulty_counts_as_the_connection_power():
    note(works("2026-05-01"), "peak_meter_fault", "2026-03-01", power_kw=130)
    for register in ("all_day", "capacity_kwh"):
        add_states({"2026-04-30": 0, "2026-05-31": 100, "2026-06-30": 200}, register)
    may, june = billed("2026-06-30")
    assert [lines_of(each, "excess_power") for each in (may, june)] == [[], [("300", "27.60", "8280.00")]]


def test_a_network_pays_quality_on_its_end_users_energy_alone():
    contract = works(supplies_others="yes")
    for register in ("all_day", "capacity_kwh"):
        add_states({"2026-05-31": 0, "2026-06-30": 10_000}, register)
    assert "end users' energy of 2026-06-01 – 2026-06-30 is not stated" in bill("2026-06-30", LATER)[1]["P1"]
    note(contract, "end_users", "2026-06-01", "2026-06-30", kwh=4000)
    [invoice] = billed("2026-06-30")
    assert [lines_of(invoice, each)[0][0] for each in ("quality", "network_variable")] == ["4000", "10000"]


def test_the_contracts_page_checks_circumstances_and_terms(client):
    url = admin_url(works())
    client.force_login(staff("clerk", "network"))

    def send(*rows, **values):
        for index, row in enumerate(rows):
            values |= {f"circumstances-{index}-{name}": value for name, value in row.items()}
        values["circumstances-TOTAL_FORMS"] = len(rows)
        return client.post(url, form_data(client.get(url), reason="x", **values))

    statement = {"kind": "end_users", "valid_from": "01.06.2026", "valid_to": "30.06.2026", "kwh": "4000,5"}
    assert "needs: energy (kWh)" in send(statement | {"kwh": ""}).text
    assert "Another circumstance of this kind covers" in send(statement, statement).text
    assert "outside the contract" in send(statement | {"valid_from": "01.06.2020", "valid_to": "30.06.2020"}).text
    assert "areas: north, south" in send(**{"terms-0-area": "east"}).text
    assert "no rule for this in group C11" in send(**{"terms-0-group": "C11", "terms-0-storage": "on"}).text
    assert send(statement).status_code == 302
    assert Contract.objects.get().circumstances.get().valid_to == date(2026, 6, 30)
