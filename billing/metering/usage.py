"""A contract's usage over a period, from what is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter
from typing import Any, TypeVar

from billing.accounts.models import Contract
from billing.metering.days import DAILY, Day, stored_intervals
from billing.metering.meters import Difference, Meters
from billing.metering.models import Finding, Reading
from billing.metering.records import RecordedDay, Records
from billing.metering.registers import (
    CAPACITIVE,
    CAPACITY_KWH,
    EXPORT,
    INDUCTIVE,
    LABELS,
    LOSS_KVARH,
    LOSS_KWH,
    MAX_KW,
    METERED,
)
from decisions.core.messages import Message, Refusal, located
from decisions.core.period import DAY, Period
from tariffs.rating.charges.capacity import pays_flat
from tariffs.rating.supply import Supply
from tariffs.rating.usage import MISSING, Registers, Usage
from tariffs.rating.vocabulary import Charge, Zone

Key = TypeVar("Key", bound=str)
Spans = list[Difference]  # One for each meter that served.


class MeterFault(Refusal):
    """A refusal that staff can settle from the queue of findings."""

    kind: str
    day: date
    register: str

    @classmethod
    def about(cls, kind: str, day: date, register: str, message: Message) -> "MeterFault":
        fault = cls.of([message])
        fault.kind, fault.day, fault.register = kind, day, register
        return fault


@dataclass(frozen=True)
class Metered:
    usage: Usage
    differences: Sequence[Difference] = field(default_factory=list)
    days: Sequence[RecordedDay] = ()  # Those that it was taken from.

    @property
    def notes(self) -> list[Message]:
        """An estimate is never silent."""
        states = {(each.closing.date, each.closing.register): each.closing for each in self.differences}
        notes = [
            located([day, LABELS[register]], Message.from_json(state.basis))
            for (day, register), state in states.items()
            if state.basis
        ]
        if estimated := [row for row in self.days if row.estimated]:
            notes.append(
                Message(
                    "Estimated intervals: %(count)s, between %(first)s and %(last)s.",
                    count=sum(row.estimated for row in estimated),
                    first=min(row.date for row in estimated),
                    last=max(row.date for row in estimated),
                )
            )
        return notes


def metered(contract: Contract, supply: Supply, records: Records, invoiced: Sequence[Reading] = ()) -> Metered:
    """Interval data if it is whole, else registers.

    `invoiced` are states that neighbouring invoices print. They outrank stored ones, so that editing a
    reading afterwards neither loses energy nor bills it twice.
    """
    period = supply.period
    if not supply.parts[0].main_offer.group.metered:
        return Metered(Registers())
    rows, readings = records.days_in(period), records.readings_in(period.first - DAY, period.last)
    states = {(each.date, each.register, each.is_initial): each for each in [*readings, *invoiced]}
    meter = _Registers(contract, supply, states, records)
    is_read = meter.has(period.last, supply.parts[0].main_offer.zones[0])
    if any(row.minutes == DAILY for row in rows):
        days = {row.date: row.data for row in rows}
        return meter.read() if is_read else Metered(_from_daily_totals(days, supply), days=rows)
    if rows and ((intervals := stored_intervals(rows, period)).kwh.min() > MISSING or not is_read):
        losses = meter.losses()
        usage = replace(intervals, **_quantities(losses)) if losses else intervals
        return Metered(usage, _flat([losses]), rows)  # Rating names any gap.
    return meter.read()


def _from_daily_totals(days: Mapping[date, Day], supply: Supply) -> Registers:
    parts = supply.parts
    if any(len(offer.zones) > 1 or part.terms.settlement for part in parts for offer in part.offers.values()):
        raise Refusal("Daily totals cannot serve zones or a prosumer. Import hourly data, or the registers' readings.")
    if gaps := [day for day in supply.period if day not in days or not days[day].is_whole()]:
        message = Message(
            "Daily totals are missing for %(count)s days, the first %(day)s.", count=len(gaps), day=gaps[0]
        )
        raise MeterFault.about(Finding.Kind.GAP, gaps[0], "", message)

    def total(name: str, period: Period) -> dict[Zone, Decimal]:
        is_recorded = all(days[day].is_whole(name) for day in period)
        return {Zone.ALL_DAY: sum((days[day].total(name) for day in period), Decimal())} if is_recorded else {}

    return Registers(
        kwh=[(part.period, total("kwh", part.period)) for part in parts],
        **{name: total(name, supply.period) for name in ("inductive_kvarh", "capacitive_kvarh", "export_kwh")},  # type: ignore[arg-type]
    )


@dataclass(frozen=True)
class _Registers:
    contract: Contract
    supply: Supply
    states: Mapping[tuple[date, str, bool], Reading]
    records: Records

    @property
    def meters(self) -> Meters:
        return self.records.meters

    def has(self, day: date, register: str) -> bool:
        return (day, register, False) in self.states or (day, register, True) in self.states

    def read(self) -> Metered:
        zones, period = self.supply.parts[0].main_offer.zones, self.supply.period
        opening = self._opening_day(zones[0])
        cuts = [part.period.last for part in self.supply.parts[:-1] if part.period.last > opening]
        read_cuts = [day for day in cuts if all(self.has(day, zone) for zone in zones)]
        spans = period.cut_before(day + DAY for day in read_cuts)
        energy = [
            {zone: self._spans(zone, first, last) for zone in zones}
            for first, last in pairwise([opening, *read_cuts, period.last])
        ]
        last = self.supply.parts[-1]
        inductive, capacitive = (self._by_zone(prefix, last.reactive_rule) for prefix in (INDUCTIVE, CAPACITIVE))
        exported, before_netting = (self._by_zone(prefix, last.terms.settlement) for prefix in (EXPORT, METERED))
        losses, capacity = self.losses(), self._capacity()
        month_ends = [month.last for month in period.by_month()][:-1]
        export_spans = self._at_cuts([EXPORT + zone for zone in exported], month_ends)
        capacity_spans = self._at_cuts(list(capacity), cuts)
        peaks = [
            Difference(None, each, self.meters.on(each.date))
            for each in self.states.values()
            if each.register == MAX_KW and each.date > opening
        ]
        peak = max(peaks, key=lambda each: each.quantity, default=None)
        usage = Registers(
            kwh=[(span, _quantities(by_zone)) for span, by_zone in zip(spans, energy, strict=True)],
            inductive_kvarh=_quantities(inductive),
            capacitive_kvarh=_quantities(capacitive),
            max_kw=peak.quantity if peak else None,
            peaks=sorted((each.closing.date, each.quantity) for each in peaks),
            export_kwh=_quantities(exported),
            metered_kwh=_quantities(before_netting),
            export_spans=[(span, sum(_quantities(read).values(), Decimal())) for span, read in export_spans],
            capacity_spans=[(span, sum(_quantities(read).values(), Decimal())) for span, read in capacity_spans],
            **_quantities(losses | capacity),
        )
        exports = [read for _, read in export_spans] or [exported]
        rest = [*(read for _, read in capacity_spans), losses] if capacity_spans else [losses, capacity]
        differences = _flat([*energy, *exports, before_netting, inductive, capacitive, *rest])
        return Metered(usage, differences + ([peak] if peak and len(self.supply.whole.parts) == 1 else peaks))

    def _at_cuts(self, registers: Sequence[str], days: Sequence[date]) -> list[tuple[Period, dict[Any, Spans]]]:
        """Between the days on which all of these were read. Empty if there is no such day."""
        period = self.supply.period
        cuts = [day for day in days if all(self.has(day, each) and day > self._opening_day(each) for each in registers)]
        if not (registers and cuts):
            return []
        return [
            (span, {each: self._spans(each, first or self._opening_day(each), span.last) for each in registers})
            for span, first in zip(period.cut_before(day + DAY for day in cuts), [None, *cuts], strict=True)
        ]

    def _opening_day(self, register: str) -> date:
        """The day before the period; for a contract's first, its first day will do unless that closes the period."""
        first, last = self.supply.period.first, self.supply.period.last
        if self.has(first - DAY, register) or not self.has(first, register) or first == last:
            return first - DAY
        # The previous customer closes on the day before; opening a day later would lose that day's energy.
        takes_over = first - DAY in self.records.contract_ends and any(
            each.register == register and each.date < first for each in self.records.readings
        )
        return first if first == self.contract.start_date and not takes_over else first - DAY

    def _spans(self, register: str, first: date, last: date) -> Spans:
        edges = [first, *self.meters.exchanges(first, last), last]
        return [self._difference(register, *ends) for ends in pairwise(edges)]

    def _state(self, day: date, register: str, is_initial: bool) -> Reading:
        if state := self.states.get((day, register, is_initial)):
            return state
        what: object = LABELS[register]
        if self.meters.is_exchange(day):
            what = [what, Message("the new meter") if is_initial else Message("the old meter")]
        message = Message("There is no reading for %(day)s (%(register)s). Enter or import it.", day=day, register=what)
        if others := [LABELS[other] for each, other, initial in self.states if (each, initial) == (day, is_initial)]:
            message = Message(
                "There is no reading for %(day)s (%(register)s), only for: %(others)s. Enter or import it.",
                day=day,
                register=what,
                others=others,
            )
        raise MeterFault.about(Finding.Kind.NO_READING, day, register, message)

    def _difference(self, register: str, first: date, last: date) -> Difference:
        closing = self._state(last, register, False)
        opening = self._state(first, register, self.meters.is_exchange(first))
        if (difference := Difference(opening, closing, self.meters.on(last))).quantity < 0:
            for state in (opening, closing):
                self._check_not_changed(state)
            message = Message(
                "The meter state (%(register)s) goes down, from %(opening)s on %(first)s to %(closing)s on %(last)s. "
                "Correct the reading.",
                register=LABELS[register],
                opening=opening.value,
                first=first,
                closing=closing.value,
                last=last,
            )
            raise MeterFault.about(Finding.Kind.GOES_DOWN, last, register, message)
        return difference

    def _check_not_changed(self, state: Reading) -> None:
        key = attrgetter("date", "register", "is_initial")
        for stored in self.records.readings_in(state.date, state.date):
            if key(stored) == key(state) and stored.value != state.value:
                raise Refusal(
                    "The reading for %(day)s (%(register)s) is now %(stored)s, but was invoiced as %(printed)s. "
                    "Issue that invoice's correction first.",
                    day=state.date,
                    register=LABELS[state.register],
                    stored=stored.value,
                    printed=state.value,
                )

    def losses(self) -> dict[str, Spans]:
        terms = self.supply.parts[-1].terms
        return (
            self._if_read({LOSS_KWH: LOSS_KWH, LOSS_KVARH: LOSS_KVARH}) if terms.losses or terms.losses_percent else {}
        )

    def _by_zone(self, prefix: str, is_used: object) -> dict[Zone, Spans]:
        """At a change of zones, one end of the period also has the other group's registers."""
        if not is_used:
            return {}
        zones = [zone for zone in Zone if self._has_both_ends(prefix + zone)]
        if zones != [Zone.ALL_DAY]:
            zones = [*self.supply.parts[-1].main_offer.zones, *(zones or [Zone.ALL_DAY])]
        return self._if_read({zone: prefix + zone for zone in Zone if zone in zones})

    def _has_both_ends(self, register: str) -> bool:
        return self.has(self._opening_day(register), register) and self.has(self.supply.period.last, register)

    def _capacity(self) -> dict[str, Spans]:
        """A period that pays the flat fee needs none of it, though the next may open on its last day."""
        offers = ((part, offer) for part in self.supply.parts for _, offer in part.offers_of(Charge.CAPACITY_KWH))
        is_used = self._has_both_ends(CAPACITY_KWH) or not all(pays_flat(*each) for each in offers)
        return self._if_read({CAPACITY_KWH: CAPACITY_KWH}) if is_used else {}

    def _if_read(self, registers: Mapping[Key, str]) -> dict[Key, Spans]:
        """A register that was read at one end of the period must be read at the other."""
        last = self.supply.period.last
        return {
            key: self._spans(register, self._opening_day(register), last)
            for key, register in registers.items()
            if self.has(self._opening_day(register), register) or self.has(last, register)
        }


def _quantities(registers: Mapping[Key, Spans]) -> dict[Key, Any]:
    return {key: sum(each.quantity for each in spans) for key, spans in registers.items()}


def _flat(groups: Sequence[Mapping[Any, Spans]]) -> list[Difference]:
    return [difference for registers in groups for spans in registers.values() for difference in spans]
