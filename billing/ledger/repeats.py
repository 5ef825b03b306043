"""Whether a credit on a statement is one that is already stored. In doubt, a person decides."""

from datetime import timedelta

from billing.ledger import matching
from billing.ledger.entries import key_of
from billing.ledger.models import Transfer

NEAR = timedelta(days=4)  # One kind of statement gives the day of booking, another the day of value.
_SWIFT = {"MT940", "MT942"}


def find(new: Transfer, taken: set[int]) -> tuple[Transfer | None, bool]:
    """The stored one, and if that is certain. Each stands for one line of a statement, so two alike both count."""
    equal = Transfer.objects.filter(utility=new.utility, amount=new.amount, currency=new.currency).order_by("pk")
    if _is_unique(new) and (known := equal.filter(reference=new.reference).first()):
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


def _is_unique(transfer: Transfer) -> bool:
    return transfer.reference.startswith("TNR ")


def _in_one_statement(old: Transfer, new: Transfer) -> bool:
    return (old.layout, old.statement) == (new.layout, new.statement)


def _dates_may_differ(old: Transfer, new: Transfer) -> bool:
    return old.layout != new.layout and {old.layout, new.layout} != _SWIFT


def _agree(old: Transfer, new: Transfer) -> bool:
    """One kind of statement leaves out, or cuts short, what another tells."""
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
