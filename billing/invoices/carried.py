"""What one of a contract's periods takes over from those before it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Self

from django.db.models import Q

from billing.accounts.models import Contract
from billing.invoices import snapshots
from billing.invoices.models import Section
from billing.metering.models import Reading
from decisions.core.period import DAY, EARLIEST_DATE, LATEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.lots import Lot
from tariffs.rating.pricing import Priced
from tariffs.rating.supply import Supply


@dataclass(frozen=True)
class Past:
    period: Period
    kwh: Decimal
    closing: list[Lot]


@dataclass
class Carried:
    contract: Contract
    past: list[Past]
    reads_afresh: bool = False  # A correction takes the stored states, not those that invoices print.

    @classmethod
    def of(cls, contract: Contract, before: date = LATEST_DATE, reads_afresh: bool = False) -> Self:
        return cls(
            contract,
            [
                Past(
                    section.period,
                    sum(map(Decimal, section.kwh.values()), ZERO),
                    [Lot(**lot) for lot in section.closing],
                )
                for section in contract.sections.filter(billed__last_date__lt=before)
            ],
            reads_afresh,
        )

    def add(self, period: Period, priced: Priced) -> None:
        self.past.append(Past(period, sum(priced.kwh.values(), ZERO), list(priced.closing)))

    def invoiced_states(self, period: Period) -> list[Reading]:
        """The states at the period's ends as invoices print them, also those of the point's other customers."""
        if self.reads_afresh:
            return []
        touching = Q(last_date=period.first - DAY) | Q(first_date=period.last + DAY)
        states = (
            state
            for section in Section.objects.filter(touching, billed__point=self.contract.point_id)
            for state in snapshots.printed_states(section)
        )
        return [state for state in states if state.date in (period.first - DAY, period.last)]

    def opening(self, period: Period) -> list[Lot]:
        before = max((each for each in self.past if each.period < period), key=lambda each: each.period, default=None)
        since = before.period.last + DAY if before else EARLIEST_DATE
        if entered := list(self.contract.opening_balances.filter(date__range=(since, period.last))):
            latest = max(row.date for row in entered)
            return [row.as_value() for row in entered if row.date == latest]
        return before.closing if before else []

    def earlier_kwh(self, supply: Supply) -> Decimal | None:
        """The rest of the year that ends with the period. The contract's figure serves until a year is known."""
        period = supply.period
        year = Period(min(months_later(period.last + DAY, -12), period.first), period.last)
        unknown = year.without([period, *(each.period for each in self.past)])
        all_use_is_known = all(gap.last < self.contract.start_date for gap in unknown)
        if unknown and (supply.parts[-1].terms.annual_kwh is not None or not all_use_is_known):
            return None
        shares = [(each, days) for each in self.past if (days := each.period.overlap(year))]
        return rounded(sum((Fraction(each.kwh) * days.days / each.period.days for each, days in shares), Fraction()))
