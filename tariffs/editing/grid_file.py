"""The grid of rates as a spreadsheet, and back."""

from decimal import Decimal

from django.utils.translation import gettext

from common.messages import Message, Refusal
from common.tables.cells import fold
from common.tables.decoding import MEGABYTE
from common.tables.reader import Layout, Table
from common.tables.reader import Row as FileRow
from common.web.display import in_each_language, say, show
from common.web.downloads import as_xlsx
from tariffs.editing.grid import SPLITS, Cell, Column, Grid, Row, parse_rate
from tariffs.rating.tariff import Conditions
from tariffs.rating.vocabulary import Zone

MAX_BYTES = 2 * MEGABYTE


def _title(column: Column) -> str:
    return f"{say(column.charge.label)} [{say(column.unit.label)}]"


def _conditions(row: Row) -> str:
    return ", ".join(map(say, row.words))


def _table(grid: Grid, columns: list[Column], rows: list[Row]) -> list[list[object]]:
    """Return the header, and then the rows."""

    def value(cell: Cell) -> object:
        rate = grid.rates.get(cell)
        if not rate:
            return None
        return gettext("national") if rate.national else rate.value

    header: list[object] = [gettext("Group"), gettext("Zone and conditions"), *map(_title, columns)]
    return [header, *([row.group, _conditions(row), *(value(Cell(row, each)) for each in columns)] for row in rows)]


def export(grid: Grid) -> bytes:
    columns = grid.columns(with_usual=True)
    table = _table(grid, columns, grid.rows(with_empty=True))
    return as_xlsx(gettext("Rates"), table, [10, 36, *[18] * len(columns)], fixed_columns=2)


def as_text(grid: Grid) -> str:
    """Return the tariff's own rates with tabs between the cells, as a spreadsheet pastes them."""
    own = {cell.column for cell, rate in grid.rates.items() if not rate.national}
    table = _table(grid, [column for column in grid.columns() if column in own], grid.rows())
    return "\n".join("\t".join("" if cell is None else show(cell) for cell in row) for row in table)


def read(grid: Grid, name: str, content: bytes) -> tuple[dict[Cell, Decimal | None], list[Message]]:
    """Return the values of the cells that the file has, and warnings. An empty cell means no rate."""
    columns = {fold(column.key): column for column in grid.possible_columns}
    every_split = [f"{code}|{split}" for code in grid.tariff.offers for split in SPLITS]
    every_row = grid.rows(every_split, with_empty=True)
    rows = {(row.group.casefold(), fold(_conditions(row))): row for _ in in_each_language() for row in every_row}
    whole_day = {fold(name) for _ in in_each_language() for name in (say(Zone.ALL_DAY.label), gettext("always"))}
    rows |= {(code.casefold(), name): Row(code, Conditions()) for code in grid.tariff.offers for name in whole_day}
    titles = {key: [fold(_title(column)) for _ in in_each_language()] for key, column in columns.items()}
    where = {"group": ["grupa"], "conditions": [fold(gettext("Zone and conditions")) for _ in in_each_language()]}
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
