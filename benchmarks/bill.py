"""The command `bill`, from readings to stored PDFs, against the naive PDF loop; and ten times the contracts."""

import ctypes.util
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from benchmarks import made_up
from benchmarks.scene import report, start
from billing.invoices.models import InvoicePdf
from decisions.models import Utility

COUNTS = (200, 2000)


def naive_ms() -> float:
    command = [sys.executable, "-m", "benchmarks.baselines.naive_invoice", "20"]
    return float(subprocess.run(command, capture_output=True, check=True).stdout.split()[-1])


def timed_bill(utility: Utility, count: int) -> tuple[float, float]:
    """Bill so many new households. Return the seconds, and the most megabytes that one process held."""
    made_up.households(utility, count)
    started = time.perf_counter()
    largest = 0
    process = start("bill", "--to", "2026-01-31", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error, subprocess.TimeoutExpired):
            children = psutil.Process(process.pid).children(recursive=True)
            largest = max([largest, *(child.memory_info().rss for child in children)])
            process.wait(1)
    if process.returncode or InvoicePdf.objects.exclude(sha256="").count() != utility.customers.count():
        raise SystemExit("The run failed.")
    return time.perf_counter() - started, largest / 2**20


def main() -> None:
    utility = made_up.utility()
    few, _ = timed_bill(utility, COUNTS[0])
    before = naive_ms()
    many, megabytes = timed_bill(utility, COUNTS[1])
    after = naive_ms()
    ours = many * 1000 / COUNTS[1]
    naive = (before + after) / 2
    subsets = ctypes.util.find_library("harfbuzz-subset")
    target = "≥ 2.5, with libharfbuzz-subset" if subsets else "≥ 6, without libharfbuzz-subset"
    figures = f"{ours:.0f} ms an invoice; naive {before:.0f} ms before and {after:.0f} ms after"
    report(f"bill, {COUNTS[1]} contracts", naive / ours, target, figures)
    report(
        "Ten times the contracts",
        many / few,
        "≤ 11",
        f"{few:.0f} s and {many:.0f} s; largest worker {megabytes:.0f} MB",
    )
