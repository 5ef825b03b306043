"""Erasing personal data from chained rows without breaking the chain."""

from typing import Any

from django.db import connection, models, transaction
from django.db.models import QuerySet

from common.messages import Message
from decisions.audit import events
from decisions.models import Entry, Event


@transaction.atomic
def erase(rows: QuerySet[Any], utility_id: int) -> None:
    """Blank the rows' personal columns and drop their salts, so that the hashes give nothing away."""
    model = rows.model
    entries = Entry.objects.of(model).filter(chain=utility_id, row_id__in=rows.values("pk"), salt__isnull=False)
    row_ids = dict(entries.values_list("pk", "row_id"))
    if not row_ids:
        return
    personal = [field for field in model._meta.concrete_fields if field.column in model.personal_columns()]
    blanks = {field.attname: {} if isinstance(field, models.JSONField) else "" for field in personal}
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL taryfa.erasing = 'on'")
        model._default_manager.filter(pk__in=row_ids.values()).update(**blanks)
        Entry.objects.filter(pk__in=row_ids).update(salt=None)
        cursor.execute("SET LOCAL taryfa.erasing = 'off'")
    what = Message("Personal data was erased from %(table)s.", table=model._meta.db_table)
    events.log(Event.Kind.ERASURE, what, [utility_id], erased_entries=list(row_ids))
