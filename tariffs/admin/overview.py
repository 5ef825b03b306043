"""A whole tariff version on one page."""

from typing import Any

from tariffs import storage, versions
from tariffs.admin.rules import describe
from tariffs.models import Tariff
from tariffs.rating.charges.per_kwh import BY_ZONE


def overview(version: Tariff) -> dict[str, Any]:
    version = storage.with_parts(Tariff.objects.filter(pk=version.pk)).get()
    rates = [rate for group in version.groups.all() for rate in group.rates.all()]
    columns = [charge for charge in BY_ZONE if any(rate.charge == charge for rate in rates)]
    schedules = {schedule.pk: schedule for schedule in version.schedules.all()}
    return {
        "version": version,
        "charges": [charge.label for charge in columns],
        "groups": [
            (
                group,
                schedules.get(group.schedule_id or 0),
                [[rate for rate in group.rates.all() if rate.charge == charge] for charge in columns],
                [rate for rate in group.rates.all() if rate.charge not in columns],
            )
            for group in version.groups.all()
        ],
        "rules": [
            (row, describe(rule)) for row, rule in zip(version.rules.all(), storage.read(version).rules, strict=True)
        ],
        "obstacles": versions.obstacles(version) if version.is_draft else [],
    }
