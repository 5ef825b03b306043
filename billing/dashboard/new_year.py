"""The first page's card that leads through the turn of the year."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from common.period import DAY
from decisions.models import Role, User
from tariffs import outlook
from tariffs.editing import national_year
from tariffs.models import Tariff


def card(
    user: User, approved: Sequence[Tariff], expiries: Sequence[outlook.Expiry], today: date
) -> dict[str, Any] | None:
    """Return the card's context: all through December, and in the new year for as long as something is missing."""
    first_day = outlook.new_years_day(today)
    missing = outlook.national_missing(first_day)
    ending = [expiry.version for expiry in expiries if expiry.version.last_date == first_day - DAY]
    is_ahead = today < first_day
    if not (is_ahead or missing or ending):
        return None
    entered = {draft.kind for draft in national_year.drafts_of(first_day.year)}
    shown = [version for version in approved if version.is_in_force(first_day - DAY)] if is_ahead else ending
    return {
        "year": first_day.year,
        "missing": missing,
        "is_entered": entered >= set(missing),
        "tariffs": [_tariff(user, version, first_day, version in ending) for version in shown],
    }


def _tariff(user: User, version: Tariff, first_day: date, is_missing: bool) -> dict[str, Any]:
    unapproved = version.successors.filter(approved_at=None, valid_from__gte=first_day)
    goes_on = version.is_in_force(first_day)
    return {
        "version": version,
        "is_missing": is_missing,
        "goes_on": goes_on,
        "draft": unapproved.first(),
        "may_copy": (is_missing or goes_on) and user.holds(Role.CLERK, version.owner_id),
    }
