"""History rows of any models as one list of changes, newest first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.core.paginator import Page, Paginator
from django.db import models
from django.db.models import Q, QuerySet, Value
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext as _

from decisions.audit.history import Audited
from decisions.display import say, show
from decisions.models import User

PAGE_SIZE = 50


def audited_models() -> list[type[Audited]]:
    return [model for model in apps.get_models() if issubclass(model, Audited)]


def history_for(model: type[Audited], user: User) -> QuerySet[Any]:
    rows: QuerySet[Any] = model.history.all()
    if user.is_superuser or model.utility_path is None:
        return rows
    return rows.filter(history_utility_id__in=user.utility_ids())


def with_parts(model: type[Audited], user: User, condition: Q) -> Iterator[QuerySet[Any]]:
    """The history of some records and of all that is deleted with them, such as a tariff's groups and rates."""
    rows = history_for(model, user).filter(condition)
    yield rows
    for relation in model._meta.related_objects:
        part = relation.related_model
        if isinstance(part, type) and issubclass(part, Audited) and relation.on_delete is models.CASCADE:
            yield from with_parts(part, user, Q(**{f"{relation.field.attname}__in": rows.values("id")}))


@dataclass(frozen=True)
class Change:
    row: Any

    @property
    def kind(self) -> str:
        return str(self.row.instance_type._meta.verbose_name)

    @property
    def subject(self) -> str:
        try:
            return str(self.row.instance)
        except ObjectDoesNotExist:
            return str(self.row.history_label)

    @property
    def url(self) -> str:
        options = self.row.instance_type._meta
        try:
            return reverse(f"admin:{options.app_label}_{options.model_name}_history", args=[self.row.id])
        except NoReverseMatch:
            return ""

    @property
    def values(self) -> list[tuple[str, str | None, str]]:
        """Each changed field's name, old value and new value. A created or deleted record has no old values."""
        row, before = self.row, None
        if row.history_type == "~":
            before = type(row).objects.filter(id=row.id, history_id__lt=row.history_id).order_by("history_id").last()
        found: list[tuple[str, str | None, str]] = []
        for field in row.instance_type._meta.concrete_fields:
            if field.primary_key or isinstance(field, models.BinaryField):
                continue
            value = getattr(row, field.attname)
            if before is None and value not in (None, "") and value is not False:
                found.append((str(field.verbose_name), None, _shown(row, field)))
            elif before is not None and str(value) != str(getattr(before, field.attname)):
                found.append((str(field.verbose_name), _shown(before, field), _shown(row, field)))
        return found


def _shown(row: Any, field: "models.Field[Any, Any]") -> str:
    value = getattr(row, field.attname)
    if value is None or value == "":
        return "—"
    if field.is_relation:
        try:
            return str(getattr(row, field.name))
        except ObjectDoesNotExist:
            return f"#{value}"
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    return _in_words(value)


def _in_words(value: Any) -> str:
    match value:
        case bool():
            return _("yes") if value else _("no")
        case {"template": _template}:
            return say(value)
        case dict():
            return "; ".join(f"{key}: {_in_words(each)}" for key, each in value.items() if each is not None)
        case list():
            return ", ".join(map(_in_words, value)) or "—"
    return show(value)


def page_of(histories: Iterable[QuerySet[Any]], number: str | None) -> tuple[Page[Any], Sequence[Change]]:
    querysets = list(histories)
    keys = [
        rows.order_by().annotate(table=Value(index)).values_list("history_date", "history_id", "table")
        for index, rows in enumerate(querysets)
    ]
    merged = keys[0].union(*keys[1:], all=True).order_by("-history_date", "-history_id")
    page = Paginator(merged, PAGE_SIZE).get_page(number)
    rows = {
        table: querysets[table]
        .model.objects.select_related("history_user")
        .in_bulk([k[1] for k in page if k[2] == table])
        for table in {key[2] for key in page}
    }
    return page, [Change(rows[table][history_id]) for _date, history_id, table in page]
