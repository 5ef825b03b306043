"""Power drawn above the contracted power, charged on the fixed rate without surcharges."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import reduce
from typing import Literal

from pydantic import Field

from common.messages import Message, translatable
from common.period import DAY, EARLIEST_DATE, Period, month_end
from common.validation import PositiveFigure
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.network_fixed import NETWORK_FIXED
from tariffs.rating.lines import Line, in_units_of, one_line_per_price
from tariffs.rating.quantities.peaks import assumed_peaks, less_what_is_allowed, power_allowed, waiver_notes
from tariffs.rating.quantities.usage import (
    QUARTERS_AN_HOUR,
    SERIES_PLACES,
    Counted,
    Peak,
    Quantity,
    Recorded,
    from_series,
)
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment, days_of, within
from tariffs.rating.supply import EarlierDays
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import POWER_UNITS, Term, Unit

EXCESS_POWER = Charge(
    "excess_power",
    translatable("Excess power"),
    order=140,
    meaning=translatable("You drew more power at once than your contract allows."),
)
HOURS_COUNTED = 10


class ExcessMethod(Term):
    LARGEST = "largest", translatable("the one largest excess")
    HOURLY_SUM = "hourly_sum", translatable("the sum of each hour's largest excess")
    TEN_LARGEST = "ten_largest", translatable("the ten largest hourly excesses of each month")


class ExcessPower(Rule):
    title = translatable("Excess power")
    kind: Literal["excess_power"]
    method: ExcessMethod = Field(title=translatable("method"))
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))
    faulty_meter_months: int | None = Field(
        None, ge=0, le=120, title=translatable("months of a faulty peak meter, after which the connection power counts")
    )

    def problems(self, offer: Offer) -> Iterator[Message]:
        if any(rate.unit not in POWER_UNITS for rate in offer.group.rates_of(NETWORK_FIXED)):
            yield Message("Excess power needs a fixed network rate per kW or MW.")


@dataclass(frozen=True)
class _Excess:
    kw: Decimal
    how: Message
    segment: Segment  # The last that was under power control when it arose.
    came_on: date | None = None  # For a peak that was read late: a day of the earlier month in which it came.


Load = list[tuple[Segment, Recorded]]


def is_controlled(segment: Segment) -> bool:
    return segment.network_rule(ExcessPower) is not None


def _rule(segment: Segment) -> ExcessPower:
    return segment.main_offer.rules(ExcessPower)[0]


def _needs(segment: Segment) -> list[Quantity]:
    return [Quantity.PEAK] if is_controlled(segment) else []


@settles(EXCESS_POWER, over=Scope.MONTH, needs=_needs)
def ten_largest_of_a_month(month: Window) -> Iterator[Line]:
    """Charge a month with intervals its ten largest excesses, or ten times the register's if that is more."""
    if not _goes_by_month(_load(month)):
        return
    excess = _of_a_month(month)
    earlier = _rest_of_month(month)
    if _goes_by_month(_load(earlier)):
        excess = _of_a_month(Window(month.bill, [*earlier.segments, *month.segments]))
        charged_kw = _of_a_month(earlier).kw
        if charged_kw > 0:
            how = Message("(%(excess)s, less %(kw)s kW charged earlier in the month)", excess=excess.how, kw=charged_kw)
            excess = replace(excess, kw=excess.kw - charged_kw, how=how)
    yield from _lines(month, [excess])


def _of_a_month(month: Window) -> _Excess:
    """Return the month's own excess, and on top what earlier months still owe for the peaks read in it."""
    peaks = list(_register_excesses(month, beside_intervals=True))
    parts = [_own_excess(month, peaks), *_late_excesses(month.bill, peaks)]
    due = [each for each in parts if each.kw > 0]
    return reduce(_added, due) if due else parts[0]


def _own_excess(month: Window, peaks: Iterable[_Excess]) -> _Excess:
    hours = _summed_hours(month.bill, _load(month), HOURS_COUNTED)
    return _largest([hours, *(each for each in peaks if not each.came_on)])[0]


