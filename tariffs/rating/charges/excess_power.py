"""Power drawn above the contracted power: once a period, on the last day's fixed rate without surcharges."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from decisions.core.messages import Message
from decisions.core.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.parts import Part
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import ExcessMethod, ExcessPower
from tariffs.rating.usage import SERIES_PLACES, Intervals, Registers, from_series
from tariffs.rating.vocabulary import Charge, Unit

QUARTERS_AN_HOUR = 4
HOURS_COUNTED = 10
Measured = tuple[Quantities, Intervals, Part]
Excess = tuple[Decimal, Message]


def excess_power(pieces: Sequence[Quantities]) -> Iterator[Line]:
    """Over all the pieces of a period. The last day is the last under power control."""
    controlled = [(each, part) for each in pieces for part in each.parts if part.network_rule(ExcessPower)]
    if not (controlled and (rule := (last := controlled[-1][1]).network_rule(ExcessPower))):
        return
    measured = [(each, each.gross_usage, part) for each, part in controlled if isinstance(each.gross_usage, Intervals)]
    found = [*_from_intervals(measured, rule.method), *_from_registers(pieces, rule.method)]
    excess_kw, measure = max(found, key=lambda each: each[0], default=(ZERO, None))
    if excess_kw > 0:
        rate = last.rate(last.main_offer, Charge.NETWORK_FIXED)
        quantity, unit = in_units_of(rate, excess_kw, Unit.KW, Unit.MW)
        yield Line(
            charge=Charge.EXCESS_POWER,
            period=Period(controlled[0][1].period.first, last.period.last),
            quantity=quantity,
            unit=unit,
            rate=rule.multiplier * rate.value,
            vat_percent=last.vat_percent,
            clause=rule.clause,
            explanation=Message(
                "%(excess)s × %(multiplier)s × %(rate)s zł/%(unit)s",
                excess=measure,
                multiplier=rule.multiplier,
                rate=rate.value,
                unit=unit,
            ),
            sources=[rate],
        )


def unread_peak(pieces: Sequence[Quantities]) -> Iterator[Message]:
    read = [each for each in pieces if isinstance(usage := each.gross_usage, Registers) and usage.kwh]
    if not (ends := [part.period.last for each in read for part in each.parts if part.network_rule(ExcessPower)]):
        return
    if not (days := [day for _, day, _ in _peaks(pieces)]):
        yield Message("The highest power was not read, so no excess power is charged.")
    elif days[-1] < ends[-1]:
        yield Message("The highest power was not read after %(day)s.", day=days[-1])


def _peaks(pieces: Sequence[Quantities]) -> Iterator[tuple[Quantities, date, Decimal]]:
    for each in pieces:
        if isinstance(usage := each.gross_usage, Registers) and usage.max_kw is not None:
            yield from ((each, day, kw) for day, kw in usage.peaks or [(each.parts[-1].period.last, usage.max_kw)])


def _from_intervals(measured: Sequence[Measured], method: ExcessMethod) -> Iterator[Excess]:
    if method is ExcessMethod.LARGEST:
        for quantities, usage, part in measured:
            yield _largest(quantities, from_series(usage.during(usage.kwh, part.period).max()) * QUARTERS_AN_HOUR, part)
    elif measured:
        yield _by_hours(measured, method)


def _from_registers(pieces: Sequence[Quantities], method: ExcessMethod) -> Iterator[Excess]:
    """A peak came on some day since the one before was read, so the highest contracted power of those days counts."""
    first = pieces[0].parts[0].period.first
    for quantities, day, peak_kw in _peaks(pieces):
        days, first = Period(min(first, day), day), day + DAY
        parts = [part for each in pieces for part in each.parts if part.period.overlap(days)]
        if not any(part.network_rule(ExcessPower) for part in parts):
            continue
        powered = [part for part in parts if part.terms.power_kw or part.network_rule(ExcessPower)]
        excess_kw, measure = _largest(quantities, peak_kw, max(powered, key=Part.power_kw))
        if method is ExcessMethod.TEN_LARGEST:
            yield excess_kw * HOURS_COUNTED, Message("%(count)s × %(excess)s", count=HOURS_COUNTED, excess=measure)
        else:
            yield excess_kw, measure


def _largest(quantities: Quantities, measured_kw: Decimal, part: Part) -> Excess:
    power = trimmed(part.power_kw())
    excess = rounded(measured_kw * (1 + quantities.losses(part).power)) - power
    return excess, Message("%(excess)s kW over %(power)s kW", excess=excess, power=power)


def _by_hours(measured: Sequence[Measured], method: ExcessMethod) -> Excess:
    by_month: dict[date, list[Decimal]] = defaultdict(list)
    for quantities, usage, part in measured:
        power, to_kw = part.power_kw(), QUARTERS_AN_HOUR * (1 + quantities.losses(part).power)
        for month in part.period.by_month() if to_kw else ():
            peaks = usage.during(usage.kwh, month).reshape(-1, QUARTERS_AN_HOUR).max(axis=1)
            over = peaks[peaks > int((power / to_kw).scaleb(SERIES_PLACES))]
            by_month[month.first.replace(day=1)] += [from_series(peak) * to_kw - power for peak in over]
    counted = HOURS_COUNTED if method is ExcessMethod.TEN_LARGEST else None
    excesses = [each for month in by_month.values() for each in sorted(month, reverse=True)[:counted]]
    excess = rounded(sum(excesses, ZERO))
    return excess, Message(
        "%(excess)s kW over %(power)s kW (summed over %(hours)s h)",
        excess=excess,
        power=list(dict.fromkeys(trimmed(part.power_kw()) for *_, part in measured)),
        hours=len(excesses),
    )
