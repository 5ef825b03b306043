"""What keeps the admin's lists quick on millions of rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db import models
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import IsNull
from django.utils.text import smart_split

MOST_COUNTED = 10_000
MOST_FOUND = 1000
_MOST_LISTED = 3000
_MOST_WORDS = 6


def capped_count(rows: QuerySet[Any], cap: int = MOST_COUNTED) -> int:
    return rows.order_by().values("pk")[: cap + 1].count()


def in_figures(count: int, cap: int = MOST_COUNTED) -> str:
    return f"{cap}+" if count > cap else str(count)


class CappedPaginator(Paginator):  # type: ignore[type-arg]
    """Stops counting rows at `cap`, which the admin raises for later pages."""

    cap = MOST_COUNTED

    @cached_property
    def count(self) -> int:
        return capped_count(self.object_list, self.cap)  # type: ignore[arg-type]

    @property
    def count_in_figures(self) -> str:
        return in_figures(self.count, self.cap)


def words(text: str) -> list[str]:
    return [word.strip("\"'") for word in smart_split(text.replace("\0", ""))][:_MOST_WORDS]


def containing(fields: Iterable[str], word: str) -> Q:
    condition = Q()
    for field in fields:
        condition |= Q(**{f"{field}__icontains": word})
    return condition


def among(path: str, rows: QuerySet[Any], column: str = "pk") -> Q:
    """Return the condition that `path` points at one of the rows.

    The database cannot guess how many rows a search finds, so we choose the plan. A few rows are listed by their ids.
    With many, it is quicker to test each row in order, because a page soon fills.
    """
    ids = list(rows.order_by().values_list(column, flat=True)[: _MOST_LISTED + 1])
    if len(ids) <= _MOST_LISTED:
        return Q(**{f"{path}__in": ids})
    one = rows.filter(**{column: OuterRef(path)}).order_by().values("pk")[:1]
    return Q(IsNull(Subquery(one), False))


def matching(model: type[models.Model], fields: Sequence[str], word: str) -> Q:
    """Return the condition that one of the fields contains the word.

    Related tables are searched first, each by itself. A related model that has its own `matching` method uses that.
    """
    own_fields = []
    related = defaultdict(list)
    for field in fields:
        name, _, rest = field.partition("__")
        if rest:
            related[name].append(rest)
        else:
            own_fields.append(name)
    found = containing(own_fields, word)
    for name, other_fields in related.items():
        other: Any = model._meta.get_field(name).related_model
        condition = other.matching(word) if hasattr(other, "matching") else matching(other, other_fields, word)
        found |= among(name, other.objects.filter(condition))
    return found
