"""A tariff version's life: draft, submitted, approved, then closed or superseded by the next."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import Signal

from common.messages import Refusal
from common.period import DAY
from common.web.locks import locked
from decisions.audit import timeline
from decisions.history.context import recorded_as
from decisions.models import Decision, User, Utility
from tariffs import storage
from tariffs.editing import review, statutory
from tariffs.models import Tariff
from tariffs.rating import tariff
from tariffs.rating.arithmetic import rounded

Status = Tariff.Status
MOVES = {
    Status.DRAFT: [Status.SUBMITTED],
    Status.SUBMITTED: [Status.DRAFT, Status.APPROVED],
    Status.APPROVED: [Status.SUPERSEDED],
    Status.SUPERSEDED: [],
}
up_for_review = Signal()  # With `version`. The apps above this one prepare what its reader will want to see.


@dataclass(frozen=True)
class Rise:
    percent: Decimal = Decimal(0)
    charges: Collection[str] = ()
    groups: Collection[str] = ()  # Empty: all.

    def of(self, group: tariff.Group) -> tariff.Group:
        """Return the group with its chosen rates raised.

        A rate keeps its number of decimal places, but gets at least two, or four if it is per kWh.
        """

        def raised(rate: tariff.Rate) -> tariff.Rate:
            if rate.value is None or rate.charge not in self.charges:
                return rate
            places = max(-int(rate.value.as_tuple().exponent), 4 if rate.unit == "zł/kWh" else 2)
            return rate.model_copy(update={"value": rounded(rate.value * (100 + self.percent) / 100, places)})

        is_chosen = self.percent and (not self.groups or group.code in self.groups)
        return group.model_copy(update={"rates": tuple(map(raised, group.rates))}) if is_chosen else group


def next_number(previous: Tariff, name: str) -> int:
    namesakes = Tariff.objects.filter(decision__utility=previous.decision.utility_id, name=name)
    return max(namesakes.values_list("version", flat=True), default=0) + 1


def kept_end(draft: Tariff, first_date: date) -> date | None:
    """Return the last day of the version that the draft amends, unless the draft's decision sets another end."""
    old = draft.replaces
    end: date | None = old.valid_to if old else None
    if not (old and end and first_date <= end):
        return None
    decision = draft.decision
    if decision == old.decision:
        return end
    moves_the_end = decision.is_open_ended or decision.last_date != old.decision.last_date
    return end if decision.kind in Decision.KEEP_THE_END and not moves_the_end else None


@transaction.atomic
def draft_from(previous: Tariff, draft: Tariff, rise: Rise | None = None) -> Tariff:
    """Store the draft, which brings its own decision, name and dates, with a copy of everything else."""
    content = storage.read(previous)
    draft.replaces = previous if previous.status == Status.APPROVED else None
    draft.valid_to = draft.valid_to or kept_end(draft, draft.valid_from)
    own = {name: getattr(draft, name) for name in ("name", "valid_from", "valid_to")}
    own["average_wage"] = draft.average_wage or content.average_wage
    draft.version = next_number(previous, draft.name)
    rise = rise or Rise()
    groups = tuple(rise.of(group) for group in content.groups)
    storage.write(draft, content.model_copy(update=own | {"groups": groups}))
    return draft


def fingerprint(version: Tariff) -> str:
    content = f"{version.decision_id} {version.replaces_id} {storage.read(version).model_dump_json()}"
    return hashlib.sha256(content.encode()).hexdigest()


def moves(version: Tariff) -> list[tuple[Any, Any]]:
    """Return each change of status as two rows of history: the one before it, and the one that made it."""
    rows = Tariff.history.filter(id=version.pk).select_related("history_user").order_by("history_id")
    return [(before, row) for before, row in pairwise(rows) if before.status != row.status]


def editors(version: Tariff) -> set[int]:
    """Return the ids of all who made or changed the version or its parts. Changing its status does not count."""
    own, *parts = timeline.with_parts(Tariff, None, Q(id=version.pk))
    own = own.exclude(history_id__in=[row.history_id for _, row in moves(version)])
    return {pk for rows in (own, *parts) for pk in rows.values_list("history_user", flat=True) if pk}


def _move(version: Tariff, status: Tariff.Status) -> None:
    if status not in MOVES[Status(version.status)]:
        raise Refusal("This step cannot be taken: the tariff is now %(status)s.", status=version.get_status_display())
    version.status = status
    version.save()


def _as_seen(version: Tariff, seen: str | None) -> Tariff:
    """Lock and return the version, but refuse if it no longer has the fingerprint that the person saw."""
    version = locked(Tariff, version.pk)
    if seen not in (None, fingerprint(version)):
        raise Refusal("The draft was changed while you were reading it. Check it again.")
    return version


@transaction.atomic
def open_for_editing(version: Tariff) -> bool:
    """Lock the version and make it a draft. Return whether that took a submission back.

    Call this before every edit, in the same transaction.
    """
    stored = locked(Tariff, version.pk)
    if not stored.is_open:
        raise Refusal("The tariff has been approved, and is frozen. Make a new version.")
    was_submitted = stored.status == Status.SUBMITTED
    if was_submitted:
        with recorded_as(reason="Zmieniona po złożeniu"):
            _move(stored, Status.DRAFT)
    version.status = Status.DRAFT
    return was_submitted


@transaction.atomic
def submit(version: Tariff, seen: str | None = None, vouched: bool = False) -> Tariff:
    """Submit a draft for approval. `seen` is the fingerprint of what the person was shown."""
    version = _as_seen(version, seen)
    found = review.obstacles(version)
    if not found and not vouched:
        found = review.doubts(version)
    if found:
        raise Refusal.of(found)
    _move(version, Status.SUBMITTED)
    up_for_review.send(Tariff, version=version)
    return version


@transaction.atomic
def send_back(version: Tariff) -> None:
    _move(locked(Tariff, version.pk), Status.DRAFT)


@transaction.atomic
def approve(
    version: Tariff, approver: User | None, now: datetime, seen: str | None = None, accepted: Collection[str] = ()
) -> Tariff:
    """Approve a submitted version. `accepted` has the keys of the statutory fees that the approver lets it lack."""
    locked(Utility, version.decision.utility_id)
    version = _as_seen(version, seen)
    if version.status != Status.SUBMITTED:
        raise Refusal("Only a submitted tariff can be approved.")
    if approver and approver.pk in editors(version):
        raise Refusal("You edited this tariff, so another approver must approve it.")
    if found := review.obstacles(version):
        raise Refusal.of(found)
    if approver:
        statutory.accept(version, accepted)
    if old := review.displaced(version):
        if old.valid_from < version.valid_from:
            old.valid_to = version.valid_from - DAY
            old.save()
        else:
            _move(old, Status.SUPERSEDED)
    version.approved_by = approver
    version.approved_at = now
    _move(version, Status.APPROVED)
    return version


@transaction.atomic
def approve_unattended(version: Tariff, now: datetime) -> Tariff:
    """Submit and approve a version with no approver. This is for the bundled samples, which nobody here drafted."""
    version = locked(Tariff, version.pk)
    _move(version, Status.SUBMITTED)
    return approve(version, None, now)
