"""A point's load as the shapes of a chart, 1000 wide and 200 high."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import numpy as np
from django.db.models import Max

from billing.accounts.models import Contract, DeliveryPoint
from billing.metering.days import DAILY, ESTIMATE, STORED_PLACES
from billing.metering.meters import Meters
from billing.metering.models import IntervalDay
from billing.metering.past_use import PastUse
from common import warsaw
from common.messages import Message, Refusal
from common.period import DAY, Period, month_end, months_later
from tariffs.catalogue import Catalogue
from tariffs.publishing.pictures import COLOURS, LETTERS
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.quantities.usage import MISSING
from tariffs.rating.quantities.zoning import zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Zone

WIDTH = 1000
HEIGHT = 200
_GAP = "gap"
_ESTIMATED = "estimated"
Bar = tuple[int, int, float, float]  # Its first and last quarter-hour's end, and the kW at its foot and its top.


@dataclass
class Chart:
    period: Period
    is_averaged: bool
    earlier: date
    later: date
    layers: list[tuple[Message, str, str]] = field(default_factory=list)
    levels: list[tuple[int, Decimal]] = field(default_factory=list)
    ticks: list[tuple[int, str]] = field(default_factory=list)
    power: str = ""


def chart_of(point: DeliveryPoint, day: date | None) -> Chart | None:
    """Return a chart of a month of interval data or, for a point that has none, of a year of readings."""
    recorded = point.interval_days.aggregate(day=Max("date"))["day"]
    latest = recorded or point.readings.aggregate(day=Max("date"))["day"]
    if not latest:
        return None
    last = month_end(day or latest)
    months = 1 if recorded else 12
    period = Period(months_later(last + DAY, -months), last)
    chart = Chart(period, not recorded, period.first - DAY, month_end(last, months))
    contracts = list(point.contracts.select_related("customer").prefetch_related("terms"))
    bars = _from_intervals(point, contracts, period) if recorded else _from_readings(point, contracts, period)
    powers = [(days, float(terms.power_kw)) for days, _, terms in _terms(contracts, period) if terms.power_kw]
    _draw(chart, bars, powers)
    return chart


def _terms(contracts: list[Contract], period: Period) -> list[tuple[Period, Contract, Terms]]:
    found = []
    for contract in contracts:
        by_date = contract.terms_by_date()
        shown = contract.period.overlap(period)
        if not (shown and by_date):
            continue
        for days in shown.cut_before(by_date):
            valid_from = max((day for day in by_date if day <= days.first), default=min(by_date))
            found.append((days, contract, by_date[valid_from]))
    return found


def _from_intervals(point: DeliveryPoint, contracts: list[Contract], period: Period) -> dict[str, list[Bar]]:
    quarters = warsaw.quarters(period)
    catalogue = Catalogue()
    kw = np.full(len(quarters), float(MISSING))
    zones = np.full(len(quarters), ZONES.index(Zone.ALL_DAY))
    is_estimate = np.zeros(len(quarters), bool)
    is_due = np.zeros(len(quarters), bool)

    def place(days: Period) -> slice:
        own = warsaw.quarters(days)
        return slice(own.start - quarters.start, own.stop - quarters.start)

    rows = list(IntervalDay.objects.filter(point=point, date__range=(period.first, period.last)))
    for row in rows:
        values = row.data.series.get("kwh")
        if values is None:
            continue
        where = place(Period(row.date, row.date))
        quarters_each = (where.stop - where.start) // len(values)
        row_kw = np.where(values == MISSING, MISSING, values * 4 / quarters_each / 10**STORED_PLACES)
        kw[where] = np.repeat(row_kw, quarters_each)
        is_estimate[where] = np.repeat(row.value_origins["kwh"] == ESTIMATE, quarters_each)
    for days, contract, terms in _terms(contracts, period):
        is_due[place(days)] = True
        with suppress(Refusal):
            offer = catalogue.offers(contract.distributor_id or contract.customer.utility_id, terms.group, days)[0]
            indexes = zone_indexes(offer, terms, days)
            if indexes is not None:
                zones[place(days)] = indexes
    for row in rows:
        if row.minutes == DAILY:
            zones[place(Period(row.date, row.date))] = ZONES.index(Zone.ALL_DAY)
    bars: dict[str, list[Bar]] = defaultdict(list)
    for first in range(0, len(quarters), 4):
        hour = slice(first, first + 4)
        ends = (quarters.start + first, quarters.start + first + 4)
        highest = first + int(kw[hour].argmax())
        if kw[hour].min() < 0 and is_due[first]:
            bars[_GAP].append((*ends, 0, math.inf))
        if kw[highest] > 0:
            bars[_ESTIMATED if is_estimate[hour].any() else ZONES[zones[highest]]].append((*ends, 0, kw[highest]))
    return bars


def _from_readings(point: DeliveryPoint, contracts: list[Contract], period: Period) -> dict[str, list[Bar]]:
    past = PastUse(point.readings.all(), Meters(point.meters.all()))
    spans = [(zone, days, kwh) for zone in Zone for days, kwh in past.spans[zone]]
    edges = [day for _, days, _ in spans for day in (days.first, days.last + DAY)]
    last_read = max((days.last for _, days, _ in spans), default=period.first)
    bars: dict[str, list[Bar]] = defaultdict(list)
    for bar_days in period.cut_before([*edges, *(contract.start_date for contract in contracts)]):
        quarters = warsaw.quarters(bar_days)
        foot = 0.0
        own = [(zone, float(kwh) / days.days / 24) for zone, days, kwh in spans if bar_days.first in days]
        for zone, kw in [each for each in own if each[0] is not Zone.ALL_DAY] or own:
            bars[zone].append((quarters.start, quarters.stop, foot, foot + kw))
            foot += kw
        if not own and bar_days.last < last_read and any(bar_days.first in contract.period for contract in contracts):
            bars[_GAP].append((quarters.start, quarters.stop, 0, math.inf))
    return bars


def _draw(chart: Chart, bars: dict[str, list[Bar]], powers: list[tuple[Period, float]]) -> None:
    quarters = warsaw.quarters(chart.period)
    highest = max(
        [0.01, *(kw for _, kw in powers), *(bar[3] for each in bars.values() for bar in each if bar[3] < math.inf)]
    )
    unit = Decimal(10) ** math.floor(math.log10(highest / 4))
    step = next(unit * each for each in (1, 2, 5, 10, 20) if float(unit * each) * 4 >= highest)
    count = math.ceil(highest / float(step))

    def x(quarter: int) -> float:
        return round((quarter - quarters.start) * WIDTH / len(quarters), 1)

    def y(kw: float) -> float:
        return round(HEIGHT - min(kw / float(step) / count, 1) * HEIGHT, 1)

    styles = {zone.value: (zone.label, "#41aeaa" if zone is Zone.ALL_DAY else COLOURS[LETTERS[zone]]) for zone in Zone}
    styles = {_GAP: (Message("no data"), "#fecaca"), **styles, _ESTIMATED: (Message("estimated"), "#a78bfa")}
    for key, (name, colour) in styles.items():
        if own := bars.get(key):
            path = "".join(f"M{x(first)} {y(foot)}V{y(top)}H{x(end)}V{y(foot)}z" for first, end, foot, top in own)
            chart.layers.append((name, colour, path))
    chart.levels = [(round(y(float(step * level))), trimmed(step * level)) for level in range(count + 1)]
    chart.power = "".join(
        f"M{x(warsaw.quarters(days).start)} {y(kw)}H{x(warsaw.quarters(days).stop)}" for days, kw in powers
    )
    marked = [month.first for month in chart.period.by_month()] if chart.is_averaged else list(chart.period)
    chart.ticks = [
        (round(x(warsaw.first_quarter(day))), f"{day:%m.%Y}" if chart.is_averaged else str(day.day)) for day in marked
    ]
