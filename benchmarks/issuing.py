"""Rating, numbers, lines, ledger and chain for 20,000 contracts, against the same code one contract at a time."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks import made_up
from benchmarks.scene import report, seconds
from billing.invoices.models import BillRun
from billing.invoices.runs import bill_runs
from decisions.history import chain

CONTRACTS = 20_000
SINGLES = 100
TURNS = 4


def timed(run: BillRun, count: int, batch: int) -> float:
    def work() -> None:
        bill_runs.bill_some(run, count, batch)
        chain.seal()

    return seconds(work)


def main() -> None:
    utility = made_up.utility()
    made_up.households(utility, CONTRACTS + SINGLES * TURNS + 250)
    run = bill_runs.create_run(utility, date(2026, 1, 31), date(2026, 2, 1))
    queries = []
    for size in (20, 30, 200):
        with CaptureQueriesContext(connection) as made:
            bill_runs.bill_some(run, size)
        queries.append(len(made))
    made_up.settle()
    # In turns, so that a change in the machine's load affects both alike.
    turns = [
        (timed(run, SINGLES, 1), timed(run, CONTRACTS // TURNS, bill_runs.CONTRACTS_A_BATCH)) for _ in range(TURNS)
    ]
    if run.invoices.count() != run.items.count():
        raise SystemExit("The run failed.")
    single_seconds, batched_seconds = zip(*turns, strict=True)
    single = sum(single_seconds) * 1000 / SINGLES / TURNS
    batched = sum(batched_seconds) * 1000 / CONTRACTS
    figures = (
        f"{batched:.2f} ms against {single:.1f} ms a contract, in one process; queries for 30 and 200: {queries[1:]}"
    )
    report(f"Issuing {CONTRACTS} contracts", single / batched, "≥ 10", figures)
