"""A contract's usage over a period, from what is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypeVar

from billing.accounts.models import Contract
from billing.metering.days import as_intervals
from billing.metering.models import Reading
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
from decisions.core.messages import Refusal
from decisions.core.period import DAY
from tariffs.rating.charges.reactive import settling_rule
from tariffs.rating.supply import Supply
from tariffs.rating.usage import MISSING, Registers, Usage
from tariffs.rating.vocabulary import Zone

Key = TypeVar("Key", bound=str)


@dataclass(frozen=True)
class Difference:
    """Two states of one register. The highest power has only the closing one."""

    opening: Reading | None
    closing: Reading

    @property
    def quantity(self) -> Decimal:
        return Decimal(self.closing.value - (self.opening.value if self.opening else 0))


@dataclass(frozen=True)
class Metered:
    usage: Usage
    differences: Sequence[Difference] = field(default_factory=list)


def metered(contract: Contract, supply: Supply, invoiced: Sequence[Reading] = ()) -> Metered:
    """Interval data if it is whole, else registers.

    `invoiced` are states that neighbouring invoices print. They outrank stored ones, so that editing a
    reading afterwards neither loses energy nor bills it twice.
    """
    period = supply.period
    if not supply.parts[0].main_offer.group.metered:
        return Metered(Registers())
    days = {row.date: row.data for row in contract.point.interval_days.filter(date__range=(period.first, period.last))}
    readings = list(contract.point.readings.filter(date__range=(period.first - DAY, period.last)))
    meter = _Meter(contract, supply, {(each.date, each.register): each for each in [*readings, *invoiced]})
    if days:
        intervals = as_intervals(days, period)
        if MISSING not in intervals.kwh or (period.last, supply.parts[0].main_offer.zones[0]) not in meter.states:
            losses = meter.losses()
            return Metered(replace(intervals, **_quantities(losses)), list(losses.values()))  # Rating names any gap.
    return meter.read()


@dataclass(frozen=True)
class _Meter:
    contract: Contract
    supply: Supply
    states: Mapping[tuple[date, str], Reading]

    def read(self) -> Metered:
        zones, period = self.supply.parts[0].main_offer.zones, self.supply.period
        opening = self._opening_day(zones[0])
        cuts = [part.period.last for part in self.supply.parts[:-1] if part.period.last > opening]
        read_cuts = [day for day in cuts if all((day, zone) in self.states for zone in zones)]
        spans = period.cut_before(day + DAY for day in read_cuts)
        energy = [
            {zone: self._difference(zone, first, last) for zone in zones}
            for first, last in pairwise([opening, *read_cuts, period.last])
        ]
        last = self.supply.parts[-1]
        inductive, capacitive = (self._by_zone(prefix, settling_rule(last)) for prefix in (INDUCTIVE, CAPACITIVE))
        exported, before_netting = (self._by_zone(prefix, last.terms.settlement) for prefix in (EXPORT, METERED))
        others = self.losses() | self._if_read({CAPACITY_KWH: CAPACITY_KWH})
        peaks = [each for (day, register), each in self.states.items() if register == MAX_KW and day > opening]
        peak = max(peaks, key=lambda reading: reading.value, default=None)
        usage = Registers(
            kwh=[(span, _quantities(by_zone)) for span, by_zone in zip(spans, energy, strict=True)],
            inductive_kvarh=_quantities(inductive),
            capacitive_kvarh=_quantities(capacitive),
            max_kw=peak.value if peak else None,
            export_kwh=_quantities(exported),
            metered_kwh=_quantities(before_netting),
            **_quantities(others),
        )
        every: list[Mapping[Any, Difference]] = [*energy, exported, before_netting, inductive, capacitive, others]
        differences = [each for registers in every for each in registers.values()]
        return Metered(usage, differences + ([Difference(None, peak)] if peak else []))

    def _opening_day(self, register: str) -> date:
        """The day before the period; for a contract's first, its first day will do unless that closes the period."""
        first, last = self.supply.period.first, self.supply.period.last
        if (first - DAY, register) in self.states or (first, register) not in self.states or first == last:
            return first - DAY
        point = self.contract.point
        # The previous customer closes on the day before; opening a day later would lose that day's energy.
        takes_over = (
            point.contracts.filter(end_date=first - DAY).exists()
            and point.readings.filter(register=register, date__lt=first).exists()
        )
        return first if first == self.contract.start_date and not takes_over else first - DAY

    def _difference(self, register: str, first: date, last: date) -> Difference:
        for day in (last, first):
            if (day, register) not in self.states:
                if others := [LABELS[other] for each, other in self.states if each == day]:
                    raise Refusal(
                        "There is no reading for %(day)s (%(register)s), only for: %(others)s. Enter or import it.",
                        day=day,
                        register=LABELS[register],
                        others=others,
                    )
                raise Refusal(
                    "There is no reading for %(day)s (%(register)s). Enter or import it.",
                    day=day,
                    register=LABELS[register],
                )
        difference = Difference(self.states[first, register], self.states[last, register])
        if difference.quantity < 0:
            raise Refusal(
                "The meter state (%(register)s) goes down, from %(opening)s on %(first)s to %(closing)s on %(last)s. "
                "Correct the reading.",
                register=LABELS[register],
                opening=self.states[first, register].value,
                first=first,
                closing=difference.closing.value,
                last=last,
            )
        return difference

    def losses(self) -> dict[str, Difference]:
        terms = self.supply.parts[-1].terms
        return (
            self._if_read({LOSS_KWH: LOSS_KWH, LOSS_KVARH: LOSS_KVARH}) if terms.losses or terms.losses_percent else {}
        )

    def _by_zone(self, prefix: str, is_used: object) -> dict[Zone, Difference]:
        return self._if_read({zone: prefix + zone for zone in Zone}) if is_used else {}

    def _if_read(self, registers: Mapping[Key, str]) -> dict[Key, Difference]:
        """A register that was read at one end of the period must be read at the other."""
        last = self.supply.period.last
        return {
            key: self._difference(register, self._opening_day(register), last)
            for key, register in registers.items()
            if (self._opening_day(register), register) in self.states or (last, register) in self.states
        }


def _quantities(differences: Mapping[Key, Difference]) -> dict[Key, Any]:
    return {key: difference.quantity for key, difference in differences.items()}
