"""Turns batches of a table's rows into arrays of records. Most cells repeat, so each text is parsed once."""

import re
import struct
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from billing.metering.days import STORED_PLACES
from billing.metering.readers import stamps
from billing.metering.readers.layouts import HOURS, SERIES, IntervalLayout, series_named
from billing.metering.readers.stamps import MINUTES_A_DAY, STAMP_MINUTE
from common.identifiers import check_not_rounded
from common.messages import Message, Refusal
from common.tables.cells import parse_decimal
from common.tables.reader import Columns, Table
from common.tables.sheets import tidy
from tariffs.rating.arithmetic import rounded
from tariffs.rating.quantities.usage import Series

RECORD = np.dtype([("point", "<i4"), ("row", "<i4"), ("series", "i1"), ("stamp", "<i8"), ("value", "<i8")])
Records = NDArray[np.void]
LARGEST_VALUE = 10_000_000  # A day of 400 MW.
MOST_POINTS = 200_000
WRONG = -(2**62)
EMPTY = -(2**62) + 1
_packed = struct.Struct("<q").pack
_UNIT = 10**STORED_PLACES
_MOST_REMEMBERED = 200_000
_SIMPLE_NUMBER = re.compile(r"([0-9]{1,6})[.,]([0-9]{1,6})").fullmatch


class Parsed(dict[str, bytes]):
    """A cache of parsed texts. Each value is eight bytes, because joining bytes is the quickest way to an array."""

    def __init__(self, parse: Callable[[str], int]) -> None:
        self.parse = parse

    def __missing__(self, text: str) -> bytes:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        try:
            value = self[text] = _packed(self.parse(tidy(text)))
        except Refusal:
            return _packed(WRONG)
        return value


def _required(parse: Callable[[str], int], text: str) -> int:
    if not text:
        raise Refusal("A value is required.")
    return parse(text)


