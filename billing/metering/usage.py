"""A contract's usage over a period, from what is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.accounts.models import Contract
from billing.metering.days import as_intervals
from billing.metering.models import Reading
from billing.metering.registers import CAPACITIVE, INDUCTIVE, LABELS, MAX_KW
from decisions.core.messages import Refusal
from decisions.core.period import DAY
from tariffs.rating.charges.reactive import settling_rule
from tariffs.rating.supply import Supply
from tariffs.rating.usage import MISSING, Registers, Usage
from tariffs.rating.vocabulary import Zone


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

    `invoiced` are the states on which the previous invoice closed. They outrank stored ones, so that editing a
    reading afterwards neither loses energy nor bills it twice.
    """
    period = supply.period
    if not supply.parts[0].main_offer.group.metered:
        return Metered(Registers())
    days = {row.date: row.data for row in contract.point.interval_days.filter(date__range=(period.first, period.last))}
    readings = list(contract.point.readings.filter(date__range=(period.first - DAY, period.last)))
    if days:
        intervals = as_intervals(days, period)
        if MISSING not in intervals.kwh or all(reading.date != period.last for reading in readings):
            return Metered(intervals)  # Rating names the gap, if there is one.
    return _Meter(contract, supply, {(each.date, each.register): each for each in [*readings, *invoiced]}).read()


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
        inductive, capacitive = self._reactive(INDUCTIVE), self._reactive(CAPACITIVE)
        peaks = [each for (day, register), each in self.states.items() if register == MAX_KW and day > opening]
        peak = max(peaks, key=lambda reading: reading.value, default=None)
        usage = Registers(
            kwh=[(span, _quantities(by_zone)) for span, by_zone in zip(spans, energy, strict=True)],
            inductive_kvarh=_quantities(inductive),
            capacitive_kvarh=_quantities(capacitive),
            max_kw=peak.value if peak else None,
        )
        differences = [each for by_zone in (*energy, inductive, capacitive) for each in by_zone.values()]
        return Metered(usage, differences + ([Difference(None, peak)] if peak else []))

    def _opening_day(self, register: str) -> date:
        """The day before the period; for a contract's first, its first day will do unless that closes the period."""
        first, last = self.supply.period.first, self.supply.period.last
        may_use_first_day = first == self.contract.start_date and first != last and (first, register) in self.states
        return first if may_use_first_day and (first - DAY, register) not in self.states else first - DAY

    def _difference(self, register: str, first: date, last: date) -> Difference:
        for day in (last, first):
            if (day, register) not in self.states:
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

    def _reactive(self, prefix: str) -> dict[Zone, Difference]:
        """A register that was read at one end of the period must be read at the other."""
        if not settling_rule(self.supply.parts[-1]):
            return {}
        last = self.supply.period.last
        openings = {zone: self._opening_day(prefix + zone) for zone in Zone}
        return {
            zone: self._difference(prefix + zone, opening, last)
            for zone, opening in openings.items()
            if (opening, prefix + zone) in self.states or (last, prefix + zone) in self.states
        }


def _quantities(differences: Mapping[Zone, Difference]) -> dict[Zone, Decimal]:
    return {zone: difference.quantity for zone, difference in differences.items()}
