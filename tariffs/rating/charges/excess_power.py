"""Power drawn above the contracted power: once a period, on the last day's fixed rate without surcharges."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from decisions.core.messages import Message
from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.quantities import Quantities, loss_shares
from tariffs.rating.rules import ExcessMethod, ExcessPower
from tariffs.rating.supply import Part
from tariffs.rating.usage import SERIES_PLACES, Intervals, from_series
from tariffs.rating.vocabulary import Charge, Unit

QUARTERS_AN_HOUR = 4


def excess_power(quantities: Quantities) -> Iterator[Line]:
    usage, last = quantities.usage, quantities.parts[-1]
    if not (rule := last.network_rule(ExcessPower)):
        return
    parts = [part for part in quantities.parts if part.network_rule(ExcessPower)]
    if isinstance(usage, Intervals) and rule.method is ExcessMethod.HOURLY_SUM:
        excess_kw, measure = _hourly_sum(usage, parts)
    elif isinstance(usage, Intervals):
        peaks = [(from_series(usage.during(usage.kwh, part.period).max()) * QUARTERS_AN_HOUR, part) for part in parts]
        excess_kw, measure = max((_largest(kw, part) for kw, part in peaks), key=lambda found: found[0])
    elif usage.max_kw is not None:
        # A register does not say when the peak came, so the highest contracted power counts.
        excess_kw, measure = _largest(usage.max_kw, max(quantities.parts, key=Part.power_kw))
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


def _largest(measured_kw: Decimal, part: Part) -> tuple[Decimal, Message]:
    power = trimmed(part.power_kw())
    excess = rounded(measured_kw * (1 + loss_shares(part).power)) - power
    return excess, Message("%(excess)s kW over %(power)s kW", excess=excess, power=power)


def _hourly_sum(usage: Intervals, parts: Sequence[Part]) -> tuple[Decimal, Message]:
    excesses: list[Decimal] = []
    for part in parts:
        power, to_kw = part.power_kw(), QUARTERS_AN_HOUR * (1 + loss_shares(part).power)
        peaks = usage.during(usage.kwh, part.period).reshape(-1, QUARTERS_AN_HOUR).max(axis=1)
        if to_kw:
            threshold = int((power / to_kw).scaleb(SERIES_PLACES))
            excesses += [from_series(peak) * to_kw - power for peak in peaks[peaks > threshold]]
    excess = rounded(sum(excesses, ZERO))
    return excess, Message(
        "%(excess)s kW over %(power)s kW (summed over %(hours)s h)",
        excess=excess,
        power=list(dict.fromkeys(trimmed(part.power_kw()) for part in parts)),
        hours=len(excesses),
    )
