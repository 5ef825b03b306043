"""A round of readings: every register that a reader visits on one day."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.accounts.models import Contract
from billing.metering import meters
from billing.metering.meters import Difference, Meters
from billing.metering.models import IntervalDay, Reading
from billing.metering.registers import LABELS, MAX_KW, registers_for
from common.messages import Message, Refusal
from common.period import DAY, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.registry import quantities_needed
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Services, Zone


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
    """Return the contracts whose meters are read on that day, including those that start the next day.

    A point whose intervals are recorded needs no reader, and is left out.
    """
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


def _segment_on(contract: Contract, day: date, catalogue: Catalogue) -> Segment | None:
    """Return the contract's terms and group on that day, under the nearest tariff if none is in force."""
    every = list(contract.terms.all())
    terms = next((each for each in reversed(every) if each.valid_from <= day), every[0])
    days = Period(day, day)
    try:
        offers = {
            service: catalogue.offers(contract.provider_id(service), terms.group, days)[0]
            for service in Services(contract.services).each
        }
    except Refusal:
        return None
    return Segment(days, terms.as_value(), offers, vat_percent=Decimal(0))


def _zones(segment: Segment | None) -> list[str]:
    if segment is None:
        return [Zone.ALL_DAY.value]
    offer = segment.main_offer
    return [zone.value for zone in offer.zones] if offer.group.metered else []


def zones_of(contract: Contract, day: date, catalogue: Catalogue) -> list[str]:
    """Return the zones of the contract's group on that day, or an empty list if the group has no meter."""
    return _zones(_segment_on(contract, day, catalogue))


def _needed(segment: Segment | None, read_before: Collection[str]) -> set[str]:
    """Return the registers that the segment's charges need, for the quantities that have none so far."""
    needed: set[str] = set()
    if segment is None:
        return needed
    quantities = {Quantity.EXPORT} if segment.terms.settlement else set()
    with suppress(Refusal):  # The bill run says what the terms lack.
        quantities |= quantities_needed(segment)
    for quantity in quantities:
        ways = registers_for(quantity, segment.main_offer.zones)
        if ways and not any(name in read_before for way in ways for name in way.values()):
            needed.update(ways[0 if quantity is Quantity.EXPORT else -1].values())
    return needed


def slots(contracts: Sequence[Contract], day: date) -> list[Slot]:
    """Return a slot for each register to read: a point's zones, what was read last time, and what its bill needs."""
    points = [contract.point for contract in contracts]
    catalogue = Catalogue()
    installed = meters.of_points(points)
    readings = Reading.objects.filter(point__in=points)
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
        own = previous[contract.point_id]
        segment = _segment_on(contract, day, catalogue)
        zones = _zones(segment)
        if not zones:
            continue
        last_visit = max((each.date for each in own.values()), default=None)
        usual = {name for name, reading in own.items() if reading.date == last_visit}
        wanted = usual | _needed(segment, usual)
        others = [name for name in LABELS if name in wanted and name not in list(Zone)]
        for register in [*zones, *others]:
            key = (contract.point_id, register)
            found.append(Slot(contract, register, day, installed[key[0]], own.get(register), stored.get(key)))
    return found
