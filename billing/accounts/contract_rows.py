"""Copies the cells of a contracts file into records, and names the cell that is at fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from billing.accounts.contract_columns import Columns
from common.messages import Message
from common.tables.reader import CellRefusal, Row

State = dict[str, Any]


def state_of(record: models.Model) -> State:
    return {each.name: each.value_from_object(record) for each in record._meta.concrete_fields}


def given_in(row: Row, columns: Columns) -> State:
    """Return the values of the cells that are not empty, by field."""
    return {
        name: row.required(column, parse) if parse else row.decimal(column)
        for name, (column, parse) in columns.items()
        if row.text(column)
    }


def fill(row: Row, record: models.Model, columns: Columns) -> None:
    for name, value in given_in(row, columns).items():
        setattr(record, name, value)


@contextmanager
def errors_at(row: Row, columns: Columns, otherwise: str) -> Iterator[None]:
    """Turn a record's errors into a refusal of the row's cells."""
    try:
        yield
    except ValidationError as error:
        raise CellRefusal.of(
            row.table.place(
                row.number, columns[name][0] if name in columns else otherwise, Message("%(text)s", text=text)
            )
            for name, texts in error.message_dict.items()
            for text in texts
        ) from None


@dataclass
class Writer:
    """Saves what rows have changed. Two rows may name one record, but must agree on it."""

    changes: list[Message] = field(default_factory=list)  # The changes that the present row makes.
    _given: dict[tuple[type, int, str], tuple[int, Any]] = field(default_factory=dict)

    def store(self, row: Row, record: models.Model, columns: Columns, key: str) -> bool:
        """Fill, check and save a record. Return whether it changed."""
        before = state_of(record)
        fill(row, record, columns)
        with errors_at(row, columns, key):
            record.full_clean(exclude=["utility"])
        return self.save(row, record, columns, before)

    def save(self, row: Row, record: models.Model, columns: Columns, before: State) -> bool:
        changed = state_of(record) != before
        if changed:
            self.changes += [
                Message(
                    "%(column)s %(before)s → %(after)s",
                    column=column,
                    before=before[name] or "—",
                    after=getattr(record, name),
                )
                for name, (column, _) in columns.items()
                if before[name] != getattr(record, name)
            ]
            record.save()
        for name, (column, _) in columns.items():
            if row.text(column):
                key = (type(record), record.pk, name)
                number, value = self._given.setdefault(key, (row.number, getattr(record, name)))
                if value != getattr(record, name):
                    raise row.refusal(column, Message("Row %(row)s gives a different value for this.", row=number))
        return changed
