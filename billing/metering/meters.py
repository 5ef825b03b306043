"""The meters that a point has had, and the energy between two of their states."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction

from billing.accounts.models import DeliveryPoint
from billing.metering.models import Meter, Reading
from billing.metering.readers.registers import State
from billing.metering.registers import MAX_KW
from common.messages import Refusal
from common.period import EARLIEST_DATE
from common.web.locks import locked

# A lower state is a rollover by itself only if that means less than this share of the register's range.
LIKELY_ROLLOVER = Decimal("0.1")
UNNAMED = "?"  # The number of a meter that a file described without naming it.


class MeterState(NamedTuple):
    """A row of Reading, without the cost of a model."""

    point_id: int
    date: date
    register: str
    value: Decimal
    kind: str
    is_initial: bool = False
    rolled_over: bool = False
    basis: Any = None
    error_percent: Decimal | None = None

    @classmethod
    def of(cls, reading: "Reading | MeterState") -> "MeterState":
        return reading if isinstance(reading, MeterState) else cls._make(getattr(reading, name) for name in cls._fields)

    @property
    def is_estimate(self) -> bool:
        return self.kind == "estimated"


@dataclass(frozen=True)
class Difference:
    """Two states of one register of one meter. The highest power has only the closing one."""

    opening: Reading | MeterState | None
    closing: Reading | MeterState
    meter: Meter

    @property
    def rolls_over(self) -> bool:
        if not (self.opening and self.meter.digits and self.closing.value < self.opening.value):
            return False
        size = 10**self.meter.digits
        return bool(self.closing.rolled_over or size - self.opening.value + self.closing.value < size * LIKELY_ROLLOVER)

    @property
    def quantity(self) -> Decimal:
        """The energy between the two states. It is below zero if the state goes down."""
        turned = 10 ** (self.meter.digits or 0) if self.rolls_over else 0
        shown = Decimal(self.closing.value + turned - (self.opening.value if self.opening else 0))
        return shown if self.meter.multiplier == 1 else Decimal(shown * self.meter.multiplier)


class Meters:
    """A point's meters. Each serves from the end of its day of installation, so that day has a state of both."""

    def __init__(self, meters: Iterable[Meter] = ()) -> None:
        self.all = sorted(meters, key=lambda meter: meter.installed_date or EARLIEST_DATE)
        if not self.all or self.all[0].installed_date:
            self.all.insert(0, Meter())  # One that nobody has described.

    def on(self, day: date, is_initial: bool = False) -> Meter:
        if len(self.all) == 1:
            return self.all[0]
        return [
            meter
            for meter in self.all
            if not meter.installed_date or meter.installed_date < day or (is_initial and meter.installed_date == day)
        ][-1]

    def is_exchange(self, day: date) -> bool:
        return any(meter.installed_date == day for meter in self.all)

    def exchanges(self, after: date, before: date) -> list[date]:
        installed = [meter.installed_date for meter in self.all if meter.installed_date]
        return [day for day in installed if after < day < before]

    def is_initial(self, day: date, number: str) -> bool:
        """Return whether a file's row is a new meter's first state, going by the meter's number if it gives one."""
        old = self.on(day)
        new = self.on(day, is_initial=True)
        if number and number == new.number:
            return new is not old
        if number and old.number not in ("", UNNAMED, number):
            raise Refusal(
                "On %(day)s the point has meter %(number)s. Record the exchange first.", day=day, number=old.number
            )
        return False

    def describe(self, point: DeliveryPoint, state: State, is_initial: bool) -> None:
        """Store what a file's row says of an undescribed meter. Refuse a row that contradicts a stored meter."""
        meter = self.on(state.date, is_initial)
        in_file: dict[str, Any] = {"multiplier": state.multiplier, "digits": state.digits}
        given = {name: value for name, value in in_file.items() if value is not None}
        is_new = meter.pk is None and bool(given or state.meter)
        if is_new:
            meter.point = point
            meter.multiplier = given.get("multiplier", Decimal(1))
            meter.digits = given.get("digits")
        if is_new or (state.meter and meter.number == UNNAMED):
            meter.number = state.meter or UNNAMED
            try:
                meter.full_clean()
            except ValidationError as error:
                raise Refusal("%(text)s", text=error.messages) from None
            meter.save()
        if any(getattr(meter, name) != value for name, value in given.items()):
            raise Refusal("The stored meter has another multiplier or other digits. Change them under “Meters”.")

    def check_state(self, day: date, is_initial: bool, register: str, value: Decimal) -> None:
        digits = self.on(day, is_initial).digits
        if digits and register != MAX_KW and value >= 10**digits:
            raise Refusal("%(value)s does not fit the meter's %(digits)s digits.", value=value, digits=digits)


def of_points(points: Iterable[DeliveryPoint]) -> Mapping[int, Meters]:
    found = defaultdict(list)
    for meter in Meter.objects.filter(point__in=list(points)):
        found[meter.point_id].append(meter)
    return defaultdict(Meters, {point_id: Meters(own) for point_id, own in found.items()})


@transaction.atomic
def exchange(new: Meter, states: Sequence[tuple[str, Decimal | None, Decimal | None]], kind: str) -> None:
    """Record an exchange of meters.

    `states` gives each register with its last state on the old meter, if that could be read, and its first on the new.
    """
    point = locked(DeliveryPoint, new.point_id)
    day = new.installed_date
    if point.meters.filter(installed_date=day).exists():
        raise Refusal("A meter was already installed on that day.")
    new.save()
    meters = Meters(point.meters.all())
    for estimate in point.readings.filter(date__gt=day, kind=Reading.Kind.ESTIMATED):
        if meters.on(estimate.date, estimate.is_initial).pk == new.pk:  # It went on from the old meter's states.
            estimate.delete()
    for register, *values in states:
        for is_initial, value in zip((False, True), values, strict=True):
            if value is not None:
                meters.check_state(day, is_initial, register, value)
                store_state(point, day, register, value, kind, is_initial=is_initial)


def store_state(
    point: DeliveryPoint,
    day: date,
    register: str,
    value: Decimal,
    kind: str,
    is_initial: bool = False,
    basis: object = None,
) -> Reading:
    key = {"point": point, "date": day, "register": register, "is_initial": is_initial}
    reading = Reading.objects.filter(**key).first() or Reading(**key)
    if reading.take(value, kind):
        reading.basis = basis
        reading.source = None
        reading.save()
    return reading
