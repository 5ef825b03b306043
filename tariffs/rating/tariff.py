"""One version of a tariff, as rating sees it. A tariff file holds the same keys."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TypeVar

from pydantic import Field

from decisions.core.messages import Refusal
from decisions.core.period import Period
from decisions.core.validation import Day, Figure, Strict
from tariffs.rating.rules import AnyRule, Rule
from tariffs.rating.schedules import Schedule, parse_months
from tariffs.rating.vocabulary import (
    Charge,
    FeeKind,
    FeeUnit,
    Prices,
    RateUnit,
    Season,
    Service,
    Services,
    Voltage,
    Zone,
)

SomeRule = TypeVar("SomeRule", bound=Rule)


class Rate(Strict):
    """An empty zone, season or number of phases means “any”."""

    id: int | None = Field(None, exclude=True)
    charge: Charge
    zone: Zone | None = None
    season: Season | None = None
    phases: int | None = None
    value: Figure
    unit: RateUnit
    clause: str

    def applies(self, zone: Zone | None, season: Season | None, phases: int | None) -> bool:
        return self.zone in (None, zone) and self.season in (None, season) and self.phases in (None, phases)


class Group(Strict):
    code: str
    description: str = ""
    schedule: str | None = Field(None, description="Empty: one zone.")
    priced: bool = True
    metered: bool = True
    billing_months: int = 1
    longest_billing_months: int | None = None
    voltage: Voltage | None = None
    households_only: bool = False
    power_up_to_kw: Figure | None = None
    fuse_up_to_a: int | None = None
    power_above_kw: Figure | None = None
    fuse_above_a: int | None = None
    annual_kwh_above: int | None = None
    clause: str = ""
    rates: tuple[Rate, ...] = ()

    @cached_property
    def is_seasonal(self) -> bool:
        return any(rate.season for rate in self.rates)

    def rates_of(self, charge: Charge) -> list[Rate]:
        return [rate for rate in self.rates if rate.charge is charge]


class Fee(Strict):
    """An item of the tariff's list of service fees, bonuses and connection elements."""

    kind: FeeKind
    name: str
    value: Figure
    unit: FeeUnit
    clause: str


class Tariff(Strict):
    id: int | None = Field(None, exclude=True)
    name: str
    services: Services
    prices: Prices
    vat_included: Figure | None = None
    valid_from: Day
    valid_to: Day | None = None
    summer_months: str = "4-9"
    month_places: int = 4
    subscription_service: Service = Service.SALE
    note: str = ""
    schedules: tuple[Schedule, ...] = ()
    groups: tuple[Group, ...] = ()
    rules: tuple[AnyRule, ...] = ()
    fees: tuple[Fee, ...] = ()

    @cached_property
    def validity(self) -> Period:
        return Period.open_ended(self.valid_from, self.valid_to)

    @cached_property
    def offers(self) -> dict[str, "Offer"]:
        schedules = {schedule.name: schedule for schedule in self.schedules}
        return {group.code: Offer(self, group, schedules.get(group.schedule or "")) for group in self.groups}

    def service_of(self, charge: Charge) -> Service:
        if charge is Charge.SUBSCRIPTION:
            return self.subscription_service if self.services is Services.BOTH else self.services.each[0]
        return Service.SALE if charge is Charge.ENERGY else Service.DISTRIBUTION


@dataclass(frozen=True, eq=False)
class Offer:
    """What one tariff says about one of its groups."""

    tariff: Tariff
    group: Group
    schedule: Schedule | None

    @property
    def zones(self) -> tuple[Zone, ...]:
        return self.schedule.zones if self.schedule else (Zone.ALL_DAY,)

    def rules(self, kind: type[SomeRule]) -> list[SomeRule]:
        return [
            rule
            for rule in self.tariff.rules
            if isinstance(rule, kind) and (not rule.groups or self.group.code in rule.groups)
        ]

    def rule(self, kind: type[SomeRule]) -> SomeRule | None:
        return next(iter(self.rules(kind)), None)

    def season(self, day: date) -> Season | None:
        if not self.group.is_seasonal:
            return None
        return Season.SUMMER if day.month in parse_months(self.tariff.summer_months) else Season.WINTER

    def rate(self, charge: Charge, day: date, zone: Zone | None = None, phases: int | None = None) -> Rate:
        rates = self.group.rates_of(charge)
        season = self.season(day)
        for rate in rates:
            if rate.applies(zone, season, phases):
                return rate
        if phases is None and any(rate.phases for rate in rates):
            raise Refusal(
                "Group %(group)s needs the number of phases. Enter it in the contract.", group=self.group.code
            )
        raise Refusal("Group %(group)s has no rate for: %(what)s.", group=self.group.code, what=charge.label)
