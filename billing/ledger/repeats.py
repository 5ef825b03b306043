"""Whether a credit on a statement is one that is already stored. In doubt, a person decides."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Q, QuerySet

from billing.accounts.models import Customer
from billing.ledger import matching
from billing.ledger.entries import key_of
from billing.ledger.models import Entry, Transfer

NEAR = timedelta(days=4)  # One kind of statement gives the day of booking, another the day of value.
_SWIFT = {"MT940", "MT942"}


def find(new: Transfer, taken: set[int]) -> tuple[Transfer | None, bool]:
    """Return the stored transfer that this one may repeat, and whether that is certain.

    A stored transfer stands for only one line of a statement, so two equal lines both count. `taken` has the ids of
    those that already stand for a line.
    """
    equal = Transfer.objects.filter(utility=new.utility, amount=new.amount, currency=new.currency).order_by("pk")
    known = equal.filter(reference=new.reference).first() if _is_unique(new) else None
    if known:
        return known, True
    free = [
        old
        for old in equal.filter(date__range=(new.date - NEAR, new.date + NEAR)).exclude(pk__in=taken)
        if (old.date == new.date or _dates_may_differ(old, new))
        and not (_is_unique(old) and _is_unique(new))
        # What may itself be a repeat stands for no other line.
        and (_in_one_statement(old, new) or not old.may_repeat or old.status == Transfer.Status.BOOKED)
    ]
    free.sort(key=lambda old: (not _in_one_statement(old, new), old.reference != new.reference))
    if same := next((old for old in free if _is_same(old, new)), None):
        return same, True
    return next((old for old in free if _may_be_same(old, new)), None), False


class StoredStatement:
    """The stored lines of a statement that is being imported again. Make it before storing any new line."""

    def __init__(self, lines: Sequence[Transfer]) -> None:
        first = lines[0]
        stored = Transfer.objects.filter(utility=first.utility, layout=first.layout, statement=first.statement)
        given = Counter(map(_facts, lines))
        self.has_known_lines = False
        self.missing: list[Transfer] = []
        for old in stored.order_by("pk"):
            if given[_facts(old)]:
                given[_facts(old)] -= 1
                self.has_known_lines = True
            else:
                self.missing.append(old)

    def find_changed(self, new: Transfer) -> Transfer | None:
        """Return a stored line that the statement now lacks, and that differs from this one in a single value."""
        for old in self.missing:
            differences = sum(before != after for before, after in zip(_facts(old), _facts(new), strict=True))
            if differences != 1 or old.currency != new.currency:
                continue
            # Statements' numbers come round again, so the number alone does not make it the same statement.
            has_same_reference = bool(old.reference) and old.reference == new.reference
            if self.has_known_lines or has_same_reference or abs(old.date - new.date) <= NEAR:
                return old
        return None


def may_be_booked(transfer: Transfer, customer: Customer) -> bool:
    """Say whether, while a transfer waited, its payment may have been typed in or come in another kind of statement."""
    return _equal_payments(transfer, customer).filter(Q(transfer=None) | ~Q(transfer__layout=transfer.layout)).exists()


def may_be_typed_in(transfer: Transfer, customer: Customer) -> bool:
    return _equal_payments(transfer, customer).filter(transfer=None).exists()


def _equal_payments(transfer: Transfer, customer: Customer) -> QuerySet[Entry]:
    days = (transfer.date - NEAR, transfer.date + NEAR)
    return customer.entries.filter(kind=Entry.Kind.PAYMENT, amount=-transfer.amount, date__range=days, reversal=None)


def _facts(transfer: Transfer) -> tuple[object, ...]:
    accounts = (transfer.payer_account, transfer.virtual_account)
    return transfer.date, transfer.amount, key_of(transfer.title), accounts, transfer.reference


def _is_unique(transfer: Transfer) -> bool:
    return transfer.reference.startswith("TNR ")


def _in_one_statement(old: Transfer, new: Transfer) -> bool:
    return (old.layout, old.statement) == (new.layout, new.statement)


def _dates_may_differ(old: Transfer, new: Transfer) -> bool:
    return old.layout != new.layout and {old.layout, new.layout} != _SWIFT


def _agree(old: Transfer, new: Transfer) -> bool:
    """Return whether the payer and title agree. One kind of statement may omit or cut short what another gives."""
    facts = [(each.payer_account, key_of(each.title), each.virtual_account) for each in (old, new)]
    if old.layout == new.layout:
        return facts[0] == facts[1]
    shorter, longer = sorted((each[1] for each in facts), key=len)
    return len({old.payer_account, new.payer_account} - {""}) < 2 and shorter in longer


def _is_same(old: Transfer, new: Transfer) -> bool:
    if not _agree(old, new):
        return False
    if old.reference and new.reference:
        return old.reference == new.reference
    if old.layout == new.layout:
        return old.layout != "MT942" or old.statement == new.statement  # A later report may hold only what is new.
    return old.date == new.date and bool(key_of(old.title)) and key_of(old.title) == key_of(new.title)


def _may_be_same(old: Transfer, new: Transfer) -> bool:
    if old.layout == new.layout:
        return _agree(old, new) and not (old.reference and new.reference)
    if _agree(old, new) or (old.reference and old.reference == new.reference):
        return True
    customer = matching.match(new.virtual_account, new.title, new.utility_id).customer
    return customer is not None and old.entries.filter(customer=customer).exists()
