"""Imports what customers owed, or had overpaid, in an earlier system."""

from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Q

from billing.accounts.contract_file import LAYOUT as CONTRACTS
from billing.accounts.imports import Outcome, importing
from billing.accounts.models import Customer
from billing.ledger import entries
from billing.ledger.models import Entry
from decisions.core.cells import parse_date
from decisions.core.decoding import Content
from decisions.core.messages import Message
from decisions.core.tables import Layout, Row, Table
from decisions.models import Utility

LAYOUT = Layout(
    {
        "customer": CONTRACTS.required["customer"],
        "amount": ("kwota", "saldo", "balance"),
        "date": ("data", "termin", "due_date"),
    },
    {"utility": CONTRACTS.required["utility"], "document": ("dokument", "faktura", "numer_faktury")},
)


def _customer(row: Row, utilities: Sequence[Utility]) -> Customer:
    own = [each for each in utilities if row.text("utility").lower() in ("", each.slug.lower())]
    if len(found := list(Customer.objects.filter(utility__in=own, code=row.required("customer", str)))) != 1:
        raise row.refusal("customer", Message("No customer has this number, or several utilities' do."))
    return found[0]


def _amount(row: Row) -> Decimal:
    if abs(amount := row.decimal("amount")) >= 10**13 or amount != round(amount, 2):
        raise row.refusal("amount", Message("“%(value)s” is not an amount of money.", value=row.text("amount")[:60]))
    return round(amount, 2)


def import_debts(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    table, rows = Table(name, content, [LAYOUT]), {}
    for row in table:
        with table.checking():
            key = (_customer(row, utilities), row.required("date", parse_date), row.text("document")[:100])
            if key in rows:
                raise row.refusal("customer", Message("This row appears twice."))
            rows[key] = (row.number, _amount(row))
    outcome = Outcome(name, Message("opening balances"), warnings=table.warnings)
    taken: set[int] = set()
    with importing(table, {customer.utility_id for customer, _, _ in rows}, dry_run) as keep:
        for (customer, day, document), (number, amount) in rows.items():
            stored = customer.entries.filter(kind=Entry.Kind.OPENING, date=day, reversal=None).exclude(pk__in=taken)
            # A file may come again with its documents' numbers, or without.
            alike = stored.filter(Q(reference="") if document else Q(), amount=amount)
            if known := stored.filter(reference=document).first() or alike.first():
                taken.add(known.pk)
            if known and known.amount != amount:
                table.complain(
                    number, "amount", Message("Another amount is stored for this. Reverse that entry first.")
                )
            elif not known and amount:
                taken.add(entries.add(customer, Entry.Kind.OPENING, day, amount, document, due_date=day).pk)
            outcome.count("same" if known or not amount else "new", str(customer), after=amount)
        table.refuse_if_wrong()
        if outcome.changed_something:
            keep()
    return outcome
