"""Net-metering: export goes into a store of kWh, which covers import in its own month and later ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from common.messages import Message, Refusal
from common.period import Period
from tariffs.rating.arithmetic import ZERO, apportion, rounded
from tariffs.rating.prosumers.balances import (
    Entered,
    ExportBalance,
    by_month,
    find_rule,
    replaced_note,
    required_rule,
    settlement_steps,
    total_left,
)
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import Quantity, add_up
from tariffs.rating.rules import NetMetering
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Service, Settlement, Zone


@dataclass
class Store:
    closing: list[ExportBalance] = field(default_factory=list)
    drawn: dict[tuple[Period, Service], dict[Zone, Decimal]] = field(default_factory=dict)  # By a segment's days.
    notes: list[Message] = field(default_factory=list)


@dataclass
class _Movements:
    """What happened to one zone's store in the period."""

    opening: Decimal = ZERO
    exported: dict[Decimal, Decimal] = field(default_factory=dict)  # By the factor.
    used: Decimal = ZERO
    expired: Decimal = ZERO

    def added(self) -> Decimal:
        return sum((rounded(rounded(kwh) * factor) for factor, kwh in self.exported.items()), ZERO)


def is_net_metered(segment: Segment) -> bool:
    return segment.terms.settlement is Settlement.NET_METERING


def settle_store(energy: Energy, opening: Sequence[ExportBalance], entered: Entered) -> Store:
    if not (opening or entered or any(map(is_net_metered, energy.segments))):
        return Store()
    first_day = energy.segments[0].period.first
    store = Store(by_month(each for each in entered.get(first_day, opening) if each.zone))
    movements: dict[Zone | None, _Movements] = defaultdict(_Movements)
    for balance in store.closing:
        movements[balance.zone].opening += balance.left
    clause = ""
    for days, segments in settlement_steps(energy.segments, entered):
        if days.first in entered and days.first > first_day:
            store.closing = by_month(each for each in entered[days.first] if each.zone)
            store.notes += [replaced_note(days.first)] if store.closing else []
        metered = list(filter(is_net_metered, segments))
        rule = required_rule(metered[-1], NetMetering) if metered else find_rule(segments[-1], NetMetering)
        if not rule:
            continue
        clause = rule.clause
        added = [balance for segment in metered for balance in _added(energy, segment, movements)]
        store.closing = by_month([*store.closing, *added])
        _draw(store, energy, metered, days, rule.months, movements)
        for balance in store.closing:
            if balance.last_day(rule.months) <= days.last:
                movements[balance.zone].expired += balance.left
        store.closing = [each for each in store.closing if each.left and each.last_day(rule.months) > days.last]
    store.notes += [_summary(zone, movements[zone], store, clause) for zone in Zone if zone in movements]
    return store


def _added(energy: Energy, segment: Segment, movements: dict[Zone | None, _Movements]) -> Iterator[ExportBalance]:
    """The period's export is rounded once for each zone and factor, so a month takes the running total's step."""
    rule = required_rule(segment, NetMetering)
    installation_kw = segment.terms.installation_kw
    if installation_kw is None:
        raise Refusal("Net-metering needs the installation's power. Enter it in the contract.")
    factor = rule.small_factor if installation_kw <= rule.small_up_to_kw else rule.large_factor
    for zone, kwh in energy.measured(segment, Quantity.EXPORT).items():
        own = movements[zone]
        before = own.added()
        own.exported[factor] = own.exported.get(factor, ZERO) + kwh
        yield ExportBalance(month=segment.period.first.replace(day=1), zone=zone, left=own.added() - before)


def _draw(
    store: Store,
    energy: Energy,
    segments: Sequence[Segment],
    days: Period,
    months: int,
    movements: dict[Zone | None, _Movements],
) -> None:
    """Cover one month's import. A balance serves its own zone, then those of any group that lacks that zone."""
    imported = add_up(map(energy.billed, segments))
    uncovered = dict(imported)
    for index, balance in enumerate(store.closing):
        if not balance.serves(days, months):
            continue
        other_groups = [each.main_offer.zones for each in segments if balance.zone not in each.main_offer.zones]
        for zone in [balance.zone, *(zone for zones in other_groups for zone in zones)]:
            if zone in uncovered:
                used = min(store.closing[index].left, uncovered[zone])
                store.closing[index] = store.closing[index].less(used)
                uncovered[zone] -= used
                movements[balance.zone].used += used
    for zone, kwh in imported.items():
        _share_drawn(store, energy, segments, zone, kwh - uncovered[zone])


def _share_drawn(store: Store, energy: Energy, segments: Sequence[Segment], zone: Zone, drawn: Decimal) -> None:
    """Where prices change inside the month, what is still sold is shared in proportion to the import."""
    for service in segments[0].offers:
        having = [segment for segment in segments if zone in energy.billed(segment, service)]
        imports = [energy.billed(segment, service)[zone] for segment in having]
        sold = apportion(max(sum(imports, ZERO) - drawn, ZERO), imports) if having else []
        for segment, kwh, own_sold in zip(having, imports, sold, strict=True):
            store.drawn.setdefault((segment.period, service), {})[zone] = kwh - own_sold


def _summary(zone: Zone, movements: _Movements, store: Store, clause: str) -> Message:
    exports = [
        Message("%(left)s × %(right)s", left=rounded(kwh), right=factor) for factor, kwh in movements.exported.items()
    ]
    return Message(
        "Store (%(zone)s), in kWh: opening %(opening)s, added %(added)s (%(exports)s), "
        "used %(used)s, expired %(expired)s, closing %(closing)s (clause %(clause)s).",
        zone=zone.label,
        opening=movements.opening,
        exports=exports or "—",
        added=movements.added(),
        used=movements.used,
        expired=movements.expired,
        closing=total_left(each for each in store.closing if each.zone is zone),
        clause=clause or "—",
    )
