"""What is billed: a contract's terms and tariffs over a period, cut wherever one of them changes."""

from bisect import bisect_right
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any, TypeVar

from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.lots import Lot
from tariffs.rating.market import Market
from tariffs.rating.months import months_charged
from tariffs.rating.national import NationalRate, vat_on
from tariffs.rating.rules import FusePower, MarketPrices, Reactive, Rule, SpecialContracts
from tariffs.rating.tariff import Offer, Price, Rate, Tariff, in_words
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Charge, Prices, RateUnit, Service, Zone

SomeRule = TypeVar("SomeRule", bound=Rule)
Bracketed = TypeVar("Bracketed", Rate, NationalRate)


@dataclass(frozen=True)
class SpecialRate:
    """A special contract's own rate, in place of the tariff's."""

    validity: Period
    rate: Rate


@dataclass(frozen=True)
class Part:
    """Days on which the terms, the tariffs, the price season and VAT all stay the same."""

    period: Period
    terms: Terms
    offers: Mapping[Service, Offer]
    vat_percent: Decimal
    national: Sequence[NationalRate] = ()  # Those of these days that the offers follow.
    special: Sequence[Rate] = ()
    annual_kwh: Decimal | None = None  # If the meter tells; otherwise the terms do.
    # What follows from the days and offers alone, shared by every contract that has them.
    memo: dict[Hashable, Any] = field(default_factory=dict, compare=False)

    @property
    def main_offer(self) -> Offer:
        """The offer that governs the meter: the distributor's, where there is one."""
        return self.offers.get(Service.DISTRIBUTION) or self.offers[Service.SALE]

    def with_use(self, annual_kwh: Decimal) -> "Part":
        return Part(
            self.period, self.terms, self.offers, self.vat_percent, self.national, self.special, annual_kwh, self.memo
        )

    def network_rule(self, kind: type[SomeRule]) -> SomeRule | None:
        network = self.offers.get(Service.DISTRIBUTION)
        return network.rule(kind) if network else None

    @property
    def reactive_rule(self) -> Reactive | None:
        """The rule under which this contract pays for reactive energy, if it does."""
        rule, agreed = self.network_rule(Reactive), self.terms.reactive
        return rule if rule and (self.terms.group in rule.default_groups if agreed is None else agreed) else None

    def rate(self, offer: Offer, charge: Charge, zone: Zone | None = None) -> Price:
        terms = self.terms
        key = (offer, charge, zone, terms.phases, terms.billing_months, terms.remote, terms.price_set)
        if self.special:
            return self._rate(offer, charge, zone)
        known: Price | None = self.memo.get(key)
        if known is None:
            known = self.memo[key] = self._rate(offer, charge, zone)
        elif known.why:
            known = self._by_yearly_use(key, offer, charge, zone)
        return known

    def _by_yearly_use(self, key: Hashable, offer: Offer, charge: Charge, zone: Zone | None) -> Price:
        if (starts := self.memo.get((key, "brackets"))) is None:
            every: list[Any] = [*offer.group.rates_of(charge), *self.national]
            starts = self.memo[key, "brackets"] = sorted({rate.annual_kwh_from for rate in every})
        bracket = (key, bisect_right(starts, kwh := self._annual_kwh()))
        known = self.memo.get(bracket) or self.memo.setdefault(bracket, self._rate(offer, charge, zone))
        return Price(known.value, known.unit, known.clause, known.rate_id, _for_yearly_use(kwh))

    def _rate(self, offer: Offer, charge: Charge, zone: Zone | None) -> Price:
        terms, rates = self.terms, offer.group.rates_of(charge)
        situation = {
            "zone": zone,
            "season": offer.season(self.period.first),
            "phases": terms.phases,
            "billing_months": terms.billing_months or offer.group.billing_months,
            "remote": terms.remote,
            "price_set": terms.price_set,
        }
        if not (fitting := [rate for rate in rates if rate.applies(situation)]):
            if terms.phases is None and any(rate.phases for rate in rates):
                raise Refusal(
                    "Group %(group)s needs the number of phases. Enter it in the contract.", group=terms.group
                )
            what = [charge.label, *in_words(situation)]
            raise Refusal("Group %(group)s has no rate for: %(what)s.", group=terms.group, what=what)
        rate = self._in_bracket(fitting)
        special = [each for each in self.special if each.charge is charge and each.applies(situation)]
        if special:
            return _special_price(offer, rate, special)
        has_brackets = len(fitting) > 1 or sum(each.kind is rate.national for each in self.national) > 1
        why = _for_yearly_use(self._annual_kwh()) if has_brackets else None
        return Price(self._value(rate), rate.unit, rate.clause, rate.id, why)

    def _annual_kwh(self) -> Decimal:
        annual_kwh = self.terms.annual_kwh if self.annual_kwh is None else self.annual_kwh
        if annual_kwh is None:
            raise Refusal("A fee depends on the year's use, which is not known. Enter it in the contract.")
        return rounded(annual_kwh)

    def _in_bracket(self, rates: Sequence[Bracketed]) -> Bracketed:
        if len(rates) == 1:
            return rates[0]
        kwh = int(self._annual_kwh())
        return max([rate for rate in rates if rate.annual_kwh_from <= kwh], key=attrgetter("annual_kwh_from"))

    def _value(self, rate: Rate) -> Decimal:
        if rate.value is not None:
            return rate.value
        brackets = [each for each in self.national if each.kind is rate.national]
        if not any(each.annual_kwh_from == 0 for each in brackets):
            raise Refusal(
                "No approved national rate (%(kind)s) covers %(day)s. Add it under national rates.",
                kind=(rate.national or rate.charge).label,
                day=self.period.first,
            )
        value = self._in_bracket(brackets).value
        return trimmed(value.scaleb(-3), 4) if rate.unit is RateUnit.PER_KWH else value

    def offers_of(self, charge: Charge) -> list[tuple[Service, Offer]]:
        """The contracted services under which this charge is due."""
        if (found := self.memo.get(charge)) is None:
            found = self.memo[charge] = [
                (service, offer)
                for service, offer in self.offers.items()
                if offer.tariff.service_of(charge) is service and offer.group.rates_of(charge)
            ]
        return found

    def power_kw(self) -> Decimal:
        terms = self.terms
        if terms.power_kw:
            return terms.power_kw
        rule = self.main_offer.rule(FusePower)
        if rule is None:
            raise Refusal("Group %(group)s needs a contracted power. Enter it in the contract.", group=terms.group)
        if not (terms.fuse_a and terms.phases):
            raise Refusal(
                "Group %(group)s needs a contracted power, or a fuse and the number of phases.", group=terms.group
            )
        for row in rule.table:
            if (row.fuse_a, row.phases) == (terms.fuse_a, terms.phases):
                return row.power_kw
        raise Refusal(
            "Clause %(clause)s gives no power for a %(fuse)s A, %(phases)s-phase fuse. Enter the contracted power.",
            clause=rule.clause,
            fuse=terms.fuse_a,
            phases=terms.phases,
        )


