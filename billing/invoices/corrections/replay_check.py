"""The part of `verify` that prices every invoice again."""

import logging
from collections.abc import Collection, Iterator
from datetime import date

from django.db import InterfaceError, OperationalError

from billing.accounts.models import Customer
from billing.invoices.corrections.recalculation import CUSTOMERS_A_BATCH, Recalculated, recalculate_from
from billing.invoices.drafting import marks
from billing.invoices.models import Section
from common.messages import Message, located
from common.period import EARLIEST_DATE
from decisions.audit.verification import Remark
from tariffs.catalogue import Catalogue

logger = logging.getLogger(__name__)


def findings(utility_id: int | None) -> Iterator[Message]:
    """An invoice that now differs awaits correction if something had marked it. Otherwise it is a fault."""
    sections = Section.objects.exclude(contract=None).filter(**{"invoice__utility": utility_id} if utility_id else {})
    ids = sorted(set(sections.order_by().values_list("invoice__customer", flat=True).distinct()))
    for start in range(0, len(ids), CUSTOMERS_A_BATCH):
        yield from _of_customers(ids[start : start + CUSTOMERS_A_BATCH])


def _of_customers(ids: list[int]) -> Iterator[Message]:
    try:
        every = recalculate_from(dict.fromkeys(ids, EARLIEST_DATE), Catalogue())
        suspects = sorted({each.standing.customer_id for each in every if each.needs_attention})
        # Looked at once more, since a correction may have been issued meanwhile.
        found = list(_explained(suspects)) if suspects else []
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:  # As over a forged value, which the other checks name.
        if len(ids) > 1:
            yield from _of_customers(ids[: len(ids) // 2])
            yield from _of_customers(ids[len(ids) // 2 :])
            return
        logger.exception("The invoices of customer %s could not be priced again.", ids[0])
        customer = Customer.objects.select_related("utility").get(pk=ids[0])
        cause = Message("An unexpected error (%(error)s).", error=type(error).__name__)
        found = [located([customer.utility.slug, customer.code], cause)]
    yield from found


def _explained(customer_ids: Collection[int]) -> Iterator[Message]:
    changed = _marked_days(customer_ids)
    every = recalculate_from(dict.fromkeys(customer_ids, EARLIEST_DATE), Catalogue())
    # Before and after, so that a change or a review in between is not taken for a fault.
    for customer_id, day in _marked_days(customer_ids).items():
        changed[customer_id] = min(day, changed.get(customer_id, day))
    marked = {each.standing.pk for each in recalculate_from(changed, Catalogue())}
    for each in every:
        if each.needs_attention:
            yield _described(each, is_marked=each.standing.pk in marked)


def _marked_days(customer_ids: Collection[int]) -> dict[int, date]:
    return marks.with_flagged(marks.changed_days(customer_ids), customer_ids)


def _described(found: Recalculated, is_marked: bool) -> Message:
    invoice = found.standing.original
    now = found.problem or Message("%(before)s → %(after)s", before=found.before, after=found.after)
    if is_marked:
        text = Message("Invoice %(number)s is awaiting correction (%(now)s).", number=invoice.number, now=now)
        return Remark("%(place)s: %(cause)s", place=invoice.utility.slug, cause=text)
    text = Message(
        "Invoice %(number)s is not what the stored facts give (%(now)s), and no change of a fact explains it.",
        number=invoice.number,
        now=now,
    )
    return located(invoice.utility.slug, text)
