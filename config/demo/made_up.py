"""The demo's customers, meter data and prices, as the files that a clerk would import. All of it is made up."""

import math
import random
from collections.abc import Iterable, Iterator
from datetime import date

from stdnum.pl import nip

from billing.accounts.models import Contract
from billing.disclosures.models import CostBreakdown, CustomerInformation, FuelMix, OutageTimes
from billing.invoices.drafting.periods import periods_ending_in
from common import warsaw
from common.period import DAY, EARLIEST_DATE, Period
from decisions.history.records import Audited
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tariffs.rating.vocabulary import Voltage

YEAR = Period(date(2026, 1, 1), date(2026, 12, 31))
CUSTOMER_EMAIL = "customer@example.com"
CUSTOMERS_OF_THE_LOGIN = ("D01", "D05", "D06")  # A prosumer, a plant, and a household with a plain meter.
Row = dict[str, object]

_HOUSEHOLD_GROUPS = ["G11"] * 12 + ["G12"] * 4 + ["G12w"] * 4 + ["G13"]
_SHOPS = ["Kwiaciarnia", "Apteka", "Fryzjer", "Księgarnia", "Warsztat"]
# Points with interval data: their terms, usual kW, and the kW of their panels.
_RECORDED: dict[str, tuple[Row, float, float]] = {
    "Gospodarstwo z depozytem": ({"group": "G12w", "settlement": "net_billing", "billing_months": 1}, 0.5, 7),
    "Gospodarstwo z opustami": ({"group": "G11", "settlement": "net_metering", "installation_kw": 5}, 0.5, 3),
    "Gospodarstwo z ceną dynamiczną": ({"group": "G11d"}, 0.4, 0),
    "Piekarnia Wzorcowa sp. z o.o.": ({"group": "C21", "power_kw": 60}, 34, 0),
    "Odlewnia Testowa S.A.": ({"group": "B23", "power_kw": 500}, 280, 0),
}
_OLD_TARIFFS: list[Row] = [
    {"utility": "niedzica", "group": "C22a", "start": "2009-01-01", "end": "2009-02-28"},
    {"utility": "spomasz", "group": "C22a", "start": "2006-05-15", "end": "2006-06-30", "power_kw": 60},
    {"utility": "energa", "group": "B23", "start": "2001-03-01", "end": "2001-04-30", "power_kw": 500},
    {"utility": "carbon-black", "group": "B13", "start": "2002-03-01", "end": "2002-03-31", "power_kw": 650},
    {"utility": "zke", "group": "G11", "start": "2006-01-01", "end": "2006-12-31", "phases": 1},
]


def as_file(rows: Iterable[Row]) -> bytes:
    rows = list(rows)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [";".join(str(row.get(column, "")) for column in columns) for row in rows]
    return "\n".join([";".join(columns), *lines]).encode()


def contracts() -> Iterator[Row]:
    chance = random.Random(1)  # noqa: S311
    nips = filter(nip.is_valid, map(str, range(9992000000, 9993000000, 7)))
    rows: list[Row] = [
        *({"name": name, **terms} for name, (terms, _, _) in _RECORDED.items()),
        *(dict[str, object](name="Gospodarstwo przykładowe", group=group) for group in _HOUSEHOLD_GROUPS),
        *({"name": f"{shop} „Próba”", "group": "C11", "power_kw": chance.randrange(6, 16)} for shop in _SHOPS),
        *({"name": f"Dawny odbiorca {terms['utility']}", **terms} for terms in _OLD_TARIFFS),
    ]
    for number, row in enumerate(rows, start=1):
        is_household = str(row["group"]).startswith("G")
        yield {
            "customer": f"D{number:02}",
            "nip": "" if is_household else next(nips),
            "email": CUSTOMER_EMAIL if number == 1 else f"d{number:02}@example.com",
            "address": f"ul. Próbna {number + 1}, 00-001 Łódź",
            "point": f"DP{number:02}",
            "utility": "demo",
            "start": YEAR.first,
            "annual_kwh": chance.choice([1100, 1900, 2600, 3400]) if is_household else "",
            **row,
        }


