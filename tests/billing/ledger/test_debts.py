"""Opening debts, payments that came before them, and the export of accounts."""

import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from billing.ledger import entries, notices, payments, tasks
from billing.ledger.account import Account
from billing.ledger.models import Entry, Transfer
from billing.ledger.opening_file import import_debts
from common.messages import Refusal
from decisions.models import Event, Utility
from tariffs.catalogue import Catalogue
from tests.billing.ledger.test_statements import COLLECT, VIRTUAL, paid, swift, take
from tests.support import TODAY, add_contract, add_states, bill, command

pytestmark = pytest.mark.django_db
TWO = ["K1,840.00,2026-02-16,A/17", "K1,300.00,2026-04-15,A/31"]
UNNAMED = ["K1,840.00,2026-02-16,", "K1,300.00,2026-04-15,"]


@pytest.fixture
def customer():
    return add_contract().customer


def debts(*rows, name="debts.csv", dry_run=False):
    text = "\n".join(["customer,amount,date,document", *rows])
    return import_debts(name, text.encode(), [Utility.named("niedzica")], dry_run)


def left(customer):
    return {debt.entry.reference: str(debt.left) for debt in Account(customer.entries.all()).open}


def exported(*arguments):
    rows = json.loads(command("export_accounts", *arguments))
    return {row["customer"]: (row["balance"], row["interest"]) for row in rows}


def pay(customer, day, amount):
    return entries.add(customer, "payment", date.fromisoformat(day), -Decimal(amount))


class TestImportingAgain:
    def test_another_date_replaces_the_debt_and_keeps_its_payment(self, customer):
        debts(*TWO)
        named = Entry.objects.get(reference="A/31")
        entries.add(customer, "payment", TODAY, Decimal(-100), settles=[named.pk])
        mended = [TWO[0], "K1,300.00,2026-05-15,a 31"]
        assert debts(*mended).counts == {"same": 1, "changed": 1}
        assert debts(*mended).counts == {"same": 2}
        assert left(customer) == {"A/17": "840.00", "a 31": "200.00"}
        assert [exported("--on", day)["K1"][0] for day in ("2026-04-30", "2026-05-31")] == ["740.00", "1040.00"]
        assert list(entries.problems(None)) == []

    @pytest.mark.parametrize(
        ("rows", "changed", "cause"),
        [
            (TWO, "K1,301.00,2026-04-15,A/31", "amount: Another amount is stored"),
            (TWO, "K1,300.00,2026-04-15,A/32", "document: This may be a stored debt.*A/31"),
            (TWO, "K1,300.00,2026-04-15,a-17", "document: Row 2 has this document too"),
            (TWO, "K2,300.00,2026-04-15,A/31", "customer: This may be a stored debt"),
            (TWO, "K1,300.00,2026-04-16,", "date: This may be a stored debt"),
            (UNNAMED, "K1,300.00,2026-04-16,", "date: This may be a stored debt"),
            (UNNAMED, "K1,301.00,2026-04-15,", "amount: This may be a stored debt"),
            (UNNAMED, "K2,300.00,2026-04-15,", "customer: This may be a stored debt"),
        ],
    )
    def test_one_changed_cell_is_refused(self, customer, rows, changed, cause):
        add_contract(customer="K2", point="P2")
        debts(*rows)
        with pytest.raises(Refusal, match=f"row 3, column {cause}"):
            debts(rows[0], changed, name="mended.csv")
        assert Entry.objects.count() == 2

    def test_documents_may_come_and_go(self, customer):
        for rows in (UNNAMED, TWO, UNNAMED, [TWO[0], "K1,300.00,2026-05-15,A/31"]):
            debts(*rows)
            assert entries.balance_of(customer) == 1140

    def test_two_debts_of_one_day_without_documents_are_taken_from_one_file(self, customer):
        debts("K1,100,2026-02-16,")
        with pytest.raises(Refusal, match="If both are owed, put both in the file"):
            debts("K1,70,2026-02-16,")
        assert debts("K1,70,2026-02-16,", "K1,100,2026-02-16,").counts == {"same": 1, "new": 1}
        with pytest.raises(Refusal, match="This row appears twice"):
            debts("K1,70,2026-02-16,", "K1,70,2026-02-16,")

    def test_documents_whose_digits_run_alike_are_two_debts(self, customer):
        debts("K1,300,2025-01-20,FV/11/1/2025", name="a.csv")
        debts("K1,300,2025-11-20,FV/1/11/2025", name="b.csv")
        assert entries.balance_of(customer) == 600

    def test_different_documents_are_different_debts(self, customer):
        debts("K1,100,2026-02-16,A/1", "K1,100,2026-02-16,A/2")
        debts("K1,100,2026-02-16,A/3", "K1,100,2026-02-16,A/2", "K1,100,2026-02-16,A/1")
        with pytest.raises(Refusal, match="If both are owed, put both in the file"):
            debts("K1,100,2026-02-16,A/4")
        outcome = debts("K1,100,2026-02-16,A/4", name="further.csv")
        assert "It is added beside a similar debt" in str(outcome.warnings[0])
        assert entries.balance_of(customer) == 400

    def test_an_invoice_of_our_own_is_not_owed_twice(self, customer):
        add_states({"2008-12-31": 0, "2009-01-31": 100})
        [invoice] = bill("2009-01-31")[0]
        with pytest.raises(Refusal, match="This document was issued here"):
            debts(f"K1,45.92,2026-03-19,{invoice.number}")

    def test_noted_interest_is_not_charged_again_on_a_replaced_debt(self, customer):
        national = Catalogue().national
        debts("K1,3650,2026-04-15,A/1")
        pay(customer, "2026-04-25", 3650)
        assert notices.issue_interest_note(customer, date(2026, 5, 1), national).amount == Decimal("9.25")
        debts("K1,3650,2026-04-20,A/1")
        assert notices.interest_due(customer, national) == []
        debts("K1,3650,2026-03-26,A/1")
        assert [row["interest"] for row in notices.interest_due(customer, national)] == ["27.75", "-9.25"]

    def test_interest_noted_on_one_debt_counts_when_the_payment_moves_to_another(self, customer):
        national = Catalogue().national
        debts("K1,3650,2026-04-15,A/2")
        pay(customer, "2026-04-25", 3650)
        notices.issue_interest_note(customer, date(2026, 5, 1), national)
        debts("K1,3650,2026-03-26,A/1")
        assert notices.issue_interest_note(customer, date(2026, 5, 2), national).amount == Decimal("18.50")

    @pytest.mark.parametrize(
        ("old", "new"), [("20,00", "21,00"), ("A/31", "A/31 prad"), (":61:2603060306CN20", ":61:2603160316CN20")]
    )
    def test_a_statement_with_a_changed_line_waits(self, customer, old, new):
        debts(*TWO)
        text = swift(("10,00", "A/17"), ("20,00", "A/31"))
        take(text)
        for _ in range(2):
            take(text.replace(old, new))
        assert paid() == [("K1", "10.00"), ("K1", "20.00")]
        assert "differs in one value" in Transfer.objects.get(status="waiting").doubt["template"]


