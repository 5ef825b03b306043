"""A contract's use by month, day or hour. Nothing from before or after the contract is read."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from billing.accounts.models import Contract
from billing.invoices.drafting import loading
from billing.metering.days import DAILY, in_kwh
from billing.metering.meters import Difference
from billing.metering.past_use import PastUse
from billing.metering.registers import EXPORT, INDUCTIVE, MAX_KW
from billing.metering.timeline.records import RecordedDay
from common import warsaw
from common.messages import Refusal
from common.period import DAY, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.prosumers.balances import total_left
from tariffs.rating.quantities.zoning import zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Zone

EXPORTED = "export"
KVARH = "kvarh"
PEAK = "peak_kw"
Figures = dict[str, Decimal]  # By zone, and by the three names above.


@dataclass(frozen=True)
class Slot:
    label: str
    short: str
    day: date
    figures: Figures


class Use:
    """A contract's use: from interval data if any, or else from readings or invoices, shared evenly by days."""

    def __init__(self, contract: Contract, shown: Period) -> None:
        self.contract = contract
        self.shown = shown
        self.period = shown.overlap(contract.period)
        self.facts = loading.load([contract], lambda _: self.period)[contract.pk]
        self.catalogue = Catalogue()
        self.provider_id = contract.distributor_id or contract.customer.utility_id
        self.catalogue.tariffs(self.provider_id)
        self.rows = self.facts.timeline.records.days_in(self.period) if self.period else []
        self.is_averaged = False

    def terms(self, day: date) -> Terms:
        return self.facts.terms_on(day)

    def by_month(self) -> list[Slot]:
        days = self._days()
        return [
            Slot(f"{month.first:%m.%Y}", str(month.first.month), month.last, _added(days[day] for day in month))
            for month in self.shown.by_month()
        ]

    def by_day(self) -> list[Slot]:
        days = self._days()
        return [Slot(f"{day:%d.%m.%Y}", str(day.day), day, days[day]) for day in self.shown]

    def by_hour(self) -> list[Slot]:
        day = self.shown.first
        rows = [row for row in self.rows if row.minutes != DAILY]
        if not rows:
            return []
        starts = map(warsaw.quarter_start, warsaw.quarters(self.shown)[::4])
        return [
            Slot(f"{start:%H:%M}", str(start.hour), day, self._recorded(rows[0], slice(hour * 4, hour * 4 + 4)))
            for hour, start in enumerate(starts)
        ]

    def deposits(self) -> list[Slot]:
        """Return what the prosumer's balances came to at the end of each billed period."""
        slots = []
        for each in self.facts.issued:
            last = each.period.last
            if last in self.shown:
                slots.append(Slot(f"{last:%d.%m.%Y}", str(last.month), last, {"left": total_left(each.closing)}))
        return slots

    def _days(self) -> dict[date, Figures]:
        days: dict[date, Figures] = defaultdict(dict)
        if not self.period:
            return days
        billed = [(zone, each.period, kwh) for each in self.facts.issued for zone, kwh in each.kwh.items()]
        for source in (billed, list(self._read())):
            own: dict[date, Figures] = defaultdict(dict)
            for name, covered, amount in source:
                for day in covered.overlap(self.period) or ():
                    own[day][name] = own[day].get(name, 0) + amount / covered.days
            days.update(own)
        records = self.facts.timeline.records
        for reading in records.readings_in(self.period.first, self.period.last):
            if reading.register == MAX_KW:
                days[reading.date][PEAK] = Difference(None, reading, records.meters.on(reading.date)).quantity
        self.is_averaged = bool(set(days) - {row.date for row in self.rows})
        days.update({row.date: self._recorded(row, slice(None)) for row in self.rows})
        return days

    def _read(self) -> Iterator[tuple[str, Period, Decimal]]:
        records = self.facts.timeline.records
        contract = self.contract
        own = records.readings_in(contract.start_date - DAY, contract.period.last)
        spans = PastUse(own, records.meters).spans
        zoned = [span for zone in ZONES[1:] for span, _ in spans.get(zone, ())]
        for register, each in spans.items():
            if register.startswith(EXPORT):
                name = EXPORTED
            elif register.startswith(INDUCTIVE):
                name = KVARH
            elif register in ZONES:
                name = register
            else:
                continue
            for span, amount in each:
                if not (name == Zone.ALL_DAY and any(map(span.overlap, zoned))):  # A total beside its zones.
                    yield name, span, amount

    def _recorded(self, row: RecordedDay, quarters: slice) -> Figures:
        day = row.data
        period = Period(row.date, row.date)
        count = len(warsaw.quarters(period))

        def total(name: str, chosen: Any = slice(None)) -> Decimal:
            quarters_each = count // len(day.series[name])
            return in_kwh(np.repeat(day.series[name].clip(0), quarters_each)[quarters][chosen].sum()) / quarters_each

        figures = {
            key: total(name)
            for key, name in ((EXPORTED, "export_kwh"), (KVARH, "inductive_kvarh"))
            if name in day.series
        }
        if "kwh" not in day.series:
            return figures
        mask = None
        terms = self.terms(row.date)
        if row.minutes != DAILY:
            highest = np.repeat(day.series["kwh"].clip(0), row.minutes // 15)[quarters].max()
            figures[PEAK] = in_kwh(highest) * 60 / row.minutes
            with suppress(Refusal):
                mask = zone_indexes(self.catalogue.offers(self.provider_id, terms.group, period)[0], terms, period)
        if mask is None:
            return figures | {Zone.ALL_DAY: total("kwh")}
        return figures | {ZONES[index]: total("kwh", mask[quarters] == index) for index in np.unique(mask[quarters])}


def _added(days: Iterator[Figures]) -> Figures:
    sums: Figures = {}
    for figures in days:
        for name, value in figures.items():
            sums[name] = max(sums.get(name, value), value) if name == PEAK else sums.get(name, 0) + value
    return sums
