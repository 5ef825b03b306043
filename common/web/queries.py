"""Help for code that reads many rows at once."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import Any, TypeVar

Row = TypeVar("Row")


def grouped(rows: Iterable[Row], key: str) -> defaultdict[Any, list[Row]]:
    """Group the rows by one attribute.

    This stands in for Django's prefetching, which builds a queryset for each parent and so costs more than the query.
    """
    groups: defaultdict[Any, list[Row]] = defaultdict(list)
    key_of = attrgetter(key)
    for row in rows:
        groups[key_of(row)].append(row)
    return groups


def array_text(values: Iterable[object]) -> str:
    """Return numbers or dates as a PostgreSQL array literal. For long lists this is much faster than the driver."""
    return "{" + ",".join(map(str, values)) + "}"
