"""Times the import of quarter-hours against Python's csv module reading the same file and parsing its values."""

import csv
import os
import random
import subprocess
import sys
import time
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from benchmarks.scene import Installation, scratch
from decisions.core import warsaw
from decisions.core.period import Period

JANUARY = Period(date(2026, 1, 1), date(2026, 1, 31))
POINTS_FOR_A_MILLION = 336


def write_intervals(path: Path, points: range) -> int:
    labels, chance = list(map(warsaw.quarter_label, warsaw.quarters(JANUARY))), random.Random(1)  # noqa: S311
    with path.open("w") as file:
        file.write("point,start,kwh\n")
        for point in points:
            file.writelines(f"P{point},{label},{chance.randrange(20_000) / 1000:.3f}\n" for label in labels)
    return len(points) * len(labels)


def baseline_seconds(path: Path) -> float:
    started = time.perf_counter()
    with path.open(newline="") as file:
        next(rows := csv.reader(file))
        for _point, start, kwh in rows:
            datetime.fromisoformat(start), Decimal(kwh)
    return time.perf_counter() - started


def timed_import(installation: Installation, path: Path) -> tuple[float, float]:
    """The command's seconds, and its peak memory in MB."""
    started = time.perf_counter()
    process = installation.start("import_readings", str(path), stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("The import failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main(millions: list[int]) -> None:
    with scratch() as installation:
        installation.add_points(POINTS_FOR_A_MILLION * sum(millions) + 1)
        path, first = installation.home / "intervals.csv", 1
        path.write_text("point,start,kwh\nP0,2026-01-01 00:00,1\n")
        start_up = min(timed_import(installation, path)[0] for _ in range(3))
        print(f"Starting the command takes {start_up:.1f} s; the ratios leave that out.")
        for count in millions:
            rows = write_intervals(path, points := range(first, first + POINTS_FOR_A_MILLION * count))
            baseline, first = min(baseline_seconds(path) for _ in range(2)), points.stop
            seconds, megabytes = timed_import(installation, path)
            print(
                f"{rows:,} intervals: {seconds - start_up:.1f} s, {(seconds - start_up) / baseline:.1f} × the csv "
                f"module's {baseline:.1f} s ({seconds / baseline:.1f} × with the start); peak {megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [1, 10])