class TestPaymentsThatCameFirst:
    def test_the_title_names_a_debt_that_is_imported_later(self, django_assert_num_queries):
        customer = add_contract(virtual_account=VIRTUAL).customer
        take(swift(*[(amount, f"020?20za A/31?34{VIRTUAL}") for amount in ("100,00", "200,00")]))
        debts(*TWO)
        with django_assert_num_queries(2):
            assert left(customer) == {"A/17": "840.00"}
        with django_assert_num_queries(1):
            Account(customer.entries.select_related("transfer"))

    def test_importing_the_debt_books_its_payment(self, customer):
        take(swift(("300,00", "A/31")))
        debts(*TWO, dry_run=True)
        assert paid() == []
        assert "now booked: 1" in str(debts(*TWO).warnings[0])
        assert left(customer) == {"A/17": "840.00"}

    def test_importing_the_virtual_account_books_its_payment(self):
        take(COLLECT)
        add_contract(virtual_account=VIRTUAL)
        assert paid() == [("K1", "20.50")]

    def test_the_periodic_task_books_it(self, customer):
        take(COLLECT)
        customer.virtual_account = VIRTUAL
        customer.save()
        for _ in range(2):
            tasks.issue_reminders()
        assert paid() == [("K1", "20.50")]

    def test_a_clerks_decision_stands(self, customer):
        take(swift(("1,00", "A/17"), ("2,00", "A/17"), ("3,00", "A/17")))
        payments.decide(Transfer.objects.get(amount=1), None)
        payments.decide(Transfer.objects.get(amount=2), customer)
        entries.reverse(Entry.objects.get(), TODAY)
        pay(customer, "2026-03-06", 3)
        debts(*TWO)
        assert [each.status for each in Transfer.objects.order_by("amount")] == ["ignored", "waiting", "waiting"]
        assert entries.balance_of(customer) == 1137

    def test_one_payment_in_two_kinds_of_statement_is_booked_once(self):
        take(COLLECT)
        take(swift(("20,50", f"020?20Wpłata?34{VIRTUAL}")))
        add_contract(virtual_account=VIRTUAL)
        assert paid() == [("K1", "20.50")]
        assert Transfer.objects.get(status="waiting").may_repeat


