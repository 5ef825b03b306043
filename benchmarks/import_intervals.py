"""Times the import of quarter-hours against Python's csv module reading the same file and parsing its values."""

import csv
import os
import random
import subprocess
import time
from datetime import date, datetime
from decimal import Decimal
from math import prod
from pathlib import Path
from statistics import mean

from django.conf import settings

from benchmarks import made_up
from benchmarks.scene import report, start
from billing.accounts.models import DeliveryPoint
from common import warsaw
from common.period import Period
from decisions.history.records import save_many

JANUARY = Period(date(2026, 1, 1), date(2026, 1, 31))
POINTS_FOR_A_MILLION = 336
TURNS = {1: 5, 10: 1}  # Millions of intervals in a file, and how often that size is timed.


def write_intervals(path: Path, points: range) -> None:
    labels = list(map(warsaw.quarter_label, warsaw.quarters(JANUARY)))
    chance = random.Random(1)  # noqa: S311
    with path.open("w") as file:
        file.write("point,start,kwh\n")
        for point in points:
            file.writelines(f"P{point},{label},{chance.randrange(20_000) / 1000:.3f}\n" for label in labels)


def baseline_seconds(path: Path) -> float:
    started = time.perf_counter()
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for _point, stamp, kwh in rows:
            datetime.fromisoformat(stamp), Decimal(kwh)
    return time.perf_counter() - started


def timed_import(path: Path) -> tuple[float, float]:
    """Import the file. Return the command's seconds, and its peak memory in MB."""
    started = time.perf_counter()
    process = start("import_readings", str(path), stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("The import failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def turn(path: Path, points: range) -> tuple[float, float, float]:
    """Return the import's seconds less its start-up, the baseline's seconds, and the import's peak MB."""
    path.write_text("point,start,kwh\nP0,2026-01-01 00:00,1\n")
    start_up = timed_import(path)[0]
    write_intervals(path, points)
    before = baseline_seconds(path)
    seconds, megabytes = timed_import(path)
    after = baseline_seconds(path)
    return seconds - start_up, (before + after) / 2, megabytes


def main() -> None:
    demo = made_up.utility()
    count = POINTS_FOR_A_MILLION * sum(map(prod, TURNS.items())) + 1
    save_many([DeliveryPoint(utility=demo, code=f"P{n}", address="-") for n in range(count)])
    path = settings.TARYFA_HOME / "intervals.csv"
    first = 1
    for millions, repeats in TURNS.items():
        step = POINTS_FOR_A_MILLION * millions
        turns = [turn(path, range(first + n * step, first + (n + 1) * step)) for n in range(repeats)]
        first += repeats * step
        ours, baseline, megabytes = map(mean, zip(*turns, strict=True))
        figures = f"{ours:.1f} s against the csv module's {baseline:.1f} s; peak {megabytes:.0f} MB"
        report(
            f"Importing {millions} million intervals", ours / baseline, "≤ 3" if millions == 1 else "about 3", figures
        )
