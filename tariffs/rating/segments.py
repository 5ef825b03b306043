"""Days of one contract that have one set of prices, and the rates that apply on them."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from operator import attrgetter
from typing import Any, TypeVar

from common.messages import Message, Refusal
from common.period import Period
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.national import NationalRate
from tariffs.rating.registry import Charge
from tariffs.rating.rules import FusePower, Rule, SpecialContracts, Storage
from tariffs.rating.tariff import Offer, Price, Rate, fitting_rates, in_words
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import RateUnit, Service, Utilisation, Zone

SomeRule = TypeVar("SomeRule", bound=Rule)
Bracketed = TypeVar("Bracketed", Rate, NationalRate)


@dataclass(frozen=True)
class Segment:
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
    utilisation: Utilisation | None = None  # Of a charging station, once its period has been judged.

    @property
    def main_offer(self) -> Offer:
        """The offer that governs the meter: the distributor's, where there is one."""
        return self.offers.get(Service.DISTRIBUTION) or self.offers[Service.SALE]

    def with_use(self, annual_kwh: Decimal) -> "Segment":
        return Segment(
            self.period, self.terms, self.offers, self.vat_percent, self.national, self.special, annual_kwh, self.memo
        )

    def during(self, days: Period) -> "Segment":
        """Return the same terms and prices for some of its days."""
        return self if days == self.period else replace(self, period=days)

    def seller_rule(self, kind: type[SomeRule]) -> SomeRule | None:
        seller = self.offers.get(Service.SALE)
        return seller.rule(kind) if seller else None

    def network_rule(self, kind: type[SomeRule]) -> SomeRule | None:
        network = self.offers.get(Service.DISTRIBUTION)
        return network.rule(kind) if network else None

    @property
    def storage_rule(self) -> Storage | None:
        return self.network_rule(Storage) if self.terms.storage else None

    def _rate_terms(self) -> Hashable:
        """Return the terms that a rate may depend on."""
        terms = self.terms
        return terms.phases, terms.billing_months, terms.remote, terms.price_set, terms.area, terms.prepaid

    def rate(self, offer: Offer, charge: Charge, zone: Zone | None = None) -> Price:
        key = (offer, charge, zone, self.utilisation, self._rate_terms())
        if self.special:
            return self._rate(offer, charge, zone)
        known: Price | None = self.memo.get(key)
        if known is None:
            known = self.memo[key] = self._rate(offer, charge, zone)
        elif known.why:
            known = self._by_yearly_use(key, offer, charge, zone)
        return known

    def _by_yearly_use(self, key: Hashable, offer: Offer, charge: Charge, zone: Zone | None) -> Price:
        starts = self.memo.get((key, "brackets"))
        if starts is None:
            every: list[Any] = [*offer.group.rates_of(charge), *self.national]
            starts = self.memo[key, "brackets"] = sorted({rate.annual_kwh_from for rate in every})
        kwh = self._annual_kwh()
        bracket = (key, bisect_right(starts, kwh))
        known = self.memo.get(bracket)
        if known is None:
            known = self.memo[bracket] = self._rate(offer, charge, zone)
        return Price(known.value, known.unit, known.clause, known.rate_id, _for_yearly_use(kwh))

    def depends_on_yearly_use(self) -> bool:
        if "has brackets" not in self.memo:
            rates: list[Any] = [*self.national, *(rate for offer in self.offers.values() for rate in offer.group.rates)]
            is_station = any(offer.group.utilisations for offer in self.offers.values())
            self.memo["has brackets"] = is_station or any(rate.annual_kwh_from for rate in rates)
        return bool(self.memo["has brackets"])

    def price_list(self) -> object:
        """Return a value that is equal for two segments exactly if they have the same zones, rates and VAT."""
        key = ("price list", self._rate_terms())
        if self.special:
            return self._price_list()
        if key not in self.memo:
            self.memo[key] = self._price_list()
        return self.memo[key]

    def _price_list(self) -> object:
        prices = set()
        for offer in self.offers.values():
            utilisations: Sequence[Utilisation | None] = offer.group.utilisations
            for zone, utilisation in product(offer.zones, utilisations or [None]):
                situation = self._situation(offer, zone) | {"utilisation": utilisation}
                prices |= {(zone, utilisation, price) for price in self._prices(offer, situation)}
        return self.main_offer.zones, self.main_offer.group.metered, self.vat_percent, prices

    def _prices(self, offer: Offer, situation: Mapping[str, Any]) -> Iterator[Hashable]:
        agreed = {rate.charge: rate.value for rate in self.special if rate.applies(situation)}
        for charge, rates in offer.group.by_charge.items():
            if offer.tariff.service_of(charge) not in self.offers:
                continue
            for rate in fitting_rates(rates, situation):
                national = [each for each in self.national if each.kind is rate.national]
                brackets = frozenset((each.annual_kwh_from, each.value) for each in national)
                yield charge, rate.annual_kwh_from, rate.unit, agreed.get(charge, rate.value), brackets

    def _situation(self, offer: Offer, zone: Zone | None) -> dict[str, Any]:
        return {
            "zone": zone,
            "season": offer.season(self.period.first),
            "phases": self.terms.phases,
            "billing_months": self.terms.billing_months or offer.group.billing_months,
            "remote": self.terms.remote,
            "price_set": self.terms.price_set,
            "area": offer.group.area_named(self.terms.area),
            "month": self.period.first.month if offer.group.month_lists else None,
            "utilisation": self.utilisation,
            "prepaid": self.terms.prepaid,
        }

    def _rate(self, offer: Offer, charge: Charge, zone: Zone | None) -> Price:
        terms = self.terms
        rates = offer.group.rates_of(charge)
        situation = self._situation(offer, zone)
        fitting = fitting_rates(rates, situation)
        if not fitting:
            if terms.area is None and any(rate.area for rate in rates):
                raise Refusal(
                    "Group %(group)s needs the area, one of: %(areas)s. Enter it in the contract.",
                    group=terms.group,
                    areas=offer.group.areas,
                )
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
        """Return the contracted services under which this charge is due, each with its offer."""
        found = self.memo.get(charge)
        if found is None:
            found = self.memo[charge] = [
                (service, offer)
                for service, offer in self.offers.items()
                if offer.tariff.service_of(charge) is service and offer.group.rates_of(charge)
            ]
        rule = self.terms.storage and self.storage_rule
        if rule and not rule.keeps(charge):
            return [(service, offer) for service, offer in found if service is not Service.DISTRIBUTION]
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


def days_of(segments: Sequence[Segment]) -> Period:
    """Return the days from the first segment's start to the last one's end."""
    return Period(segments[0].period.first, segments[-1].period.last)


def within(segments: Iterable[Segment], periods: Sequence[Period]) -> list[Segment]:
    """Return the segments cut down to the days of those periods, which are in order."""
    overlaps = ((segment, segment.period.overlap(period)) for segment in segments for period in periods)
    return [segment.during(days) for segment, days in overlaps if days]


def _for_yearly_use(kwh: Decimal) -> Message:
    return Message("for a yearly use of %(kwh)s kWh", kwh=kwh)


def _special_price(offer: Offer, usual: Rate, special: Sequence[Rate]) -> Price:
    agreed = special[0]
    rule = offer.rule(SpecialContracts)
    if not rule:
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
