"""Imports a series of market prices: start,price or month,price, in zł/MWh."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.accounts.imports import Outcome, importing
from billing.metering.days import slots
from billing.metering.readers.intervals import IntervalReader
from billing.metering.readers.layouts import STARTS, IntervalLayout
from billing.metering.readers.stamps import Marks
from common import warsaw
from common.messages import Message
from common.tables.cells import parse_month
from common.tables.decoding import Content
from common.tables.reader import Layout, Row, Table
from decisions.history.records import save_many
from decisions.models import Utility
from tariffs.models import MarketPrices, Rule
from tariffs.rating.arithmetic import rounded, trimmed

_PRICES = ("price", "cena", "cena_zl_mwh", "price_zl_mwh", "rce", "rcem")
BY_TIME = IntervalLayout(
    {"stamp": STARTS, "kwh": _PRICES},
    {},
    title="",
    titles={"stamp": "start", "kwh": "price"},
    marks=Marks.START,
    is_portals=False,
    is_signed=True,
    most_rows=1_000_000,
)
BY_MONTH = Layout({"month": ("miesiac",), "price": _PRICES}, {})
LARGEST_PRICE = 100_000
SMALL_PRICE = 5
PLACES = 6
Days = dict[date, list[Decimal | None]]


def import_prices(name: str, content: Content, utility: Utility, series: str, dry_run: bool = False) -> Outcome:
    table = Table(name, content, [BY_TIME, BY_MONTH])
    is_monthly = table.layout is BY_MONTH
    days = _months(table) if is_monthly else _days(table)
    table.refuse_if_wrong()
    outcome = Outcome(
        name, Message("months of prices") if is_monthly else Message("days of prices"), warnings=table.warnings
    )
    outcome.warnings += doubts(days, utility, series)
    with importing(table, [utility.pk], dry_run) as keep:
        key = {"utility": utility, "series": series, "is_monthly": is_monthly}
        stored = {row.date: row for row in MarketPrices.objects.filter(date__in=days, **key)}
        changed = []
        for day, prices in days.items():
            row = stored.get(day) or MarketPrices(date=day, prices=[None] * len(prices), **key)
            merged = [old if new is None else new for old, new in zip(row.prices, prices, strict=True)]
            if row.pk is None:
                outcome.count("new", day)
            else:
                outcome.count("same" if merged == row.prices else "changed", day)
            if merged != row.prices:
                row.prices = merged
                changed.append(row)
        if changed:
            keep()
            save_many(changed)
    return outcome


def doubts(days: Days, utility: Utility, series: str) -> Iterator[Message]:
    rules = Rule.objects.filter(tariff__decision__utility=utility).values_list("parameters", flat=True)
    if not any(series in parameters.values() for parameters in rules):
        yield Message("No tariff of this utility names the price series “%(series)s”.", series=series)
    if all(abs(price) < SMALL_PRICE for prices in days.values() for price in prices if price):
        yield Message("Every price is below %(limit)s zł/MWh. Are they in zł/kWh?", limit=SMALL_PRICE)


def _price(row: Row) -> Decimal:
    price = row.decimal("price")
    if abs(price) > LARGEST_PRICE:
        raise row.refusal("price", Message("%(value)s is too large for a price in zł/MWh.", value=price))
    return trimmed(rounded(price, PLACES), 2)


def _months(table: Table) -> Days:
    months: Days = {}
    for row in table:
        with table.checking():
            price: list[Decimal | None] = [_price(row)]
            if months.setdefault(row.required("month", parse_month), price) != price:
                raise row.refusal("month", Message("This time appears twice, with different values."))
    return months


def _days(table: Table) -> Days:
    by_day: dict[date, dict[int, Decimal]] = defaultdict(dict)
    for series in IntervalReader(table, BY_TIME):
        for first, value in zip(*(each.tolist() for each in series.series["kwh"]), strict=True):
            day = warsaw.quarter_start(first).date()
            for quarter in range(first, first + series.minutes // 15):
                by_day[day][quarter - warsaw.first_quarter(day)] = trimmed(Decimal(value).scaleb(-PLACES), 2)
    return {day: [prices.get(index) for index in range(slots(day, 15))] for day, prices in by_day.items()}
