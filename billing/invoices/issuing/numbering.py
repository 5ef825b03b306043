"""Invoice numbers, without gaps or repeats."""

from datetime import date

from billing.invoices.models import NumberSeries
from common.web.locks import locked
from decisions.models import Utility


def take_numbers(utility: Utility, issue_date: date, count: int, is_correction: bool) -> tuple[NumberSeries, int]:
    """Reserve `count` numbers, and return their series and the first of them.

    The counter stays locked until the transaction ends, and a rollback gives the numbers back.
    """
    prefix = f"{utility.invoice_prefix}-K" if is_correction else utility.invoice_prefix
    same_prefix = NumberSeries.objects.filter(utility=utility, prefix=prefix)
    year = issue_date.year if utility.numbers_restart_yearly else None
    series = same_prefix.filter(year=year).first()
    if series is None:
        first = 1 if is_correction or same_prefix.exists() else utility.first_invoice_number
        series, _ = NumberSeries.objects.get_or_create(
            utility=utility,
            prefix=prefix,
            year=year,
            defaults={"first_number": first, "next_number": first},
        )
    series = locked(NumberSeries, series.pk)
    sequence = series.next_number
    series.next_number += count
    series.save(update_fields=["next_number"])
    return series, sequence
