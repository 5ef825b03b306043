import json
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal

import pytest
from django.core.management import CommandError

from tests.support import CASES, outside_file

pytestmark = pytest.mark.django_db
NAMED = [
    pytest.param(case, id=f"{name}: {case['name']}")
    for name in ("ordinary", "zones", "surcharges", "one-off", "regulation")
    for case in json.loads((CASES / f"{name}.json").read_text())
]
JUNE = {"utility": "spomasz", "group": "C11", "from": "2006-06-01", "to": "2006-06-30"}
PLAIN = JUNE | {"contract": {"power_kw": "12"}, "usage": {"kwh": {"all_day": "1234"}}}


@pytest.mark.parametrize("case", NAMED)
def test_case(case, quote, tmp_path):
    if "steelworks" in case["request"].get("usage", {}).get("intervals", ""):
        (tmp_path / "steelworks").symlink_to(outside_file("cases/steelworks"))
    [answer] = quote([case["request"]])
    if "error" in case["expected"]:
        assert list(answer) == ["error"]
        return
    charges = Counter()
    for line in answer.get("lines", []):
        charges[line["charge"]] += Decimal(line["amount"])
        product = Decimal(line["quantity"]) * Decimal(line["rate"])
        assert str(product.quantize(Decimal("0.01"), ROUND_HALF_UP)) == line["amount"]
        assert line["clause"]
    answer["charges"] = {charge: str(amount) for charge, amount in charges.items() if amount}
    assert {key: answer.get(key) for key in case["expected"]} == case["expected"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"utility": "nobody"}, "no utility “nobody”"),
        ({"group": "G11"}, "Its groups: C11, C21, C22a"),
        ({"to": "2006-05-31"}, "before it starts"),
        ({"to": "2006-06-31"}, "to: “2006-06-31” is not a date"),
        ({"to": 1151625600}, "is not a date"),
        ({"to": "2099-01-01"}, "at most 3660 days"),
        ({"kind": "gas"}, "kind"),
        ({"contract": {"power_kv": "12"}}, "contract.power_kv: This key is not known"),
        ({"contract": {"power_kw": "NaN"}}, "contract.power_kw"),
        ({"contract": {"power_kw": "0"}}, "contract.power_kw"),
        ({"contract": {"power_kw": "12", "start": "2006-06-02"}}, "after the period does"),
        ({"contract": {"power_kw": "12", "losses": "add"}}, "gives no percentages"),
        ({"contract": {"power_kw": "12", "zone_variant": "14-16"}}, "no zone variant"),
        ({"contract": {"power_kw": "12", "reactive": True, "tg_phi0": "0.1"}}, "outside the tariff's range"),
        ({"usage": {}}, "does not fit group C11"),
        ({"usage": {"kwh": {"all_day": "1e999"}}}, "usage.kwh.all_day"),
        ({"usage": {"intervals": "absent.csv"}}, "cannot be read"),
        ({"usage": {"intervals": "intervals/2006-june.csv"}}, "the first at 2006-06-15T00:00:00+02:00"),
        ({"usage": {"intervals": "intervals/2006-june.csv", "max_kw": "1"}}, "one or the other"),
    ],
)
def test_a_refusal_names_its_cause(change, cause, quote):
    refused, answered = quote([PLAIN | change, PLAIN])
    assert cause in refused["error"]
    assert answered["gross"] == "469.86"


def test_a_single_refused_request_fails_the_command(quote):
    with pytest.raises(CommandError, match="needs a contracted power"):
        quote(PLAIN | {"contract": {}})


def test_things_that_are_not_requests_are_refused_one_by_one(quote):
    assert [list(answer) for answer in quote([None, 3, "x", [], {}])] == [["error"]] * 5


def test_a_json_number_is_not_read_as_a_float(quote):
    assert quote(PLAIN | {"usage": {"kwh": {"all_day": 100.5}}})["kwh"] == {"all_day": "101"}


def test_a_customer_who_buys_energy_elsewhere_pays_the_network_alone(quote):
    answer = quote(PLAIN | {"contract": {"power_kw": "12", "services": "distribution"}})
    assert [(line["charge"], line["amount"]) for line in answer["lines"]] == [
        ("network_variable", "201.39"),
        ("network_fixed", "18.72"),
    ]


def test_net_and_gross_tariffs_do_not_mix(quote):
    [answer] = quote([PLAIN | {"contract": {"power_kw": "12", "distributor": "energa"}}])
    assert "cannot share an invoice" in answer["error"]


def test_an_hour_that_straddles_two_zones_is_shared_evenly(quote, tmp_path):
    rows = [f"2006-01-10 {hour}:00,{100 if hour == 13 else 0}" for hour in range(24)]
    (tmp_path / "hours.csv").write_text("start,kwh\n" + "\n".join(rows))
    request = {"kind": "zones", "utility": "zke", "group": "G12", "from": "2006-01-10", "to": "2006-01-10"}
    assert quote(request | {"usage": {"intervals": "hours.csv"}}) == {"kwh": {"day": "50", "night": "50"}}
