"""A whole tariff version on one page."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.web import clock
from tariffs import storage
from tariffs.editing import review, statutory, versions
from tariffs.models import Tariff
from tariffs.publishing.presentation import describe, picture_context
from tariffs.rating.registry import rated_charges

STEP_NAMES = {
    Tariff.Status.SUBMITTED: _("submitted"),
    Tariff.Status.DRAFT: _("returned to draft"),
    Tariff.Status.APPROVED: _("approved"),
    Tariff.Status.SUPERSEDED: _("superseded"),
}


def heading(version: Tariff) -> dict[str, Any]:
    return {
        "version": version,
        "state": version.state(clock.today()),
        "steps": [(STEP_NAMES[row.status], row) for _before, row in versions.moves(version)],
        "obstacles": review.obstacles(version) if version.is_open else [],
        "doubts": review.doubts(version) if version.is_open else [],
        "omissions": statutory.omissions(version) if version.is_open else [],
        "acceptances": statutory.acceptances(version),
    }


def overview(version: Tariff) -> dict[str, Any]:
    version = storage.with_parts(Tariff.objects.filter(pk=version.pk)).get()
    rates = [rate for group in version.groups.all() for rate in group.rates.all()]
    columns = [charge for charge in rated_charges() if charge.is_zoned and any(rate.charge == charge for rate in rates)]
    schedules = {schedule.pk: schedule for schedule in version.schedules.all()}
    content = storage.read(version)
    return {
        **heading(version),
        "schedules": list(zip(schedules.values(), map(picture_context, content.schedules), strict=True)),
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
        "rules": [(row, describe(rule)) for row, rule in zip(version.rules.all(), content.rules, strict=True)],
    }
