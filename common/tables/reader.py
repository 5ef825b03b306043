"""The one reader of tables (CSV or XLSX) that every import uses."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from common.messages import Message, Refusal
from common.tables.cells import fold, parse_decimal
from common.tables.decoding import MEGABYTE, Content, as_file, check_size, chunks, size_of
from common.tables.sheets import Sheet, SplitBatch, sheets_of, tidy

MAX_BYTES = 2000 * MEGABYTE
MAX_PROBLEMS = 5000
HEADER_WITHIN_ROWS = 30
MOST_COLUMNS = 200
_COULD_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")

Value = TypeVar("Value")


def folded(header: Sequence[str]) -> tuple[str, ...]:
    names = [fold(tidy(cell)[:200]) for cell in header[:MOST_COLUMNS]]
    while names and not names[-1]:
        names.pop()
    return tuple(names)


class Likeness(NamedTuple):
    """How well a row fits a layout as its header. The greatest fits best."""

    has_required_columns: bool
    is_mapped: bool
    columns_found: int


@dataclass(frozen=True)
class Layout:
    """A kind of file: its columns, each with the other (folded) names that it may carry."""

    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]
    ignored: Sequence[str] = ()
    titles: Mapping[str, str] = field(default_factory=dict)  # For messages, where a key is not the column's name.
    unnamed: str = ""  # The key of a column that may have no name, if it stands just before the named ones.
    most_rows: int = 250_000
    # A layout that a person mapped finds its columns by position, and fits only a file with exactly this header.
    header: tuple[str, ...] = ()
    places: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def names(self) -> dict[str, str]:
        columns = {**self.required, **self.optional}
        return {name: key for key, others in columns.items() for name in (key, *others)}

    def find(self, header: tuple[str, ...]) -> dict[str, int]:
        """Return the position of each of this layout's columns that the folded header has."""
        if self.header:
            return dict(self.places) if header == self.header else {}
        found = {self.names[name]: index for index, name in reversed(list(enumerate(header))) if name in self.names}
        if self.unnamed and self.unnamed not in found:
            first = min(found.values(), default=0)
            if first > 0 and not header[first - 1]:
                found[self.unnamed] = first - 1
        return found

    def likeness(self, header: tuple[str, ...]) -> Likeness:
        found = self.find(header)
        return Likeness(found.keys() >= self.required.keys(), bool(found and self.header), len(found))

    def title_of(self, key: str) -> str:
        return self.titles.get(key, key)


class CellRefusal(Refusal):
    """A refusal that already names its place."""


class UnknownLayout(Refusal):
    pass


@dataclass(frozen=True)
class Columns:
    """A batch of rows, for readers that must be fast. Its cells are not tidied."""

    places: Mapping[str, int]
    numbers: Sequence[int]
    cells: Sequence[Sequence[str]]

    def texts(self, key: str) -> Sequence[str]:
        return self.cells[self.places[key]]


class _Candidate(NamedTuple):
    """A row that may be the header, with a layout that it may belong to."""

    likeness: Likeness
    row_number: int
    cells: list[str]
    layout: Layout
    sheet: Sheet