def _for_yearly_use(kwh: Decimal) -> Message:
    return Message("for a yearly use of %(kwh)s kWh", kwh=kwh)


def _special_price(offer: Offer, usual: Rate, special: Sequence[Rate]) -> Price:
    agreed = special[0]
    if not (rule := offer.rule(SpecialContracts)):
        raise Refusal(
            "“%(tariff)s” does not allow special rates. Remove them from the contract.", tariff=offer.tariff.name
        )
    if len(special) > 1 or agreed.value is None or agreed.unit is not usual.unit:
        raise Refusal(
            "The contract needs one special rate for “%(charge)s”, in %(unit)s.",
            charge=usual.charge.label,
            unit=usual.unit.label,
        )
    return Price(agreed.value, agreed.unit, rule.clause)


Cuts = dict[tuple[date, date, str], list[Part]]  # By a period's first and last day, and the group.


@dataclass(frozen=True)
class Supply:
    period: Period
    terms: Mapping[date, Terms]  # By the day from which they hold.
    tariffs: Mapping[Service, Sequence[Tariff]]  # For each contracted service, its provider's approved versions.
    national: Sequence[NationalRate]
    start_date: date | None = None  # Of the contract; None if it lies before the period.
    special: Sequence[SpecialRate] = ()
    earlier_kwh: Decimal | None = None  # The use before the period, within the year that ends with it.
    market: Market = field(default_factory=Market)
    opening: Sequence[Lot] = ()  # A prosumer's deposit or store.
    subscribed: Collection[date] = ()  # Months whose subscription another point on the invoice pays.
    cuts: Cuts = field(default_factory=dict, compare=False)  # Shared only by supplies with these tariffs and rates.
    invoice_fee_is_paid: bool = False  # By another point on the invoice.
    counted_from: date | None = None  # The billing period's first day, if its earlier days are on another invoice.
    cut_from: "Supply | None" = field(default=None, compare=False)  # If this is only a piece of the period.

    @property
    def whole(self) -> "Supply":
        return self.cut_from or self

    @property
    def next_part(self) -> Part | None:
        """The one that the next piece starts with."""
        parts = self.cut_from.parts if self.cut_from else ()
        return next((part for part in parts if part.period.last > self.period.last), None)

    def months(self, days: Iterable[Period], service: Service) -> Decimal:
        """Where tariffs that round differently follow each other, the finest rounding serves the whole period."""
        whole = self.whole
        places = max([part.offers[service].tariff.month_places for part in whole.parts])
        return months_charged(tuple(days), whole.counted_from or whole.period.first, places)

    @cached_property
    def parts(self) -> list[Part]:
        first, last = self.period.first, self.period.last
        agreed = [day for day in self.terms if day <= last]
        if self.special or not agreed or max(agreed) > first:
            return self._cut()
        terms = self.terms[max(agreed)]
        if (known := self.cuts.get(key := (first, last, terms.group))) is None:
            known = self.cuts[key] = self._cut()
        return [
            Part(each.period, terms, each.offers, each.vat_percent, each.national, memo=each.memo) for each in known
        ]

    @property
    def needs_market(self) -> bool:
        return any(
            part.terms.settlement or offer.rule(MarketPrices) for part in self.parts for offer in part.offers.values()
        )

    def _cut(self) -> list[Part]:
        validities = [tariff.validity for tariffs in self.tariffs.values() for tariff in tariffs]
        validities += [rate.validity for rate in self.national] + [rate.validity for rate in self.special]
        changes = [day for validity in validities for day in (validity.first, validity.last + DAY)]
        changes += [*self.terms, *(month.first for month in self.period.by_month())]
        pieces = [self._part(period) for period in self.period.cut_before(changes)]
        runs = [list(run) for _, run in groupby(pieces, _what_prices_depend_on)]
        return [replace(run[0], period=Period(run[0].period.first, run[-1].period.last)) for run in runs]

    def by_metering(self) -> list["Supply"]:
        """Cut where the zones, the meter, or what is settled on it change: such pieces are measured apart."""
        if len(self.parts) == 1:
            return [self]
        runs = groupby(self.parts, _what_is_measured)
        return self.in_pieces(self.period.cut_before(next(run).period.first for _, run in runs))

    def in_pieces(self, periods: Sequence[Period]) -> list["Supply"]:
        return [self] if len(periods) == 1 else [replace(self, period=each, cut_from=self) for each in periods]

    def _part(self, period: Period) -> Part:
        day = period.first
        agreed = [first for first in self.terms if first <= day]
        if not agreed:
            raise Refusal("The contract has no terms for %(day)s. Add terms that hold from its start.", day=day)
        terms = self.terms[max(agreed)]
        offers = {service: find_offer(tariffs, service, terms.group, day) for service, tariffs in self.tariffs.items()}
        followed = {kind for offer in offers.values() for kind in offer.group.national_kinds}
        national = [rate for rate in self.national if rate.kind in followed and day in rate.validity]
        special = [each.rate for each in self.special if day in each.validity]
        return Part(period, terms, offers, vat_on(self.national, day), national, special)


