"""Whose payment it is: by the virtual account, then by the documents that its title names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from django.db.models import Q

from billing.accounts.models import Customer
from billing.ledger.models import Entry
from decisions.core.messages import Message

_LONGEST_KEY = 32
_SHORTEST_ENDING = 10  # Digits. mBank gives only an account's last twelve.


@dataclass(frozen=True)
class Match:
    customer: Customer | None = None
    settles: list[int] = field(default_factory=list)
    doubt: Message | None = None


def named_in(title: str, utility_ids: Collection[int]) -> list[Entry]:
    """Banks cut titles anywhere and payers change separators, so only letters and digits count."""
    marks = list(re.finditer("[A-Z0-9]", upper := title.upper()))
    squeezed = "".join(mark[0] for mark in marks)
    ends = [
        index + 1
        for index, mark in enumerate(marks)
        if mark[0].isdigit() and not upper[mark.end() : mark.end() + 1].isdigit()
    ]
    spans = [
        (start, end)
        for end in ends
        for start in range(max(end - _LONGEST_KEY, 0), end - 2)
        if squeezed[start].isalpha()
    ]
    entries = Entry.objects.filter(
        customer__utility__in=utility_ids, reference_key__in={squeezed[a:b] for a, b in spans}
    )
    known = list(entries.select_related("customer"))
    keys = {entry.reference_key for entry in known}
    longest = {end: squeezed[start:end] for start, end in reversed(spans) if squeezed[start:end] in keys}
    return [entry for entry in known if entry.reference_key in longest.values()]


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
    return Match(doubt=Message("It names neither a customer's account nor an invoice."))
