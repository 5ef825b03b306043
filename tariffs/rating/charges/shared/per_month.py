"""Lines for a monthly fee, which accrues by day."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from decimal import Decimal

from common.messages import Message, both
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.bill import Window
from tariffs.rating.lines import Line, in_units_of, merged, price_of
from tariffs.rating.registry import Charge
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import POWER_UNITS, Service, Unit

POWER_IN = {Unit.KW_MONTH: Unit.KW, Unit.MW_MONTH: Unit.MW}
OneMonth = Callable[[Segment, Offer, Charge], Line | None]  # None: the fee is not due on these days.


def one_month(segment: Segment, offer: Offer, charge: Charge) -> Line:
    """Return the fee for one whole month under the segment's terms."""
    rate = segment.rate(offer, charge)
    quantity = Decimal(1)
    unit = Unit.MONTH
    if rate.unit in POWER_UNITS:
        quantity, unit = in_units_of(rate, segment.power_kw(), Unit.KW_MONTH, Unit.MW_MONTH)
    return Line(
        charge=charge,
        period=segment.period,
        quantity=quantity,
        unit=unit,
        rate=rate.value,
        vat_percent=segment.vat_percent,
        clause=rate.clause,
        explanation=rate.why,
        sources=[rate],
    )


def monthly_lines(window: Window, charge: Charge, month_of: OneMonth = one_month) -> list[Line]:
    """Return one line for each monthly amount, with the months of all its days rounded once."""
    alike: dict[tuple[Service, Hashable, Decimal], list[Line]] = {}
    for segment in window.segments:
        for service, offer in segment.offers_of(charge):
            line = month_of(segment, offer, charge)
            if line:
                alike.setdefault((service, price_of(line), line.quantity), []).append(line)
    lines = []
    for (service, _, each_month), same in alike.items():
        months = window.bill.supply.months([line.period for line in same], service)
        if months:
            lines.append(for_months(merged(same), each_month, months))
    return lines


def for_months(line: Line, each_month: Decimal, months: Decimal) -> Line:
    if line.unit is Unit.MONTH and months == each_month == line.quantity == 1:
        return line
    product = None
    if line.unit in POWER_IN:
        product = Message(
            "%(power)s %(unit)s × %(months)s mo.",
            power=trimmed(each_month),
            unit=POWER_IN[line.unit],
            months=trimmed(months),
        )
    return replace(line, quantity=trimmed(each_month * months), explanation=both(product, line.explanation))
