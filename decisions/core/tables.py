"""The one reader of tables (CSV or XLSX) that every import uses."""

import csv
import difflib
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import TypeVar

from decisions.core.cells import fold, parse_decimal
from decisions.core.decoding import MEGABYTE, check_size, decode
from decisions.core.messages import Message, Refusal

MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_PROBLEMS = 100
HEADER_WITHIN_ROWS = 30
_COULD_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_INVISIBLE = " \t\r\n\xa0\u202f\u200b\ufeff"

Value = TypeVar("Value")
Cells = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Layout:
    """A kind of file: its columns, each with the other (folded) names that it may carry."""

    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]

    @property
    def names(self) -> dict[str, str]:
        columns = {**self.required, **self.optional}
        return {name: key for key, others in columns.items() for name in (key, *others)}

    def likeness(self, header: Sequence[str]) -> int:
        names = self.names
        return len({names[name] for cell in header[:100] if (name := fold(cell[:100])) in names})


class CellRefusal(Refusal):
    """A refusal that already names its place."""


class Table:
    """Iterates over rows and gathers their problems, so that all are reported at once."""

    def __init__(self, name: str, content: bytes, layouts: Sequence[Layout]) -> None:
        check_size(name, len(content), MAX_BYTES)
        self.name = name
        self.columns: dict[str, int] = {}
        self.problems: list[Message] = []
        self.warnings: list[Message] = []
        self._decimal_marks: set[str] = set()
        self._doubtful_numbers: dict[str, tuple[int, str, str]] = {}
        self._is_workbook = content.startswith(b"PK\x03\x04")
        readings = _readings(name, content)
        candidates = [
            (layout.likeness(cells), number, cells, layout, read)
            for read in readings
            for number, cells in _head(read)
            for layout in layouts
        ]
        if not candidates:
            raise Refusal("%(file)s is empty, or is not a table.", file=name)
        likeness, self._header_row, self._header, self.layout, self._read = max(candidates, key=lambda c: c[0])
        if not likeness:
            expected = " / ".join(",".join(layout.required) for layout in layouts)
            raise Refusal("%(file)s has no header row. Expected columns: %(columns)s.", file=name, columns=expected)
        self.columns = self._find_columns()

    def _find_columns(self) -> dict[str, int]:
        names = self.layout.names
        columns: dict[str, int] = {}
        for index, title in enumerate(self._header):
            if not (name := fold(title)):
                continue
            if name in names and names[name] not in columns:
                columns[names[name]] = index
            elif name in names:
                self.complain(self._header_row, title, Message("This column appears twice."))
            elif close := difflib.get_close_matches(name, names, 1, cutoff=0.8):
                self.complain(self._header_row, title, Message("Unknown column. Is it “%(name)s”?", name=close[0]))
            else:
                self.warnings.append(
                    Message("%(file)s: the column “%(column)s” is not used.", file=self.name, column=title)
                )
        for key in self.layout.required:
            if key not in columns:
                self.complain(self._header_row, key, Message("This column is missing."))
        self.refuse_if_wrong()
        return columns

    def __iter__(self) -> Iterator["Row"]:
        width = max(index for index, title in enumerate(self._header) if title) + 1
        needed = max(self.columns[key] for key in self.layout.required) + 1
        found_a_row = False
        for number, cells in self._read():
            if number <= self._header_row or not any(cells) or cells == self._header:
                continue
            found_a_row = True
            if any(cells[width:]):
                cause = Message("More values than columns follow. Is a decimal comma or a quotation mark astray?")
                self.complain(number, self._header[width - 1], cause)
            elif len(cells) < needed and not self._is_workbook:  # A workbook leaves out empty cells.
                self.complain(number, self._header[len(cells)], Message("The row ends before this column."))
            else:
                yield Row(self, number, cells)
        if not found_a_row:
            raise Refusal("%(file)s has a header, but no rows.", file=self.name)
        for mark, (number, key, text) in self._doubtful_numbers.items():
            if self._decimal_marks - {mark}:
                cause = Message("“%(value)s” is ambiguous: the file mixes decimal commas and points.", value=text)
                self.complain(number, key, cause)

    def note_number(self, row: int, key: str, text: str) -> None:
        """Remembers decimal marks: 1,234 among numbers like 5.5 may be a thousand or one."""
        mark = "," if text.rfind(",") > text.rfind(".") else "."
        if mark in text:
            if _COULD_BE_THOUSANDS.fullmatch(text):
                self._doubtful_numbers.setdefault(mark, (row, key, text))
            else:
                self._decimal_marks.add(mark)

    def place(self, row: int, column: str, cause: Message) -> Message:
        title = self._header[self.columns[column]] if column in self.columns else column
        return Message(
            "%(file)s, row %(row)s, column %(column)s: %(cause)s", file=self.name, row=row, column=title, cause=cause
        )

    def complain(self, row: int, column: str, cause: Message) -> None:
        self._add_problems([self.place(row, column, cause)])

    def _add_problems(self, problems: Sequence[Message]) -> None:
        self.problems += problems
        if len(self.problems) >= MAX_PROBLEMS:
            raise Refusal.of([*self.problems, Message("Checking stopped after %(count)s errors.", count=MAX_PROBLEMS)])

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Gathers a row's refusal and goes on."""
        try:
            yield
        except CellRefusal as refusal:
            self._add_problems(refusal.messages)

    def refuse_if_wrong(self) -> None:
        if self.problems:
            raise Refusal.of(self.problems)


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    cells: list[str]

    def text(self, key: str) -> str:
        index = self.table.columns.get(key)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def required(self, key: str, parse: Callable[[str], Value]) -> Value:
        if not (text := self.text(key)):
            raise self.refusal(key, Message("A value is required."))
        try:
            return parse(text)
        except Refusal as refusal:
            raise self.refusal(key, *refusal.messages) from None

    def optional(self, key: str, parse: Callable[[str], Value]) -> Value | None:
        return self.required(key, parse) if self.text(key) else None

    def decimal(self, key: str) -> Decimal:
        number = self.required(key, parse_decimal)
        self.table.note_number(self.number, key, self.text(key))
        return number

    def refusal(self, key: str, *causes: Message) -> CellRefusal:
        return CellRefusal.of(self.table.place(self.number, key, cause) for cause in causes)