class CellReader:
    def __init__(self, table: Table, layout: IntervalLayout) -> None:
        self.table = table
        self.layout = layout
        self.points: dict[str, int] = {}  # Codes, numbered as they appear. A file without them has the code "".
        self.incomplete = 0
        self.closest: dict[int, int] = {}  # By point, the minutes between its closest stamps where a value is empty.
        self._marks: dict[str, str] = {}  # A number for each way of writing one that the table must know of.
        has_time = "time" in table.columns or HOURS[0] in table.columns
        stamp = partial(stamps.day_stamp if has_time else stamps.parse, order=layout.date_order)
        self._parsed = {
            "stamp": Parsed(partial(_required, stamp)),
            "time": Parsed(partial(_required, stamps.time_stamp)),
            "series": Parsed(partial(_required, series_named)),
            "point": Parsed(self._point),
        }
        self._numbers = Parsed(self._number)

    def _point(self, text: str) -> int:
        code = re.sub(r"^PPE[: ]\s*(?=\d{18}$|PL)|^'", "", text)
        check_not_rounded(code)
        if len(self.points) >= MOST_POINTS:
            raise Refusal("A file may name up to %(count)s delivery points.", count=MOST_POINTS)
        return self.points.setdefault(code, len(self.points))

    def _number(self, text: str) -> int:
        if not text or (self.layout.is_portals and not text.strip("-–")):
            return EMPTY
        if "," in text or "." in text:
            self._marks.setdefault(Table.kind_of_number(text), text)
        simple = _SIMPLE_NUMBER(text)
        if simple and self.layout.to_kwh == 1:
            return int(simple[1] + simple[2].ljust(STORED_PLACES, "0"))
        value = parse_decimal(text) * self.layout.to_kwh
        if abs(value) > LARGEST_VALUE:
            raise Refusal("%(value)s is too large.", value=text[:60])
        return int(rounded(value * _UNIT))

    def _column(self, batch: Columns, key: str, parsed: Parsed | None = None) -> Series:
        parsed = self._parsed[key] if parsed is None else parsed
        texts = batch.texts(key)
        values = np.frombuffer(b"".join(map(parsed.__getitem__, texts)), "<i8")
        if values.min() == WRONG:
            for index in np.flatnonzero(values == WRONG).tolist():
                try:
                    parsed.parse(tidy(texts[index]))
                except Refusal as refusal:
                    self.table.complain(batch.numbers[index], key, refusal.messages[0])
        return values

    def _values(self, batch: Columns, key: str, series: Series | int) -> Series:
        known = len(self._marks)
        values = self._column(batch, key, self._numbers)
        texts = batch.texts(key)
        for text in list(self._marks.values())[known:]:
            self.table.note_number(batch.numbers[list(map(tidy, texts)).index(text)], key, text)
        if values.min() < 0:
            if key in self.layout.required and not self.layout.is_portals:
                self._refuse(batch, key, values == EMPTY, Message("A value is required."))
            may_be_negative = self.layout.is_signed | (np.asarray(series) == SERIES.index("net_kwh"))
            self._refuse(batch, key, (values < 0) & (values > EMPTY) & ~may_be_negative, Message("This is negative."))
        return values

    def _refuse(self, batch: Columns, key: str, where: NDArray[np.bool_], cause: Message) -> None:
        for index in np.flatnonzero(where).tolist():
            self.table.complain(batch.numbers[index], key, cause)

    def records(self, batch: Columns) -> Iterator[Records]:
        columns = self.table.columns
        base = np.empty(len(batch.numbers), RECORD)
        base["row"] = (
            batch.numbers if isinstance(batch.numbers, list) else np.arange(batch.numbers[0], batch.numbers[-1] + 1)
        )
        points = self._column(batch, "point") if "point" in columns else np.int64(self._point(""))
        base["point"] = points
        stamp_columns = [self._column(batch, key) for key in ("stamp", "time") if key in columns]
        base["stamp"] = sum(stamp_columns)
        is_right = np.logical_and.reduce([column != WRONG for column in stamp_columns]) & (points != WRONG)
        if "completeness" in columns:
            percent = self._column(batch, "completeness", self._numbers)
            self.incomplete += int(((percent > EMPTY) & (percent < 100 * _UNIT)).sum())
        for series, values, stamp in self._series(batch, base["stamp"].copy()):
            base["series"] = series
            base["value"] = values
            base["stamp"] = stamp
            if (values == EMPTY).any() and (values > EMPTY).any():
                self._note_closest(base[is_right])
            yield base[is_right & (values > EMPTY) & (np.asarray(series) != WRONG)]

    def _note_closest(self, records: Records) -> None:
        """A row with an empty value is a gap, but its stamp still shows how long the intervals are."""
        order = np.lexsort((records["stamp"], records["point"]))
        points = records["point"][order]
        apart = np.diff(records["stamp"][order] // STAMP_MINUTE)
        is_step = (apart > 0) & (points[1:] == points[:-1])
        for point, minutes in np.unique(np.stack([points[1:], apart], axis=1)[is_step], axis=0).tolist():
            self.closest[point] = min(minutes, self.closest.get(point, minutes))

    def _series(self, batch: Columns, stamp: Series) -> Iterator[tuple[Series | int, Series, Series]]:
        columns = self.table.columns
        if "series" not in columns:
            for index, key in enumerate(SERIES):
                if key in columns:
                    yield index, self._values(batch, key, index), stamp
            return
        series = self._column(batch, "series")
        if "value" in columns:
            yield series, self._values(batch, "value", series), stamp
            return
        absent = np.full(len(stamp), EMPTY)
        hours = np.stack([self._values(batch, key, series) if key in columns else absent for key in HOURS], axis=1)
        starts = stamp[:, None] + np.arange(len(HOURS)) * 60 * STAMP_MINUTE
        for index in np.flatnonzero(stamp != WRONG).tolist():
            self._mind_clock_change(hours[index], starts[index], batch.numbers[index])
        for hour in range(len(HOURS)):
            yield series, hours[:, hour], starts[:, hour]

    def _mind_clock_change(self, values: Series, starts: Series, row: int) -> None:
        """Adjust one row of hourly columns, in place, for a day on which the clocks change.

        The columns are the hours on the clock, unless the row has exactly as many values as the day has hours.
        """
        day = int(starts[0]) // STAMP_MINUTE // MINUTES_A_DAY
        first = stamps.first_quarter(day)
        count = (stamps.first_quarter(day + 1) - first) // 4
        if count != 24 and (values[:count] > EMPTY).all() and not (values[count:] > EMPTY).any():
            starts[:] = (first * 15 + np.arange(len(starts)) * 60) * STAMP_MINUTE + stamps.UTC_OFFSET
        elif values[24] > 0:
            self.table.complain(row, HOURS[24], Message("Only a whole day of 25 hours can have this."))
        else:
            values[24] = EMPTY
            if count == 23 and values[2] == 0:
                values[2] = EMPTY
