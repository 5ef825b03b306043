"""A version's rates as one table: a row for each group and condition, a column for each charge and unit."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from django.db import transaction

from common.messages import Message, Refusal, located
from common.tables.cells import parse_decimal
from common.web.locks import locked
from decisions.audit import revisions
from tariffs import models, storage
from tariffs.editing import versions
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.network_fixed import NETWORK_FIXED
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE
from tariffs.rating.charges.subscription import SUBSCRIPTION
from tariffs.rating.completeness import rate_problem
from tariffs.rating.registry import Charge, rated_charges
from tariffs.rating.schedules import parse_months
from tariffs.rating.tariff import Conditions, Offer, Rate, Tariff, in_words
from tariffs.rating.vocabulary import PriceSet, RateUnit, Season, Utilisation, Zone

# How a group's rows can be split, each into all its values.
SPLITS: dict[str, tuple[object, ...]] = {
    "season": tuple(Season),
    "phases": (1, 3),
    "price_set": tuple(PriceSet),
    "remote": (False, True),
    "utilisation": tuple(Utilisation),
    "prepaid": (True,),
}
TYPED_SPLITS = ("area", "months", "billing_months")  # Staff type the values of these.
_USUAL = [ENERGY, NETWORK_VARIABLE, NETWORK_FIXED, SUBSCRIPTION]
_USUAL_CONDITIONS = Conditions._fields.index("area")
_LARGEST = 10**7
_PLACES = 8


class Column(NamedTuple):
    charge: Charge
    unit: RateUnit

    @property
    def key(self) -> str:
        return f"{self.charge}|{self.unit}"


class Row(NamedTuple):
    group: str
    conditions: Conditions

    @property
    def key(self) -> str:
        """The form's fields are named by it. The rare conditions at the end are left out while none is set."""
        is_rare = self.conditions[_USUAL_CONDITIONS:] != Conditions()[_USUAL_CONDITIONS:]
        conditions = self.conditions if is_rare else self.conditions[:_USUAL_CONDITIONS]
        return "|".join([self.group, *("" if each is None else str(each) for each in conditions)])

    @property
    def words(self) -> list[Message]:
        return in_words(self.conditions._asdict())


class Cell(NamedTuple):
    row: Row
    column: Column

    @property
    def key(self) -> str:
        return f"{self.row.key}|{self.column.key}"

    def rate(self, value: Decimal, clause: str = "") -> Rate:
        return Rate(**self.row.conditions._asdict(), **self.column._asdict(), value=value, clause=clause)

    @property
    def can_be_priced(self) -> bool:
        return rate_problem(self.rate(Decimal(1))) is None

    @property
    def place(self) -> list[object]:
        return [self.row.group, self.column.charge.label, *self.row.words]


def parse_rate(text: str) -> Decimal | None:
    text = text.strip().removesuffix("zł").strip()
    if text in ("", "-", "–", "—", "x", "X"):
        return None
    value = Decimal(f"{parse_decimal(text):f}")
    if not 0 <= value < _LARGEST or -int(value.as_tuple().exponent) > _PLACES:
        raise Refusal("“%(value)s” cannot be a rate: it is negative, too large or too finely divided.", value=text[:60])
    return abs(value)


@dataclass
class Grid:
    tariff: Tariff

    def __post_init__(self) -> None:
        self.rates = {
            Cell(Row(group.code, rate.conditions), Column(rate.charge, rate.unit)): rate
            for group in self.tariff.groups
            for rate in group.rates
        }

    @property
    def possible_columns(self) -> list[Column]:
        used = {cell.column.charge for cell in self.rates}
        return [
            Column(charge, unit)
            for charge in rated_charges()
            if charge in used or self.tariff.service_of(charge) in self.tariff.services.each
            for unit in charge.rate_units
        ]

    def columns(self, added: Collection[str] = (), with_usual: bool = False) -> list[Column]:
        """Return the columns in use and those whose keys are in `added`.

        `with_usual` also offers empty columns for the charges that most tariffs have.
        """
        used = {cell.column for cell in self.rates}
        lacking = set(_USUAL) if with_usual else set()
        if all(group.rates for group in self.tariff.groups):
            lacking -= {column.charge for column in used}
        wanted = [
            column
            for column in self.possible_columns
            if column in used or column.key in added or (column.charge in lacking and _is_everyday(column.unit))
        ]
        only_national = used - {cell.column for cell, rate in self.rates.items() if not rate.national}
        return sorted(wanted, key=lambda column: column in only_national)

    def rows(self, splits: Collection[str] = (), with_empty: bool = False) -> list[Row]:
        """Return the rows in use.

        `with_empty` adds a row for every zone, and those that `splits` asks for with keys such as “C11|season”
        or “C21|area|north”.
        """
        return [row for offer in self.tariff.offers.values() for row in self._rows_of(offer, splits, with_empty)]

    def _rows_of(self, offer: Offer, splits: Collection[str], with_empty: bool) -> Iterator[Row]:
        code = offer.group.code
        found = {rate.conditions for rate in offer.group.rates}
        if with_empty:
            zones = [None, *(zone for zone in offer.zones if zone is not Zone.ALL_DAY)]
            found |= {Conditions(zone) for zone in zones}
            for (name, value), zone in product(_split_values(code, splits), zones):
                found.add(Conditions(zone)._replace(**{name: value}))
        return (Row(code, each) for each in sorted(found or [Conditions()], key=_row_order))

    def usual_clause(self, charge: Charge, group: str | None = None) -> str:
        clauses = Counter(
            rate.clause
            for cell, rate in self.rates.items()
            if rate.charge is charge and group in (None, cell.row.group)
        )
        return max(clauses, key=clauses.__getitem__, default="")

    def changes(self, values: Mapping[Cell, Decimal | None]) -> dict[Cell, Decimal | None]:
        """Return the values that differ from the stored ones, leaving out cells that follow a national rate.

        Digits count: 0.130 differs from 0.13.
        """
        changed = {}
        for cell, value in values.items():
            rate = self.rates.get(cell)
            if rate and rate.national:
                continue
            stored = rate.value if rate else None
            if str(value) != str(stored):
                changed[cell] = value
        return changed


