"""Imports what customers owed, or had overpaid, in an earlier system."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.accounts.contract_columns import LAYOUT as CONTRACTS
from billing.accounts.imports import Outcome, importing
from billing.accounts.models import Customer
from billing.ledger import entries, payments
from billing.ledger.models import Entry
from common.messages import Message
from common.tables.cells import parse_date
from common.tables.decoding import Content
from common.tables.reader import Layout, Row, Table
from common.web.queries import grouped
from decisions.models import Utility

LAYOUT = Layout(
    {
        "customer": CONTRACTS.required["customer"],
        "amount": ("kwota", "saldo", "balance"),
        "date": ("data", "termin", "due_date"),
    },
    {"utility": CONTRACTS.required["utility"], "document": ("dokument", "faktura", "numer_faktury")},
)


@dataclass
class _Line:
    """A row of the file, with the stored debt that it stands for."""

    row: Row
    customer: Customer
    due_date: date
    amount: Decimal
    document: str
    stored: Entry | None = None

    @property
    def key(self) -> str:
        return _document_key(self.document)


def import_debts(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    table = Table(name, content, [LAYOUT])
    lines = _read(table, utilities)
    outcome = Outcome(name, Message("opening balances"), warnings=table.warnings)
    utility_ids = {line.customer.utility_id for line in lines}
    with importing(table, utility_ids, dry_run) as keep:
        stored = _StoredDebts(utility_ids, lines, name)
        for line in lines:
            with table.checking():
                outcome.warnings += stored.check(line)
        table.refuse_if_wrong()
        for line in lines:
            outcome.count(_store(line), str(line.customer), after=line.amount)
        if outcome.changed_something:
            keep()
            payments.book_waiting_after_import(utility_ids, outcome)
    return outcome


def _read(table: Table, utilities: Sequence[Utility]) -> list[_Line]:
    lines: dict[tuple[int, object], _Line] = {}
    for row in table:
        with table.checking():
            customer = _customer(row, utilities)
            line = _Line(row, customer, row.required("date", parse_date), _amount(row), row.text("document")[:100])
            first = lines.setdefault((customer.pk, line.key or (line.due_date, line.amount)), line)
            if first is not line and line.key:
                cause = Message("Row %(row)s has this document too. A document is one debt.", row=first.row.number)
                raise row.refusal("document", cause)
            if first is not line:
                raise row.refusal("customer", Message("This row appears twice."))
    return list(lines.values())


def _customer(row: Row, utilities: Sequence[Utility]) -> Customer:
    own = [each for each in utilities if row.text("utility").lower() in ("", each.slug.lower())]
    found = list(Customer.objects.filter(utility__in=own, code=row.required("customer", str)))
    if len(found) != 1:
        raise row.refusal("customer", Message("No customer has this number, or several utilities' do."))
    return found[0]


def _amount(row: Row) -> Decimal:
    amount = row.decimal("amount")
    if abs(amount) >= 10**13 or amount != round(amount, 2):
        raise row.refusal("amount", Message("“%(value)s” is not an amount of money.", value=row.text("amount")[:60]))
    return round(amount, 2)


def _store(line: _Line) -> str:
    """Add the debt, or replace the stored one if its date changed or it gained a document. Return the verdict."""
    stored = line.stored
    if stored:
        if stored.date == line.due_date and line.key in ("", _document_key(stored.reference)):
            return "same"
        entries.reverse(stored, stored.date)  # On its own date, so that no day's balance holds both.
    elif not line.amount:
        return "same"
    entries.add(line.customer, Entry.Kind.OPENING, line.due_date, line.amount, line.document, due_date=line.due_date)
    return "changed" if stored else "new"


class _StoredDebts:
    """Pairs a file's lines with the stored debts, and refuses a line that could double one."""

    def __init__(self, utility_ids: set[int], lines: Sequence[_Line], file_name: str) -> None:
        standing = Entry.objects.filter(customer__utility__in=utility_ids, reversal=None)
        keys = {entries.key_of(line.document) for line in lines if line.key}
        issued = standing.exclude(kind=Entry.Kind.OPENING).filter(reference_key__in=keys)
        self.issued_here = {(entry.customer_id, _document_key(entry.reference)) for entry in issued}
        self.unpaired = grouped(standing.filter(kind=Entry.Kind.OPENING).select_related("customer"), "customer_id")
        self._pair(lines)
        # An imported entry's note is the name of its file.
        self.earlier_files = {file_name, *(line.stored.note for line in lines if line.stored)}
        self.repeats_a_debt = any(line.stored for line in lines)
        self.unpaired_by_facts: dict[tuple[date, Decimal, str], list[Entry]] = defaultdict(list)
        for own in self.unpaired.values():
            for entry in own:
                self.unpaired_by_facts[entry.date, entry.amount, _document_key(entry.reference)].append(entry)

    def _pair(self, lines: Sequence[_Line]) -> None:
        """Pair each line with a stored debt, trying the surest test first so that the order of rows does not matter."""
        for is_alike in (_is_identical, _has_same_document, _differs_by_a_missing_document):
            for line in lines:
                own = self.unpaired[line.customer.pk]
                found = None if line.stored else next((entry for entry in own if is_alike(line, entry)), None)
                if found:
                    line.stored = found
                    own.remove(found)

    def check(self, line: _Line) -> list[Message]:
        """Refuse the line, or return the warnings about it."""
        if line.stored:
            if line.stored.amount != line.amount:
                raise line.row.refusal(
                    "amount", Message("Another amount is stored for this. Reverse that entry first.")
                )
            return []
        if (line.customer.pk, line.key) in self.issued_here:
            raise line.row.refusal("document", Message("This document was issued here, and is already on the account."))
        warnings = []
        for entry in self.unpaired[line.customer.pk]:
            column = _changed_column(line, entry)
            if not column:
                continue
            # Without documents, nothing but the date and the amount tells two debts apart.
            has_documents = line.key or _document_key(entry.reference)
            if self.repeats_a_debt or entry.note in self.earlier_files or not has_documents:
                raise line.row.refusal(column, _may_be(entry))
            cause = Message("It is added beside a similar debt: %(debt)s.", debt=_in_words(entry))
            warnings.append(line.row.table.place(line.row.number, column, cause))
        for entry in self.unpaired_by_facts[line.due_date, line.amount, line.key]:
            if entry.note in self.earlier_files:
                raise line.row.refusal("customer", _may_be(entry))
        return warnings


