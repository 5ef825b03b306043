"""A contract's last twelve months under each group that it may choose, priced as a bill run would."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial

from billing.accounts.models import Contract
from billing.advice import groups, power
from billing.invoices.drafting import loading
from billing.invoices.drafting.facts import ContractFacts
from billing.invoices.drafting.periods import periods_ending_in
from billing.invoices.drafting.pricer import PricedPeriod, Pricer
from billing.metering.timeline.metered import Metered
from common.messages import Message, Refusal
from common.period import DAY, Period, months_later
from tariffs.catalogue import Catalogue
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.bill import Bill
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.quantities.usage import Counted, Quantity, total_of
from tariffs.rating.tariff import Group, Offer
from tariffs.rating.terms import Terms


@dataclass
class Option:
    group: Group
    is_present: bool = False
    cost: Decimal | None = None
    saving: Decimal = NO_MONEY
    is_assumed: bool = False
    problem: Message | None = None


@dataclass
class PowerOption:
    present_kw: Decimal
    best_kw: Decimal
    saving: Decimal
    is_hourly: bool


@dataclass
class Advice:
    period: Period
    days: int
    kwh: Decimal
    options: list[Option] = field(default_factory=list)
    power: PowerOption | None = None
    may_change: bool = False  # The contract runs on, and no change has been agreed yet.

    @property
    def best(self) -> Option | None:
        if self.options and self.options[0].saving > 0:
            return self.options[0]
        return None

    @property
    def assumes(self) -> bool:
        return any(each.is_assumed for each in self.options)

    @property
    def has_gaps(self) -> bool:
        return self.days < self.period.days


def _periods(facts: ContractFacts, today: date) -> list[Period]:
    last = max((each.last for each in facts.billed), default=min(today - DAY, facts.contract.period.last))
    year = Period(months_later(last + DAY, -12), last)
    return periods_ending_in(facts.contract, facts.terms, year) if facts.terms else []


def _cost(bills: Sequence[PricedPeriod]) -> Decimal:
    """Return the gross total, less what a prosumer's deposit pays."""
    credits = (credit.amount for each in bills for credit in each.priced.credits)
    return sum((each.priced.totals.gross for each in bills), NO_MONEY) - sum(credits)


class _Year:
    """Prices a contract's last year under other terms. It is priced alone, even if its customer is billed jointly."""

    def __init__(self, facts: ContractFacts, periods: Sequence[Period], cheap_percent: int | None) -> None:
        self.facts = replace(facts, other_points=[])
        self.cheap_percent = cheap_percent
        self.first = periods[0].first
        self.catalogue = Catalogue(market_days=Period(self.first, periods[-1].last))
        self.real: list[PricedPeriod] = []
        past = facts.issued_before(self.first)
        for period in periods:
            with suppress(Refusal):  # A period without readings or prices is left out of every option.
                self.real.append(Pricer(self.catalogue).price(self.facts, period, past))

    def metered(self, real: PricedPeriod) -> Metered:
        return Metered(self.facts.timeline, real.supply)

    def cost_with(self, change: Callable[[Terms], Terms]) -> Decimal:
        facts = replace(self.facts, terms={day: change(terms) for day, terms in self.facts.terms.items()})
        facts.at_point = [facts if each.contract == facts.contract else each for each in facts.at_point]
        past = facts.issued_before(self.first)
        bills = []
        for real in self.real:
            usage = groups.InOtherZones(self.metered(real), real.supply.segments, self.cheap_percent)
            bills.append(Pricer(self.catalogue).price(facts, real.period, past, usage))
        return _cost(bills)

    def offers_read_by_registers(self) -> set[Offer]:
        return {
            segment.main_offer
            for real in self.real
            for segment in real.supply.segments
            if segment.main_offer.group.metered
            and any(isinstance(each, Counted) for each in self.metered(real).of(Quantity.ACTIVE, segment))
        }


def advise(contract: Contract, today: date, cheap_percent: int | None = None) -> Advice | None:
    """Compare the contract's last year under other groups and powers. Return None if no metered period has a price."""

    def days_to_price(facts: ContractFacts) -> Period | None:
        own = _periods(facts, today)
        return Period(own[0].first, own[-1].last) if own else None

    facts = loading.load([contract], days_to_price)[contract.pk]
    periods = _periods(facts, today)
    year = _Year(facts, periods, cheap_percent) if periods else None
    if not (year and year.real):
        return None
    last = year.real[-1].supply.segments[-1]
    if not last.main_offer.group.metered:
        return None
    advice = Advice(
        Period(year.real[0].period.first, last.period.last),
        sum(each.period.days for each in year.real),
        sum((total_of(each.priced.kwh) for each in year.real), ZERO),
    )
    terms = facts.terms_on(today)
    advice.may_change = max(facts.terms) <= today < contract.period.last
    # Compare the groups of today's tariff or, if there is none, of the last tariff that was priced.
    offers = last.main_offer.tariff.offers
    with suppress(Refusal):
        offers = facts.supply(Period(today, today), year.catalogue).segments[0].main_offer.tariff.offers
    present = offers.get(terms.group, last.main_offer)
    as_used = terms.model_copy(update={"annual_kwh": advice.kwh * 365 / advice.days})
    read = year.offers_read_by_registers()
    for offer in dict.fromkeys([present, *groups.open_to(present, as_used, offers.values())]):
        option = Option(offer.group, offer is present)
        advice.options.append(option)
        try:
            option.cost = year.cost_with(partial(groups.in_group, code=offer.group.code))
            option.is_assumed = not all(groups.carries_over(real, offer) for real in read)
        except Refusal as refusal:
            option.problem = refusal.messages[0]
    baseline = advice.options[0].cost or _cost(year.real)
    for option in advice.options:
        option.saving = NO_MONEY if option.cost is None else baseline - option.cost
    advice.options.sort(key=lambda each: (each.cost is None, -each.saving))
    advice.power = _power_option(year, terms)
    return advice


def _power_option(year: _Year, terms: Terms) -> PowerOption | None:
    bills = [Bill(real.supply, year.metered(real)) for real in year.real]
    if not terms.power_kw:
        return None
    best = power.cheapest(bills, terms.power_kw)
    if not best:
        return None
    present = year.cost_with(partial(power.with_power, kw=terms.power_kw))
    other = year.cost_with(partial(power.with_power, kw=best))
    is_hourly = any(each.is_hourly for bill in bills for each in bill.usage.load(bill.supply.period))
    best_kw = best if other < present else terms.power_kw
    return PowerOption(terms.power_kw, best_kw, max(present - other, NO_MONEY), is_hourly)
