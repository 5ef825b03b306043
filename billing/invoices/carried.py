"""What one of a contract's periods takes over from those before it."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from billing.invoices import snapshots
from billing.invoices.dossiers import Dossier, Past
from billing.metering.models import Reading
from decisions.core.period import DAY, EARLIEST_DATE, LATEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.lots import Lot
from tariffs.rating.pricing import Priced
from tariffs.rating.supply import Supply


class Carried:
    def __init__(self, dossier: Dossier, before: date = LATEST_DATE, reads_afresh: bool = False) -> None:
        """With `reads_afresh`, the stored states are taken, and not those that invoices print."""
        self.dossier, self.contract, self.reads_afresh = dossier, dossier.contract, reads_afresh
        self.past = [e for e in dossier.past if e.contract_id == self.contract.pk and e.period.last < before]

    def add(self, period: Period, priced: Priced) -> None:
        self.past.append(Past(self.contract.pk, period, dict(priced.kwh), priced.closing))  # type: ignore[arg-type]

    def invoiced_states(self, period: Period) -> list[Reading]:
        """The states at the period's ends as invoices print them, also those of the point's other customers."""
        before, after = period.first - DAY, period.last + DAY
        return [
            state
            for each in (() if self.reads_afresh else self.dossier.past)
            if each.period.last == before or each.period.first == after
            for state in snapshots.printed_states(each.readings)
            if state.date in (before, period.last)
        ]

    def last_before(self, day: date) -> Past | None:
        return max((each for each in self.past if each.period.first < day), key=lambda e: e.period.first, default=None)

    def opening(self, period: Period) -> list[Lot]:
        before = self.last_before(period.first)
        since = before.period.last + DAY if before else EARLIEST_DATE
        if entered := [row for row in self.dossier.balances if since <= row.date <= period.last]:
            latest = max(row.date for row in entered)
            return [row.as_value() for row in entered if row.date == latest]
        return list(before.closing) if before else []

    def earlier_kwh(self, supply: Supply) -> Decimal | None:
        """The rest of the year that ends with the period. The contract's figure serves until a year is known."""
        period = supply.period
        year = _year_to(period)
        shares = [(each, days) for each in self.past if (days := each.period.overlap(year))]
        known = period.days + sum(days.days for _, days in shares)
        supplied = (year.last - max(year.first, self.contract.start_date)).days + 1
        if known < year.days and (supply.parts[-1].terms.annual_kwh is not None or known < supplied):
            return None
        whole = sum((kwh for each, days in shares if days == each.period for kwh in each.kwh.values()), ZERO)
        cut = [Fraction(sum(e.kwh.values())) * days.days / e.period.days for e, days in shares if days != e.period]
        return rounded(sum(cut, Fraction(whole)) if cut else whole)


@lru_cache(maxsize=256)
def _year_to(period: Period) -> Period:
    return Period(min(months_later(period.last + DAY, -12), period.first), period.last)
