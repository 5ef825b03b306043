"""Finds the invoiced one-off items that a later tariff or rate of VAT prices differently."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef

from billing.invoices.drafting.one_off_prices import fits, price_for_invoice
from billing.invoices.models import Invoice, OneOff
from common.messages import Refusal
from common.web.queries import grouped
from tariffs.catalogue import Catalogue
from tariffs.rating.pricing import Priced


@dataclass(frozen=True)
class Repriced:
    standing: Invoice
    one_offs: list[tuple[OneOff, Priced]]  # All that the invoice carries.


def repriced(changed: Mapping[int, date], catalogue: Catalogue) -> dict[int, Repriced]:
    """Return them by the id of the invoice that stands. `changed` gives the first changed day, by the customer's id."""
    is_cancelled = Exists(Invoice.objects.filter(corrects=OuterRef("invoice"), correction=Invoice.Correction.ZERO))
    invoiced = OneOff.objects.filter(
        ~is_cancelled, customer__in=list(changed), customer__anonymised_at=None, invoice__isnull=False
    )
    invoiced = invoiced.select_related("invoice", "contract__point", "tariff__decision__utility").order_by("pk")
    found = {}
    for original, one_offs in grouped(invoiced, "invoice").items():
        if all(each.date < changed[each.customer_id] for each in one_offs):
            continue
        standing = original.standing
        if due := _priced_differently(standing, one_offs, catalogue):
            found[standing.pk] = Repriced(standing, due)
    return found


def _priced_differently(
    standing: Invoice, one_offs: Sequence[OneOff], catalogue: Catalogue
) -> list[tuple[OneOff, Priced]]:
    """Items keep their prices if today's tariff lacks one, or has turned from net prices to gross ones or back."""
    try:
        due = [(each, price_for_invoice(each, catalogue)) for each in one_offs]
    except Refusal:
        return []
    if not all(fits(priced, standing.priced_as) for _, priced in due):
        return []
    sections = standing.sections.filter(contract=None).prefetch_related("lines")
    issued = _amounts(line for section in sections for line in section.lines.all())
    return due if issued != _amounts(line for _, priced in due for line in priced.lines) else []


def _amounts(lines: Iterable[Any]) -> Counter[tuple[object, ...]]:
    return Counter((line.vat_percent, line.amount) for line in lines)
