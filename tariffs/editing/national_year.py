"""One year's national rates as a sheet: last year's figures, with room for the new ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from common.messages import Refusal
from common.period import Period, month_end
from tariffs.editing import national
from tariffs.editing.national import Brackets
from tariffs.models import NationalRate
from tariffs.rating.vocabulary import National

_SET_EACH_HALF_YEAR = {National.INTEREST_COMMERCIAL}


@dataclass(frozen=True)
class Entry:
    """Room for one kind's rates from one day."""

    kind: National
    last: Brackets  # The rates with which the year before ended.
    approved: Sequence[NationalRate]  # Those that start in this year.
    drafts: Brackets
    valid_from: date
    valid_to: date | None
    is_needed: bool  # Some of the year's days have no approved rate.

    @property
    def brackets(self) -> list[int]:
        known = self.drafts or [*self.last, *self.approved]
        return sorted({0, *(rate.annual_kwh_from for rate in known)})

    def last_rate(self, bracket: int) -> NationalRate | None:
        return next((rate for rate in self.last if rate.annual_kwh_from == bracket), None)


def drafts_of(year: int) -> list[NationalRate]:
    return list(national.drafts().filter(valid_from__year=year))


def usual_end(kind: National, first_date: date) -> date | None:
    """Return the last day that a new rate most likely has: none if the one before it has none."""
    last = national.latest_before(kind, first_date)
    if last and last[0].valid_to is None:
        return None
    if kind in _SET_EACH_HALF_YEAR:
        return month_end(first_date, -first_date.month % 6)
    return date(first_date.year, 12, 31)


def entries(year: int) -> list[Entry]:
    """Return an entry for each set of drafts, and an empty one for each kind that has none. Needed ones come first."""
    days = Period(date(year, 1, 1), date(year, 12, 31))
    waiting = national.in_brackets(drafts_of(year))
    found = []
    for kind in National:
        rates = national.approved().filter(kind=kind).order_by("valid_from", "annual_kwh_from")
        uncovered = days.without(rate.validity for rate in rates)
        first_date = (uncovered or [days])[0].first
        last = national.latest_before(kind, days.first)
        approved = [rate for rate in rates if rate.valid_from in days]
        own = [(each, each[0].valid_from, each[0].valid_to) for each in waiting if each[0].kind == kind]
        for drafts, valid_from, valid_to in own or [([], first_date, usual_end(kind, first_date))]:
            found.append(Entry(kind, last, approved, drafts, valid_from, valid_to, bool(uncovered and rates)))
    return sorted(found, key=lambda entry: not entry.is_needed)


def new_rate(
    year: int, kind: National, bracket: int, value: Decimal, valid_from: date, valid_to: date | None
) -> NationalRate:
    """Return a checked draft that is not yet stored."""
    if valid_from.year != year:
        raise ValidationError({"valid_from": _("Give a day in %(year)s.") % {"year": year}})
    rate = NationalRate(kind=kind.value, annual_kwh_from=bracket, value=value, valid_from=valid_from, valid_to=valid_to)
    rate.full_clean()
    return rate


@transaction.atomic
def save(year: int, rates: Sequence[NationalRate], source: str, seen: str) -> None:
    """Make these rates the year's drafts. `seen` is the fingerprint of the drafts that the keeper was shown."""
    national.lock()
    stored = drafts_of(year)
    if seen != national.fingerprint(stored):
        raise Refusal("Nothing was saved: this year's rates changed while you had them open. Open the page again.")
    if not (rates or stored):
        raise Refusal("Type at least one rate, or choose a file.")
    national.enter(rates, source, instead_of=stored)
