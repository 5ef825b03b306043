"""A tariff version as the system held it at a past moment, from its history."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from decisions.models import Decision
from tariffs import storage
from tariffs.models import Fee, Group, Rate, Rule, Schedule, Tariff, ZoneHours
from tariffs.rating import tariff


def _rows_at(model: Any, moment: datetime, **where: Any) -> list[Any]:
    rows = model.history.filter(history_date__lte=moment, **where).order_by("id", "-history_id").distinct("id")
    return [row for row in rows if row.history_type != "-"]


def _by_parent(model: Any, parent: str, parents: list[Any], moment: datetime) -> list[tuple[Any, list[Any]]]:
    children = defaultdict(list)
    for row in _rows_at(model, moment, **{f"{parent}__in": [each.id for each in parents]}):
        children[getattr(row, parent)].append(row)
    return [(each, children[each.id]) for each in parents]


def as_it_was(version_id: int, moment: datetime) -> tuple[Tariff, tariff.Tariff] | None:
    """Return the version's record and its content at that moment, or None if it did not exist then.

    The record holds its decision of that moment too, and must not be saved.
    """
    rows = _rows_at(Tariff, moment, id=version_id)
    if not rows:
        return None
    version: Tariff = rows[0].instance
    for decision in _rows_at(Decision, moment, id=version.decision_id):
        version.decision = decision.instance
    schedules = _rows_at(Schedule, moment, tariff_id=version_id)
    groups = _rows_at(Group, moment, tariff_id=version_id)
    rules = _rows_at(Rule, moment, tariff_id=version_id)
    fees = _rows_at(Fee, moment, tariff_id=version_id)
    hours = _by_parent(ZoneHours, "schedule_id", schedules, moment)
    rates = _by_parent(Rate, "group_id", groups, moment)
    return version, storage.assemble(version, hours, rates, rules, fees)
