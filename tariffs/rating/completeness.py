"""What must hold before a tariff may bill."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from decisions.core.messages import Message, located
from tariffs.rating.rules import CombinedSystemRate, ExcessPower, FixedSurcharge, Reactive
from tariffs.rating.tariff import Offer, Tariff
from tariffs.rating.vocabulary import ENERGY_UNITS, POWER_UNITS, RATE_UNITS, Charge, RateUnit, Season, Service

_NEEDED = {Service.SALE: [Charge.ENERGY], Service.DISTRIBUTION: [Charge.NETWORK_VARIABLE, Charge.NETWORK_FIXED]}


def problems(tariff: Tariff) -> list[Message]:
    found = [problem for schedule in tariff.schedules for problem in schedule.problems()]
    if not tariff.groups:
        found.append(Message("The tariff has no groups."))
    for rule in tariff.rules:
        named = {*rule.groups, *(rule.default_groups if isinstance(rule, Reactive) else ())}
        if unknown := sorted(named - set(tariff.offers)):
            found.append(
                Message(
                    "The rule of clause %(clause)s names unknown groups: %(groups)s.",
                    clause=rule.clause,
                    groups=unknown,
                )
            )
    for code, offer in tariff.offers.items():
        if offer.group.priced:
            causes = [*_rate_problems(offer), *_gaps(offer), *_rule_problems(offer)]
            found += [located(code, cause) for cause in causes]
    return found


def unit_problem(charge: Charge, unit: RateUnit, has_zone: bool) -> Message | None:
    units = RATE_UNITS.get(charge)
    if units is None:
        return Message("“%(charge)s” follows from a rule, and has no rate of its own.", charge=charge.label)
    if unit not in units:
        return Message("“%(charge)s” is priced in: %(units)s.", charge=charge.label, units=[u.label for u in units])
    if has_zone and unit not in ENERGY_UNITS:
        return Message("“%(charge)s” does not depend on the zone. Leave the zone empty.", charge=charge.label)
    return None


def _rate_problems(offer: Offer) -> Iterator[Message]:
    if offer.schedule and not offer.group.metered:
        yield Message("A group without a meter cannot have zones.")
    for rate in offer.group.rates:
        if problem := unit_problem(rate.charge, rate.unit, bool(rate.zone)):
            yield problem
        elif rate.zone and rate.zone not in offer.zones:
            yield Message("There is a rate for the zone “%(zone)s”, which the group lacks.", zone=rate.zone.label)
        elif offer.tariff.service_of(rate.charge) not in offer.tariff.services.each:
            yield Message(
                "“%(charge)s” belongs to a service that this tariff does not cover.", charge=rate.charge.label
            )


def _gaps(offer: Offer) -> Iterator[Message]:
    """Every charge that the group needs or uses has exactly one rate in every situation."""
    needed = {charge for service in offer.tariff.services.each for charge in _NEEDED[service]}
    for charge, units in RATE_UNITS.items():
        rates = offer.group.rates_of(charge)
        if not rates and charge not in needed:
            continue
        zones = offer.zones if units == ENERGY_UNITS else [None]
        seasons = list(Season) if any(rate.season for rate in rates) else [None]
        phase_counts = [1, 3] if any(rate.phases for rate in rates) else [None]
        for zone, season, phases in product(zones, seasons, phase_counts):
            what = [term.label for term in (charge, zone, season) if term]
            what += [Message("%(count)s-phase", count=phases)] if phases else []
            count = sum(rate.applies(zone, season, phases) for rate in rates)
            if count == 0:
                yield Message("A rate is missing: %(what)s.", what=what)
            elif count > 1:
                yield Message("More than one rate applies: %(what)s.", what=what)


def _rule_problems(offer: Offer) -> Iterator[Message]:
    group = offer.group
    purposes = Counter(
        "reactive" if isinstance(rule, Reactive) else rule.when if isinstance(rule, FixedSurcharge) else rule.kind
        for rule in offer.tariff.rules
        if not rule.groups or group.code in rule.groups
    )
    if any(count > 1 for count in purposes.values()):
        yield Message("Two rules of one kind apply to this group.")
    if offer.rule(ExcessPower) and any(rate.unit not in POWER_UNITS for rate in group.rates_of(Charge.NETWORK_FIXED)):
        yield Message("Excess power needs a fixed network rate per kW or MW.")
    summed = group.rates_of(Charge.SYSTEM) + group.rates_of(Charge.NETWORK_VARIABLE)
    if offer.rule(CombinedSystemRate) and len({rate.unit for rate in summed}) > 1:
        yield Message("The system rate and the variable rate are invoiced as a sum, so they need one unit.")
