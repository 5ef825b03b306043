"""What is billed: a contract's terms and tariffs over a period, cut wherever one of them changes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from common.messages import Refusal
from common.period import DAY, Period
from tariffs.rating.circumstances import Circumstance
from tariffs.rating.market import Market
from tariffs.rating.months import months_charged
from tariffs.rating.national import NationalRate, vat_on
from tariffs.rating.segments import Segment, days_of
from tariffs.rating.tariff import Offer, Rate, Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Prices, Service


@dataclass(frozen=True)
class SpecialRate:
    """A special contract's own rate, in place of the tariff's."""

    validity: Period
    rate: Rate


@dataclass(frozen=True)
class JointPoint:
    """How a contract stands among the others of a customer who is billed jointly."""

    code: str
    rank: int  # Where points are otherwise equal, the lowest pays what is due once for all.
    distributor_id: int | None
    invoice_days: Sequence[Period]
    reactive_days: Sequence[Period]
    is_by_readings: bool = False


@dataclass(frozen=True)
class EarlierDays:
    """What held at the point on some days before the period."""

    segments: Sequence[Segment] = ()  # Of the same customer.
    highest_power_kw: Decimal | None = None  # Under any customer.


Cuts = dict[tuple[date, date, str], list[Segment]]  # By a period's first and last day, and the group.


@dataclass(frozen=True)
class Supply:
    period: Period
    terms: Mapping[date, Terms]  # By the day from which they hold.
    tariffs: Mapping[Service, Sequence[Tariff]]  # For each contracted service, its provider's approved versions.
    national: Sequence[NationalRate]
    start_date: date | None = None  # Of the contract; None if it lies before the period.
    special: Sequence[SpecialRate] = ()
    market: Market = field(default_factory=Market)
    cuts: Cuts = field(default_factory=dict, compare=False)  # Shared only by supplies with these tariffs and rates.
    counted_from: date | None = None  # Where the running total of months starts, if before the period.
    joint: JointPoint | None = None
    earlier: Callable[[Period], EarlierDays] | None = field(default=None, compare=False)
    at_point: Callable[[Period], Sequence[Segment]] | None = field(default=None, compare=False)  # Of any contract.
    circumstances: Sequence[Circumstance] = ()
    new_seller_date: date | None = None  # The day after the contract, if it ends by a change of seller.

    @property
    def rank(self) -> int:
        return self.joint.rank if self.joint else 0

    @property
    def joint_reactive_days(self) -> Sequence[Period]:
        return self.joint.reactive_days if self.joint else ()

    def months(self, days: Iterable[Period], service: Service) -> Decimal:
        """Where tariffs that round differently follow each other, the finest rounding serves the whole period."""
        places = max([segment.offers[service].tariff.month_places for segment in self.segments])
        return months_charged(tuple(days), self.counted_from or self.period.first, places)

    @cached_property
    def segments(self) -> list[Segment]:
        agreed = [day for day in self.terms if day <= self.period.last]
        if self.special or not agreed or max(agreed) > self.period.first:
            return self._cut()
        terms = self.terms[max(agreed)]
        key = (self.period.first, self.period.last, terms.group)
        if key not in self.cuts:
            self.cuts[key] = self._cut()
        return [
            Segment(each.period, terms, each.offers, each.vat_percent, each.national, memo=each.memo)
            for each in self.cuts[key]
        ]

    def _cut(self) -> list[Segment]:
        validities = [tariff.validity for tariffs in self.tariffs.values() for tariff in tariffs]
        validities += [rate.validity for rate in self.national] + [rate.validity for rate in self.special]
        changes = [day for validity in validities for day in (validity.first, validity.last + DAY)]
        changes += [*self.terms, *(month.first for month in self.period.by_month())]
        segments = [self._segment(period) for period in self.period.cut_before(changes)]
        runs = [list(run) for _, run in groupby(segments, _what_prices_depend_on)]
        return [replace(run[0], period=days_of(run)) for run in runs]

    def _segment(self, period: Period) -> Segment:
        day = period.first
        agreed = [first for first in self.terms if first <= day]
        if not agreed:
            raise Refusal("The contract has no terms for %(day)s. Add terms that hold from its start.", day=day)
        terms = self.terms[max(agreed)]
        offers = {service: find_offer(tariffs, service, terms.group, day) for service, tariffs in self.tariffs.items()}
        followed = {kind for offer in offers.values() for kind in offer.group.national_kinds}
        national = [rate for rate in self.national if rate.kind in followed and day in rate.validity]
        special = [each.rate for each in self.special if day in each.validity]
        return Segment(period, terms, offers, vat_on(self.national, day), national, special)


def _what_prices_depend_on(segment: Segment) -> object:
    seasons = [(offer, offer.part_of_year(segment.period.first)) for offer in segment.offers.values()]
    return segment.terms, segment.vat_percent, segment.national, segment.special, seasons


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
