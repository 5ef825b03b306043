"""A year's cost in each of a utility's groups, at today's prices, for someone who has no contract."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.advice import groups
from billing.advice.comparison import Option
from common.messages import Refusal
from common.period import Period
from tariffs.catalogue import Catalogue, offered_services
from tariffs.rating.arithmetic import rounded, share
from tariffs.rating.charges.capacity import USUAL_SHARE
from tariffs.rating.charges.energy import MarketPrices
from tariffs.rating.eligibility import objections
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.pricing import price
from tariffs.rating.quantities.given import Figures
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.supply import Supply
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Zone


def yearly_costs(utility_id: int, today: date, terms: Terms, cheap_percent: int | None) -> list[Option]:
    """Return a year's cost in each group that is open to the customer, cheapest first.

    `terms` gives the yearly use, and whether it is a household's.
    """
    catalogue = Catalogue()
    year = Period(today.replace(month=1, day=1), today.replace(month=12, day=31))
    tariffs = [each.during(year) for each in catalogue.tariffs(utility_id) if today in each.validity]
    national = [replace(rate, validity=year) for rate in catalogue.national if today in rate.validity]
    offers = [offer for each in tariffs for offer in each.offers.values() if offer.group.priced and offer.group.metered]
    has_households = any(offer.group.households_only for offer in offers)
    options = []
    for code, offer in {each.group.code: each for each in offers}.items():
        is_theirs = not has_households or offer.group.households_only == terms.household
        if not (is_theirs and groups.is_for_anyone(offer)) or objections(offer, terms) or offer.rule(MarketPrices):
            continue
        services = offered_services([each for each in offers if each.group.code == code])
        whole = Supply(
            year, {year.first: groups.in_group(terms, code)}, dict.fromkeys(services.each, tariffs), national
        )
        option = Option(offer.group, is_assumed=offer.schedule is not None)
        options.append(option)
        try:
            option.cost = _cost(whole, offer.group.billing_months, terms.annual_kwh or Decimal(), cheap_percent)
        except Refusal as refusal:
            option.problem = refusal.messages[0]
    return sorted(options, key=lambda each: (each.cost is None, each.cost or 0))


def _cost(whole: Supply, months: int, kwh: Decimal, cheap_percent: int | None) -> Decimal:
    periods = whole.period.cut_before(month.first for month in list(whole.period.by_month())[::months])
    cost = NO_MONEY
    for period, own in zip(periods, share(rounded(kwh), [each.days for each in periods]), strict=True):
        supply = replace(whole, period=period)
        by_zone = groups.spread(own, supply.segments[0], period, cheap_percent)
        usage = Figures(period, {Quantity.ACTIVE: by_zone, Quantity.CAPACITY_HOURS: {Zone.ALL_DAY: own * USUAL_SHARE}})
        cost += price(supply, usage).totals.gross
    return cost
