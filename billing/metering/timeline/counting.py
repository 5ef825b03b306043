"""Which of a point's registers count a quantity on each day.

The answer for a day never depends on the bill that asks. So all bills share a span in the same way, and each of its
units lands on one day. Where that cannot be so, `unread_change` names the state that is missing.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from billing.metering import registers as names
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.spans import Register, Span
from common.period import DAY, Period
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Zone

REACTIVE = (Quantity.INDUCTIVE, Quantity.CAPACITIVE)
Registers = dict[Zone, Register]


class Run(NamedTuple):
    days: Period
    registers: Registers  # None at all, where no set of them was read on both sides of these days.


def candidates(timeline: Timeline, quantity: Quantity, segment: Segment) -> list[Registers]:
    """Return the sets of registers that fit the group, the best first: one for each zone, then one for all."""
    return [
        {zone: timeline.register(name) for zone, name in each.items()}
        for each in names.registers_for(quantity, segment.main_offer.zones)
    ]


def runs_of(timeline: Timeline, quantity: Quantity, segment: Segment) -> list[Run]:
    """Give each of the segment's days to the best set of registers that was read on both sides of it."""
    runs: list[Run] = []
    for way in _ways(timeline, quantity, segment):
        if way.days == segment.period and not runs:
            return [way]
        runs += [Run(days, way.registers) for days in way.days.without(run.days for run in runs)]
    runs += [Run(days, {}) for days in segment.period.without(run.days for run in runs)]
    return sorted(runs, key=lambda run: run.days)


def _ways(timeline: Timeline, quantity: Quantity, segment: Segment) -> Iterator[Run]:
    days = segment.period
    for registers in candidates(timeline, quantity, segment):
        if quantity in REACTIVE:  # Some zones may have no such register.
            registers = {zone: register for zone, register in registers.items() if register.states}
        if registers:
            yield from _read(registers, days)
    if len(segment.main_offer.zones) == 1:
        yield from _zones_added_up(timeline, quantity, segment)


def _read(registers: Registers, days: Period) -> list[Run]:
    unread = [each for register in registers.values() for each in register.unread(days)]
    return [Run(each, registers) for each in (days.without(unread) if unread else [days])]


def _zones_added_up(timeline: Timeline, quantity: Quantity, segment: Segment) -> Iterator[Run]:
    """A meter with zones serves a group without them, if its registers are exactly those of some group.

    Intervals cannot be set against such registers, because the contract does not give their hours.
    """
    zoned = {zone: own for zone, own in timeline.registers_of(quantity).items() if zone is not Zone.ALL_DAY}
    if not zoned:
        return
    of_groups = [set(offer.zones) for offer in segment.main_offer.tariff.offers.values()]
    for meter in timeline.meters.all:
        registers: Registers = {zone: register for zone, register in zoned.items() if register.is_on(meter)}
        if set(registers) not in of_groups:
            continue
        spans = [span for register in registers.values() for span in register.overlapping(segment.period)]
        unfit = [span.days for span in spans if span.meter is not meter or timeline.records.days_in(span.days)]
        for days in segment.period.without(unfit):
            yield from _read(registers, days)


def has_rivals(timeline: Timeline, quantity: Quantity, registers: Registers, days: Period) -> bool:
    """Say whether any register besides these counted the quantity on some of the days."""
    return any(own.overlapping(days) for zone, own in timeline.registers_of(quantity).items() if zone not in registers)


def unread_change(
    timeline: Timeline, quantity: Quantity, zone: Zone, span: Span, segments: Sequence[Segment]
) -> date | None:
    """Return a day of the span that has no state, though its register and others take turns after it.

    The span's share of their days would be billed to nobody, though the register may have stood still on them.
    """
    runs = [run for segment in segments for run in runs_of(timeline, quantity, segment) if run.registers]
    for before, after in pairwise(sorted(runs, key=lambda run: run.days)):
        if (zone in before.registers) != (zone in after.registers):
            day = before.days.last if zone in before.registers else after.days.first - DAY
            if not span.has_state_on(day):
                return day
    return None
