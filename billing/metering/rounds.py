"""A round of readings: every register that a reader visits on one day."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.accounts.models import Contract
from billing.metering import meters
from billing.metering.meters import Difference, Meters
from billing.metering.models import IntervalDay, Reading
from billing.metering.registers import LABELS, MAX_KW
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.vocabulary import Zone


@dataclass
class Slot:
    contract: Contract
    register: str
    day: date
    meters: Meters
    previous: Reading | None
    stored: Reading | None

    @property
    def key(self) -> str:
        return f"{self.contract.point_id}|{self.register}"

    @property
    def label(self) -> Message:
        return LABELS[self.register]

    @property
    def opening(self) -> Reading | None:
        """The previous state, if this meter showed it."""
        previous = self.previous
        is_own = previous and self.meters.on(previous.date, previous.is_initial) is self.meters.on(self.day)
        return previous if is_own and self.register != MAX_KW else None

    def goes_down(self, value: Decimal) -> bool:
        return Difference(self.opening, Reading(value=value), self.meters.on(self.day)).quantity < 0


def contracts_to_read(utility_id: int, day: date) -> QuerySet[Contract]:
    """Also those that start the next day. A point whose intervals are recorded needs no reader."""
    recorded = IntervalDay.objects.filter(point=OuterRef("point"), date__range=(day - DAY * 31, day))
    running = Q(end_date=None) | Q(end_date__gte=day)
    contracts = Contract.objects.filter(
        running, ~Exists(recorded), customer__utility=utility_id, start_date__lte=day + DAY
    )
    return (
        contracts.select_related("point", "customer")
        .prefetch_related("terms")
        .order_by("point__code", "start_date")
        .distinct("point__code")
    )


def zones_of(contract: Contract, day: date, catalogue: Catalogue) -> list[str]:
    """Empty for a group without a meter."""
    every = list(contract.terms.all())
    terms = next((each for each in reversed(every) if each.valid_from <= day), every[0])
    with suppress(Refusal):
        offer = catalogue.offers(
            contract.distributor_id or contract.customer.utility_id, terms.group, Period(day, day)
        )[0]
        return [zone.value for zone in offer.zones] if offer.group.metered else []
    return [Zone.ALL_DAY.value]


def slots(contracts: Sequence[Contract], day: date) -> list[Slot]:
    """Each point's zones, and whatever else was read last time."""
    points, catalogue = [contract.point for contract in contracts], Catalogue()
    installed, readings = meters.of_points(points), Reading.objects.filter(point__in=points)
    latest = (
        readings.filter(date__lt=day)
        .order_by("point_id", "register", "-date", "-is_initial")
        .distinct("point_id", "register")
    )
    previous: dict[int, dict[str, Reading]] = defaultdict(dict)
    for reading in latest:
        previous[reading.point_id][reading.register] = reading
    stored = {(each.point_id, each.register): each for each in readings.filter(date=day, is_initial=False)}
    found = []
    for contract in contracts:
        own, zones = previous[contract.point_id], zones_of(contract, day, catalogue)
        last_visit = max((each.date for each in own.values()), default=None)
        others = [name for name in LABELS if name not in list(Zone) and name in own and own[name].date == last_visit]
        for register in [*zones, *others] if zones else ():
            key = (contract.point_id, register)
            found.append(Slot(contract, register, day, installed[key[0]], own.get(register), stored.get(key)))
    return found
