"""Two runs at once, on connections of their own. Each test has a twin that shows what the lock prevents."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date

import pytest
from django.db import connection
from django.utils import timezone

from billing.accounts.models import Contract
from billing.invoices.issuing import numbering
from billing.invoices.models import Invoice, RunItem
from billing.invoices.runs import batches, bill_runs
from decisions.models import Utility
from tariffs.editing import files
from tests.support import TODAY, add_contract, behind_the_triggers, bill

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def tables_can_be_emptied():
    """Django ends such a test with TRUNCATE, which the append-only tables refuse."""
    connection.ops.execute_sql_flush = lambda statements: behind_the_triggers("".join(statements))


@pytest.fixture
def race(monkeypatch):
    path = files.LIBRARY / "niedzica.yaml"
    monkeypatch.setattr(files.Path, "glob", lambda *_: [path])
    files.load_library(timezone.now())
    for point in ("P1", "P2"):
        add_contract(group="R", sirens=1, point=point, customer=point)
    bill("2009-06-30")

    def run_two(module, lock, points):
        """Each thread pauses just after reading the row, for as long as the other can be let in."""
        meeting, take = threading.Barrier(2), module.locked if lock else lambda model, pk: model.objects.get(pk=pk)

        def read_and_pause(model, pk):
            row = take(model, pk)
            with suppress(threading.BrokenBarrierError):
                meeting.wait(1 if lock else 20)
            return row

        def work(run):
            bill_runs.bill_some(run, 10)
            connection.close()

        both = [bill_runs.create_run(Utility.named("niedzica"), date(2009, 12, 31), TODAY) for _ in points]
        for run, point in zip(both, points, strict=True):
            run.items.exclude(contract__point__code=point).delete()
        monkeypatch.setattr(module, "locked", read_and_pause)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(work, both))
        return sorted(Invoice.objects.values_list("sequence", flat=True)), RunItem.objects.filter(status="held").count()

    return run_two


def meet_before_issuing(monkeypatch, seconds):
    meeting, issue_all = threading.Barrier(2), batches.issue_all

    def meet_and_issue(*arguments):
        with suppress(threading.BrokenBarrierError):
            meeting.wait(seconds)
        return issue_all(*arguments)

    monkeypatch.setattr(batches, "issue_all", meet_and_issue)


def test_two_runs_bill_one_contract_once(race, monkeypatch):
    meet_before_issuing(monkeypatch, 1)
    assert race(bill_runs, True, ["P1", "P1"]) == ([1, 2, 3], 0)


def test_two_runs_take_different_numbers(race):
    assert race(numbering, True, ["P1", "P2"]) == ([1, 2, 3, 4], 0)


def test_without_the_counters_lock_they_collide(race):
    assert race(numbering, False, ["P1", "P2"]) == ([1, 2, 3], 1)


def test_without_the_customers_and_contracts_locks_they_collide(race, monkeypatch):
    meet_before_issuing(monkeypatch, 20)
    monkeypatch.setattr(batches, "locked_groups", lambda run, ids, waits: [list(Contract.objects.filter(pk__in=ids))])
    assert race(bill_runs, False, ["P1", "P1"]) == ([1, 2, 3], 1)
