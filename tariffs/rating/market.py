"""Series of market prices, in zł/MWh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import numpy as np

from common import warsaw
from common.messages import Refusal
from common.period import Period
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.quantities.usage import SERIES_PLACES, Series


@dataclass(frozen=True)
class Market:
    """Each mapping is keyed by a series' name, then by the 1st of a month or by a quarter-hour."""

    months: Mapping[str, Mapping[date, Decimal]] = field(default_factory=dict)
    quarters: Mapping[str, Mapping[int, Decimal]] = field(default_factory=dict)

    def monthly_price(self, series: str, month: date) -> Decimal:
        try:
            return self.months[series][month]
        except KeyError:
            raise _no_price(series, f"{month:%Y-%m}") from None

    def value(self, series: str, period: Period, kwh: Series, lowest: Decimal | None = None) -> Decimal:
        """Return the energy's value in złoty, unrounded. An hour without energy needs no price."""
        prices = self.quarters.get(series, {})
        first = warsaw.first_quarter(period.first)
        total = ZERO
        for index in np.flatnonzero(kwh).tolist():
            price = prices.get(first + index)
            if price is None:
                raise _no_price(series, warsaw.quarter_label(first + index))
            total += int(kwh[index]) * (price if lowest is None else max(price, lowest))
        return total.scaleb(-SERIES_PLACES - 3)


def _no_price(series: str, when: str) -> Refusal:
    return Refusal("The price series “%(series)s” has no price for %(when)s. Import it.", series=series, when=when)
