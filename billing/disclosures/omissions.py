"""What a utility's invoices should carry, but staff have not entered."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from billing.accounts.models import Contract
from billing.disclosures.models import CostBreakdown, CustomerInformation, FuelMix, OutageTimes
from common.messages import Message
from decisions.history.records import Audited
from decisions.models import Utility
from tariffs.models import Group, Tariff
from tariffs.rating.vocabulary import Services, Voltage


class Omission(NamedTuple):
    text: Message
    record: Audited  # To complete, or unsaved with what is known of it.


def omissions(utility: Utility, today: date) -> Iterator[Omission]:
    """Yield what is missing for the contracts that have not ended."""
    running = Contract.objects.filter(customer__utility=utility).exclude(end_date__lt=today)
    if not running.exists():
        return
    information = CustomerInformation.objects.filter(utility=utility).first() or CustomerInformation(utility=utility)
    if not information.complaints:
        yield Omission(Message("How to complain and settle disputes"), information)
    if not information.typical_use:
        yield Omission(Message("Where to find typical use"), information)
    yield from _outage_times(utility, running.exclude(services=Services.SALE))
    year = today.year - 1
    sold = Contract.objects.filter(customer__utility=utility, start_date__year__lte=year)
    sold = sold.exclude(services=Services.DISTRIBUTION).exclude(end_date__year__lt=year)
    if not FuelMix.objects.filter(utility=utility, year=year).exists() and sold.exists():
        text = Message("The fuel mix of %(year)s, which customers must get by 31 March", year=year)
        yield Omission(text, FuelMix(utility=utility, year=year))
    breakdowns = CostBreakdown.objects.filter(utility=utility, valid_from__range=(date(today.year, 1, 1), today))
    if information.is_default_seller and not breakdowns.exists():
        text = Message("The cost breakdown for households in %(year)s", year=today.year)
        yield Omission(text, CostBreakdown(utility=utility, valid_from=date(today.year, 1, 1)))


def _outage_times(utility: Utility, distributed: QuerySet[Contract]) -> Iterator[Omission]:
    entered = set(OutageTimes.objects.filter(utility=utility, contract=None).values_list("voltage", flat=True))
    for voltage in Voltage:
        if voltage in entered:
            continue
        groups = Group.objects.filter(
            tariff__status=Tariff.Status.APPROVED, voltage__in=[voltage, ""] if voltage is Voltage.LOW else [voltage]
        )
        own = groups.filter(tariff__decision__utility=utility).values("code")
        others = groups.filter(tariff__decision__utility__in=distributed.values("distributor")).values("code")
        in_groups = Q(distributor=None, terms__group__in=own) | Q(distributor__isnull=False, terms__group__in=others)
        if lacking := distributed.filter(in_groups, outage_times=None).select_related("point").first():
            text = Message(
                "Permitted outage times at this voltage: %(voltage)s, such as for %(point)s",
                voltage=voltage.label,
                point=lacking.point.code,
            )
            yield Omission(text, OutageTimes(utility=utility, voltage=voltage.value))
