"""A tariff version's rows as the value that rating takes, and back."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.db.models import QuerySet
from pydantic import BaseModel

from common.messages import Refusal, located
from common.validation import parse
from tariffs.models import Fee, Group, Rate, Rule, Schedule, Tariff, ZoneHours
from tariffs.rating import schedules, tariff

WithChildren = Sequence[tuple[Any, Iterable[Any]]]


def with_parts(versions: QuerySet[Tariff]) -> QuerySet[Tariff]:
    return versions.select_related("decision").prefetch_related("schedules__hours", "groups__rates", "rules", "fees")


def _values(row: models.Model, shape: type[BaseModel], **nested: object) -> dict[str, Any]:
    values = {name: getattr(row, name) for name in shape.model_fields if name not in nested}
    return {name: value for name, value in values.items() if value != ""} | nested


def read_schedule(row: Any, hours: Iterable[Any]) -> schedules.Schedule:
    rows = [_values(each, schedules.ZoneHours) for each in hours]
    return parse(schedules.Schedule, _values(row, schedules.Schedule, hours=rows))


def read(version: Tariff) -> tariff.Tariff:
    return assemble(
        version,
        [(row, row.hours.all()) for row in version.schedules.all()],
        [(row, row.rates.all()) for row in version.groups.all()],
        version.rules.all(),
        version.fees.all(),
    )


def assemble(
    version: Tariff, hours: WithChildren, rates: WithChildren, rules: Iterable[Any], fees: Iterable[Any]
) -> tariff.Tariff:
    """Build the value that rating takes from a version's rows, which may be present ones or rows of history."""
    names = {schedule.id: schedule.name for schedule, _ in hours}
    parts = {
        "schedules": [read_schedule(*each) for each in hours],
        "groups": [
            _values(
                row,
                tariff.Group,
                schedule=names.get(row.schedule_id),
                rates=[_values(rate, tariff.Rate) for rate in own],
            )
            for row, own in rates
        ],
        "rules": [{**row.parameters, "kind": row.kind, "clause": row.clause, "groups": row.groups} for row in rules],
        "fees": [_values(row, tariff.Fee) for row in fees],
    }
    return parse(tariff.Tariff, _values(version, tariff.Tariff, **parts))


def fill(row: models.Model, value: BaseModel, place: str) -> None:
    """Copy a value's plain fields to a row, check the row as a form would, and save it."""
    for field in row._meta.concrete_fields:
        if field.name in type(value).model_fields and not (field.primary_key or field.is_relation):
            given = getattr(value, field.name)
            setattr(row, field.name, "" if given is None and not field.null else given)
    try:
        row.full_clean()
    except ValidationError as error:
        raise Refusal.of(
            located(place if name == NON_FIELD_ERRORS else f"{place}.{name}", cause)
            for name, causes in error.message_dict.items()
            for cause in causes
        ) from None
    row.save()


def write(version: Tariff, content: tariff.Tariff) -> None:
    """Store a new draft with all its parts."""
    fill(version, content, "tariff")
    stored: dict[str | None, Schedule | None] = {None: None}
    for schedule in content.schedules:
        schedule_row = Schedule(tariff=version)
        stored[schedule.name] = schedule_row
        fill(schedule_row, schedule, schedule.name)
        for hours in schedule.hours:
            fill(ZoneHours(schedule=schedule_row), hours, schedule.name)
    for group in content.groups:
        if group.schedule not in stored:
            raise Refusal(
                "Group %(group)s names an unknown zone schedule, “%(name)s”.", group=group.code, name=group.schedule
            )
        group_row = Group(tariff=version, schedule=stored[group.schedule])
        fill(group_row, group, group.code)
        for rate in group.rates:
            fill(Rate(group=group_row), rate, f"{group.code}.{rate.charge}")
    for rule in content.rules:
        fill(Rule(tariff=version, parameters=parameters_of(rule)), rule, rule.kind)
    for fee in content.fees:
        fill(Fee(tariff=version), fee, fee.name)


def parameters_of(rule: BaseModel) -> dict[str, Any]:
    return rule.model_dump(mode="json", exclude={"kind", "clause", "groups"})
