"""Imports bank statements, and books what is certain."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.accounts.imports import NamedFile, Outcome, importing
from billing.accounts.models import Customer
from billing.ledger import entries, matching, repeats, statements
from billing.ledger.models import Entry, Transfer
from billing.ledger.statements.credits import ZLOTY, Credit
from common.messages import Message, Refusal
from common.tables.decoding import Content, as_file, check_size, chunks, size_of
from common.web.locks import locked
from decisions.models import Utility

_COPIED = (
    "date",
    "amount",
    "currency",
    "payer",
    "payer_account",
    "virtual_account",
    "title",
    "reference",
    "layout",
    "statement",
)
_StatementKey = tuple[str, str, str]


def read(name: str, content: Content) -> statements.credits.Statements:
    file = as_file(content)
    check_size(name, size_of(file), statements.MAX_BYTES)
    found = statements.read(name, b"".join(chunks(file)))
    if foreign := [credit for credit in found.credits if credit.currency != ZLOTY]:
        found.warnings.append(
            Message("Credits in another currency, which are not booked: %(count)s.", count=len(foreign))
        )
    return found


def import_payments(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    found = read(name, content)
    outcome = Outcome(name, Message("credits"), warnings=found.warnings)
    accounts = {credit.account for credit in found.credits}
    owners = {each: _owner(each, [c for c in found.credits if c.account == each], utilities) for each in accounts}
    with importing(NamedFile(name, as_file(content)), {each.pk for each in owners.values()}, dry_run) as keep:
        transfers = [_as_transfer(credit, owners[credit.account]) for credit in found.credits]
        lines: dict[_StatementKey, list[Transfer]] = defaultdict(list)
        for credit, transfer in zip(found.credits, transfers, strict=True):
            lines[_statement_of(credit)].append(transfer)
        stored = {key: repeats.StoredStatement(each) for key, each in lines.items()}
        taken: dict[_StatementKey, set[int]] = defaultdict(set)
        for credit, transfer in zip(found.credits, transfers, strict=True):
            own = taken[_statement_of(credit)]
            earlier, is_certain = repeats.find(transfer, own)
            if earlier:
                own.add(earlier.pk)
            if is_certain:
                outcome.counts["same"] += 1
                continue
            doubt = None
            if earlier:
                doubt = Message("An equal transfer came in another statement, and may be the same one.")
            elif changed := stored[_statement_of(credit)].find_changed(transfer):
                doubt = Message(
                    "This statement came before with a transfer that differs in one value: %(transfer)s.",
                    transfer=str(changed),
                )
            transfer.may_repeat = doubt is not None
            transfer.source_id = keep().get(transfer.utility_id)
            result = _place(transfer, credit.doubt or doubt)
            own.add(transfer.pk)
            outcome.count("new", f"{transfer}, {transfer.title[:80]}", after=result)
            if transfer.status == Transfer.Status.WAITING:
                outcome.counts["waiting"] += 1
    if waiting := outcome.counts["waiting"]:
        outcome.warnings.append(Message("Transfers that need a decision: %(count)s.", count=waiting))
    return outcome


def _as_transfer(credit: Credit, utility: Utility) -> Transfer:
    return Transfer(utility=utility, **{name: getattr(credit, name) for name in _COPIED})


def _statement_of(credit: Credit) -> _StatementKey:
    return credit.account, credit.layout, credit.statement


def _owner(account: str, credits: Sequence[Credit], utilities: Sequence[Utility]) -> Utility:
    """Return the utility whose bank account this is.

    A collecting account need not be the one on the invoices, so the payments themselves may have to tell.
    """
    ids = [utility.pk for utility in utilities]
    holders = list(Utility.objects.filter(bank_account=account))
    own_holders = [each for each in holders if each in utilities]
    if holders and not own_holders:
        raise Refusal("The account %(account)s is another utility's.", account=account)
    candidates = own_holders or utilities
    if len(candidates) == 1:
        return candidates[0]
    paid = {each.utility_id for credit in credits for each in matching.owners_of(credit.virtual_account, ids)}
    paid = paid or {each.customer.utility_id for credit in credits for each in matching.named_in(credit.title, ids)}
    if paid:
        likely = [each for each in candidates if each.pk in paid]
    else:
        likely = [each for each in candidates if not each.is_sample]
    if len(likely) != 1:
        raise Refusal("It is not clear whose account %(account)s is. Name the utility.", account=account)
    return likely[0]


def _place(transfer: Transfer, doubt: Message | None) -> object:
    """Book the transfer if its customer is certain, or else store it with its doubt. Return the one or the other."""
    if transfer.currency != ZLOTY:
        doubt = Message("It is not in złoty.")
    if doubt:
        found = matching.Match(doubt=doubt)
    else:
        found = matching.match(transfer.virtual_account, transfer.title, transfer.utility_id)
    if found.customer and repeats.may_be_typed_in(transfer, found.customer):
        transfer.may_repeat = True
        found = matching.Match(doubt=_has_equal_payment(found.customer))
    if found.customer:
        _book(transfer, found.customer, found.settles)
        return str(found.customer)
    transfer.doubt = found.doubt.to_json() if found.doubt else None
    transfer.save()
    return found.doubt


def _has_equal_payment(customer: Customer) -> Message:
    return Message("Customer %(code)s has an equal payment, which may be this one.", code=customer.code)


def _book(transfer: Transfer, customer: Customer, settles: list[int]) -> None:
    transfer.status = Transfer.Status.BOOKED
    transfer.doubt = None
    transfer.save()
    amount = -Decimal(transfer.amount)
    entries.add(customer, Entry.Kind.PAYMENT, transfer.date, amount, settles=settles, transfer=transfer)


@transaction.atomic
def decide(transfer: Transfer, customer: Customer | None) -> None:
    """Book a waiting transfer to the customer, or set it aside if no customer is given."""
    transfer = locked(Transfer, transfer.pk)
    if transfer.status == Transfer.Status.BOOKED:
        raise Refusal("Someone has just settled this.")
    if customer is None:
        transfer.status = Transfer.Status.IGNORED
        transfer.save()
    elif transfer.currency != ZLOTY:
        raise Refusal("It is not in złoty. Enter its value on the customer's account by hand, and set it aside.")
    else:
        named = matching.named_in(transfer.title, [transfer.utility_id])
        _book(transfer, customer, [entry.pk for entry in named if entry.customer == customer])


def book_waiting(utility_id: int) -> int:
    """Book the transfers that waited only for their customer or document to be known. Return how many."""
    waiting = Transfer.objects.filter(
        utility=utility_id, status=Transfer.Status.WAITING, doubt__template__in=matching.NAMES_NOBODY.wordings
    )
    count = 0
    for seen in waiting.order_by("date", "pk"):
        found = matching.match(seen.virtual_account, seen.title, utility_id)
        if found.doubt is matching.NAMES_NOBODY:
            continue
        with transaction.atomic():
            locked(Utility, utility_id)
            # A clerk who is deciding on it holds its lock, and may be waiting for a customer whom an import holds.
            transfer = waiting.select_for_update(no_key=True, skip_locked=True).filter(pk=seen.pk).first()
            if transfer is None:
                continue
            doubt = None
            if found.customer and repeats.may_be_booked(transfer, found.customer):
                transfer.may_repeat = True
                doubt = _has_equal_payment(found.customer)
            _place(transfer, doubt)
            if transfer.status == Transfer.Status.BOOKED:
                count += 1
    return count


def book_waiting_after_import(utility_ids: Collection[int], outcome: Outcome, **_: Any) -> None:
    """Book what an import of debts or contracts has made certain, and say so in its outcome."""
    count = sum(book_waiting(utility_id) for utility_id in sorted(utility_ids))
    if count:
        outcome.warnings.append(Message("Transfers that were waiting and are now booked: %(count)s.", count=count))
