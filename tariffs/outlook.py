"""Where a utility's approved tariffs run out."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from common.period import DAY, LATEST_DATE, Period
from tariffs.models import NationalRate, Tariff
from tariffs.rating.vocabulary import National, Services

NOTICE = timedelta(days=90)


@dataclass(frozen=True)
class Expiry:
    version: Tariff
    groups: Sequence[str]  # Those that nothing prices on the next day.
    days_left: int


def _priced(version: Tariff) -> set[tuple[str, str]]:
    groups = [group.code for group in version.groups.all() if group.priced]
    return {(service, code) for service in Services(version.services).each for code in groups}


def _priced_on(day: date, versions: Sequence[Tariff]) -> set[tuple[str, str]]:
    return {each for version in versions if version.is_in_force(day) for each in _priced(version)}


def expiries(approved: Sequence[Tariff], today: date, in_use: Collection[str]) -> Iterator[Expiry]:
    """Yield those of one utility's versions that end within the notice period and leave groups without a price.

    A version that ended longer ago than that is reported only for the groups that are still in use.
    """
    priced_today = _priced_on(today, approved)
    for version in approved:
        if not version.validity:
            continue
        last = version.validity.last
        if last - today > NOTICE:
            continue
        unpriced = _priced(version) - _priced_on(last + DAY, approved)
        if last < today:
            unpriced -= priced_today
        groups = {code for _service, code in unpriced}
        if today - last > NOTICE:
            groups &= set(in_use)
        if groups:
            yield Expiry(version, sorted(groups), (last - today).days)


def gaps(covered: Sequence[Period]) -> list[Period]:
    """Return the uncovered days between the first covered day and the last."""
    if not covered:
        return []
    whole = Period(min(each.first for each in covered), max(each.last for each in covered))
    return whole.without(covered)


def national_expiries(today: date) -> list[tuple[National, date]]:
    last_days: dict[National, date] = {}
    for kind, last in NationalRate.objects.filter(status=Tariff.Status.APPROVED).values_list("kind", "valid_to"):
        last_days[National(kind)] = max(last or LATEST_DATE, last_days.get(National(kind), date.min))
    return [(kind, last) for kind, last in last_days.items() if abs(last - today) <= NOTICE]


def new_years_day(today: date) -> date:
    """Return the 1 January that needs attention: from December the coming one, and until then the last."""
    return date(today.year + 1 if today.month == 12 else today.year, 1, 1)


def national_missing(day: date) -> list[National]:
    """Return the kinds that had an approved rate before this day, and have none on it."""
    begun = NationalRate.objects.filter(status=Tariff.Status.APPROVED, valid_from__lte=day)
    missing = {rate.kind for rate in begun} - {rate.kind for rate in begun if day in rate.validity}
    return [kind for kind in National if kind in missing]


def year_to_enter(today: date) -> int:
    """Return this year if it still lacks a national rate, and otherwise the next. In December it is the next."""
    lacks_a_rate = national_missing(today) or national_missing(date(today.year, 12, 31))
    return today.year if lacks_a_rate and today.month < 12 else today.year + 1
