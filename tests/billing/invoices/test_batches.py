from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.invoices.models import Invoice
from billing.invoices.runs import bill_runs, schedule
from billing.ledger import notices
from billing.ledger.models import Notice
from common.web import lists
from common.web.pages import admin_url
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tests.support import TODAY, add_contract, add_one_off, add_states, bill, staff

pytestmark = pytest.mark.django_db


def add_many(numbers, **columns):
    for n in numbers:
        contract = add_contract(**{"customer": f"K{n}", "point": f"P{n}", **columns})
        add_states({"2008-12-31": 0, "2009-01-31": n}, point=f"P{n}")
    return contract


def test_queries_do_not_grow_with_the_batch():
    def queries(numbers):
        add_many(numbers)
        add_contract(point=f"held {numbers}")
        run = bill_runs.create_run(Utility.named("niedzica"), date(2009, 1, 31), TODAY)
        with CaptureQueriesContext(connection) as made:
            bill_runs.bill_some(run, 100)
        assert run.invoices.count() == len(numbers)
        return len(made)

    queries(range(1))
    assert queries(range(1, 3)) == queries(range(3, 30))


def test_a_customers_one_off_and_balance_pass_through_a_batch_once():
    one_off = add_one_off(add_many(range(3), customer="K"), "2009-01-05", "fee-0")
    one_off.contract = None
    one_off.save()
    invoices = bill("2009-01-31")[0]
    assert [each.sections.count() for each in invoices] == [2, 1, 1]
    assert [each.balance_before for each in invoices[1:]] == [each.balance_after for each in invoices[:-1]]


def test_a_scheduled_run_starts_once_a_month_and_reminders_follow():
    add_many([5])
    Utility.objects.filter(slug="niedzica").update(billing_day=5, reminder_days=7)
    started = [schedule.start_due_runs(TODAY + timedelta(days)) for days in (-1, 1, 2, 31)]
    assert [[run.to_date for run in each] for each in started] == [[], [date(2026, 2, 28)], [], [date(2026, 3, 31)]]
    bill_runs.bill_some(started[1][0], 10)
    for days in (6, 7, 8, 36, 37):
        day = Invoice.objects.get().due_date + timedelta(days)
        notices.issue_due_reminders(Utility.named("niedzica"), day, Catalogue().national)
    assert [str(each.date) for each in Notice.objects.all()] == ["2026-04-26", "2026-03-27"]


def test_lists_search_by_each_key_and_stop_counting(client, monkeypatch):
    add_many(range(11, 14))
    number = bill("2009-01-31")[0][1].number
    client.force_login(staff("auditor"))

    def found(text):
        return [
            each.sequence
            for each in client.get(admin_url(Invoice, "changelist"), {"q": text}).context["cl"].result_list
        ]

    assert [found(each) for each in (number.lower(), "00002", "k12", "p12 warsz", "'%")] == [[2]] * 4 + [[]]
    assert found("NIE/2026") == [3, 2, 1]
    monkeypatch.setattr(lists, "_MOST_LISTED", 0)
    assert [found(each) for each in ("warsz", "k12", "p13")] == [[3, 2, 1], [2], [3]]
    monkeypatch.setattr(lists.CappedPaginator, "cap", 2)
    assert "Rows: 2+" in client.get(admin_url(Invoice, "changelist")).text