def disclosures(utility: Utility) -> Iterator[Audited]:
    yield CustomerInformation(
        utility=utility,
        complaints="Reklamację złożysz w portalu lub pisemnie. W sporze pomoże Koordynator do spraw negocjacji przy "
        "Prezesie URE. Prawa konsumenta: example.com/prawa",
        typical_use="example.com/zuzycie",
        is_default_seller=True,
    )
    names = ("planned_once", "unplanned_once", "planned_yearly", "unplanned_yearly")
    for voltage, hours in ((Voltage.LOW, (16, 24, 35, 48)), (Voltage.MEDIUM, (8, 12, 24, 32))):
        yield OutageTimes(utility=utility, voltage=voltage, **dict(zip(names, hours, strict=True)))
    shares = {"hard_coal": 36, "lignite": 20, "wind": 15, "natural_gas": 13, "solar": 11, "biomass": 5}
    yield FuelMix(utility=utility, year=YEAR.first.year - 1, further_reading="example.com/energia", **shares)
    costs = {"certificates": 3, "trading": 4, "margin": 1, "excise": 1, "other": 91, "allowances": 45}
    yield CostBreakdown(utility=utility, valid_from=YEAR.first, **costs)


def readings(read: Period) -> Iterator[Row]:
    chance = random.Random(2)  # noqa: S311
    catalogue = Catalogue()
    for contract in Contract.objects.exclude(customer__name__in=_RECORDED):
        terms = contract.terms.get()
        zones = catalogue.offers(contract.customer.utility_id, terms.group, contract.period)[0].zones
        daily_kwh = int(terms.annual_kwh or (terms.power_kw or 20) * 1500) / 365 / len(zones)
        for zone in zones:
            key = {"point": contract.point.code, "register": zone}
            state = chance.randrange(1000, 9000)
            yield {**key, "date": contract.start_date - DAY, "value": state}
            for period in periods_ending_in(contract, contract.terms_by_date(), Period(EARLIEST_DATE, read.last)):
                state += round(daily_kwh * period.days * chance.uniform(0.8, 1.2))
                yield {**key, "date": period.last, "value": state}


def _hours(period: Period) -> Iterator[tuple[str, float, float]]:
    """Yield each hour's start, how busy it is, and how sunny."""
    for quarter in warsaw.quarters(period)[::4]:
        start = warsaw.quarter_start(quarter)
        summer = 0.6 - 0.4 * math.cos(2 * math.pi * (start.month - 0.5) / 12)
        yield (
            start.isoformat(),
            1.3 if 7 <= start.hour < 21 else 0.55,
            summer * max(math.cos((start.hour - 12) * math.pi / 12), 0) ** 2,
        )


def intervals(read: Period) -> Iterator[Row]:
    chance = random.Random(3)  # noqa: S311
    hours = list(_hours(read))
    for contract in Contract.objects.filter(customer__name__in=_RECORDED):
        terms, usual_kw, panels_kw = _RECORDED[contract.customer.name]
        for start, busy, sun in hours:
            used = usual_kw * busy * chance.uniform(0.6, 1.4)
            made = panels_kw * sun * chance.uniform(0.1, 0.9)
            own = min(used, made) * 0.9
            row: Row = {"point": contract.point.code, "start": start, "kwh": f"{used - own:.2f}"}
            if panels_kw:
                row["export_kwh"] = f"{made - own:.2f}"
            if terms["group"] == "B23":
                row["inductive_kvarh"] = f"{used * 0.45:.2f}"
            yield row


def hourly_prices(read: Period) -> Iterator[Row]:
    chance = random.Random(4)  # noqa: S311
    return (
        {"start": start, "price": f"{420 * busy - 560 * sun + chance.uniform(-50, 50):.2f}"}
        for start, busy, sun in _hours(read)
    )


def monthly_prices(read: Period) -> Iterator[Row]:
    return ({"month": month.first, "price": 220 + 35 * abs(month.first.month - 6)} for month in read.by_month())