def _late_excesses(bill: Bill, peaks: Iterable[_Excess]) -> list[_Excess]:
    late = [_less_what_was_paid(bill, each, each.came_on) for each in peaks if each.came_on]
    return _largest(late)


def _added(one: _Excess, other: _Excess) -> _Excess:
    how = Message("(%(first)s + %(second)s)", first=one.how, second=other.how)
    return replace(one, kw=one.kw + other.kw, how=how)


def _rest_of_month(month: Window) -> Window:
    """Return this month's days that are in the customer's earlier periods, as from reading to reading."""
    first = month.period.first
    supply = month.bill.supply
    if first.day == 1 or not supply.earlier:
        return Window(month.bill, [])
    return Window(month.bill, supply.earlier(Period(first.replace(day=1), first - DAY)).segments)


@settles(EXCESS_POWER, over=Scope.PERIOD)
def excess_of_a_period(window: Window) -> Iterator[Line | Message]:
    """Charge once a period what the months leave: the other two methods, and days that have registers alone."""
    controlled = list(filter(is_controlled, window.segments))
    if not (controlled or window.bill.usage.peaks(window.period)):
        return
    load: Load = []
    beside_intervals: list[_Excess] = []
    registers_alone: list[_Excess] = []
    for month in window.months():
        own_load = _load(month)
        registers_alone += _register_excesses(month, beside_intervals=False)
        if own_load and not _goes_by_month(own_load):
            load += own_load
            beside_intervals += _register_excesses(month, beside_intervals=True)
    late = _late_excesses(window.bill, beside_intervals)
    beside_intervals = [each for each in beside_intervals if not each.came_on]
    if load and _rule(load[-1][0]).method is ExcessMethod.HOURLY_SUM:
        hours = _summed_hours(window.bill, load, None)
        excesses = _largest([hours, *beside_intervals]) + _largest(registers_alone)
    else:
        excesses = _largest([*_highest_intervals(window.bill, load), *beside_intervals, *registers_alone])
    yield from one_line_per_price(_lines(window, [*excesses, *late]))
    yield from _unread_peak(window, controlled)
    yield from waiver_notes(window.bill.supply.circumstances, window.period)


def _load(window: Window) -> Load:
    bill = window.bill
    load = []
    for segment in filter(is_controlled, window.segments):
        for recorded in bill.usage.load(segment.period):
            if bill.supply.circumstances:
                lost = bill.energy.losses(segment).power
                recorded = less_what_is_allowed(recorded, bill.supply.circumstances, segment.power_kw(), lost)
            load.append((segment, recorded))
    return load


def _peaks(window: Window) -> list[Peak]:
    """Return the peaks that were read, and those that are assumed for a faulty meter."""
    bill = window.bill
    peaks = list(bill.usage.peaks(window.period))
    for segment in filter(is_controlled, window.segments):
        months = _rule(segment).faulty_meter_months
        if months is not None:
            peaks += assumed_peaks(bill.supply.circumstances, segment.period, months)
    return peaks


def _goes_by_month(load: Load) -> bool:
    return bool(load) and _rule(load[-1][0]).method is ExcessMethod.TEN_LARGEST


def _largest(excesses: Sequence[_Excess]) -> list[_Excess]:
    return [max(excesses, key=lambda each: each.kw)] if excesses else []


