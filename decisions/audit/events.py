"""Logs what changes no record: sign-ins, exports, the start of a bill run."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation

from common.messages import Message
from common.web.display import say
from decisions.history import chain
from decisions.history.context import current
from decisions.models import Event, User, Utility


@transaction.atomic
def log(kind: Event.Kind, what: Message, utility_ids: Iterable[int | None], **fields: Any) -> None:
    """Log an event, in one row for each utility whose auditors should see it."""
    authorship = current()
    with translation.override("pl"):
        common = {
            "history_date": timezone.now(),
            "history_user_id": authorship.user_id,
            "history_source": authorship.source,
            "history_change_reason": authorship.reason,
            "history_label": say(what),
        }
    rows = Event.objects.bulk_create(
        Event(kind=kind, what=what.to_json(), history_utility_id=utility_id, **common | fields)
        for utility_id in list(utility_ids) or [None]
    )
    chain.enter({row: row.history_utility_id for row in rows})


def log_export(what: object, *utility_ids: int | None) -> None:
    log(Event.Kind.EXPORT, Message("Exported: %(what)s", what=what), utility_ids)


def log_about(user: User, kind: Event.Kind, what: Message, **fields: Any) -> None:
    """Log an event about a login, for the auditors of every utility that the login reaches."""
    reached = Utility.objects.all()
    if not user.is_superuser:
        reached = reached.filter(Q(pk__in=user.utility_ids()) | Q(pk__in=user.customers.values("utility")))
    log(kind, what, reached.values_list("pk", flat=True), **fields)
