"""Interval data in any layout, as each point's series. It checks a file, and stores nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from billing.metering import days
from billing.metering.days import DAILY, Day
from billing.metering.readers import stamps
from billing.metering.readers.cells import CellReader, Records
from billing.metering.readers.layouts import ENEA, SERIES, TAURON_WIDE, IntervalLayout
from billing.metering.readers.spool import Spool
from billing.metering.readers.stamps import MINUTES_A_DAY, STAMP_MINUTE, FileClock, Marks
from common import progress
from common.messages import Message, Refusal, located
from common.tables.reader import Table
from tariffs.rating.quantities.usage import MISSING, Series

_NOWHERE = -(10**9)  # For a time that does not exist, so that it collides with no other.
_OFFSETS = {FileClock.WINTER: 60, FileClock.UTC: 0}


class Values(NamedTuple):
    starts: Series  # Quarter-hours, rising.
    values: Series  # Millionths.


@dataclass
class PointSeries:
    code: str
    first_row: int
    minutes: int
    series: dict[str, Values]

    @cached_property
    def starts(self) -> Series:
        every = [each.starts for each in self.series.values()]
        return every[0] if len(every) == 1 else np.unique(np.concatenate(every))

    @property
    def missing(self) -> int:
        """The number of intervals of energy taken that are missing between the first and the last."""
        quarters = int(self.starts[-1] - self.starts[0])
        found = self.series.get("kwh") or next(iter(self.series.values()))
        return round(quarters * 15 / self.minutes) + 1 - len(found.starts)

    def days(self) -> Iterator[tuple[date, Day]]:
        # Warsaw is one or two hours ahead of UTC.
        earliest = np.unique((self.starts + 4) // 96)
        candidates = np.union1d(earliest, earliest + 1)
        firsts = stamps.first_quarters(candidates)
        lengths = stamps.first_quarters(candidates + 1) - firsts
        step = self.minutes // 15
        counts = np.ones_like(lengths) if self.minutes == DAILY else lengths // step
        offsets = np.concatenate([[0], np.cumsum(counts)])
        tables = {}
        present = {}
        for name, (starts, values) in self.series.items():
            index = np.searchsorted(firsts, starts, "right") - 1
            tables[name] = np.full(offsets[-1], MISSING, np.int64)
            tables[name][offsets[index] + (starts - firsts[index]) // step] = values
            present[name] = (np.bincount(index, minlength=len(candidates)) > 0).tolist()
        edges = offsets.tolist()
        for place, number in enumerate(candidates.tolist()):
            day = slice(edges[place], edges[place + 1])
            own = {name: table[day] for name, table in tables.items() if present[name][place]}
            if own:
                yield stamps.day_of(number), Day(self.minutes, own)


class IntervalReader:
    """Reads all rows at once. Checks that depend on a point's other rows are made while iterating over the points."""

    def __init__(self, table: Table, layout: IntervalLayout) -> None:
        self.table = table
        self.layout = layout
        self._spool = Spool()
        cells = CellReader(table, layout)
        rows: dict[int, int] = {}
        for batch in table.by_columns():
            for records in cells.records(batch):
                self._spool.add(records)
                if len(rows) < len(cells.points):
                    points, firsts = np.unique(records["point"], return_index=True)
                    for point, row in zip(points.tolist(), records["row"][firsts].tolist(), strict=True):
                        rows.setdefault(point, row)
        self.first_rows = {code: rows[number] for code, number in cells.points.items() if number in rows}
        self._codes = list(cells.points)
        self._closest = {self._codes[number]: minutes for number, minutes in cells.closest.items()}
        self._rows_are_right = not table.problems
        if not rows and self._rows_are_right:
            raise Refusal("%(file)s holds no values.", file=table.name)
        if cells.incomplete:
            self._warn(Message("The distributor marks %(count)s values as incomplete.", count=cells.incomplete))

    def _warn(self, cause: Message) -> None:
        warning = located(self.table.name, cause)
        if str(warning) not in map(str, self.table.warnings):
            self.table.warnings.append(warning)

    def __iter__(self) -> Iterator[PointSeries]:
        """Yield each point's series, and end with a `Refusal` if anything was wrong.

        After the first fault, the remaining points are checked but not yielded.
        """
        for done, (number, records) in enumerate(self._spool.by_point()):
            progress.report(50 + done * 50 // len(self.first_rows))
            series = self._resolve(self._codes[number], records)
            if series and not self.table.problems:
                yield series
        self.table.refuse_if_wrong()

    def _complain(self, rows: Series, cause: Message) -> None:
        for row in np.unique(rows).tolist():
            self.table.complain(row, "stamp", cause)

    def _resolve(self, code: str, records: Records) -> PointSeries | None:
        minutes, kinds = np.divmod(records["stamp"], STAMP_MINUTE)
        rows = records["row"]
        marks = self.layout.marks
        if self.layout is TAURON_WIDE and not (minutes % MINUTES_A_DAY).any():
            marks = Marks.DAY  # Its daily file has the same header.
        if self.layout is ENEA:
            minutes = np.where(minutes % 60 == 59, minutes - 59, minutes)
        if not self._stamps_fit(marks, minutes, kinds, rows):
            return None
        if marks is Marks.END_SAME_DATE:
            minutes = minutes + MINUTES_A_DAY * ((minutes % MINUTES_A_DAY == 0) & (kinds != stamps.END_OF_DAY))
        if marks is Marks.DAY:
            step = DAILY
        elif (minutes % 60).any() or self._closest.get(code) == 15:
            step = 15
        else:
            step = 60
        found = {}
        for index in np.flatnonzero(np.bincount(records["series"])).tolist():
            own = np.flatnonzero(records["series"] == index)
            own = own[np.argsort(rows[own], kind="stable")]
            starts = self._starts(marks, step, minutes[own], kinds[own], rows[own])
            found[SERIES[index]] = self._without_repeats(starts, records["value"][own], rows[own])
        series = PointSeries(code, self.first_rows[code], step, self._as_stored(found, step))
        self._check_step(series)
        return series

    def _stamps_fit(self, marks: Marks, minutes: Series, kinds: Series, rows: Series) -> bool:
        is_midnight = minutes % MINUTES_A_DAY == 0
        if marks is Marks.DAY:
            cause = Message("A daily total has no time. Name the column “start” or “end”, as its stamps mean.")
            tests = [(~is_midnight | (kinds == stamps.END_OF_DAY), cause)]
        else:
            # A spreadsheet may drop the time of a midnight, but not of every stamp.
            is_bare = (kinds == stamps.DATE_ONLY) & is_midnight.all()
            offsets = np.where(kinds > stamps.END_OF_DAY, kinds - stamps.UTC_OFFSET, 0)
            tests = [
                (is_bare, Message("This is not a date and time. For daily totals, name the column “date”.")),
                (
                    (minutes % 15 != 0) | (offsets % 15 != 0),
                    Message("This does not start or end a quarter of an hour."),
                ),
            ]
        if marks is Marks.START:
            cause = Message("24:00 ends an interval. If the stamps are ends, name the column “end”.")
            tests.append((kinds == stamps.END_OF_DAY, cause))
        if marks is Marks.END:
            jump = np.diff(minutes, prepend=minutes[0])
            follows_evening = (jump <= 60 - MINUTES_A_DAY) & (jump > -MINUTES_A_DAY) & (kinds != stamps.END_OF_DAY)
            cause = Message("00:00 follows its own date's evening. Map the columns, and say that it closes that date.")
            tests.append((is_midnight & follows_evening & (np.diff(rows, prepend=rows[0]) > 0), cause))
        for is_wrong, cause in tests:
            self._complain(rows[is_wrong], cause)
        return not any(is_wrong.any() for is_wrong, _ in tests)

    def _starts(self, marks: Marks, step: int, minutes: Series, kinds: Series, rows: Series) -> Series:
        if marks is Marks.DAY:
            return stamps.first_quarters(minutes // MINUTES_A_DAY)
        back = 0 if marks is Marks.START else step
        has_offset = kinds > stamps.END_OF_DAY
        offsets = np.where(has_offset, kinds - stamps.UTC_OFFSET, _OFFSETS.get(self.layout.clock, 0))
        starts: Series = (minutes - offsets - back) // 15
        if self.layout.clock is FileClock.WARSAW and not has_offset.all():
            local = np.flatnonzero(~has_offset)
            walls = minutes[local]
            backwards = bool(np.sign(np.diff(minutes[local])).sum() < 0)
            starts[local], faults = stamps.localised(walls - back, backwards)
            if back and not self.layout.title.startswith("Tauron"):
                # When clocks change, some stamp the true end, not the start plus the length.
                ends, other_faults = stamps.localised(walls, backwards)
                if len(np.unique(ends)) - 2 * len(other_faults) > len(np.unique(starts[local])) - 2 * len(faults):
                    starts[local] = ends - back // 15
                    faults = other_faults
            for position, cause in faults.items():
                self.table.complain(int(rows[local[position]]), "stamp", cause)
                starts[local[position]] = _NOWHERE - position
                self._rows_are_right = False
        return starts

    def _without_repeats(self, starts: Series, values: Series, rows: Series) -> Values:
        if not (starts[1:] > starts[:-1]).all():
            order = np.argsort(starts, kind="stable")
            starts = starts[order]
            values = values[order]
            rows = rows[order]
            is_repeat = np.append(False, starts[1:] == starts[:-1])
            differs = np.append(False, values[1:] != values[:-1])
            self._complain(rows[is_repeat & differs], Message("This time appears twice, with different values."))
            starts = starts[~is_repeat]
            values = values[~is_repeat]
        return Values(starts, values)

    def _as_stored(self, found: dict[str, Values], step: int) -> dict[str, Values]:
        """Return the series to store: the raw ones if the file has them, or else the balanced ones, but never a mix."""
        balanced = found.keys() & set(SERIES[4:])
        if balanced and "kwh" not in found:
            self._warn(Message("It holds only hourly balances, so they are taken as the import and export."))
            if "net_kwh" in balanced and "balanced_kwh" not in balanced:
                starts, net = found["net_kwh"]
                found["balanced_kwh"] = Values(starts, np.maximum(net, 0))
                found["balanced_export_kwh"] = Values(starts, np.maximum(-net, 0))
            found.pop("export_kwh", None)
            found |= {name: found[f"balanced_{name}"] for name in SERIES[:2] if f"balanced_{name}" in found}
        stored = {name: found[name] for name in days.SERIES if name in found}
        if self.layout.is_power and step == 15:
            return {name: Values(starts, (values + 2) // 4) for name, (starts, values) in stored.items()}
        return stored

    def _check_step(self, series: PointSeries) -> None:
        if not self._rows_are_right or len(series.starts) < 2:
            return  # A refused row leaves a hole.
        apart = int(np.diff(series.starts).min()) * 15
        apart = min(apart, self._closest.get(series.code, apart))
        is_off_the_hour = series.minutes == 60 and (series.starts % 4).any()
        if apart > series.minutes + 60 * (series.minutes == DAILY) or is_off_the_hour:
            cause = Message(
                "The times are %(minutes)s minutes apart. Quarter-hours, hours or (under “date”) days are needed.",
                minutes=apart,
            )
            self.table.complain(series.first_row, "stamp", cause)
