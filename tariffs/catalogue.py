"""The approved tariffs and national rates, read once for a batch of work."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from decisions.core.messages import Refusal
from decisions.core.period import LATEST_DATE, Period
from tariffs import storage
from tariffs.models import MarketPrices, NationalRate, Tariff
from tariffs.rating import national, rules, tariff
from tariffs.rating.market import Market
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Services


class Catalogue:
    def __init__(self) -> None:
        self._tariffs: dict[int, list[tariff.Tariff]] = {}
        self._markets: dict[tuple[int, Period], Market] = {}
        self.versions: dict[int | None, Tariff] = {}

    @cached_property
    def national(self) -> list[national.NationalRate]:
        return [row.as_value() for row in NationalRate.objects.filter(status=Tariff.Status.APPROVED)]

    def with_market(self, supply: Supply, utility_id: int) -> Supply:
        """Adds the seller's market prices, where the period needs any."""
        offers = [offer for part in supply.parts for offer in part.offers.values()]
        if not (
            any(part.terms.settlement for part in supply.parts) or any(each.rule(rules.MarketPrices) for each in offers)
        ):
            return supply
        if (key := (utility_id, supply.period)) not in self._markets:
            self._markets[key] = MarketPrices.market(*key)
        return replace(supply, market=self._markets[key])

    def tariffs(self, utility_id: int) -> Sequence[tariff.Tariff]:
        """Newest first, each valid only on the days that its decision also covers."""
        if utility_id not in self._tariffs:
            approved = Tariff.objects.filter(decision__utility=utility_id, status=Tariff.Status.APPROVED)
            found = self._tariffs[utility_id] = []
            for version in storage.with_parts(approved).select_related("decision__utility"):
                if days := version.validity:
                    self.versions[version.pk] = version
                    dates = {"valid_from": days.first, "valid_to": None if days.last == LATEST_DATE else days.last}
                    found.append(storage.read(version).model_copy(update=dates))
        return self._tariffs[utility_id]

    def offers(self, utility_id: int, group: str, period: Period) -> list[tariff.Offer]:
        """The group in the versions that touch the period or, if there are none, in all. Case is forgiven."""
        tariffs = self.tariffs(utility_id)
        every = [offer for each in tariffs for offer in each.offers.values()]
        offers = [offer for offer in every if offer.group.code == group]
        offers = offers or [offer for offer in every if offer.group.code.casefold() == group.casefold()]
        if not offers:
            raise Refusal(
                "No approved tariff of this utility has a group “%(group)s”. Its groups: %(groups)s.",
                group=group[:60],
                groups=sorted({offer.group.code for offer in every}) or "—",
            )
        return [offer for offer in offers if offer.tariff.validity.overlap(period)] or offers


def offered_services(offers: Sequence[tariff.Offer]) -> Services:
    services = {service for offer in offers for service in offer.tariff.services.each}
    return Services.BOTH if len(services) > 1 else Services(services.pop().value)
