"""A whole tariff version on one page."""

from typing import Any

from tariffs import storage, versions
from tariffs.admin.rules import describe
from tariffs.models import Tariff
from tariffs.rating.vocabulary import RATE_UNITS


def overview(version: Tariff) -> dict[str, Any]:
    version = storage.with_parts(Tariff.objects.filter(pk=version.pk)).get()
    rates = [rate for group in version.groups.all() for rate in group.rates.all()]
    charges = [charge for charge in RATE_UNITS if any(rate.charge == charge for rate in rates)]
    schedules = {schedule.pk: schedule for schedule in version.schedules.all()}
    return {
        "version": version,
        "charges": [charge.label for charge in charges],
        "groups": [
            (
                group,
                schedules.get(group.schedule_id or 0),
                [[rate for rate in group.rates.all() if rate.charge == charge] for charge in charges],
            )
            for group in version.groups.all()
        ],
        "rules": [
            (row, describe(rule)) for row, rule in zip(version.rules.all(), storage.read(version).rules, strict=True)
        ],
        "obstacles": versions.obstacles(version) if version.is_draft else [],
    }
