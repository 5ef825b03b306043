"""A tariff's content in words and tables, for every page that shows a whole version."""

from collections.abc import Iterator
from typing import Any

from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from common.web.display import number, say, show
from tariffs import models
from tariffs.editing.grid import Cell, Grid
from tariffs.publishing import pictures
from tariffs.rating import rules
from tariffs.rating.schedules import Schedule
from tariffs.rating.tariff import Group, Tariff
from tariffs.rating.vocabulary import DayKind

COLUMNS_A_TABLE = 5


def label_of(info: FieldInfo) -> str:
    return gettext(str(info.title))


def parameter_infos(kind: str) -> dict[str, FieldInfo]:
    return {
        name: info for name, info in rules.RULE_KINDS[kind].model_fields.items() if name not in rules.Rule.model_fields
    }


def _words(value: object) -> str:
    match value:
        case (BaseModel() as first, *_):
            heading = "; ".join(map(label_of, type(first).model_fields.values()))
            return "\n".join([heading, *map(_words, value)])
        case tuple():
            return ", ".join(map(_words, value))
        case BaseModel():
            return "; ".join(_words(each) for _name, each in value)
        case bool():
            return gettext("yes") if value else gettext("no")
    return gettext(value.words) if hasattr(value, "words") else show(value)


def describe(rule: rules.Rule) -> list[tuple[str, str]]:
    """Return the label and the value in words of each parameter that the rule sets."""
    values = [(info, getattr(rule, name)) for name, info in parameter_infos(rule.kind).items()]
    return [(label_of(info), _words(value)) for info, value in values if value is not None and value != ()]


def _settings(value: BaseModel, model: Any, skipped: set[str], with_defaults: bool) -> dict[str, str]:
    """Return the value's plain fields in words, under the names that the model's form gives them."""
    settings = {}
    for name, info in type(value).model_fields.items():
        setting = getattr(value, name)
        if name in skipped or setting in (None, ""):
            continue
        if with_defaults or setting != info.default:
            settings[str(model._meta.get_field(name).verbose_name)] = _words(setting)
    return settings


def group_terms(group: Group) -> str:
    skipped = {"code", "description", "rates", "priced", "clause", "billing_months"}
    terms = _settings(group, models.Group, skipped, with_defaults=False)
    terms = {str(models.Group._meta.get_field("billing_months").verbose_name): str(group.billing_months), **terms}
    return "; ".join(f"{name}: {text}" for name, text in terms.items())


def hours_in_words(schedule: Schedule) -> Iterator[str]:
    for row in schedule.hours:
        limits = []
        if row.months != "1-12":
            limits.append(f"{gettext('months')} {row.months}")
        if row.days is DayKind.OFF:
            limits.append(say(row.days.label))
        if row.variant:
            limits.append(f"{gettext('variant')} {row.variant}")
        yield f"{say(row.zone.label)}: {row.hours}" + (f" ({', '.join(limits)})" if limits else "")
    yield f"{say(schedule.other_hours.label)}: {gettext('all other hours')}"


def picture_context(schedule: Schedule) -> dict[str, Any]:
    return {
        "schedule": schedule,
        "pictures": pictures.pictures_of(schedule),
        "legend": [(zone.label, pictures.COLOURS[pictures.LETTERS[zone]]) for zone in schedule.zones],
        "hours": list(hours_in_words(schedule)),
        "month_marks": [(month * 15 - 4, name) for month, name in MONTHS_3.items()],
        "hour_marks": [(hour * 16, hour) for hour in range(25)],
    }


def _rate_tables(tariff: Tariff) -> Iterator[dict[str, Any]]:
    """Yield the tables of rates. Groups with the same units share one, and a wide one is cut to fit a page."""
    grid = Grid(tariff)
    for is_mega in (True, False):
        codes = {
            group.code
            for group in tariff.groups
            if group.priced and is_mega == any(rate.unit.is_mega for rate in group.rates[:1])
        }
        used = {cell.column for cell in grid.rates if cell.row.group in codes}
        all_columns = [column for column in grid.columns() if column in used]
        for start in range(0, len(all_columns), COLUMNS_A_TABLE):
            columns = all_columns[start : start + COLUMNS_A_TABLE]
            rows = [(row, [grid.rates.get(Cell(row, column)) for column in columns]) for row in grid.rows()]
            yield {
                "columns": columns,
                "rows": [(row, rates) for row, rates in rows if row.group in codes and any(rates)],
            }


def document(version: models.Tariff, tariff: Tariff) -> dict[str, Any]:
    return {
        "version": version,
        "tariff": tariff,
        "groups": [(group, group_terms(group)) for group in tariff.groups],
        "tables": list(_rate_tables(tariff)),
        "is_seasonal": any(group.is_seasonal for group in tariff.groups),
        "follows_national": any(group.national_kinds for group in tariff.groups),
        "schedules": [picture_context(schedule) for schedule in tariff.schedules],
        "rules": [(gettext(rule.title), rule, describe(rule)) for rule in tariff.rules],
    }


def other_facts(tariff: Tariff) -> dict[str, str]:
    """Return everything but the values of rates, each fact under a name by which two versions can be compared."""
    parts = {"id", "schedules", "groups", "rules", "fees"}
    facts = {capfirst(name): text for name, text in _settings(tariff, models.Tariff, parts, True).items()}

    def add(name: str, text: str) -> None:
        facts[name] = f"{facts[name]} | {text}" if name in facts else text

    for group in tariff.groups:
        title = f"{gettext('Group')} {group.code}"
        add(title, "✓")
        for name, text in _settings(group, models.Group, {"code", "rates"}, True).items():
            add(f"{title} · {name}", text)
    for schedule in tariff.schedules:
        # Redrawn, so that two spellings of the same hours are the same.
        rows = [
            row for picture in pictures.pictures_of(schedule) for row in pictures.rows_of(picture, schedule.other_hours)
        ]
        redrawn = schedule.model_copy(update={"hours": tuple(rows)})
        title = f"{gettext('Zone schedule')}: {schedule.name}"
        add(title, "\n".join(hours_in_words(redrawn)))
        for name, text in _settings(schedule, models.Schedule, {"name", "hours", "other_hours"}, True).items():
            add(f"{title} · {name}", text)
    for rule in tariff.rules:
        where = {gettext("clause"): rule.clause, gettext("groups"): ", ".join(rule.groups) or gettext("All")}
        title = gettext(rule.title)
        add(title, "✓")
        for name, text in (where | dict(describe(rule))).items():
            add(f"{title} · {name}", text)
    for fee in tariff.fees:
        outside = f", {gettext('outside VAT')}" if fee.outside_vat else ""
        value = f"{number(fee.value)}/{fee.divisor}" if fee.divisor else number(fee.value)
        add(fee.name, f"{value} {say(fee.unit.label)}{outside}, {gettext('clause')} {fee.clause}")
    return facts