def _document_key(document: str) -> str:
    """Return what tells documents apart. "A/17" and "a-17" are one, but "FV/11/1" and "FV/1/11" are two."""
    return entries.key_of(document) + "".join(f"/{len(number)}" for number in re.findall("[0-9]+", document))


def _is_identical(line: _Line, entry: Entry) -> bool:
    return (line.key, line.due_date, line.amount) == (_document_key(entry.reference), entry.date, entry.amount)


def _has_same_document(line: _Line, entry: Entry) -> bool:
    return bool(line.key) and line.key == _document_key(entry.reference)


def _differs_by_a_missing_document(line: _Line, entry: Entry) -> bool:
    return not (line.key and entry.reference_key) and (line.due_date, line.amount) == (entry.date, entry.amount)


def _changed_column(line: _Line, entry: Entry) -> str | None:
    """Return the one column in which the line differs from the entry, if there is only one."""
    differs = {
        "date": line.due_date != entry.date,
        "amount": line.amount != entry.amount,
        "document": line.key not in ("", _document_key(entry.reference)),
    }
    columns = [column for column, is_different in differs.items() if is_different]
    return columns[0] if len(columns) == 1 else None


def _in_words(entry: Entry) -> Message:
    return Message(
        "customer %(code)s, %(amount)s zł due on %(day)s, document %(document)s",
        code=entry.customer.code,
        amount=entry.amount,
        day=entry.date,
        document=entry.reference or "—",
    )


def _may_be(entry: Entry) -> Message:
    return Message(
        "This may be a stored debt with one value changed (%(debt)s). "
        "If it is, reverse that entry first. If both are owed, put both in the file.",
        debt=_in_words(entry),
    )
