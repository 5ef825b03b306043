"""Help for code that reads many rows at once."""

import json
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet

Row = TypeVar("Row")
_AS_JSON = "(SELECT coalesce(json_agg(own), '[]')::text FROM ({}) own)"


def grouped(rows: Iterable[Row], key: str) -> defaultdict[Any, list[Row]]:
    """Group the rows by one attribute.

    This stands in for Django's prefetching, which builds a queryset for each parent and so costs more than the query.
    """
    groups: defaultdict[Any, list[Row]] = defaultdict(list)
    key_of = attrgetter(key)
    for row in rows:
        groups[key_of(row)].append(row)
    return groups


def read_together(*querysets: QuerySet[Any]) -> list[list[Any]]:
    """Return the records of several querysets, read in one query. It suits few rows, with plain columns."""
    compiled = [each.query.get_compiler(connection=connection, elide_empty=False).as_sql() for each in querysets]
    columns = ", ".join(_AS_JSON.format(sql) for sql, _ in compiled)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns}", [value for _, values in compiled for value in values])
        texts = cursor.fetchone()
    return [
        [_record(queryset, row) for row in json.loads(text, parse_float=Decimal)]
        for queryset, text in zip(querysets, texts, strict=True)
    ]


def _record(queryset: QuerySet[Any], row: dict[str, Any]) -> Any:
    fields = queryset.model._meta.concrete_fields
    values = [field.to_python(row[field.column]) for field in fields]
    return queryset.model.from_db(queryset.db, [field.attname for field in fields], values)


def array_text(values: Iterable[object]) -> str:
    """Return numbers or dates as a PostgreSQL array literal. For long lists this is much faster than the driver."""
    return "{" + ",".join(map(str, values)) + "}"
