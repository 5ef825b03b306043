"""Reads a file of register readings, with the columns point, date, register and value."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from billing.accounts.imports import POINT_NAMES
from billing.metering.registers import parse_register
from common.messages import Message, Refusal
from common.tables.cells import parse_choice, parse_date, parse_decimal
from common.tables.reader import Layout, Table
from tariffs.rating.arithmetic import rounded

LAYOUT = Layout(
    required={
        "date": ("data", "data_odczytu", "dzien"),
        "register": ("rejestr", "strefa", "liczydlo", "zone"),
        "value": ("wartosc", "stan", "wskazanie", "odczyt", "stan_licznika"),
    },
    optional={
        "point": POINT_NAMES,
        "kind": ("rodzaj", "rodzaj_odczytu"),
        "meter": ("licznik", "nr_licznika", "numer_licznika"),
        "multiplier": ("mnozna",),
        "digits": ("cyfry", "liczba_cyfr"),
    },
)
LARGEST_STATE = Decimal(10**11 - 1)
_KINDS = {
    **dict.fromkeys(("physical", "fizyczny", "rzeczywisty"), "physical"),
    **dict.fromkeys(("remote", "zdalny"), "remote"),
    **dict.fromkeys(("customer", "odbiorcy", "klienta"), "customer"),
    **dict.fromkeys(("estimated", "szacowany", "szacunkowy"), "estimated"),
}


@dataclass(frozen=True)
class State:
    row: int
    point: str
    date: date
    register: str
    value: Decimal
    kind: str | None
    meter: str
    multiplier: Decimal | None
    digits: Decimal | None


def parse_state(text: str) -> Decimal:
    value = parse_decimal(text)
    if not 0 <= value <= LARGEST_STATE:
        raise Refusal("%(value)s is not between 0 and %(largest)s.", value=value, largest=LARGEST_STATE)
    return (
        Decimal(f"{value:f}") if value == rounded(value, 8) and len(value.as_tuple().digits) < 19 else rounded(value, 8)
    )


def read(table: Table) -> list[State]:
    states: dict[tuple[str, date, str, str], State] = {}
    for row in table:
        with table.checking():
            value = row.required("value", parse_state)
            table.note_number(row.number, "value", row.text("value"))
            state = State(
                row.number,
                row.text("point"),
                row.required("date", parse_date),
                row.required("register", parse_register),
                value,
                row.optional("kind", partial(parse_choice, names=_KINDS)),
                row.text("meter"),
                row.optional("multiplier", parse_decimal),
                row.optional("digits", parse_decimal),
            )
            first = states.setdefault((state.point, state.date, state.register, state.meter), state)
            if first.value != state.value:
                raise row.refusal("value", Message("Row %(row)s gives a different value for this.", row=first.row))
    return list(states.values())
