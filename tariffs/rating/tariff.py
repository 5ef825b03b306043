"""One version of a tariff, as rating sees it. A tariff file holds the same keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from pydantic import Field

from common.messages import Message
from common.period import LATEST_DATE, Period
from common.validation import Day, Figure, Strict
from tariffs.rating.registry import Charge
from tariffs.rating.rules import AnyRule, Rule
from tariffs.rating.schedules import Months, Schedule, parse_months
from tariffs.rating.vocabulary import (
    FeeKind,
    FeeUnit,
    National,
    Prices,
    PriceSet,
    RateUnit,
    Season,
    Service,
    Services,
    Utilisation,
    Voltage,
    Zone,
)

SomeRule = TypeVar("SomeRule", bound=Rule)


# A rate that leaves one of these empty holds for any value of it.
QUALIFIERS = ("zone", "season", "phases", "billing_months", "remote", "price_set", "area", "utilisation")


class Conditions(NamedTuple):
    """All that tells a group's rates for one charge apart."""

    zone: Zone | None = None
    season: Season | None = None
    phases: int | None = None
    billing_months: int | None = None
    remote: bool | None = None
    price_set: PriceSet | None = None
    annual_kwh_from: int = 0
    area: str | None = None
    months: str | None = None
    utilisation: Utilisation | None = None
    prepaid: bool = False


class Rate(Strict):
    id: int | None = Field(None, exclude=True)
    charge: Charge
    zone: Zone | None = None
    season: Season | None = None
    phases: int | None = None
    billing_months: int | None = None
    remote: bool | None = None
    price_set: PriceSet | None = None
    annual_kwh_from: int = 0
    area: str | None = None
    months: Months | None = None
    utilisation: Utilisation | None = None
    prepaid: bool = False
    value: Figure | None = None
    national: National | None = Field(None, description="Instead of a value.")
    unit: RateUnit
    clause: str

    @property
    def conditions(self) -> Conditions:
        given = Conditions(*(getattr(self, name) for name in Conditions._fields))
        return given._replace(zone=None) if self.zone is Zone.ALL_DAY else given

    def applies(self, situation: Mapping[str, Any]) -> bool:
        if self.prepaid and not situation.get("prepaid"):
            return False
        if self.months and situation.get("month") not in parse_months(self.months):
            return False
        return all(getattr(self, name) in (None, situation.get(name)) for name in QUALIFIERS)


def fitting_rates(rates: Iterable[Rate], situation: Mapping[str, Any]) -> list[Rate]:
    """Return those of one charge's rates that apply. A rate for prepaid meters takes the place of the others."""
    fitting = [rate for rate in rates if rate.applies(situation)]
    return [rate for rate in fitting if rate.prepaid] or fitting


def in_words(situation: Mapping[str, Any]) -> list[Message]:
    words = [situation[name].label for name in ("zone", "season", "price_set", "utilisation") if situation.get(name)]
    if situation.get("area"):
        words.append(Message("area %(area)s", area=situation["area"]))
    months = situation.get("months") or situation.get("month")
    if months:
        words.append(Message("months %(months)s", months=months))
    if situation.get("prepaid"):
        words.append(Message("prepaid meter"))
    if situation.get("phases"):
        words.append(Message("%(count)s-phase", count=situation["phases"]))
    if situation.get("billing_months"):
        words.append(Message("billed every %(months)s mo.", months=situation["billing_months"]))
    if situation.get("remote") is not None:
        words.append(Message("read remotely") if situation["remote"] else Message("read on site"))
    if situation.get("annual_kwh_from"):
        words.append(Message("from %(kwh)s kWh a year", kwh=situation["annual_kwh_from"]))
    return words


@dataclass(frozen=True)
class Price:
    """A rate as it stands for one contract on one day."""

    value: Decimal
    unit: RateUnit
    clause: str
    rate_id: int | None = None
    why: Message | None = field(default=None, compare=False)  # Where the year's use chose it.

    @property
    def per_kilo(self) -> Decimal:
        """The price of one kWh or kW, even if the rate is given for a MWh or MW."""
        return self.value.scaleb(-3) if self.unit.is_mega else self.value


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
    reserved_for: str = Field("", description="Such as fire brigades. Staff judge it, and advice never offers it.")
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

    @cached_property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(rate.area for rate in self.rates if rate.area))

    @cached_property
    def month_lists(self) -> list[frozenset[int]]:
        return list({parse_months(rate.months) for rate in self.rates if rate.months})

    @cached_property
    def utilisations(self) -> list[Utilisation]:
        return list(Utilisation) if any(rate.utilisation for rate in self.rates) else []

    def area_named(self, area: str | None) -> str | None:
        """Return the area as the rates spell it."""
        return next((each for each in self.areas if area and each.casefold() == area.casefold()), area)

    @cached_property
    def national_kinds(self) -> set[National]:
        return {rate.national for rate in self.rates if rate.national}

    def rates_of(self, charge: Charge) -> list[Rate]:
        return self.by_charge.get(charge, [])

    @cached_property
    def by_charge(self) -> dict[Charge, list[Rate]]:
        return {each.charge: [rate for rate in self.rates if rate.charge is each.charge] for each in self.rates}


class Fee(Strict):
    """An item of the tariff's list of service fees, bonuses and connection elements."""

    kind: FeeKind
    name: str
    value: Figure
    divisor: int | None = Field(None, ge=1, le=32767, description="For a share of the wage, such as 1/15.")
    unit: FeeUnit
    outside_vat: bool = False
    late_answer: bool = False  # The bonus for a request or complaint that is answered late.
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
    medium_voltage_up_to_kv: int = 109
    average_wage: Figure | None = None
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

    def during(self, days: Period) -> "Tariff":
        """Return a copy that is valid on those days."""
        fields: dict[str, Any] = {name: getattr(self, name) for name in Tariff.model_fields}
        dates: dict[str, Any] = {"valid_from": days.first, "valid_to": None if days.last == LATEST_DATE else days.last}
        # Not `model_copy`, which would keep the cached validity and offers.
        return Tariff.model_construct(**fields | dates)

    def service_of(self, charge: Charge) -> Service:
        if charge.service:
            return charge.service
        return self.subscription_service if self.services is Services.BOTH else self.services.each[0]


@dataclass(frozen=True, eq=False)
class Offer:
    """What one tariff says about one of its groups."""

    tariff: Tariff
    group: Group
    schedule: Schedule | None
    _rules: dict[type, list[Any]] = field(default_factory=dict)

    @cached_property
    def zones(self) -> tuple[Zone, ...]:
        return self.schedule.zones if self.schedule else (Zone.ALL_DAY,)

    def rules(self, kind: type[SomeRule]) -> list[SomeRule]:
        found = self._rules.get(kind)
        if found is None:
            own = (rule for rule in self.tariff.rules if not rule.groups or self.group.code in rule.groups)
            found = self._rules[kind] = [rule for rule in own if isinstance(rule, kind)]
        return found

    def rule(self, kind: type[SomeRule]) -> SomeRule | None:
        found = self.rules(kind)
        return found[0] if found else None

    def season(self, day: date) -> Season | None:
        if not self.group.is_seasonal:
            return None
        return Season.SUMMER if day.month in parse_months(self.tariff.summer_months) else Season.WINTER

    def part_of_year(self, day: date) -> object:
        """Return a value that is equal on two days unless a season or a rate's months tell them apart."""
        return self.season(day), [day.month in months for months in self.group.month_lists]
