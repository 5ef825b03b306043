"""Times the import of quarter-hours against Python's csv module reading the same file and parsing its values."""

import csv
import os
import random
import subprocess
import time
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from django.conf import settings

from benchmarks import made_up
from benchmarks.scene import start
from billing.accounts.models import DeliveryPoint
from decisions.audit.history import save_many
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
        for _point, stamp, kwh in rows:
            datetime.fromisoformat(stamp), Decimal(kwh)
    return time.perf_counter() - started


def timed_import(path: Path) -> tuple[float, float]:
    """The command's seconds, and its peak memory in MB."""
    started = time.perf_counter()
    process = start("import_readings", str(path), stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("The import failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main(millions: tuple[int, ...] = (1, 10)) -> None:
    demo, count = made_up.utility(), POINTS_FOR_A_MILLION * sum(millions) + 1
    save_many([DeliveryPoint(utility=demo, code=f"P{n}", address="-") for n in range(count)])
    path, first = settings.TARYFA_HOME / "intervals.csv", 1
    path.write_text("point,start,kwh\nP0,2026-01-01 00:00,1\n")
    start_up = min(timed_import(path)[0] for _ in range(3))
    print(f"Starting the command takes {start_up:.1f} s; the ratios leave that out.")
    for count in millions:
        rows = write_intervals(path, points := range(first, first + POINTS_FOR_A_MILLION * count))
        baseline, first = min(baseline_seconds(path) for _ in range(2)), points.stop
        seconds, megabytes = timed_import(path)
        print(
            f"{rows:,} intervals: {seconds - start_up:.1f} s, {(seconds - start_up) / baseline:.1f} × the csv "
            f"module's {baseline:.1f} s ({seconds / baseline:.1f} × with the start); peak {megabytes:.0f} MB"
        )