def _lines(window: Window, excesses: Sequence[_Excess]) -> Iterator[Line]:
    """Take the rate of the last day under power control: of the excess's own month, where it goes by month."""
    controlled = list(filter(is_controlled, window.segments))
    for excess in excesses:
        if excess.kw <= 0:
            continue
        same = controlled
        if _rule(excess.segment).method is ExcessMethod.TEN_LARGEST:
            same = within(controlled, [Period(EARLIEST_DATE, month_end(excess.segment.period.last))])
        last = same[-1] if same else excess.segment
        rule = _rule(last)
        rate = last.rate(last.main_offer, NETWORK_FIXED)
        quantity, unit = in_units_of(rate, excess.kw, Unit.KW, Unit.MW)
        yield Line(
            charge=EXCESS_POWER,
            period=days_of(same) if same else window.period,
            quantity=quantity,
            unit=unit,
            rate=rule.multiplier * rate.value,
            vat_percent=last.vat_percent,
            clause=rule.clause,
            explanation=Message(
                "%(excess)s × %(multiplier)s × %(rate)s zł/%(unit)s",
                excess=excess.how,
                multiplier=rule.multiplier,
                rate=rate.value,
                unit=unit,
            ),
            sources=[rate],
        )


def _over(bill: Bill, measured_kw: Decimal, power_kw: Decimal, segment: Segment) -> _Excess:
    power_kw = trimmed(power_kw)
    excess = rounded(measured_kw * (1 + bill.energy.losses(segment).power)) - power_kw
    return _Excess(excess, Message("%(excess)s kW over %(power)s kW", excess=excess, power=power_kw), segment)


def _register_excesses(month: Window, beside_intervals: bool) -> Iterator[_Excess]:
    """A peak came on some day since the one before was read, so the highest contracted power of those days counts."""
    bill = month.bill
    for peak in _peaks(month):
        has_intervals = bool(_load(Window(bill, within(month.segments, [peak.days]))))
        if has_intervals != beside_intervals:
            continue
        earlier = _earlier_days(bill, peak)
        segments = [*earlier.segments, *within(bill.segments, [peak.days])]
        controlled = list(filter(is_controlled, segments))
        if not controlled or (not beside_intervals and _came_earlier(month, peak, days_of(segments))):
            continue
        powers = [segment.power_kw() for segment in segments if segment.terms.power_kw or is_controlled(segment)]
        power_kw = max([*powers, earlier.highest_power_kw or ZERO])
        allowed_kw = ZERO if peak.is_assumed else power_allowed(peak, bill.supply.circumstances)
        if allowed_kw.is_infinite():
            continue
        excess = _over(bill, peak.kw, max(power_kw, allowed_kw), controlled[-1])
        if _rule(excess.segment).method is ExcessMethod.TEN_LARGEST:
            how = Message("%(count)s × %(excess)s", count=HOURS_COUNTED, excess=excess.how)
            excess = replace(excess, kw=excess.kw * HOURS_COUNTED, how=how)
        came_on = _days_of_highest_interval(bill, peak, segments, power_kw) if beside_intervals else None
        if came_on and came_on.first < segments[0].period.first:
            continue  # It was the last tenant's.
        goes_by_month = _rule(excess.segment).method is ExcessMethod.TEN_LARGEST
        settled_from = month.period.first.replace(day=1) if goes_by_month else bill.supply.period.first
        yield replace(excess, came_on=came_on.last) if came_on and came_on.last < settled_from else excess


def _days_of_highest_interval(bill: Bill, peak: Peak, own: Sequence[Segment], power_kw: Decimal) -> Period | None:
    """Return the peak's days of an earlier month or tenant, if its highest interval is there and was an excess."""
    parts = peak.days.cut_before([own[0].period.first, *(each.first for each in peak.days.by_month())])
    highest = {days: max(map(_highest_kw, bill.usage.load(days)), default=ZERO) for days in reversed(parts)}
    days = max(highest, key=highest.__getitem__)
    return days if days != parts[-1] and highest[days] > power_kw and not peak.is_assumed else None