def _header_candidates(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Iterator[_Candidate]:
    for sheet in sheets:
        for number, cells in sheet.head(HEADER_WITHIN_ROWS):
            header = folded(cells)
            for layout in layouts:
                yield _Candidate(layout.likeness(header), number, cells, layout, sheet)


class Table:
    """Iterates over rows and gathers their problems, so that all are reported at once."""

    def __init__(self, name: str, content: Content, layouts: Sequence[Layout], drop_nulls: bool = False) -> None:
        self.name = name
        self.file = as_file(content)
        check_size(name, size_of(self.file), MAX_BYTES)
        self.columns: dict[str, int] = {}
        self.problems: list[Message] = []
        self.warnings: list[Message] = []
        self._first_numbers: dict[
            str, tuple[int, str, str]
        ] = {}  # The first number of each kind: row, column and text.
        candidates = list(_header_candidates(sheets_of(name, self.file, drop_nulls), layouts))
        if not candidates:
            raise Refusal("%(file)s is empty, or is not a table.", file=name)
        best = max(candidates, key=lambda candidate: candidate.likeness)
        self.layout = best.layout
        self._sheet = best.sheet
        self._header_row = best.row_number
        self._raw_header = best.cells
        if not best.likeness.columns_found:
            known = (",".join(map(layout.title_of, layout.required)) for layout in layouts if not layout.header)
            expected = " / ".join(list(known)[:2])
            raise UnknownLayout.of(
                [Message("%(file)s has no header row. Expected columns: %(columns)s.", file=name, columns=expected)]
            )
        on_other_sheets = (each for each in candidates if each.sheet is not self._sheet)
        if self._sheet.is_workbook and any(each.likeness.has_required_columns for each in on_other_sheets):
            raise Refusal("%(file)s has more than one sheet of data. Put them on one, or in separate files.", file=name)
        self._header = list(map(tidy, self._raw_header))
        self._find_columns()
        titled = [index for index, title in enumerate(self._header) if title]
        self._width = max([*self.columns.values(), *titled]) + 1
        if not self._sheet.is_workbook and size_of(self.file) > self.layout.most_rows:
            self._check_length(sum(chunk.count(b"\n") for chunk in chunks(self.file)))

    def _check_length(self, rows: int) -> None:
        if rows - self._header_row > self.layout.most_rows:
            raise Refusal(
                "%(file)s has more than the limit of %(limit)s rows.", file=self.name, limit=self.layout.most_rows
            )

    def _find_columns(self) -> None:
        layout = self.layout
        header = folded(self._header)
        columns = layout.find(header)
        if not layout.header:  # In a mapped layout, a person has already chosen what to leave out.
            self._check_other_columns(header, columns)
        for key in layout.required:
            if key not in columns:
                self.complain(self._header_row, layout.title_of(key), Message("This column is missing."))
        if self.problems:
            raise UnknownLayout.of(self.problems)
        self.columns = columns

    def _check_other_columns(self, header: tuple[str, ...], columns: Mapping[str, int]) -> None:
        """Complain of repeated and misspelt columns, and warn of any others that the layout does not use."""
        layout = self.layout
        for index, (name, title) in enumerate(zip(header, self._header, strict=False)):
            if not name or index in columns.values() or name in layout.ignored:
                continue
            if name in layout.names:
                self.complain(self._header_row, title, Message("This column appears twice."))
            elif close := difflib.get_close_matches(name, layout.names, 1, cutoff=0.8):
                meant = layout.titles.get(layout.names[close[0]], close[0])
                self.complain(self._header_row, title, Message("Unknown column. Is it “%(name)s”?", name=meant))
            else:
                self.warnings.append(
                    Message("%(file)s: the column “%(column)s” is not used.", file=self.name, column=title)
                )

    def _sound_rows(self, first: int, rows: Sequence[Sequence[str]]) -> Iterator[tuple[int, list[str]]]:
        """Yield the number and tidied cells of each row of data, and complain of those too long or too short."""
        width = self._width
        needed = max(self.columns[key] for key in self.layout.required) + 1
        self._check_length(first + len(rows) - 1)
        for number, raw in enumerate(rows, start=first):
            if number <= self._header_row:
                continue
            cells = list(map(tidy, raw))
            if not any(cells) or cells == self._header:
                continue
            if any(cells[width:]):
                cause = Message("More values than columns follow. Is a decimal comma or a quotation mark astray?")
                self.complain(number, self._header[width - 1], cause)
            elif len(cells) < needed and not self._sheet.is_workbook:  # A workbook leaves out empty cells.
                self.complain(number, self._header[len(cells)], Message("The row ends before this column."))
            else:
                yield number, (cells + [""] * width)[:width]

    def __iter__(self) -> Iterator["Row"]:
        found_a_row = False
        for batch in self._sheet.batches():
            for number, cells in self._sound_rows(*batch):
                found_a_row = True
                yield Row(self, number, cells)
        self._finish(found_a_row)

    def by_columns(self) -> Iterator[Columns]:
        """Yield the rows in batches of columns, which is faster than iterating over them."""
        found_a_row = False
        for batch in self._sheet.split_batches():
            if isinstance(batch, SplitBatch):
                columns = self._if_regular(batch)
                if columns is None:
                    columns = self._row_by_row(batch.first, list(zip(*batch.columns, strict=True)))
            else:
                first, rows = batch
                is_even = len(set(map(len, rows))) == 1
                columns = self._if_regular(SplitBatch(first, list(zip(*rows, strict=True)))) if is_even else None
                if columns is None:
                    columns = self._row_by_row(first, rows)
            if columns.numbers:
                found_a_row = True
                yield columns
        self._finish(found_a_row)

    def _if_regular(self, batch: SplitBatch) -> Columns | None:
        """Return the batch as it stands, or None if some of its rows may have to be skipped or refused."""
        cells = batch.columns
        key = self.columns[next(iter(self.layout.required))]
        if batch.first <= self._header_row or len(cells) < self._width or any(map(any, cells[self._width :])):
            return None
        # An empty row or a repeated header shows in the column of dates.
        if not all(map(str.strip, cells[key])) or self._raw_header[key] in cells[key]:
            return None
        self._check_length(batch.first + len(cells[key]) - 1)
        return Columns(self.columns, range(batch.first, batch.first + len(cells[key])), cells)

    def _row_by_row(self, first: int, rows: Sequence[Sequence[str]]) -> Columns:
        sound = dict(self._sound_rows(first, rows))
        return Columns(self.columns, list(sound), list(zip(*sound.values(), strict=True)))

    def _finish(self, found_a_row: bool) -> None:
        """Make the checks that need the whole file: that it has rows, and that its decimal marks agree."""
        if not (found_a_row or self.problems):
            raise Refusal("%(file)s has a header, but no rows.", file=self.name)
        for mark, other in (",.", ".,"):
            doubtful = self._first_numbers.get(f"{mark}?")
            if doubtful and other in self._first_numbers:
                number, key, text = doubtful
                cause = Message("“%(value)s” is ambiguous: the file mixes decimal commas and points.", value=text)
                self.complain(number, key, cause)

    @staticmethod
    def kind_of_number(text: str) -> str:
        """Return the number's decimal mark, followed by “?” if that mark could also be grouping thousands."""
        mark = "," if text.rfind(",") > text.rfind(".") else "."
        return f"{mark}?" if _COULD_BE_THOUSANDS.fullmatch(text) else mark

    def note_number(self, row: int, key: str, text: str) -> None:
        """Remember the number's decimal mark: among numbers like 5.5, 1,234 may mean a thousand or one."""
        if "," in text or "." in text:
            self._first_numbers.setdefault(self.kind_of_number(text), (row, key, text))

    def place(self, row: int, column: str, cause: Message) -> Message:
        title: str | int = column
        if column in self.columns:
            index = self.columns[column]
            title = self._header[index] or index + 1
        return Message(
            "%(file)s, row %(row)s, column %(column)s: %(cause)s", file=self.name, row=row, column=title, cause=cause
        )

    def complain(self, row: int, column: str, cause: Message) -> None:
        self.add_problems([self.place(row, column, cause)])

    def add_problems(self, problems: Sequence[Message]) -> None:
        self.problems += problems
        if len(self.problems) >= MAX_PROBLEMS:
            raise Refusal.of(
                [*self._in_order(), Message("Checking stopped after %(count)s errors.", count=MAX_PROBLEMS)]
            )

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Record a cell's refusal that is raised in this block as a problem, so that checking can go on."""
        try:
            yield
        except CellRefusal as refusal:
            self.add_problems(refusal.messages)

    def _in_order(self) -> list[Message]:
        once_each = {str(problem): problem for problem in self.problems}.values()
        return sorted(once_each, key=lambda problem: int(str(problem.values.get("row", 0))))

    def refuse_if_wrong(self) -> None:
        if self.problems:
            raise Refusal.of(self._in_order())


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    cells: list[str]

    def text(self, key: str) -> str:
        index = self.table.columns.get(key)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def required(self, key: str, parse: Callable[[str], Value]) -> Value:
        text = self.text(key)
        if not text:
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
