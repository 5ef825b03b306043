"""The day, tariffs and facts from which a one-off charge or bonus is priced."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import Field

from common.messages import Message, Refusal, located, translatable
from common.period import Period
from common.validation import PositiveFigure, Strict
from tariffs.rating.eligibility import check_area
from tariffs.rating.lines import Line
from tariffs.rating.national import NationalRate, vat_on
from tariffs.rating.pricing import Priced, check_prices
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply, check_vat
from tariffs.rating.tariff import Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Zone

SomeRule = TypeVar("SomeRule", bound=Rule)


class Facts(Strict):
    """What staff enter. The admin builds its form from the fields."""

    def needed(self, name: str) -> Decimal:
        value = getattr(self, name)
        if value is None:
            title = Message(type(self).model_fields[name].title or name)
            raise Refusal.of([located(title, Message("A value is required."))])
        return Decimal(value)


class PlaceFacts(Facts):
    group: str = Field(title=translatable("tariff group"))
    area: str | None = Field(None, max_length=50, title=translatable("area"))


class GroupFacts(PlaceFacts):
    power_kw: PositiveFigure | None = Field(None, title=translatable("power (kW)"))
    phases: int | None = Field(None, ge=1, le=3, title=translatable("phases"))


@dataclass(frozen=True)
class Occasion:
    day: date
    tariff: Tariff  # The one whose item this is.
    in_force: Sequence[Tariff]  # The utility's tariffs, which give a group's rates.
    national: Sequence[NationalRate]

    def line(self, outside_vat: bool = False, **fields: Any) -> Line:
        vat_percent = None if outside_vat else vat_on(self.national, self.day)
        if vat_percent is not None:
            check_vat(self.tariff, self.day, vat_percent)
        return Line(period=Period(self.day, self.day), vat_percent=vat_percent, **fields)

    def priced(self, lines: Sequence[Line]) -> Priced:
        return Priced({}, lines, self.tariff.prices)

    def segment(self, place: PlaceFacts, power_kw: Decimal | None = None, phases: int | None = None) -> Segment:
        if phases is not None and phases != 1:
            phases = 3
        group = place.group
        terms = Terms(group=group, power_kw=power_kw, phases=phases, area=place.area)
        having = [tariff for tariff in self.in_force if self.day in tariff.validity and group in tariff.offers]
        services = {service: self.in_force for tariff in having or [self.tariff] for service in tariff.services.each}
        supply = Supply(Period(self.day, self.day), {self.day: terms}, services, self.national)
        check_prices(supply.segments)
        check_area(supply.segments[0].offers.values(), place.area)
        return supply.segments[0]


def rule_for(segment: Segment, kind: type[SomeRule]) -> SomeRule:
    for offer in segment.offers.values():
        if rule := offer.rule(kind):
            return rule
    raise Refusal(
        "The tariff has no rule for this in group %(group)s: %(rule)s.",
        group=segment.terms.group,
        rule=Message(kind.title),
    )


def zone_for(segment: Segment, zone: Zone | None) -> Zone:
    zones = segment.main_offer.zones
    if len(zones) > 1 and zone not in zones:
        raise Refusal(
            "Group %(group)s has zones. Choose one of them (%(zones)s), or a single-zone group.",
            group=segment.terms.group,
            zones=[each.label for each in zones],
        )
    return zone if zone in zones else zones[0]
