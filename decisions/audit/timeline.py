"""History rows of any models as one list of changes, newest first."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.core.paginator import Page, Paginator
from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.urls import NoReverseMatch, reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from common.web.display import say, show
from decisions.history.records import Audited
from decisions.models import Event, User, Utility

PAGE_SIZE = 50


def history_for(model: type[Audited], user: User | None) -> QuerySet[Any]:
    """Return the model's history that the user may see, or without a user all of it."""
    rows: QuerySet[Any] = model.history.all()
    if user is None or user.is_superuser or model.utility_path is None:
        return rows
    return rows.filter(history_utility_id__in=user.utility_ids())


def events_for(user: User) -> QuerySet[Any]:
    return Event.objects.all() if user.is_superuser else Event.objects.filter(history_utility_id__in=user.utility_ids())


def once_each(events: QuerySet[Any]) -> QuerySet[Any]:
    """Drop the copies of each event, which is stored once for every utility that it concerns."""
    same = {name: OuterRef(name) for name in ("history_date", "history_label", "kind")}
    return events.filter(~Exists(events.filter(history_id__lt=OuterRef("history_id"), **same)))


def with_parts(model: type[Audited], user: User | None, condition: Q, depth: int = 9) -> Iterator[QuerySet[Any]]:
    """Yield the history of some records, then that of all that is deleted with them, such as a tariff's rates."""
    rows = history_for(model, user).filter(condition)
    yield rows
    if not depth:
        return
    for relation in model._meta.related_objects:
        part = relation.related_model
        if isinstance(part, type) and issubclass(part, Audited) and relation.on_delete is models.CASCADE:
            yield from with_parts(part, user, Q(**{f"{relation.field.attname}__in": rows.values("id")}), depth - 1)


@dataclass(frozen=True)
class Change:
    """A row of history or an event, in words."""

    row: Any
    utility: str

    @property
    def kind(self) -> str:
        is_event = isinstance(self.row, Event)
        return str(self.row.get_kind_display() if is_event else self.row.instance_type._meta.verbose_name)

    @property
    def verb(self) -> str:
        verbs = {"+": _("created"), "~": _("changed"), "-": _("deleted")}
        return verbs.get(getattr(self.row, "history_type", ""), "")

    @property
    def subject(self) -> str:
        if isinstance(self.row, Event):
            return str(self.row)
        if get_language() != "pl":  # The stored label is Polish.
            with suppress(ObjectDoesNotExist):
                return str(self.row.instance)
        return str(self.row.history_label) or "—"

    @property
    def url(self) -> str:
        options = self.row.subject_model()._meta
        try:
            return reverse(f"admin:{options.app_label}_{options.model_name}_history", args=[self.row.subject_id])
        except NoReverseMatch:
            return ""

    @cached_property
    def values(self) -> list[tuple[str, str, str]]:
        """Return each changed field's name, old value and new value."""
        row = self.row
        if isinstance(row, Event):
            return []
        before = None
        if row.history_type == "~":
            before = type(row).objects.filter(id=row.id, history_id__lt=row.history_id).order_by("history_id").last()
        found = []
        for field in row.instance_type._meta.concrete_fields:
            if field.primary_key or isinstance(field, models.BinaryField):
                continue
            name = str(field.verbose_name)
            value = getattr(row, field.attname)
            if before is None and value not in (None, "") and value is not False:
                shown = _shown(row, field)
                found.append((name, shown, "") if row.history_type == "-" else (name, "", shown))
            elif before is not None and str(value) != str(getattr(before, field.attname)):
                found.append((name, _shown(before, field), _shown(row, field)))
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


def keys_of(histories: Sequence[QuerySet[Any]], limit: int) -> list[Any]:
    """Return the date, id and table of the newest rows. Each table is cut short first, which its index makes quick."""
    order = ("-history_date", "-history_id")
    keys = [
        rows.order_by(*order).annotate(table=Value(index)).values_list("history_date", "history_id", "table")[:limit]
        for index, rows in enumerate(histories)
    ]
    first, *others = keys
    if not others:
        return list(first)
    return list(first.union(*others, all=True).order_by(*order)[:limit])


def changes_of(histories: Sequence[QuerySet[Any]], keys: Sequence[Any]) -> list[Change]:
    slugs = dict(Utility.objects.values_list("pk", "slug"))
    ids_by_table = defaultdict(list)
    for _date, history_id, table in keys:
        ids_by_table[table].append(history_id)
    rows = {table: histories[table].select_related("history_user").in_bulk(ids) for table, ids in ids_by_table.items()}
    found = (rows[table][history_id] for _date, history_id, table in keys)
    logins = (Event.Kind.SIGN_IN, Event.Kind.SECURITY)  # They concern every utility that the login reaches.
    return [
        Change(row, "" if isinstance(row, Event) and row.kind in logins else slugs.get(row.history_utility_id, ""))
        for row in found
    ]


def page_of(histories: Sequence[QuerySet[Any]], number: str | None) -> tuple[Page[Any], Sequence[Change]]:
    """Return one page and its changes.

    Only one row beyond the page is read, so the page knows whether another follows, but not which is the last.
    """
    wanted = max(int(number), 1) if number and re.fullmatch("[0-9]{1,4}", number) else 1
    page = Paginator(keys_of(histories, wanted * PAGE_SIZE + 1), PAGE_SIZE).get_page(wanted)
    return page, changes_of(histories, list(page))
