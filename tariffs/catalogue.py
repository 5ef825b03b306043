"""The approved tariffs and national rates, read once for a batch of work."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Self

from django.utils import timezone

from common.messages import Refusal
from common.period import Period
from common.web import clock
from tariffs import storage
from tariffs.models import MarketPrices, NationalRate, Tariff
from tariffs.rating import national, tariff
from tariffs.rating.market import Market
from tariffs.rating.supply import Cuts
from tariffs.rating.vocabulary import Service, Services

Providers = tuple[tuple[Service, int], ...]


@lru_cache(maxsize=200)
def _approved(pk: int, approved_at: datetime | None, days: Period) -> tariff.Tariff:
    """Return an approved version's content for these days. It is frozen, so a process reads it only once."""
    return storage.read(storage.with_parts(Tariff.objects.all()).get(pk=pk)).during(days)


class Catalogue:
    def __init__(self, market_days: Period | None = None) -> None:
        """Given `market_days`, read market prices once for all of those days rather than for each period."""
        self.as_of = timezone.now()
        self._market_days = market_days
        self._tariffs: dict[int, list[tariff.Tariff]] = {}
        self._markets: dict[tuple[int, Period], Market] = {}
        self._by_providers: dict[Providers, tuple[dict[Service, Sequence[tariff.Tariff]], Cuts]] = {}
        self.versions: dict[int | None, Tariff] = {}

    @classmethod
    def for_billing(cls) -> Self:
        """Return a catalogue whose `as_of` is the moment up to which it has seen every change.

        A later change may have been missed, so invoices are checked against such changes afterwards.
        """
        catalogue = cls()
        catalogue.as_of = clock.settled_until()
        return catalogue

    def of_providers(self, providers: Providers) -> tuple[dict[Service, Sequence[tariff.Tariff]], Cuts]:
        if providers not in self._by_providers:
            by_service = {service: self.tariffs(pk) for service, pk in providers}
            self._by_providers[providers] = (by_service, {})
        return self._by_providers[providers]

    @cached_property
    def national(self) -> list[national.NationalRate]:
        return [row.as_value() for row in NationalRate.objects.filter(status=Tariff.Status.APPROVED)]

    def market(self, utility_id: int, period: Period) -> Market:
        if self._market_days and self._market_days.overlap(period) == period:
            period = self._market_days
        key = (utility_id, period)
        if key not in self._markets:
            self._markets[key] = MarketPrices.market(*key)
        return self._markets[key]

    def tariffs(self, utility_id: int) -> Sequence[tariff.Tariff]:
        """Return the approved versions, newest first, each valid only on the days that its decision also covers."""
        if utility_id not in self._tariffs:
            approved = Tariff.objects.filter(decision__utility=utility_id, status=Tariff.Status.APPROVED)
            found = self._tariffs[utility_id] = []
            for version in approved.select_related("decision__utility"):
                if days := version.validity:
                    self.versions[version.pk] = version
                    found.append(_approved(version.pk, version.approved_at, days))
        return self._tariffs[utility_id]

    def offers(self, utility_id: int, group: str, period: Period) -> list[tariff.Offer]:
        """Return the group's offers in the versions that touch the period or, if there are none, in all versions.

        If no group has exactly this code, one that differs only in case is accepted.
        """
        tariffs = self.tariffs(utility_id)
        all_offers = [offer for each in tariffs for offer in each.offers.values()]
        offers = [offer for offer in all_offers if offer.group.code == group]
        offers = offers or [offer for offer in all_offers if offer.group.code.casefold() == group.casefold()]
        if not offers:
            raise Refusal(
                "No approved tariff of this utility has a group “%(group)s”. Its groups: %(groups)s.",
                group=group[:60],
                groups=sorted({offer.group.code for offer in all_offers}) or "—",
            )
        return [offer for offer in offers if offer.tariff.validity.overlap(period)] or offers


def offered_services(offers: Sequence[tariff.Offer]) -> Services:
    services = {service for offer in offers for service in offer.tariff.services.each}
    return Services.BOTH if len(services) > 1 else Services(services.pop().value)