def _less_what_was_paid(bill: Bill, excess: _Excess, day: date) -> _Excess:
    """Take off what that day's month has paid."""
    supply = bill.supply
    method = _rule(excess.segment).method
    days = Period(day.replace(day=1), month_end(day))
    before = days.overlap(Period(EARLIEST_DATE, supply.period.first - DAY))
    segments = list(supply.earlier(before).segments) if before and supply.earlier else []
    if method is ExcessMethod.TEN_LARGEST:
        segments += within(bill.segments, [days])
    month = Window(bill, segments)
    load = _load(month)
    if not load:
        return excess
    if method is ExcessMethod.LARGEST:
        paid_kw = max(each.kw for each in _highest_intervals(bill, load))
    elif method is ExcessMethod.TEN_LARGEST:
        paid_kw = _own_excess(month, _register_excesses(month, beside_intervals=True)).kw
    else:
        paid_kw = _summed_hours(bill, load, None).kw
    if paid_kw <= 0:
        return excess
    how = Message(
        "(%(excess)s, less %(kw)s kW charged for %(month)s)", excess=excess.how, kw=paid_kw, month=f"{day:%m.%Y}"
    )
    return replace(excess, kw=excess.kw - paid_kw, how=how)


def _came_earlier(month: Window, peak: Peak, own_days: Period) -> bool:
    """Say whether intervals show this peak in an earlier month, or under the last tenant, where it was charged."""
    first = max(month.period.first.replace(day=1), own_days.first)
    if first <= peak.days.first:
        return False
    load = month.bill.usage.load(Period(peak.days.first, first - DAY))
    return any(rounded(_highest_kw(recorded)) >= rounded(peak.kw) for recorded in load)


def _highest_kw(recorded: Recorded) -> Decimal:
    return from_series(recorded.values.max()) * QUARTERS_AN_HOUR


def _earlier_days(bill: Bill, peak: Peak) -> EarlierDays:
    supply = bill.supply
    if not supply.earlier or peak.days.first >= supply.period.first:
        return EarlierDays()
    return supply.earlier(Period(peak.days.first, min(peak.days.last, supply.period.first - DAY)))


def _highest_intervals(bill: Bill, load: Load) -> Iterator[_Excess]:
    for segment, recorded in load:
        yield _over(bill, _highest_kw(recorded), segment.power_kw(), segment)


def _summed_hours(bill: Bill, load: Load, counted: int | None) -> _Excess:
    """Add up each clock hour's largest excess: of all hours, or of so many with the largest."""
    excesses: list[Decimal] = []
    for segment, recorded in load:
        power_kw = segment.power_kw()
        to_kw = QUARTERS_AN_HOUR * (1 + bill.energy.losses(segment).power)
        if to_kw:
            highest = recorded.values.reshape(-1, QUARTERS_AN_HOUR).max(axis=1)
            over = highest[highest > int((power_kw / to_kw).scaleb(SERIES_PLACES))]
            excesses += [from_series(value) * to_kw - power_kw for value in over]
    excesses = sorted(excesses, reverse=True)[:counted]
    excess = rounded(sum(excesses, ZERO))
    how = Message(
        "%(excess)s kW over %(power)s kW (summed over %(hours)s h)",
        excess=excess,
        power=list(dict.fromkeys(trimmed(segment.power_kw()) for segment, _ in load)),
        hours=len(excesses),
    )
    return _Excess(excess, how, load[-1][0])


def _unread_peak(window: Window, controlled: Sequence[Segment]) -> Iterator[Message]:
    """What a meter does not record is not charged, but never silently."""
    assumed = [peak for peak in _peaks(window) if peak.is_assumed]
    if assumed:
        yield Message(
            "The customer's peak meter is faulty, so the connection power of %(power)s kW counts from %(day)s.",
            power=assumed[0].kw,
            day=assumed[0].days.first,
        )
        return
    energy = window.bill.energy
    counted = [each for segment in controlled for each in energy.measurements(segment) if isinstance(each, Counted)]
    if not counted:
        return
    peaks = window.bill.usage.peaks(window.period)
    if not peaks:
        yield Message("The highest power was not read, so no excess power is charged.")
    elif peaks[-1].days.last < counted[-1].period.last:
        yield Message("The highest power was not read after %(day)s.", day=peaks[-1].days.last)
