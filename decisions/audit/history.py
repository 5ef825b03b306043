"""The base of every record that has a history."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django.db import models
from django.dispatch import receiver
from django.utils import timezone, translation
from simple_history.models import HistoricalRecords
from simple_history.signals import pre_create_historical_record

from decisions.audit.context import Source, current


class Owned(models.Model):
    """A record that belongs to one utility, and that only its staff may see."""

    utility_path: ClassVar[str | None] = "utility"  # The lookup that leads there; None for national data.

    class Meta:
        abstract = True

    @property
    def owner_id(self) -> int | None:
        if self.utility_path is None:
            return None
        *steps, last = self.utility_path.split("__")
        record: Any = self
        for step in steps:
            record = getattr(record, step)
        owner_id: int = record.serializable_value(last)
        return owner_id


class HistoryRow(models.Model):
    history_source = models.CharField(max_length=10, choices=Source)
    # Copies, so that a row can be scoped and named after its record has been deleted.
    history_utility_id = models.BigIntegerField(null=True, db_index=True)
    history_label = models.TextField()

    class Meta:
        abstract = True


class Audited(Owned):
    history = HistoricalRecords(
        inherit=True,
        bases=[HistoryRow],
        history_change_reason_field=models.TextField(blank=True),
        history_id_field=models.BigAutoField(),
    )

    class Meta:
        abstract = True


def _stamp(record: Audited) -> dict[str, Any]:
    authorship = current()
    return {
        "history_user_id": authorship.user_id,
        "history_source": authorship.source,
        "history_change_reason": authorship.reason,
        "history_utility_id": record.owner_id,
        "history_label": str(record),
    }


@receiver(pre_create_historical_record)
def _stamp_history_row(instance: Audited, history_instance: HistoryRow, **_: Any) -> None:
    with translation.override("pl"):
        for name, value in _stamp(instance).items():
            setattr(history_instance, name, value)


def save_many(records: Sequence[Audited]) -> None:
    """Creates or updates records of one model in bulk. Django's own bulk operations write no history."""
    if not records:
        return
    model, now = type(records[0]), timezone.now()
    kinds = ["~" if record.pk else "+" for record in records]
    fields = model._meta.concrete_fields
    changed = [record for record in records if record.pk]
    model._default_manager.bulk_create([record for record in records if not record.pk], batch_size=1000)
    model._default_manager.bulk_update(changed, [f.name for f in fields if not f.primary_key], batch_size=200)
    history = model.history.model
    with translation.override("pl"):
        rows = [
            history(
                history_date=now,
                history_type=kind,
                **_stamp(record),
                **{field.attname: getattr(record, field.attname) for field in fields},
            )
            for record, kind in zip(records, kinds, strict=True)
        ]
    history.objects.bulk_create(rows, batch_size=1000)
