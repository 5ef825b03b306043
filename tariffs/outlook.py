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


def expiries(approved: Sequence[Tariff], today: date, in_use: Collection[str]) -> Iterator[Expiry]:
    """Of one utility's versions, those with no successor that end within the notice, or have left groups in use."""
    now = {each for version in approved if version.is_in_force(today) for each in _priced(version)}
    for version in approved:
        if version.validity and (last := version.validity.last) - today <= NOTICE:
            after = {each for other in approved if other.is_in_force(last + DAY) for each in _priced(other)}
            lost = {code for _service, code in _priced(version) - after - (now if last < today else set())}
            if lost := lost if today - last <= NOTICE else lost & set(in_use):
                yield Expiry(version, sorted(lost), (last - today).days)


def gaps(covered: Sequence[Period]) -> list[Period]:
    """The uncovered days between the first covered day and the last."""
    return (
        Period(min(each.first for each in covered), max(each.last for each in covered)).without(covered)
        if covered
        else []
    )


def national_expiries(today: date) -> list[tuple[National, date]]:
    last_days: dict[National, date] = {}
    for kind, last in NationalRate.objects.filter(status=Tariff.Status.APPROVED).values_list("kind", "valid_to"):
        last_days[National(kind)] = max(last or LATEST_DATE, last_days.get(National(kind), date.min))
    return [(kind, last) for kind, last in last_days.items() if abs(last - today) <= NOTICE]
