"""Power drawn above the contracted power: once a period, on the last day's fixed rate without surcharges."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from decisions.core.messages import Message
from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import ExcessMethod, ExcessPower
from tariffs.rating.supply import Part
from tariffs.rating.usage import SERIES_PLACES, Intervals, from_series
from tariffs.rating.vocabulary import Charge, Unit

QUARTERS_AN_HOUR = 4
HOURS_COUNTED = 10


def excess_power(quantities: Quantities) -> Iterator[Line]:
    usage, last = quantities.gross_usage, quantities.parts[-1]
    if not (rule := last.network_rule(ExcessPower)):
        return
    parts = [part for part in quantities.parts if part.network_rule(ExcessPower)]
    if isinstance(usage, Intervals) and rule.method is not ExcessMethod.LARGEST:
        excess_kw, measure = _by_hours(quantities, usage, parts, rule.method)
    elif isinstance(usage, Intervals):
        peaks = [(from_series(usage.during(usage.kwh, part.period).max()) * QUARTERS_AN_HOUR, part) for part in parts]
        excess_kw, measure = max((_largest(quantities, kw, part) for kw, part in peaks), key=lambda found: found[0])
    elif usage.max_kw is not None:
        # A register does not say when the peak came, so the highest contracted power counts.
        excess_kw, measure = _largest(quantities, usage.max_kw, max(quantities.parts, key=Part.power_kw))
        if rule.method is ExcessMethod.TEN_LARGEST:
            excess_kw, measure = (
                excess_kw * HOURS_COUNTED,
                Message("%(count)s × %(excess)s", count=HOURS_COUNTED, excess=measure),
            )
    else:
        return
    if excess_kw > 0:
        rate = last.rate(last.main_offer, Charge.NETWORK_FIXED)
        quantity, unit = in_units_of(rate, excess_kw, Unit.KW, Unit.MW)
        yield Line(
            charge=Charge.EXCESS_POWER,
            period=Period(parts[0].period.first, last.period.last),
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


def _largest(quantities: Quantities, measured_kw: Decimal, part: Part) -> tuple[Decimal, Message]:
    power = trimmed(part.power_kw())
    excess = rounded(measured_kw * (1 + quantities.losses(part).power)) - power
    return excess, Message("%(excess)s kW over %(power)s kW", excess=excess, power=power)


def _by_hours(
    quantities: Quantities, usage: Intervals, parts: Sequence[Part], method: ExcessMethod
) -> tuple[Decimal, Message]:
    by_month: dict[date, list[Decimal]] = defaultdict(list)
    for part in parts:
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
        power=list(dict.fromkeys(trimmed(part.power_kw()) for part in parts)),
        hours=len(excesses),
    )