def _head(read: Callable[[], Cells]) -> Cells:
    try:
        yield from ((number, cells) for number, cells in islice(read(), HEADER_WITHIN_ROWS) if any(cells))
    except Refusal:
        return  # The wrong separator trips over quotes; with the right one, the full reading reports it.


def _readings(name: str, content: bytes) -> list[Callable[[], Cells]]:
    """The ways in which the file might be read; the one that shows a known header wins."""
    if content.startswith(b"PK\x03\x04"):
        return [sheet.__iter__ for sheet in _sheets(name, content)]
    text = decode(name, content)
    return [lambda separator=separator: _csv_cells(name, text, separator) for separator in ",;\t|"]  # type: ignore[misc]


def _csv_cells(name: str, text: str, separator: str) -> Cells:
    lines = (line.group() for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    # Strict reading catches a quote that is never closed, but would also refuse spaces after a closing one.
    padding = re.compile(f'" +(?=[{re.escape(separator)}\r\n]|$)')
    tidy_lines = (padding.sub('"', line) if '" ' in line and '"" ' not in line else line for line in lines)
    reader = csv.reader(tidy_lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, [cell.strip(_INVISIBLE) for cell in cells]
    except csv.Error:
        raise Refusal(
            "%(file)s, row %(row)s: a quotation mark is astray, or a value is too long.", file=name, row=number + 1
        ) from None


def _sheets(name: str, content: bytes) -> list[list[tuple[int, list[str]]]]:
    import openpyxl  # Slow to import, and most files are CSV.

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
        check_size(name, unpacked, MAX_UNPACKED_BYTES)
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs declare a wrong size.
        return [
            [(number, list(map(_cell_text, row))) for number, row in enumerate(sheet.values, start=1)]
            for sheet in sheets
        ]
    except Refusal:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise.
        raise Refusal("%(file)s is damaged, or is not an XLSX workbook.", file=name) from None


def _cell_text(value: object) -> str:
    match value:
        case None:
            return ""
        case float():
            return f"{value:.15g}"  # What the spreadsheet shows, without binary noise.
        case datetime():
            return value.isoformat(" ", "seconds")
    return str(value).strip(_INVISIBLE)
