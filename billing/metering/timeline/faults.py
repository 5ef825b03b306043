"""Why a timeline cannot answer. Staff settle these from the queue of findings."""

from collections.abc import Sequence
from datetime import date

from billing.metering.models import Finding
from billing.metering.registers import LABELS
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.spans import Register, Span
from common.messages import Message, Refusal
from common.period import DAY, Period


class MeterFault(Refusal):
    kind: str
    day: date
    register: str

    @classmethod
    def about(cls, kind: str, day: date, register: str, message: Message) -> "MeterFault":
        fault = cls.of([message])
        fault.kind = kind
        fault.day = day
        fault.register = register
        return fault


def goes_down(span: Span) -> MeterFault:
    closing = span.closing
    message = Message(
        "The meter state (%(register)s) goes down, from %(opening)s on %(first)s to %(closing)s on %(last)s. "
        "Correct the reading.",
        register=LABELS[closing.register],
        opening=span.opening.value,
        first=span.opening.date,
        closing=closing.value,
        last=closing.date,
    )
    return MeterFault.about(Finding.Kind.GOES_DOWN, closing.date, closing.register, message)


def no_reading(timeline: Timeline, register: Register, unread: Period, needed_until: date) -> MeterFault:
    """Name the one reading that would close the unread days or, if that is known, open them."""
    meters = timeline.meters
    meter = meters.on(unread.first)
    exchanges = meters.exchanges(unread.first - DAY, needed_until)
    last = exchanges[0] if exchanges else needed_until
    own = [state for state in register.states if meters.on(state.date, state.is_initial) is meter]
    if any(register.day_of(state) >= unread.first for state in own):
        day = unread.first - DAY
        is_initial = meters.is_exchange(day)
    else:
        day = last
        is_initial = False
    what: object = LABELS[register.name]
    if meters.is_exchange(day):
        what = [what, Message("the new meter") if is_initial else Message("the old meter")]
    others = [LABELS[each.register] for each in timeline.records.readings_in(day, day) if each.is_initial == is_initial]
    return MeterFault.about(Finding.Kind.NO_READING, day, register.name, _no_reading(day, what, others))


def _no_reading(day: date, what: object, others: Sequence[Message]) -> Message:
    if not others:
        return Message("There is no reading for %(day)s (%(register)s). Enter or import it.", day=day, register=what)
    return Message(
        "There is no reading for %(day)s (%(register)s), only for: %(others)s. Enter or import it.",
        day=day,
        register=what,
        others=others,
    )


def no_state_at_change(span: Span, day: date) -> Refusal:
    """It is no finding, because neither an estimate by days nor “no use” would keep what the register counted."""
    return Refusal(
        "The registers that are billed change after %(day)s, so register “%(register)s” needs a state of that day.",
        day=day,
        register=LABELS[span.closing.register],
    )


def no_daily_totals(days: Period) -> MeterFault:
    message = Message(
        "Daily totals are missing for %(count)s days, the first %(day)s.", count=days.days, day=days.first
    )
    return MeterFault.about(Finding.Kind.GAP, days.first, "", message)


def less_than_intervals(span: Span, days: Period) -> MeterFault:
    message = Message(
        "The readings of %(first)s and %(last)s (%(register)s) show less than the intervals between them, "
        "so they cannot fill the gap from %(day)s. Correct them, or estimate the gap.",
        first=span.opening.date,
        last=span.closing.date,
        register=LABELS[span.closing.register],
        day=days.first,
    )
    return MeterFault.about(Finding.Kind.GAP, days.first, "", message)
