import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError

from billing.invoices import reports
from billing.invoices.corrections import correcting
from billing.invoices.models import Invoice
from billing.ledger import entries, notices
from common.messages import Refusal
from common.period import Period
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tests.support import (
    TODAY,
    add_contract,
    add_run_case,
    add_states,
    behind_the_triggers,
    bill,
    command,
    pdf_text,
    staff,
)

pytestmark = pytest.mark.django_db


def debtor(**columns):
    customer = add_contract(**columns).customer
    entries.add(customer, "opening", date(2026, 2, 21), Decimal("10000.00"), "F/1", due_date=date(2026, 2, 21))
    return customer


@pytest.mark.parametrize(
    ("nip", "amounts"),
    # Due on a Saturday, so late from Tuesday: 9 days at 9,50% and 6 at 9,25%; or 15 at 14%.
    [("", ["23.42", "15.21"]), ("9990000103", ["57.53"])],
)
def test_interest_by_day_and_once(nip, amounts):
    customer, national = debtor(nip=nip), Catalogue().national
    entries.add(customer, "payment", date(2026, 3, 10), Decimal("-10000.00"))
    note = notices.issue_interest_note(customer, date(2026, 3, 11), national)
    assert [row["interest"] for row in note.rows] == amounts
    assert entries.balance_of(customer) == note.amount == sum(map(Decimal, amounts))
    assert "Nota odsetkowa NO/2026/00001" in pdf_text(notices.render_pdf([note]))
    with pytest.raises(Refusal, match="No interest"):
        notices.issue_interest_note(customer, date(2026, 3, 12), national)


def test_a_reminder_names_what_is_left():
    customer, national = debtor(), Catalogue().national
    with pytest.raises(Refusal, match="Nothing is overdue"):
        notices.issue_reminder(customer, date(2026, 2, 23), national)
    entries.add(customer, "payment", TODAY, Decimal("-9000.00"))
    assert "F/1 21.02.2026 1 000,00 zł" in pdf_text(
        notices.render_pdf([notices.issue_reminder(customer, TODAY, national)])
    )
    with pytest.raises(Refusal, match="Only an overpayment"):
        entries.refund(customer, TODAY, Decimal(1))


def test_verify_finds_a_changed_balance():
    debtor()
    behind_the_triggers("UPDATE ledger_entry SET balance = 1")
    with pytest.raises(CommandError, match="not the sum"):
        command("verify")


def test_reports_add_up_to_the_invoices(client):
    add_run_case()
    customer = add_contract(name="=1+1", customer="X", point="X").customer
    add_states({"2008-12-31": 0, "2009-01-31": 100}, point="X")
    bill("2009-12-31")
    add_states({"2009-01-31": 70}, point="X")
    assert correcting.correct_amounts(customer, "Odczyt", TODAY)
    days = Period(TODAY, date(2026, 5, 1))
    for utility in Utility.objects.all():
        own = Invoice.objects.filter(utility=utility)
        gross, net = sum(each.gross for each in own), sum(each.net for each in own)
        made = [make(utility, days).total[-1] for make in (reports.vat_register, reports.revenue, reports.debts)]
        assert made == [gross, net, gross]
    client.force_login(staff("auditor"))
    file = client.get(f"/admin/reports/?kind=debts&utility={customer.utility_id}&first={TODAY}&last=2026-05-01&export=")
    row = list(openpyxl.load_workbook(io.BytesIO(file.content)).active.rows)[-2]
    assert (row[1].value, row[1].data_type, row[4].value) == ("=1+1", "s", 34.34)


def test_what_a_correction_takes_back_bears_no_interest():
    customer = add_contract().customer
    add_states({"2008-12-31": 0, "2009-01-31": 5000})
    [invoice] = bill("2009-01-31")[0]
    entries.add(customer, "payment", day := date(2026, 9, 1), -invoice.gross)
    add_states({"2009-01-31": 100})
    correcting.correct_amounts(customer, "Odczyt", day)
    assert [row["amount"] for row in notices.interest_due(customer, Catalogue().national)] == ["45.92"]