def _what_is_measured(part: Part) -> object:
    return part.main_offer.zones, part.main_offer.group.metered, part.terms.settlement, bool(part.reactive_rule)


def _what_prices_depend_on(part: Part) -> object:
    seasons = [(offer, offer.season(part.period.first)) for offer in part.offers.values()]
    return part.terms, part.vat_percent, part.national, part.special, seasons


def find_offer(tariffs: Sequence[Tariff], service: Service, group: str, day: date) -> Offer:
    in_force = [tariff for tariff in tariffs if service in tariff.services.each and day in tariff.validity]
    if not in_force:
        raise Refusal(
            "No approved tariff for %(service)s is in force on %(day)s. Approve one, or end the contract earlier.",
            service=service.label,
            day=day,
        )
    offers = [tariff.offers[group] for tariff in in_force if group in tariff.offers]
    if not offers:
        raise Refusal(
            "The tariff in force on %(day)s has no group %(group)s. It has: %(groups)s.",
            day=day,
            group=group,
            groups=sorted({code for tariff in in_force for code in tariff.offers}),
        )
    priced = [offer for offer in offers if offer.group.priced]
    if len(priced) > 1:
        raise Refusal("More than one tariff prices group %(group)s on %(day)s.", group=group, day=day)
    return (priced or offers)[0]


def check_priced(offer: Offer, day: date, vat_percent: Decimal) -> None:
    tariff = offer.tariff
    if not offer.group.priced:
        raise Refusal(
            "Group %(group)s has no prices in “%(tariff)s”. Enter them in a new version and have it approved.",
            group=offer.group.code,
            tariff=tariff.name,
        )
    check_vat(tariff, day, vat_percent)


def check_vat(tariff: Tariff, day: date, vat_percent: Decimal) -> None:
    if tariff.prices is Prices.GROSS and tariff.vat_included != vat_percent:
        raise Refusal(
            "The prices of “%(tariff)s” include %(included)s%% VAT, but on %(day)s VAT is %(vat)s%%. "
            "A new version of the tariff is needed.",
            tariff=tariff.name,
            included=tariff.vat_included,
            day=day,
            vat=vat_percent,
        )
