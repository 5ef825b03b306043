"""Finds whose payment a transfer is: by its virtual account, and then by the documents that its title names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from django.db.models import Q

from billing.accounts.models import Customer
from billing.ledger.models import Entry
from billing.ledger.titles import Title
from common.messages import Message

NAMES_NOBODY = Message("It names neither a customer's account nor an invoice.")
_SHORTEST_ENDING = 10  # Digits. mBank gives only an account's last twelve.


@dataclass(frozen=True)
class Match:
    customer: Customer | None = None
    settles: list[int] = field(default_factory=list)
    doubt: Message | None = None


def named_in(text: str, utility_ids: Collection[int]) -> list[Entry]:
    """Return the entries whose documents a title names. A reversed one counts only if none has taken its number."""
    title = Title(text)
    entries = Entry.objects.filter(customer__utility__in=utility_ids, reference_key__in=title.possible_keys())
    known = list(entries.select_related("customer", "reversal"))
    keys = title.possibly_named({entry.reference_key for entry in known})
    named = [entry for entry in known if entry.reference_key in keys]
    standing = [entry for entry in named if not hasattr(entry, "reversal")]
    standing_keys = {entry.reference_key for entry in standing}
    return standing + [entry for entry in named if entry.reference_key not in standing_keys]


def owners_of(virtual_account: str, utility_ids: Collection[int]) -> list[Customer]:
    endings = [digits for digits in re.findall(r"\d+", virtual_account) if len(digits) >= _SHORTEST_ENDING]
    wanted = Q(pk__in=[])
    for digits in endings:
        wanted |= Q(virtual_account=digits) if len(digits) == 26 else Q(virtual_account__endswith=digits)
    return list(Customer.objects.filter(wanted, utility__in=utility_ids)[:5])


def match(virtual_account: str, title: str, utility_id: int) -> Match:
    named = named_in(title, [utility_id])
    customers = set(owners_of(virtual_account, [utility_id]) or (entry.customer for entry in named))
    if len(customers) == 1:
        customer = customers.pop()
        return Match(customer, [entry.pk for entry in named if entry.customer == customer])
    if customers:
        return Match(
            doubt=Message("It fits several customers: %(codes)s.", codes=sorted(each.code for each in customers))
        )
    return Match(doubt=NAMES_NOBODY)
