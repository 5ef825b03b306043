"""The approved tariffs and VAT rates, read once for a batch of work."""

from collections.abc import Sequence
from functools import cached_property

from decisions.core.messages import Refusal
from decisions.core.period import LATEST_DATE, Period
from tariffs import storage
from tariffs.models import NationalRate, Tariff
from tariffs.rating import tariff
from tariffs.rating.supply import VatRate
from tariffs.rating.vocabulary import Services


class Catalogue:
    def __init__(self) -> None:
        self._tariffs: dict[int, list[tariff.Tariff]] = {}
        self.versions: dict[int | None, Tariff] = {}

    @cached_property
    def vat_rates(self) -> list[VatRate]:
        rows = NationalRate.objects.filter(kind=NationalRate.Kind.VAT)
        return [VatRate(Period.open_ended(row.valid_from, row.valid_to), row.value) for row in rows]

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
