"""The grid of rates as a spreadsheet, and back."""

from collections.abc import Iterator
from decimal import Decimal

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext

from common.messages import Message, Refusal
from common.tables.cells import fold
from common.tables.decoding import MEGABYTE
from common.tables.reader import Layout, Table
from common.tables.reader import Row as FileRow
from common.web.display import say
from common.web.downloads import as_xlsx
from tariffs.editing.grid import SPLITS, Cell, Column, Grid, Row, parse_rate

MAX_BYTES = 2 * MEGABYTE


def _title(column: Column) -> str:
    return f"{say(column.charge.label)} [{say(column.unit.label)}]"


def _conditions(row: Row) -> str:
    return ", ".join(map(say, row.words))


def export(grid: Grid) -> bytes:
    columns = grid.columns(with_usual=True)

    def value(cell: Cell) -> object:
        rate = grid.rates.get(cell)
        if not rate:
            return None
        return gettext("national") if rate.national else rate.value

    rows = [
        [row.group, _conditions(row), *(value(Cell(row, column)) for column in columns)]
        for row in grid.rows(with_empty=True)
    ]
    header = [gettext("Group"), gettext("Zone and conditions"), *map(_title, columns)]
    return as_xlsx(gettext("Rates"), [header, *rows], [10, 36, *[18] * len(columns)], fixed_columns=2)


def _in_each_language() -> Iterator[None]:
    """Yield once for each of the site's languages, with that language active."""
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            yield


def read(grid: Grid, name: str, content: bytes) -> tuple[dict[Cell, Decimal | None], list[Message]]:
    """Return the values of the cells that the file has, and warnings. An empty cell means no rate."""
    columns = {fold(column.key): column for column in grid.possible_columns}
    every_split = [f"{code}|{split}" for code in grid.tariff.offers for split in SPLITS]
    every_row = grid.rows(every_split, with_empty=True)
    rows = {(row.group.casefold(), fold(_conditions(row))): row for _ in _in_each_language() for row in every_row}
    titles = {key: [fold(_title(column)) for _ in _in_each_language()] for key, column in columns.items()}
    where = {"group": ["grupa"], "conditions": [fold(gettext("Zone and conditions")) for _ in _in_each_language()]}
    shown = {"group": gettext("Group"), "conditions": gettext("Zone and conditions")}
    shown |= {key: _title(column) for key, column in columns.items()}
    table = Table(name, content, [Layout(where, titles, titles=shown)])
    values: dict[Cell, Decimal | None] = {}
    seen: set[Row] = set()
    for line in table:
        with table.checking():
            code = line.required("group", str).casefold()
            if not any(code == group for group, _ in rows):
                raise line.refusal("group", Message("The tariff has no such group. Add it first."))
            row = rows.get((code, fold(line.text("conditions"))))
            if row is None:
                raise line.refusal("conditions", Message("The group has no such zone or conditions."))
            if row in seen:
                raise line.refusal("conditions", Message("This row appears twice."))
            seen.add(row)
            for key in table.columns.keys() & columns.keys():
                with table.checking():
                    cell = Cell(row, columns[key])
                    values[cell] = _value(grid, cell, line, key)
    table.refuse_if_wrong()
    if not values:
        raise Refusal("%(file)s has no column of rates. Start from the grid's own export.", file=name)
    return values, table.warnings


def _value(grid: Grid, cell: Cell, line: FileRow, key: str) -> Decimal | None:
    old = grid.rates.get(cell)
    if old and old.national:
        if any(character.isdigit() for character in line.text(key)):
            raise line.refusal(key, Message("This follows a national rate. Change that on the rate's own page."))
        return None
    value = line.optional(key, parse_rate)
    if value is None:
        return None
    line.table.note_number(line.number, key, line.text(key))
    if not cell.can_be_priced:
        raise line.refusal(key, Message("“%(charge)s” does not depend on the zone.", charge=cell.column.charge.label))
    if not old or old.value is None:
        return value
    # A spreadsheet drops trailing zeros, so the value gets at least the old rate's places: 0.14 after 0.130 is 0.140.
    if value == old.value:
        return old.value
    return value + old.value * 0
