"""Help for code that reads many rows at once."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import Any, TypeVar

Row = TypeVar("Row")


def grouped(rows: Iterable[Row], key: str) -> defaultdict[Any, list[Row]]:
    """Django's prefetching builds a queryset for each parent, which costs more than the query."""
    groups: defaultdict[Any, list[Row]] = defaultdict(list)
    key_of = attrgetter(key)
    for row in rows:
        groups[key_of(row)].append(row)
    return groups


def array_text(values: Iterable[object]) -> str:
    """Of numbers or dates. Much faster than the driver's own way with long lists."""
    return "{" + ",".join(map(str, values)) + "}"
