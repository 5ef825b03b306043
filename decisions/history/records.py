"""The base of every record that has a history."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django.apps import apps
from django.db import models, transaction
from django.dispatch import receiver
from django.utils import timezone, translation
from simple_history.models import HistoricalRecords
from simple_history.signals import post_create_historical_record, pre_create_historical_record

from decisions.history.chain import Chained, enter
from decisions.history.context import Source, current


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


class HistoryRow(Chained):
    history_source = models.CharField(max_length=10, choices=Source)
    # Copies, so that a row can be scoped and named after its record has been deleted.
    history_utility_id = models.BigIntegerField(null=True, db_index=True)
    history_label = models.TextField()

    class Meta:
        abstract = True

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("history_label", "history_change_reason", *cls.subject_model().personal_fields)  # type: ignore[attr-defined]

    @classmethod
    def subject_model(cls) -> type[models.Model]:
        return cls.instance_type  # type: ignore[attr-defined,no-any-return]

    @classmethod
    def chain_path(cls) -> str:
        return "history_utility_id"

    @property
    def subject_id(self) -> int:
        return self.id  # type: ignore[attr-defined,no-any-return]


class Issued(Owned, Chained):
    """A record that has no history, because it never changes."""

    class Meta:
        abstract = True

    @classmethod
    def chain_path(cls) -> str:
        return str(cls.utility_path)


class _Records(HistoricalRecords):
    def finalize(self, sender: Any, **options: Any) -> None:
        if not sender._meta.proxy:  # It would get a second, empty history.
            super().finalize(sender, **options)


class Audited(Owned):
    personal_fields: ClassVar[tuple[str, ...]] = ()

    history = _Records(
        inherit=True,
        bases=[HistoryRow],
        history_id_field=models.BigAutoField(),
    )

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic(savepoint=False):  # The record, its history and its entry stand or fall together.
            super().save(*args, **options)


def audited_models() -> list[type[Audited]]:
    return [model for model in apps.get_models() if issubclass(model, Audited) and not model._meta.proxy]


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


@receiver(post_create_historical_record)
def _enter_history_row(history_instance: HistoryRow, **_: Any) -> None:
    enter({history_instance: history_instance.history_utility_id})


@transaction.atomic(savepoint=False)
def save_many(records: Sequence[Audited]) -> None:
    """Create or update records of one model in bulk, with the history that Django's bulk operations leave out."""
    if not records:
        return
    model = type(records[0])
    now = timezone.now()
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
    enter({row: row.history_utility_id for row in rows})
