"""What must hold before a tariff may bill."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from decisions.core.messages import Message, Refusal, located
from tariffs.rating.rules import CapacityHours, CombinedSystemRate, ExcessPower, FixedSurcharge, MarketPrices, Reactive
from tariffs.rating.schedules import parse_hours
from tariffs.rating.tariff import QUALIFIERS, Offer, Rate, Tariff, in_words
from tariffs.rating.vocabulary import (
    ENERGY_UNITS,
    NATIONAL_RATES,
    POWER_UNITS,
    RATE_UNITS,
    Charge,
    Prices,
    PriceSet,
    Season,
    Service,
)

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


def rate_problem(rate: Rate) -> Message | None:
    charge = rate.charge
    units = RATE_UNITS.get(charge)
    if units is None:
        return Message("“%(charge)s” follows from a rule, and has no rate of its own.", charge=charge.label)
    if rate.unit not in units:
        return Message("“%(charge)s” is priced in: %(units)s.", charge=charge.label, units=[u.label for u in units])
    if rate.zone and (rate.unit not in ENERGY_UNITS or charge is Charge.CAPACITY_KWH):
        return Message("“%(charge)s” does not depend on the zone. Leave the zone empty.", charge=charge.label)
    if (rate.value is None) == (rate.national is None):
        return Message("Give either a value or a national rate.")
    if rate.national and NATIONAL_RATES.get(rate.national) is not charge:
        return Message("“%(charge)s” cannot follow this national rate.", charge=charge.label)
    return None


def _rate_problems(offer: Offer) -> Iterator[Message]:
    if offer.schedule and not offer.group.metered:
        yield Message("A group without a meter cannot have zones.")
    if offer.group.national_kinds and offer.tariff.prices is Prices.GROSS:
        yield Message("National rates are net, so a tariff with gross prices cannot follow them.")
    for rate in offer.group.rates:
        if problem := rate_problem(rate):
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
    if offer.rule(MarketPrices):
        needed.discard(Charge.ENERGY)
    for charge in RATE_UNITS:
        rates = offer.group.rates_of(charge)
        for situation in _situations(offer, rates) if rates or charge in needed else ():
            brackets = [rate.annual_kwh_from for rate in rates if rate.applies(situation)]
            if 0 not in brackets:
                yield Message("A rate is missing: %(what)s.", what=[charge.label, *in_words(situation)])
            elif len(set(brackets)) < len(brackets):
                yield Message("More than one rate applies: %(what)s.", what=[charge.label, *in_words(situation)])


def _situations(offer: Offer, rates: Sequence[Rate]) -> Iterator[dict[str, object]]:
    lengths = {offer.group.billing_months, *(rate.billing_months for rate in rates if rate.billing_months)}
    possible: dict[str, Sequence[object]] = {
        "zone": offer.zones,
        "season": list(Season),
        "phases": [1, 3],
        "billing_months": sorted(lengths),
        "remote": [False, True],
        "price_set": list(PriceSet),
    }
    used = [name for name in QUALIFIERS if any(getattr(rate, name) is not None for rate in rates)]
    return (dict(zip(used, values, strict=True)) for values in product(*(possible[name] for name in used)))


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
    capacity = offer.rule(CapacityHours)
    if group.rates_of(Charge.CAPACITY_KWH) and not capacity:
        yield Message("The capacity fee per kWh needs a rule with its hours.")
    if capacity:
        has_both = all(map(group.rates_of, (Charge.CAPACITY, Charge.CAPACITY_KWH)))
        if has_both and capacity.flat_up_to_kw is None:
            yield Message(
                "The group has both capacity fees, so the rule must say up to what power the flat one applies."
            )
        try:
            parse_hours(capacity.hours)
        except Refusal as refusal:
            yield from refusal.messages
    summed = group.rates_of(Charge.SYSTEM) + group.rates_of(Charge.NETWORK_VARIABLE)
    if offer.rule(CombinedSystemRate) and len({rate.unit for rate in summed}) > 1:
        yield Message("The system rate and the variable rate are invoiced as a sum, so they need one unit.")
