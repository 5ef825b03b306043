"""Bills of 2026, as their recipients transcribed them, each from a tariff file and its quantities."""

import json
from datetime import date
from decimal import Decimal

import pytest

from billing.accounts.models import OpeningBalance
from billing.invoices.documents.document import render_pdf
from billing.metering.price_file import import_prices
from billing.metering.registers import EXPORT, METERED
from common.period import DAY
from decisions.models import Utility
from tariffs.editing import files
from tests.support import ROOT, add_contract, add_states, approve, bill, pdf_text

pytestmark = pytest.mark.django_db
FOLDER = ROOT / "tests" / "real_bills"
REGISTERS = {"kwh": "", "metered_kwh": METERED, "export_kwh": EXPORT}
NET_BILLING = {"settlement": "net_billing", "billing_months": 1}
NET_METERING = {"settlement": "net_metering", "billing_months": 2, "installation_kw": 5}


def two(day, night):
    return {"day": day, "night": night}


def stores(day, night):
    return [{"month": "2026-06-01", "zone": zone, "left": left} for zone, left in two(day, night).items()]


# The utility, the contract and the usage. No source states a prosumer's metered import, so it is the
# bill's own excise quantity plus its energy; all pay the top capacity bracket, so the year's use is set above it.
BILLS = {
    "energa-g11-2026-02-to-04": ("demo", {}, {"kwh": {"all_day": "2158.637"}}),
    "ministry-example-24": ("ministry", {}, {"kwh": {"all_day": 20}}),
    "g12w-part-month-2026-10": ("part-month", {}, {"kwh": two(121, 184)}),
    # The source's price of export and its deposit disagree with each other; any deposit above 23.26 gives this bill.
    "energa-g11-net-billing-2026-08": (
        "billing",
        NET_BILLING,
        {"kwh": {"all_day": 30}, "metered_kwh": {"all_day": 179}, "export_kwh": {"all_day": 192}},
    ),
    "energa-g12w-net-billing-2026-07": (
        "billing",
        NET_BILLING,
        {"kwh": two(164, 237), "metered_kwh": two(204, 266), "export_kwh": two(456, 0)},
    ),
    "energa-g12w-net-billing-2026-08": (
        "billing",
        NET_BILLING,
        {"kwh": two(398, 309), "metered_kwh": two(436, 332), "export_kwh": two(435, 0)},
    ),
    # The source gives no export here: it is worked back from the closing stores.
    "energa-g12w-net-metering-2026-05-to-06": (
        "metering",
        NET_METERING,
        {"kwh": two(77, 222), "metered_kwh": two(110, 254), "export_kwh": two(1036, 1035)},
    ),
    "energa-g12w-net-metering-2026-07-to-08": (
        "metering",
        NET_METERING | {"opening": stores(752, 606)},
        {"kwh": two(83, 342), "metered_kwh": two(120, 372), "export_kwh": two(1061, 843)},
    ),
}


def exact(line, charge, amount):
    return line[charge], line["zone"] or "", line["unit"], *(Decimal(line[key]) for key in ("quantity", "rate", amount))


def load_prices(slug):
    if slug != "demo":
        approve(files.load(slug, files.read(slug, (FOLDER / f"{slug}.yaml").read_bytes())).version)
    import_prices("rcem", b"month,price\n2026-07,262.88\n2026-08,294.53", Utility.named(slug), "rcem")


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_from_readings_to_the_pdf(path):
    real, (slug, terms, usage) = json.loads(path.read_text()), BILLS[path.stem]
    load_prices(slug)
    first, last = (date.fromisoformat(real["period"][key]) for key in ("from", "to"))
    terms = {"billing_months": 6, **terms, "annual_kwh": 7312, "end": last}
    balances = terms.pop("opening", [])
    if first.day > 1:  # The bill before this one held that month's subscription.
        terms["billed_until"] = first - DAY
    contract = add_contract(slug, real["group"], str(first.replace(day=1)), **terms)
    for balance in balances:
        month = date.fromisoformat(balance["month"])
        OpeningBalance.objects.create(contract=contract, date=first, **balance | {"month": month})
    for quantity, by_zone in usage.items():
        for zone, kwh in by_zone.items():
            add_states({first - DAY: 0, last: kwh}, REGISTERS[quantity] + zone)

    [invoice], _ = bill(str(last), date(2026, 12, 1))

    totals = real.get("computed_totals", real)
    assert [str(invoice.net), str(invoice.vat), str(invoice.gross)] == [totals[key] for key in ("net", "vat", "gross")]
    assert totals["gross"].replace(".", ",") in pdf_text(render_pdf(invoice)).replace(" ", "")


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_line_by_line(path, quote):
    real, (slug, contract, usage) = json.loads(path.read_text()), BILLS[path.stem]
    load_prices(slug)
    request = {"utility": slug, "group": real["group"], "from": real["period"]["from"], "to": real["period"]["to"]}
    answer = quote(request | {"contract": contract | {"annual_kwh": 7312}, "usage": usage})

    ours = sorted(exact(line, "charge", "amount") for line in answer["lines"])
    assert ours == sorted(exact(line, "key", "net_amount") for line in real["lines"])
    totals = real.get("computed_totals", real)  # One source gives no totals; these are the sums of its lines.
    assert [answer[key] for key in ("net", "vat", "gross")] == [totals[key] for key in ("net", "vat", "gross")]
    # One bill adds 0.08 zł of interest on an earlier debt, which no tariff or quantity yields.
    assert Decimal(answer["to_pay"]) + Decimal(real.get("interest", 0)) == Decimal(real.get("to_pay", totals["gross"]))
    if "footnote_amount" in (excise := real.get("excise", {})):
        assert f"excise of {excise['footnote_amount']} zł on {excise['footnote_kwh']} kWh" in " ".join(answer["notes"])
    for zone in two(0, 0) if "store_kwh" in real else ():
        closing = sum(Decimal(lot["left"]) for lot in answer["closing"] if lot["zone"] == zone)
        assert closing == Decimal(real["store_kwh"][zone]["closing"])
