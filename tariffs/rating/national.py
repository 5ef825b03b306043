"""Rates that the law sets for every utility."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.messages import Refusal
from common.period import Period
from tariffs.rating.vocabulary import National


@dataclass(frozen=True)
class NationalRate:
    kind: National
    validity: Period
    value: Decimal
    annual_kwh_from: int = 0


def vat_on(rates: Sequence[NationalRate], day: date) -> Decimal:
    for rate in rates:
        if rate.kind is National.VAT and day in rate.validity:
            return rate.value
    raise Refusal("No VAT rate is recorded for %(day)s. Add it under national rates.", day=day)
