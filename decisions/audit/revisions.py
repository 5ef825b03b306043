"""Tells the second of two people who edit one thing, instead of letting them overwrite the first."""

from typing import Any

from django.db.models import Q
from django.utils import timezone

from common.messages import Message, Refusal
from decisions.audit import timeline
from decisions.history.records import Audited


def _newest_rows(record: Audited, depth: int) -> list[Any]:
    histories = timeline.with_parts(type(record), None, Q(id=record.pk), depth)
    newest = (rows.order_by("-history_id").first() for rows in histories)
    return [row for row in newest if row]


def revision(record: Audited, depth: int = 1) -> str:
    """Return a text that changes whenever the record changes or, down to that depth, one of its parts."""
    return "-".join(str(row.history_id) for row in _newest_rows(record, depth)) or "0"


def check(record: Audited, seen: str, depth: int = 1) -> None:
    """Refuse if the record has changed since the revision that was seen. The caller must hold the record's lock."""
    if seen != revision(record, depth):
        rows = _newest_rows(record, depth)
        last = max(rows, key=lambda row: row.history_date, default=None)
        raise Refusal(
            "Nothing was saved: %(who)s changed this on %(day)s at %(time)s, while you had it open. "
            "Open it again to see the change, then repeat yours.",
            who=str(last.history_user) if last and last.history_user else Message("operator"),
            day=timezone.localdate(last and last.history_date),
            time=f"{timezone.localtime(last and last.history_date):%H:%M}",
        )
