"""A contract's last twelve months under each group that it may choose, priced as a bill run would."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from billing.accounts.models import Contract
from billing.advice import groups, power
from billing.invoices import dossiers
from billing.invoices.carried import Carried
from billing.invoices.dossiers import Dossier
from billing.invoices.drafts import Draft, SectionDraft, price_period
from billing.invoices.periods import periods_ending_in
from billing.metering.usage import Metered
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period, months_later
from tariffs.catalogue import Catalogue
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.tariff import Group
from tariffs.rating.terms import Terms
from tariffs.rating.usage import Registers

Bills = list[list[SectionDraft]]  # The sections of each period.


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
        return next((each for each in self.options[:1] if each.saving > 0), None)

    @property
    def assumes(self) -> bool:
        return any(each.is_assumed for each in self.options)

    @property
    def has_gaps(self) -> bool:
        return self.days < self.period.days


def _periods(dossier: Dossier, today: date) -> list[Period]:
    last = max((each.last for each in dossier.billed), default=min(today - DAY, dossier.contract.period.last))
    year = Period(months_later(last + DAY, -12), last)
    return periods_ending_in(dossier.contract, dossier.terms, year) if dossier.terms else []


def _cost(bills: Bills) -> Decimal:
    """Gross, less what a prosumer's deposit pays."""
    drafts = [Draft(own[0].contract.customer, own[0].priced.prices, own) for own in bills]
    return sum((each.totals.gross - each.credited for each in drafts), NO_MONEY)


class _Pricer:
    def __init__(self, dossier: Dossier, periods: Sequence[Period], cheap_percent: int | None) -> None:
        self.dossier, self.cheap_percent, self.first = dossier, cheap_percent, periods[0].first
        self.catalogue = Catalogue(market_days=Period(self.first, periods[-1].last))
        self.real: Bills = []
        carried = Carried(dossier, before=self.first, reads_afresh=True)
        for period in periods:
            with suppress(Refusal):  # A period without readings or prices is left out of every option.
                pieces = dossier.supply(period, self.catalogue).by_metering()
                self.real.append(price_period(carried, pieces, [], self.catalogue))

    def cost_with(self, change: Callable[[Terms], Terms]) -> Decimal:
        dossier = replace(self.dossier, terms={day: change(terms) for day, terms in self.dossier.terms.items()})
        carried = Carried(dossier, before=self.first)
        return _cost([self._again(carried, own) for own in self.real])

    def _again(self, carried: Carried, real: Sequence[SectionDraft]) -> list[SectionDraft]:
        whole = carried.dossier.supply(real[0].supply.whole.period, self.catalogue)
        pieces, given = whole.in_pieces([each.supply.period for each in real]), {}
        for piece, section in zip(pieces, real, strict=True):
            if isinstance(usage := section.metered.usage, Registers) and usage.kwh:
                offer = section.supply.parts[-1].main_offer
                usage = groups.read_at_cuts_only(usage, piece.parts)
                usage = groups.registers_in(usage, offer, piece.parts[-1], self.cheap_percent)
            given[piece.period] = Metered(usage)
        return price_period(carried, pieces, [], self.catalogue, given)


def advise(contract: Contract, today: date, cheap_percent: int | None = None) -> Advice | None:
    """None until a metered period can be priced."""

    def days_to_price(dossier: Dossier) -> Period | None:
        return Period(own[0].first, own[-1].last) if (own := _periods(dossier, today)) else None

    dossier = dossiers.load([contract], days_to_price)[contract.pk]
    if not (periods := _periods(dossier, today)) or not (pricer := _Pricer(dossier, periods, cheap_percent)).real:
        return None
    sections = [section for own in pricer.real for section in own]
    last = sections[-1].supply.parts[-1]
    if not last.main_offer.group.metered:
        return None
    advice = Advice(
        Period(sections[0].supply.period.first, last.period.last),
        sum(each.supply.period.days for each in sections),
        sum((kwh for each in sections for kwh in each.priced.kwh.values()), ZERO),
    )
    terms = dossier.terms[max((day for day in dossier.terms if day <= today), default=min(dossier.terms))]
    advice.may_change = max(dossier.terms) <= today < contract.period.last
    # Of the tariff that holds now, or else of the last one priced.
    offers = last.main_offer.tariff.offers
    with suppress(Refusal):
        offers = dossier.supply(Period(today, today), pricer.catalogue).parts[0].main_offer.tariff.offers
    present = offers.get(terms.group, last.main_offer)
    facts = terms.model_copy(update={"annual_kwh": advice.kwh * 365 / advice.days})
    read = [e.supply.parts[-1].main_offer for e in sections if isinstance(e.metered.usage, Registers)]
    for offer in dict.fromkeys([present, *groups.open_to(present, facts, offers.values())]):
        advice.options.append(option := Option(offer.group, offer is present))
        try:
            option.cost = pricer.cost_with(lambda each: groups.in_group(each, option.group.code))
            option.is_assumed = not all(groups.carries_over(real, offer) for real in read)
        except Refusal as refusal:
            option.problem = refusal.messages[0]
    baseline = advice.options[0].cost or _cost(pricer.real)
    for option in advice.options:
        option.saving = NO_MONEY if option.cost is None else baseline - option.cost
    advice.options.sort(key=lambda each: (each.cost is None, -each.saving))
    advice.power = _power_option(pricer, sections, terms)
    return advice


def _power_option(pricer: _Pricer, sections: Sequence[SectionDraft], terms: Terms) -> PowerOption | None:
    if not (terms.power_kw and (best := power.cheapest(sections, terms.power_kw))):
        return None
    present, other = (
        pricer.cost_with(lambda each: each.model_copy(update={"power_kw": kw}))  # noqa: B023
        for kw in (terms.power_kw, best)
    )
    is_hourly = any(getattr(each.metered.usage, "is_hourly", False) for each in sections)
    return PowerOption(
        terms.power_kw, best if other < present else terms.power_kw, max(present - other, NO_MONEY), is_hourly
    )
