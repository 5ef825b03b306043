"""Dated events and statements at a point that change its bill."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from pydantic import Field, model_validator

from common.messages import Message, Refusal, translatable
from common.period import DAY, Period
from common.validation import Day, PositiveFigure, Quantity, Strict
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.schedules import parse_hours
from tariffs.rating.vocabulary import Term


class CircumstanceKind(Term):
    OPERATOR_ORDER = "operator_order", translatable("an order of the system operator")
    NETWORK_FAULT = "network_fault", translatable("a fault in the network moved load to this point")
    PEAK_METER_FAULT = "peak_meter_fault", translatable("the customer's peak meter is faulty")
    END_USERS = "end_users", translatable("a statement of the end users' energy")


_FIELDS_NEEDED = {
    CircumstanceKind.OPERATOR_ORDER: {"last"},
    CircumstanceKind.NETWORK_FAULT: {"last", "power_kw"},
    CircumstanceKind.PEAK_METER_FAULT: {"power_kw"},
    CircumstanceKind.END_USERS: {"last", "kwh"},
}
_FIELD_NAMES = {
    "last": translatable("last day"),
    "hours": translatable("hours"),
    "power_kw": translatable("power (kW)"),
    "kwh": translatable("energy (kWh)"),
}
WAIVERS = (CircumstanceKind.OPERATOR_ORDER, CircumstanceKind.NETWORK_FAULT)


class Circumstance(Strict):
    kind: CircumstanceKind
    first: Day = Field(alias="from")
    last: Day | None = Field(None, alias="to")
    hours: str | None = None  # Of each of its days. None: all day.
    power_kw: PositiveFigure | None = None  # The power allowed during a network fault, or the connection power.
    kwh: Quantity | None = None

    @property
    def days(self) -> Period:
        return Period.open_ended(self.first, self.last)

    @model_validator(mode="after")
    def _check(self) -> "Circumstance":
        try:
            self._check_fields()
        except Refusal as refusal:
            raise ValueError(refusal) from None
        return self

    def _check_fields(self) -> None:
        needed = _FIELDS_NEEDED[self.kind]
        allowed = {*needed, "last", "hours"} if self.kind in WAIVERS else {*needed, "last"}
        for name, words in _FIELD_NAMES.items():
            value: Decimal | str | None = getattr(self, name)
            if value is None and name in needed:
                raise Refusal("This kind of circumstance needs: %(field)s.", field=Message(words))
            if value is not None and name not in allowed:
                raise Refusal("For this kind of circumstance, leave empty: %(field)s.", field=Message(words))
        if self.last and self.last < self.first:
            raise Refusal("The period ends on %(last)s, before it starts.", last=self.last)
        if self.hours:
            parse_hours(self.hours)


def during(circumstances: Iterable[Circumstance], days: Period, *kinds: CircumstanceKind) -> list[Circumstance]:
    """Return those of these kinds that touch the days."""
    return [each for each in circumstances if each.kind in kinds and each.days.overlap(days)]


def end_users_kwh(circumstances: Iterable[Circumstance], days: Period) -> Decimal:
    """Return the whole kWh that the customer has stated for these days. A statement is shared evenly by its days."""
    statements = during(circumstances, days, CircumstanceKind.END_USERS)
    unstated = days.without(each.days for each in statements)
    if unstated:
        raise Refusal(
            "The end users' energy of %(first)s – %(last)s is not stated. Enter it in the contract's circumstances.",
            first=unstated[0].first,
            last=unstated[0].last,
        )
    if sum((each.days.overlap(days) or days).days for each in statements) > days.days:
        raise Refusal("Two statements of the end users' energy cover the same day.")
    return sum((_stated_until(each, days.last) - _stated_until(each, days.first - DAY) for each in statements), ZERO)


def _stated_until(statement: Circumstance, day: date) -> Decimal:
    whole = statement.days.days
    passed = min(max((day - statement.first).days + 1, 0), whole)
    return rounded(Fraction(statement.kwh or 0) * passed / whole)
