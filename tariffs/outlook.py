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
