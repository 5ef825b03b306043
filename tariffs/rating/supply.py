"""What is billed: a contract's terms and tariffs over a period, cut wherever one of them changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field

from decisions.core.messages import Refusal
from decisions.core.period import DAY, Period
from decisions.core.validation import Figure, PositiveFigure, Quantity, Strict
from tariffs.rating.rules import FusePower, Rule
from tariffs.rating.tariff import Offer, Rate, Tariff
from tariffs.rating.vocabulary import Charge, Clock, Losses, Prices, Service, Zone

SomeRule = TypeVar("SomeRule", bound=Rule)
HOURS_IN_LONGEST_MONTH = 745


def _digit(value: object) -> object:
    return int(value) if isinstance(value, str) and value in ("1", "3") else value


class Terms(Strict):
    """What a contract agrees, besides its parties and dates. None leaves the choice to the tariff."""

    group: str
    power_kw: PositiveFigure | None = None
    fuse_a: int | None = Field(None, gt=0, le=32767)
    phases: Annotated[Literal[1, 3] | None, BeforeValidator(_digit)] = None
    clock: Clock | None = None
    days_off: bool = True
    zone_variant: str | None = None
    reactive: bool | None = None
    tg_phi0: Figure | None = None
    losses: Losses | None = None
    summation: bool = False
    power_reduced: bool = False
    hours: Figure | None = Field(None, le=HOURS_IN_LONGEST_MONTH)
    sirens: int | None = Field(None, ge=0, le=32767)
    billing_months: int | None = Field(None, ge=1, le=12)
    annual_kwh: Quantity | None = None


@dataclass(frozen=True)
class VatRate:
    validity: Period
    percent: Decimal


@dataclass(frozen=True)
class Part:
    """Days on which the terms, the tariffs, the price season and VAT all stay the same."""

    period: Period
    terms: Terms
    offers: Mapping[Service, Offer]
    vat_percent: Decimal

    @property
    def main_offer(self) -> Offer:
        """The offer that governs the meter: the distributor's, where there is one."""
        return self.offers.get(Service.DISTRIBUTION) or self.offers[Service.SALE]

    def network_rule(self, kind: type[SomeRule]) -> SomeRule | None:
        network = self.offers.get(Service.DISTRIBUTION)
        return network.rule(kind) if network else None

    def rate(self, offer: Offer, charge: Charge, zone: Zone | None = None) -> Rate:
        return offer.rate(charge, self.period.first, zone, self.terms.phases)

    def offers_of(self, charge: Charge) -> list[tuple[Service, Offer]]:
        """The contracted services under which this charge is due."""
        return [
            (service, offer)
            for service, offer in self.offers.items()
            if offer.tariff.service_of(charge) is service and offer.group.rates_of(charge)
        ]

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


@dataclass(frozen=True)
class Supply:
    period: Period
    terms: Mapping[date, Terms]  # By the day from which they hold.
    tariffs: Mapping[Service, Sequence[Tariff]]  # For each contracted service, its provider's approved versions.
    vat_rates: Sequence[VatRate]
    start_date: date | None = None  # Of the contract; None if it lies before the period.

    @cached_property
    def parts(self) -> list[Part]:
        validities = [tariff.validity for tariffs in self.tariffs.values() for tariff in tariffs]
        validities += [rate.validity for rate in self.vat_rates]
        changes = [day for validity in validities for day in (validity.first, validity.last + DAY)]
        changes += [*self.terms, *(month.first for month in self.period.by_month())]
        pieces = [self._part(period) for period in self.period.cut_before(changes)]
        runs = [list(run) for _, run in groupby(pieces, _what_prices_depend_on)]
        return [replace(run[0], period=Period(run[0].period.first, run[-1].period.last)) for run in runs]

    def by_metering(self) -> list["Supply"]:
        """Cut where the zones change, or the meter comes or goes: such pieces are measured apart."""
        runs = groupby(self.parts, lambda part: (part.main_offer.zones, part.main_offer.group.metered))
        periods = self.period.cut_before(next(run).period.first for _, run in runs)
        return [self] if len(periods) == 1 else [replace(self, period=period) for period in periods]

    def _part(self, period: Period) -> Part:
        day = period.first
        agreed = [first for first in self.terms if first <= day]
        if not agreed:
            raise Refusal("The contract has no terms for %(day)s. Add terms that hold from its start.", day=day)
        terms = self.terms[max(agreed)]
        offers = {service: find_offer(tariffs, service, terms.group, day) for service, tariffs in self.tariffs.items()}
        return Part(period, terms, offers, vat_on(self.vat_rates, day))


def _what_prices_depend_on(part: Part) -> object:
    return part.terms, part.vat_percent, [(offer, offer.season(part.period.first)) for offer in part.offers.values()]


def vat_on(rates: Sequence[VatRate], day: date) -> Decimal:
    for rate in rates:
        if day in rate.validity:
            return rate.percent
    raise Refusal("No VAT rate is recorded for %(day)s. Add it under national rates.", day=day)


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
    if tariff.prices is Prices.GROSS and tariff.vat_included != vat_percent:
        raise Refusal(
            "The prices of “%(tariff)s” include %(included)s%% VAT, but on %(day)s VAT is %(vat)s%%. "
            "A new version of the tariff is needed.",
            tariff=tariff.name,
            included=tariff.vat_included,
            day=day,
            vat=vat_percent,
        )