class TestExport:
    def test_balance_and_interest_on_a_day(self, customer):
        add_contract(customer="K2", point="P2")
        debts("K1,1000,2026-02-21,A/1", "K1,50,2026-06-15,A/2")
        pay(customer, "2026-03-10", 600)
        # Late from 24 February: 9 days at 9.50%, then 9.25%. 1.41 + 0.91 on 600, and 0.94 + 2.74 on 400.
        assert exported("--on", "2026-03-31") == {"K1": ("400.00", "6.00"), "K2": ("0.00", "0.00")}
        assert exported("--on", "2026-03-04")["K1"] == ("1000.00", "2.34")
        assert Event.objects.filter(kind=Event.Kind.EXPORT).count() == 2

    def test_without_a_day_all_entries_count_and_interest_runs_to_today(self, customer, monkeypatch):
        monkeypatch.setattr("common.web.clock.today", lambda: date(2026, 4, 25))
        debts("K1,3650,2026-04-15,A/1", "K1,50,2026-06-15,A/2")
        assert json.loads(command("export_accounts")) == [
            {"utility": "niedzica", "customer": "K1", "balance": "3700.00", "interest": "9.25"}
        ]

    def test_a_note_and_its_payment_change_nothing(self, customer):
        debts("K1,3650,2026-04-15,A/1")
        pay(customer, "2026-04-25", 3650)
        expected = {"K1": ("0.00", "9.25")}
        assert exported("--on", "2026-06-30") == expected
        note = notices.issue_interest_note(customer, date(2026, 5, 1), Catalogue().national)
        assert exported("--on", "2026-06-30") == expected
        pay(customer, "2026-06-01", "9.25")
        assert exported("--on", "2026-06-30") == exported("--on", "2026-05-15") == expected
        entries.reverse(note.entry, date(2026, 7, 1))
        assert exported("--on", "2026-06-30") == {"K1": ("-9.25", "9.25")}

    def test_a_note_does_not_take_a_later_invoices_punctual_payment(self, customer):
        debts("K1,3650,2026-04-15,A/1")
        pay(customer, "2026-04-25", 3650)
        notices.issue_interest_note(customer, date(2026, 5, 1), Catalogue().national)
        entries.add(customer, "invoice", date(2026, 5, 10), Decimal(1000), "A/2", due_date=date(2026, 5, 25))
        pay(customer, "2026-05-20", 1000)
        assert exported("--on", "2026-12-20") == {"K1": ("0.00", "9.25")}

    def test_a_missing_rate_leaves_one_customers_interest_unknown(self, customer):
        add_contract(customer="K2", point="P2")
        debts("K1,100,2009-04-15,A/1", "K2,3650,2026-04-15,B/1")
        warnings = io.StringIO()
        call_command("export_accounts", "--on", "2026-04-25", stdout=io.StringIO(), stderr=warnings)
        assert "niedzica K1: No approved national rate" in warnings.getvalue()
        assert exported("--on", "2026-04-25") == {"K1": ("100.00", None), "K2": ("3650.00", "9.25")}

    def test_more_customers_take_no_more_queries(self, django_assert_max_num_queries):
        for number in range(12):
            add_contract(customer=f"K{number}", point=f"P{number}")
        debts(*(f"K{number},5,2026-02-16,A/1{number}" for number in range(12)))
        take(swift(*(("5,00", f"A/1{number}") for number in range(12))))
        with django_assert_max_num_queries(20):
            assert {balance for balance, _ in exported("--on", "2026-03-31").values()} == {"0.00"}

    def test_a_wrong_date_is_refused(self):
        with pytest.raises(CommandError, match="is not a date"):
            command("export_accounts", "--on", "soon")
