"""A CSV or XLSX file as rows of text, read as they are needed."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from itertools import chain, islice
from typing import IO, Any

from common import progress
from common.messages import Refusal
from common.tables.decoding import MEGABYTE, Text, chunks, size_of

MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_SHARED_TEXT_BYTES = 50 * MEGABYTE  # The one part of a workbook that is held in memory.
MOST_SHEETS = 20
ROWS_A_BATCH = 2000
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_INVISIBLE = " \t\r\n\xa0\u202f\u200b\ufeff"

Batch = tuple[int, list[list[str]]]  # The number of its first row, and its rows, not yet tidied.


@dataclass(frozen=True)
class SplitBatch:
    """Rows of equal length, held as columns. `first` is the number of the first row."""

    first: int
    columns: Sequence[Sequence[str]]


def tidy(cell: str) -> str:
    """Strip invisible characters, and the ="…" by which portals stop a spreadsheet from converting a value."""
    cell = cell.strip(_INVISIBLE)
    return cell[2:-1].strip(_INVISIBLE) if cell.startswith('="') and cell.endswith('"') else cell


@dataclass
class Sheet:
    """One way to read a file: a workbook's sheet, or the text with one separator."""

    name: str
    rows: Any  # A function that returns a new iterator over the rows.
    text: Text | None = None
    separator: str = ""

    @property
    def is_workbook(self) -> bool:
        return self.text is None

    def split_batches(self) -> Iterator["Batch | SplitBatch"]:
        """Yield the rows in batches, already split into columns where that is possible.

        Text without quotation marks splits into columns three times as fast as into rows.
        """
        if self.text is None or any(b'"' in chunk for chunk in chunks(self.text.file)):
            yield from self.batches()
            return
        first = 1
        separator = self.separator
        size = size_of(self.text.file)
        for block in filter(None, self.text):
            progress.report(self.text.file.tell() * 50 // size)
            if "\r" in block:
                block = block.replace("\r\n", "\n").replace("\r", "\n")
            block = block.removesuffix("\n")
            count = block.count("\n") + 1
            step = block.partition("\n")[0].count(separator) + 2
            # Each line break becomes a cell of its own, which shows whether all rows are equally long.
            cells = block.replace("\n", f"{separator}\n{separator}").split(separator)
            if len(cells) == count * step - 1 and cells[step - 1 :: step].count("\n") == count - 1:
                yield SplitBatch(first, [cells[column::step] for column in range(step - 1)])
            else:
                yield first, [line.split(separator) for line in block.split("\n")]
            first += count

    def batches(self, size: int = ROWS_A_BATCH) -> Iterator[Batch]:
        rows = self.rows()
        first = 1
        while True:
            batch: list[list[str]] = []
            try:
                batch.extend(islice(rows, size))
            except csv.Error:
                raise Refusal(
                    "%(file)s, row %(row)s: a quotation mark is astray, or a value is too long.",
                    file=self.name,
                    row=first + len(batch),
                ) from None
            if not batch:
                return
            yield first, batch
            first += len(batch)

    def head(self, count: int) -> list[tuple[int, list[str]]]:
        """Return the numbers and cells of those among the first rows that are not empty."""
        rows: list[list[str]] = []
        # The wrong separator trips over quotes; with the right one, the full reading reports it.
        with suppress(csv.Error):
            rows.extend(islice(self.rows(), count))
        return [(number, cells) for number, cells in enumerate(rows, start=1) if any(map(tidy, cells))]


def is_workbook(file: IO[bytes]) -> bool:
    return next(chunks(file), b"").startswith(b"PK\x03\x04")


def sheets_of(name: str, file: IO[bytes], drop_nulls: bool = False) -> list[Sheet]:
    if is_workbook(file):
        return [Sheet(name, partial(_workbook_rows, name, sheet)) for sheet in _worksheets(name, file)]
    if next(chunks(file), b"").startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("%(file)s is an old or password-protected workbook. Save it as XLSX or CSV.", file=name)
    text = Text(name, file, drop_nulls)
    return [Sheet(name, partial(_csv_rows, text, separator), text, separator) for separator in ",;\t|"]


def _csv_rows(text: Text, separator: str) -> Iterator[list[str]]:
    # Strict reading catches a quote that is never closed, but would also refuse spaces after a closing one.
    padding = re.compile(f'" +(?=[{re.escape(separator)}\r\n]|$)')
    size = size_of(text.file)

    def lines(block: str) -> Iterable[str]:
        progress.report(text.file.tell() * 50 // max(size, 1))
        raw_lines = io.StringIO(block, newline="")
        if '" ' not in block:
            return raw_lines
        return (line if '"" ' in line else padding.sub('"', line) for line in raw_lines)

    return csv.reader(chain.from_iterable(map(lines, text)), delimiter=separator, skipinitialspace=True, strict=True)


def _damaged(name: str) -> Refusal:
    return Refusal("%(file)s is damaged, or is not an XLSX workbook.", file=name)


def _worksheets(name: str, file: IO[bytes]) -> list[Any]:
    import openpyxl  # Slow to import, and most files are CSV.

    try:
        sizes = {member.filename: member.file_size for member in zipfile.ZipFile(file).infolist()}
        shared = sum(
            size for member, size in sizes.items() if "worksheets/sheet" not in member and "media/" not in member
        )
        if sum(sizes.values()) > MAX_UNPACKED_BYTES or shared > MAX_SHARED_TEXT_BYTES:
            raise Refusal(
                "Unpacked, %(file)s is larger than the limit of %(limit)s MB, or of %(shared)s MB for its texts. "
                "Save it as CSV.",
                file=name,
                limit=MAX_UNPACKED_BYTES // MEGABYTE,
                shared=MAX_SHARED_TEXT_BYTES // MEGABYTE,
            )
        _check_formulas(name, zipfile.ZipFile(file))
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
    except Refusal:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise.
        raise _damaged(name) from None
    if len(sheets) > MOST_SHEETS:
        raise Refusal("%(file)s has more than %(count)s sheets.", file=name, count=MOST_SHEETS)
    return list(sheets)


def _check_formulas(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse a formula that no spreadsheet has calculated, because it would read as an empty cell."""
    for member in (each for each in archive.namelist() if "worksheets/sheet" in each):
        with archive.open(member) as part:
            text = b""
            while chunk := part.read(MEGABYTE):
                text = text[-10_000:] + chunk
                if b"<f" not in text:
                    continue
                if found := _UNCALCULATED.search(text):
                    raise Refusal(
                        "%(file)s, cell %(cell)s: the formula has no result. "
                        "Open the file in a spreadsheet and save it.",
                        file=name,
                        cell=found[1].decode(),
                    )


def _workbook_rows(name: str, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    try:
        for row in sheet.values:
            yield list(map(_cell_text, row))
    except Exception:
        raise _damaged(name) from None


def _cell_text(value: object) -> str:
    match value:
        case None:
            return ""
        case float():
            return f"{value:.15g}"  # What the spreadsheet shows, without binary noise.
        case datetime():
            return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case time():
            return value.isoformat("seconds")
        case timedelta():  # 24:00
            return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)
