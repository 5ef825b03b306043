"""The kinds of charge, and the functions that settle them. Each file in `charges/` adds its own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, Self

from pydantic_core import core_schema

from common.messages import Message, Refusal
from tariffs.rating.vocabulary import National, RateUnit, Service

if TYPE_CHECKING:
    from tariffs.rating.bill import Window
    from tariffs.rating.lines import Line
    from tariffs.rating.quantities.usage import Quantity
    from tariffs.rating.segments import Segment

_CHARGES: dict[str, "Charge"] = {}


class Charge(str):
    """A kind of invoice line. It equals its key, and making one registers it."""

    def __new__(cls, key: str, *_: Any, **__: Any) -> Self:
        return super().__new__(cls, key)

    def __init__(
        self,
        key: str,
        words: str,
        *,
        order: int,
        meaning: str = "",
        service: Service | None = Service.DISTRIBUTION,
        rate_units: Sequence[RateUnit] = (),
        national: Sequence[National] = (),
        is_required: bool = False,
        is_zoned: bool = False,
        is_paid_by_deposit: bool = False,
        is_recurring: bool = True,
    ) -> None:
        if key in _CHARGES:
            raise ValueError(f"Two kinds of charge have the key {key!r}.")
        self.value = key
        self.words = words
        self.order = order  # Its place among an invoice's lines.
        self.meaning = meaning  # What it is for, in a sentence that the portal shows.
        self.service = service  # None: the tariff says whose it is.
        self.rate_units = tuple(rate_units)  # Empty: it follows from a rule, and has no rates.
        self.national = tuple(national)  # The national rates that it may follow instead of a value.
        self.is_required = is_required  # Every priced group of its service needs a rate for it.
        self.is_zoned = is_zoned  # It has a line for each zone, even where they all have one rate.
        self.is_paid_by_deposit = is_paid_by_deposit
        self.is_recurring = is_recurring  # False for one-off items and forecasts, which `price` never makes.
        _CHARGES[key] = self

    @property
    def label(self) -> Message:
        return Message(self.words)

    def __reduce__(self) -> tuple[Any, ...]:
        return charge_named, (self.value,)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(
            _parse_charge, core_schema.str_schema(), serialization=core_schema.to_string_ser_schema()
        )


def _parse_charge(key: str) -> Charge:
    if key not in _CHARGES:
        raise ValueError(Refusal("“%(value)s” is not one of: %(allowed)s.", value=key[:60], allowed=rated_charges()))
    return _CHARGES[key]


def charge_named(key: str) -> Charge:
    return _CHARGES[key]


def all_charges() -> list[Charge]:
    """Return every kind of charge, in the order of an invoice's lines."""
    return sorted(_CHARGES.values(), key=lambda charge: charge.order)


def rated_charges() -> list[Charge]:
    """Return the kinds of charge for which a tariff gives rates."""
    return [charge for charge in all_charges() if charge.rate_units]


class Scope(Enum):
    """What a charge is settled over. Its function is called once for each."""

    DAY = auto()  # Once for each segment, since all of its days are alike. Lines of one price are then joined.
    MONTH = auto()  # Once for each calendar month of the period. Lines of one price are then joined.
    PERIOD = auto()
    POINTS = auto()  # Once for the period, with the customer's other points in `window.other_points`.


Settle = Callable[["Window"], Iterable["Line | Message"]]
Needs = Callable[["Segment"], Iterable["Quantity"]]


@dataclass(frozen=True)
class Settler:
    charges: tuple[Charge, ...]
    scope: Scope
    needs: Needs | None
    settle: Settle


SETTLERS: list[Settler] = []


def settles(*charges: Charge, over: Scope, needs: Needs | None = None) -> Callable[[Settle], Settle]:
    """Register a function that yields these charges' lines, and any notes for the invoice.

    `needs` names what must be metered on a segment's days besides active energy. The reading round asks for it.
    """

    def register(settle: Settle) -> Settle:
        SETTLERS.append(Settler(charges, over, needs, settle))
        return settle

    return register


def quantities_needed(segment: "Segment") -> set["Quantity"]:
    return {quantity for settler in SETTLERS if settler.needs for quantity in settler.needs(segment)}


def check_all_settled() -> None:
    """Refuse to start with a charge that staff could enter but no invoice would show."""
    settled = {charge for settler in SETTLERS for charge in settler.charges}
    forgotten = [charge for charge in all_charges() if charge.is_recurring and charge not in settled]
    if forgotten:
        raise RuntimeError(f"No function settles these charges: {', '.join(forgotten)}.")
