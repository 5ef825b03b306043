"""What must hold before a tariff may bill."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from common.messages import Message, located
from tariffs.rating.charges.above_base import ABOVE_BASE
from tariffs.rating.charges.capacity import CAPACITY_KWH, CapacityHours
from tariffs.rating.quantities.utilisation import ChargingStation
from tariffs.rating.registry import rated_charges
from tariffs.rating.rules import RULE_KINDS, Rule
from tariffs.rating.tariff import QUALIFIERS, Offer, Rate, Tariff, fitting_rates, in_words
from tariffs.rating.vocabulary import ENERGY_UNITS, WAGE_UNITS, Prices, PriceSet, Season


def problems(tariff: Tariff) -> list[Message]:
    found = [problem for schedule in tariff.schedules for problem in schedule.problems()]
    if not tariff.groups:
        found.append(Message("The tariff has no groups."))
    for rule in tariff.rules:
        if unknown := sorted(rule.groups_named - set(tariff.offers)):
            found.append(
                Message(
                    "The rule of clause %(clause)s names unknown groups: %(groups)s.",
                    clause=rule.clause,
                    groups=unknown,
                )
            )
    for fee in tariff.fees:
        if fee.divisor and fee.unit not in WAGE_UNITS:
            found.append(located(fee.name, Message("Only a share of the average wage can have a divisor.")))
    for code, offer in tariff.offers.items():
        if offer.group.priced:
            causes = [*_rate_problems(offer), *_gaps(offer), *_rule_problems(offer)]
            found += [located(code, cause) for cause in causes]
    return found


def rate_problem(rate: Rate) -> Message | None:
    charge = rate.charge
    units = charge.rate_units
    if not units:
        return Message("“%(charge)s” follows from a rule, and has no rate of its own.", charge=charge.label)
    if rate.unit not in units:
        return Message("“%(charge)s” is priced in: %(units)s.", charge=charge.label, units=[u.label for u in units])
    if rate.zone and (rate.unit not in ENERGY_UNITS or charge in (CAPACITY_KWH, ABOVE_BASE)):
        return Message("“%(charge)s” does not depend on the zone. Leave the zone empty.", charge=charge.label)
    if (rate.value is None) == (rate.national is None):
        return Message("Give either a value or a national rate.")
    if rate.national and rate.national not in charge.national:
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
    """Yield a problem wherever a charge that the group needs or uses has no rate, or more than one."""
    replaced = {key for rule in offer.rules(Rule) for key in rule.replaces_rates_of}
    for charge in rated_charges():
        rates = offer.group.rates_of(charge)
        is_needed = charge.is_required and charge.service in offer.tariff.services.each and charge not in replaced
        if not (rates or is_needed):
            continue
        for situation in _situations(offer, rates):
            brackets = [rate.annual_kwh_from for rate in fitting_rates(rates, situation)]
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
        "area": offer.group.areas,
        "utilisation": offer.group.utilisations,
        "month": range(1, 13),
        "prepaid": [False, True],
    }
    used = [name for name in QUALIFIERS if any(getattr(rate, name) is not None for rate in rates)]
    if any(rate.months for rate in rates):
        used.append("month")
    if any(rate.prepaid for rate in rates):
        used.append("prepaid")
    return (dict(zip(used, values, strict=True)) for values in product(*(possible[name] for name in used)))


def _rule_problems(offer: Offer) -> Iterator[Message]:
    rules = offer.rules(Rule)
    if any(count > 1 for count in Counter(rule.purpose for rule in rules).values()):
        yield Message("Two rules of one kind apply to this group.")
    if offer.group.rates_of(CAPACITY_KWH) and not offer.rule(CapacityHours):
        yield Message("The capacity fee per kWh needs a rule with its hours.")
    if bool(offer.group.utilisations) != bool(offer.rule(ChargingStation)):
        yield Message("Rates by the use of power, and the rule for charging stations, need each other.")
    for kind in RULE_KINDS.values():
        if any(charge in offer.group.by_charge for charge in kind.governs) and not offer.rule(kind):
            yield Message("One of the group's rates needs this rule: %(rule)s.", rule=Message(kind.title))
    for rule in rules:
        yield from rule.problems(offer)
