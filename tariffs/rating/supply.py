"""What is billed: a contract's terms and tariffs over a period, cut wherever one of them changes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from decisions.core.messages import Refusal
from decisions.core.period import DAY, Period
from tariffs.rating.lots import Lot
from tariffs.rating.market import Market
from tariffs.rating.months import months_charged
from tariffs.rating.national import NationalRate, vat_on
from tariffs.rating.parts import Part, span_of
from tariffs.rating.rules import MarketPrices
from tariffs.rating.tariff import Offer, Rate, Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Prices, Service


@dataclass(frozen=True)
class SpecialRate:
    """A special contract's own rate, in place of the tariff's."""

    validity: Period
    rate: Rate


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
        return [replace(run[0], period=span_of(run)) for run in runs]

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
