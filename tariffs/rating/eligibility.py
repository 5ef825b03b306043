"""Whether a contract may have its group, and may change its terms on a day. Facts that it omits are not checked."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date

from common.messages import Message, Refusal
from common.period import DAY, Period, months_later
from tariffs.rating.rules import EndUsers, GroupChange, PowerNotice, Rule, SharedPower, Storage
from tariffs.rating.tariff import Group, Offer, Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Voltage

LOW_VOLTAGE_KV = 1


def _breach(cause: Message, clause: str) -> Message:
    return Message("%(cause)s (clause %(clause)s).", cause=cause, clause=clause or "—")


def check_network_terms(offer: Offer, terms: Terms) -> None:
    """Refuse terms for which the distributor's tariff has no rule in this group."""
    asked: list[tuple[bool, type[Rule]]] = [
        (terms.storage, Storage),
        ((terms.connections or 1) > 1, SharedPower),
        (terms.supplies_others, EndUsers),
    ]
    for is_asked, kind in asked:
        if is_asked and not offer.rule(kind):
            raise Refusal(
                "The tariff has no rule for this in group %(group)s: %(rule)s.",
                group=offer.group.code,
                rule=Message(kind.title),
            )
    if terms.storage and terms.settlement:
        raise Refusal("A point is settled either as storage or as a prosumer's, not as both.")


def check_area(offers: Iterable[Offer], area: str | None) -> None:
    """Refuse a misspelt area, even in a group whose rates do not depend on it."""
    known = sorted({each for offer in offers for group in offer.tariff.groups for each in group.areas}) if area else []
    if area and known and area.casefold() not in map(str.casefold, known):
        raise Refusal("“%(value)s” is not one of the tariff's areas: %(areas)s.", value=area, areas=known)


def objections(offer: Offer, terms: Terms) -> list[Message]:
    group = offer.group
    return [
        _breach(Message("Group %(group)s is for %(whom)s", group=group.code, whom=whom), group.clause)
        for whom in _unmet(offer, group, terms)
    ]


def _unmet(offer: Offer, group: Group, terms: Terms) -> Iterator[Message]:
    power = terms.power_kw
    fuse = terms.fuse_a
    if group.voltage and terms.voltage_kv:
        if terms.voltage_kv <= LOW_VOLTAGE_KV:
            voltage = Voltage.LOW
        elif terms.voltage_kv <= offer.tariff.medium_voltage_up_to_kv:
            voltage = Voltage.MEDIUM
        else:
            voltage = Voltage.HIGH
        if group.voltage is not voltage:
            yield Message("this voltage: %(voltage)s", voltage=group.voltage.label)
    if group.households_only and terms.household is False:
        yield Message("households")
    if group.power_up_to_kw and power and power > group.power_up_to_kw:
        yield Message("a power up to %(power)s kW", power=group.power_up_to_kw)
    if group.fuse_up_to_a and fuse and fuse > group.fuse_up_to_a:
        yield Message("a fuse up to %(fuse)s A", fuse=group.fuse_up_to_a)
    fuse_may_qualify = group.fuse_above_a and not (fuse and fuse <= group.fuse_above_a)
    if group.power_above_kw and power and power <= group.power_above_kw and not fuse_may_qualify:
        yield Message("a power above %(power)s kW", power=group.power_above_kw)
    if group.annual_kwh_above and terms.annual_kwh is not None and terms.annual_kwh <= group.annual_kwh_above:
        yield Message("more than %(kwh)s kWh a year", kwh=group.annual_kwh_above)
    if group.longest_billing_months and (terms.billing_months or 0) > group.longest_billing_months:
        yield Message("billing periods up to %(months)s mo.", months=group.longest_billing_months)


def change_objections(
    offer: Offer, history: Mapping[date, Terms], day: date, requested: date | None, versions: Sequence[Sequence[Tariff]]
) -> Iterator[Message]:
    """Yield the tariff's objections to changing, on `day`, from the earlier terms to those that begin then.

    `versions` holds the approved tariffs of each of the contract's providers.
    """
    earlier = sorted(first for first in history if first < day)
    if not earlier:
        return
    new = history[day]
    old = history[earlier[-1]]
    holding = offer.rule(GroupChange)
    if holding and new.group != old.group:
        while len(earlier) > 1 and history[earlier[-2]].group == old.group:
            earlier.pop()
        if len(earlier) > 1 or not holding.first_change_is_free:
            new_rates = [first for own in versions for first in _days_of_new_rates(own, (old.group, new.group))]
            yield from _too_soon(holding, earlier[-1], day, requested, new_rates)
    notice = offer.rule(PowerNotice)
    if new.power_kw == old.power_kw or not notice:
        return
    if requested is None:
        cause = Message(
            "A change of power needs %(months)s months' notice: give the request's date", months=notice.months
        )
        yield _breach(cause, notice.clause)
        return
    allowed = months_later(requested, notice.months)
    if day < allowed:
        cause = Message(
            "The power can change %(months)s months after the request, from %(day)s", months=notice.months, day=allowed
        )
        yield _breach(cause, notice.clause)


def _too_soon(
    rule: GroupChange, chosen: date, day: date, requested: date | None, new_rates: Collection[date]
) -> Iterator[Message]:
    """Object to leaving, on `day`, a group that holds since `chosen`.

    Only rates that came after the choice free the customer, so each change of rates allows one change of group.
    """
    allowed = months_later(chosen, rule.months)
    if day >= allowed:
        return
    cause = Message(
        "A group holds for %(months)s months, so it can change from %(day)s", months=rule.months, day=allowed
    )
    if days := rule.days_after_new_rates:
        windows = [Period(first, first + DAY * days) for first in new_rates if chosen < first <= day]
        if any(day in window or (requested and requested in window) for window in windows):
            return
        cause = Message("%(cause)s, or on a request within %(days)s days of new rates", cause=cause, days=days)
    yield _breach(cause, rule.clause)


def _days_of_new_rates(versions: Sequence[Tariff], groups: Collection[str]) -> Iterator[date]:
    """Yield the first day of each version that prices one of the groups otherwise than the day before."""
    for version in versions:
        first = version.validity.first
        before = [each for each in versions if first - DAY in each.validity]
        for code in set(groups) & set(version.offers):
            if _rates(version, code) not in [_rates(each, code) for each in before if code in each.offers]:
                yield first


def _rates(tariff: Tariff, group: str) -> set[object]:
    rates = tariff.offers[group].group.rates
    return {(rate.charge, rate.conditions, rate.value, rate.national, rate.unit) for rate in rates}
