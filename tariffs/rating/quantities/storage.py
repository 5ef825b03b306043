"""An energy store pays the network for what it does not give back, and for that share of its power."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from common.messages import Message, Refusal
from common.period import Period
from tariffs.rating.arithmetic import ZERO, apportion, rounded
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import ByZone, Quantity, add_up, total_of
from tariffs.rating.rules import Storage
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Service, Zone

FACTOR_PLACES = 2


@dataclass(frozen=True)
class NetUse:
    kwh: Mapping[Period, ByZone] = field(default_factory=dict)  # For each segment that is billed as storage.
    factor: Decimal = Decimal(1)  # K, by which the contracted power is multiplied.
    notes: tuple[Message, ...] = ()


def net_use(energy: Energy) -> NetUse:
    """Settle it once for the period. Zones and segments share the net energy as they shared what was drawn."""
    segments = [segment for segment in energy.segments if segment.storage_rule]
    if not segments:
        return NetUse()
    drawn = {segment.period: energy.billed(segment, Service.DISTRIBUTION) for segment in segments}
    by_zone = add_up(drawn.values())
    drawn_kwh = total_of(by_zone)
    returned_kwh = rounded(sum((_returned(energy, segment) for segment in segments), ZERO))
    net_kwh = max(drawn_kwh - returned_kwh, ZERO)
    factor = rounded(Fraction(net_kwh) / Fraction(drawn_kwh), FACTOR_PLACES) if drawn_kwh else Decimal(1)
    net: dict[Period, dict[Zone, Decimal]] = {days: {} for days in drawn}
    for zone, zone_kwh in zip(by_zone, apportion(net_kwh, list(by_zone.values())), strict=True):
        having = [days for days in drawn if zone in drawn[days]]
        for days, kwh in zip(having, apportion(zone_kwh, [drawn[days][zone] for days in having]), strict=True):
            net[days][zone] = kwh
    note = Message(
        "Storage: %(drawn)s kWh drawn and %(returned)s kWh returned leave %(net)s kWh; K = %(factor)s "
        "(clause %(clause)s).",
        drawn=drawn_kwh,
        returned=returned_kwh,
        net=net_kwh,
        factor=factor,
        clause=segments[-1].main_offer.rules(Storage)[0].clause,
    )
    return NetUse(net, factor, (note,))


def _returned(energy: Energy, segment: Segment) -> Decimal:
    if not energy.measurements(segment, Quantity.EXPORT):
        raise Refusal("Storage needs the energy that it returned to the network, even if that is 0.")
    return total_of(energy.measured(segment, Quantity.EXPORT))
