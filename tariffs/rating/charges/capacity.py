"""The capacity fee: a flat monthly one, or one per kWh taken in certain hours of working days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from common import warsaw
from common.messages import Message, Refusal, translatable
from common.period import Period
from common.validation import Figure, Strict
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.shared.per_kwh import kwh_line
from tariffs.rating.charges.shared.per_month import monthly_lines, one_month
from tariffs.rating.lines import Line, joined_clauses, one_line_per_price
from tariffs.rating.quantities.usage import (
    Counted,
    Quantity,
    Recorded,
    add_up,
    cut_series,
    from_series,
    total_of,
)
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.schedules import QUARTERS_A_DAY, parse_hours
from tariffs.rating.segments import Segment, days_of
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import (
    ENERGY_UNITS,
    National,
    RateUnit,
)

CAPACITY = Charge(
    "capacity",
    translatable("Capacity fee"),
    order=110,
    meaning=translatable("Keeping power plants ready for the hours of highest demand, set by law."),
    rate_units=[RateUnit.PER_MONTH],
    national=[National.CAPACITY_FLAT],
)
# Only rates are of this kind. Its lines are `capacity`.
CAPACITY_KWH = Charge(
    "capacity_kwh",
    translatable("Capacity fee per kWh"),
    order=120,
    rate_units=ENERGY_UNITS,
    national=[National.CAPACITY_KWH],
)
FULL = Decimal(1)
ROUNDING_KWH = 3  # Each register may be read to a whole kWh.
# For forecasts and advice: the fee's hours, 7 to 22 on working days, are this share of a year's.
USUAL_SHARE = Decimal("0.43")


class CoefficientRow(Strict):
    below_percent: Figure = Field(title=translatable("difference below, percent"))
    coefficient: Figure = Field(title=translatable("coefficient"))


class CapacityHours(Rule):
    title = translatable("Capacity fee per kWh: hours and coefficients")
    kind: Literal["capacity_hours"]
    hours: str = Field(title=translatable("hours of working days"))
    flat_up_to_kw: Figure | None = Field(None, title=translatable("the flat fee applies up to (kW)"))
    table: tuple[CoefficientRow, ...] = Field((), title=translatable("table"))

    def problems(self, offer: Offer) -> Iterator[Message]:
        has_both = offer.group.rates_of(CAPACITY) and offer.group.rates_of(CAPACITY_KWH)
        if has_both and self.flat_up_to_kw is None:
            yield Message(
                "The group has both capacity fees, so the rule must say up to what power the flat one applies."
            )
        try:
            parse_hours(self.hours)
        except Refusal as refusal:
            yield from refusal.messages


def _rule_per_kwh(segment: Segment) -> CapacityHours | None:
    """Return the rule under which these days pay per kWh, or None where they pay the flat fee."""
    rule = segment.network_rule(CapacityHours)
    if not (rule and segment.offers_of(CAPACITY_KWH)):
        return None
    is_small = segment.offers_of(CAPACITY) and rule.flat_up_to_kw and segment.power_kw() <= rule.flat_up_to_kw
    return None if is_small else rule


@settles(CAPACITY, over=Scope.PERIOD)
def flat_capacity(window: Window) -> list[Line]:
    return monthly_lines(window, CAPACITY, _unless_per_kwh)


def _unless_per_kwh(segment: Segment, offer: Offer, charge: Charge) -> Line | None:
    return None if _rule_per_kwh(segment) else one_month(segment, offer, charge)


def _needs(segment: Segment) -> list[Quantity]:
    return [Quantity.CAPACITY_HOURS] if _rule_per_kwh(segment) else []


@settles(CAPACITY_KWH, over=Scope.PERIOD, needs=_needs)
def capacity_per_kwh(window: Window) -> list[Line]:
    """Charge each working day's kWh at that day's coefficient, rounded once for each price run and coefficient."""
    energy = window.bill.energy
    paying = {segment.period: rule for segment in window.segments if (rule := _rule_per_kwh(segment))}
    lines = []
    for run in energy.price_runs([segment for segment in window.segments if segment.period in paying]):
        kwh: dict[Decimal, Decimal] = defaultdict(Decimal)
        for segment in run:
            for coefficient, measured in _by_coefficient(window.bill, segment, paying[segment.period]):
                kwh[coefficient] += measured * (1 + energy.losses(segment).energy)
        rule = paying[run[-1].period]
        lines += [_line(run, rule, coefficient, rounded(kwh[coefficient])) for coefficient in sorted(kwh)]
    return one_line_per_price(lines)


def _line(run: Sequence[Segment], rule: CapacityHours, coefficient: Decimal, kwh: Decimal) -> Line:
    line = kwh_line(run[-1], run[-1].main_offer, CAPACITY_KWH, None, kwh)
    return replace(
        line,
        charge=CAPACITY,
        period=days_of(run),
        rate=trimmed(line.rate * coefficient, 2),
        clause=joined_clauses([line.clause, rule.clause]),
        explanation=Message(
            "working days, hours %(hours)s; rate %(rate)s × coefficient %(coefficient)s",
            hours=rule.hours,
            rate=line.rate,
            coefficient=coefficient,
        ),
    )


def _by_coefficient(bill: Bill, segment: Segment, rule: CapacityHours) -> Iterator[tuple[Decimal, Decimal]]:
    measurements = bill.energy.measurements(segment)
    if not measurements:
        raise _not_metered()
    for measurement in measurements:
        if isinstance(measurement, Recorded):
            yield from _working_days(measurement, rule)
        else:
            yield from _without_intervals(bill, segment.during(measurement.period), rule)


def _without_intervals(bill: Bill, segment: Segment, rule: CapacityHours) -> Iterator[tuple[Decimal, Decimal]]:
    """A register cannot show an even use, so these days earn no reduction."""
    counted = bill.usage.of(Quantity.CAPACITY_HOURS, segment, partial(_fee_hours, rule.hours))
    for unread in segment.period.without(each.period for each in counted):
        if any(map(warsaw.is_working_day, unread)):
            gap = bill.usage.as_gap(Quantity.ACTIVE, segment.during(unread))
            if not gap:
                raise _not_metered()
            yield FULL, sum((kwh for _, kwh in _working_days(gap, rule)), ZERO)
    all_kwh = total_of(add_up(map(bill.energy.measured, bill.segments)))
    for each in counted:
        kwh = total_of(each.by_zone) if isinstance(each, Counted) else from_series(each.values.sum())
        if rounded(kwh) > all_kwh + ROUNDING_KWH:
            raise Refusal(
                "The energy in the capacity fee's hours, %(part)s kWh, is more than all the energy, %(total)s kWh.",
                part=kwh,
                total=trimmed(all_kwh),
            )
        yield FULL, kwh


def _not_metered() -> Refusal:
    return Refusal("The capacity fee needs interval data, or readings of the energy taken in its hours.")


@lru_cache(maxsize=16)
def _hours_of_a_day(hours: str) -> NDArray[np.bool_]:
    quarters = parse_hours(hours)
    return np.array([quarter in quarters for quarter in range(QUARTERS_A_DAY)])


def _fee_hours(hours: str, period: Period) -> NDArray[np.bool_]:
    # Clocks change on Sundays, so a working day always has 96 quarter-hours.
    days = [
        _hours_of_a_day(hours) if warsaw.is_working_day(day) else np.zeros(len(warsaw.quarters(Period(day, day))), bool)
        for day in period
    ]
    return np.concatenate(days)


def _working_days(recorded: Recorded, rule: CapacityHours) -> Iterator[tuple[Decimal, Decimal]]:
    """Yield each working day's coefficient, and its kWh in the fee's hours."""
    inside = _hours_of_a_day(rule.hours)
    count = int(inside.sum())
    for day in filter(warsaw.is_working_day, recorded.period):
        values = cut_series(recorded.values, recorded.period, Period(day, day))
        peak = int(values[inside].sum())
        other = int(values[~inside].sum())
        coefficient = FULL
        if other:
            percent = (Fraction(peak, count) / Fraction(other, QUARTERS_A_DAY - count) - 1) * 100
            rows = sorted((row.below_percent, row.coefficient) for row in rule.table if percent < row.below_percent)
            coefficient = rows[0][1] if rows else FULL
        yield coefficient, from_series(peak)
