"""Pricing 10,000 invoices again, as `verify` does, against issuing them."""

from datetime import date

from benchmarks import made_up
from benchmarks.scene import report, seconds
from billing.invoices.corrections import replay_check
from billing.invoices.runs import bill_runs
from decisions.audit import verification
from decisions.history import chain

CONTRACTS = 10_000


def main() -> None:
    utility = made_up.utility()
    made_up.households(utility, CONTRACTS)
    run = bill_runs.create_run(utility, date(2026, 1, 31), date(2026, 2, 1))
    bill_runs.bill_some(run, bill_runs.CONTRACTS_A_BATCH)
    made_up.settle()

    def issue() -> None:
        bill_runs.bill_some(run, CONTRACTS)
        chain.seal()

    issuing = seconds(issue) * CONTRACTS / (CONTRACTS - bill_runs.CONTRACTS_A_BATCH)
    made_up.settle()
    found: list[object] = []
    replaying = seconds(lambda: found.extend(replay_check.findings(None)))
    verifying = seconds(lambda: found.extend(verification.findings()))
    if found or run.invoices.count() != CONTRACTS:
        raise SystemExit(f"The run or its check failed: {found[:3]}")
    figures = f"{replaying:.1f} s against {issuing:.1f} s; all of `verify` takes {verifying:.1f} s"
    report(f"Replaying {CONTRACTS} invoices", replaying / issuing, "about 1", figures)