def typed_value(name: str, text: str) -> Any:
    """Return an area, a list of months or a billing period's length, as a rate's condition holds it."""
    text = " ".join(text.split())
    if name == "billing_months":
        if text not in map(str, range(1, 13)):
            raise Refusal("“%(value)s” is not a number of months from 1 to 12.", value=text[:60])
        return int(text)
    if name == "months":
        parse_months(text)
    if not 0 < len(text) <= (models.Rate._meta.get_field(name).max_length or 0) or "\0" in text:  # type: ignore[union-attr]
        raise Refusal("“%(value)s” is empty or too long.", value=text[:60])
    return text


def _split_values(code: str, splits: Collection[str]) -> Iterator[tuple[str, Any]]:
    for split in splits:
        group, _, rest = split.partition("|")
        name, _, text = rest.partition("|")
        if group == code and name in SPLITS:
            yield from ((name, value) for value in SPLITS[name])
        elif group == code and name in TYPED_SPLITS:
            with suppress(Refusal):  # The page has said what is wrong with it.
                yield name, typed_value(name, text)


def _is_everyday(unit: RateUnit) -> bool:
    return not unit.is_mega and unit is not RateUnit.PER_INVOICE


def _row_order(conditions: Conditions) -> tuple[object, ...]:
    zone, *others = conditions
    zone_order = -1 if zone is None else list(Zone).index(zone)
    return [(each is not None, each or 0) for each in others], zone_order


@transaction.atomic
def save(
    version: models.Tariff,
    seen: str,
    values: Mapping[Cell, Decimal | None],
    clauses: Mapping[Column, str],
    priced: Collection[str],
) -> int:
    """Store the grid, and return how many rates and groups changed.

    `clauses` are for new rates. A group that gets its first rates becomes priced.
    """
    version = locked(models.Tariff, version.pk)
    revisions.check(version, seen, depth=2)
    grid = Grid(storage.read(version))
    changes = grid.changes(values)
    groups = {group.code: group for group in version.groups.all()}
    newly_priced = {cell.row.group for cell in changes if not grid.tariff.offers[cell.row.group].group.rates}
    toggled = [group for code, group in groups.items() if group.priced != (code in priced or code in newly_priced)]
    if changes or toggled:
        versions.open_for_editing(version)
    stored = models.Rate.objects.filter(group__tariff=version).select_related("group__tariff__decision").in_bulk()
    faults: list[Message] = []
    for cell, value in changes.items():
        old = grid.rates.get(cell)
        try:
            if old and value is None:
                stored[old.id].delete()
            elif old:
                stored[old.id].value = value
                stored[old.id].save()
            elif value is not None:
                clause = grid.usual_clause(cell.column.charge, cell.row.group) or clauses.get(cell.column, "")
                _add(groups[cell.row.group], cell, cell.rate(value, clause))
        except Refusal as refusal:
            faults += refusal.messages
    if faults:
        raise Refusal.of(_without_repeats(faults))
    for group in toggled:
        group.priced = not group.priced
        group.save()
    return len(changes) + len(toggled)


def _add(group: models.Group, cell: Cell, rate: Rate) -> None:
    if not rate.clause:
        raise Refusal("Give the clause for “%(charge)s”, under the column's heading.", charge=rate.charge.label)
    if problem := rate_problem(rate):
        raise Refusal.of([located(cell.place, problem)])
    storage.fill(models.Rate(group=group), rate, group.code)


def _without_repeats(messages: Iterable[Message]) -> list[Message]:
    return list({str(message): message for message in messages}.values())
