"""A tariff version's life: draft, approved, then closed or superseded by the next."""

import hashlib
from collections.abc import Iterator
from datetime import datetime

from django.db import transaction

from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from decisions.locks import locked
from decisions.models import User, Utility
from tariffs import storage
from tariffs.models import Tariff
from tariffs.rating import completeness
from tariffs.rating.vocabulary import Services


def next_number(previous: Tariff, name: str) -> int:
    namesakes = Tariff.objects.filter(decision__utility=previous.decision.utility_id, name=name)
    return max(namesakes.values_list("version", flat=True), default=0) + 1


@transaction.atomic
def draft_from(previous: Tariff, draft: Tariff) -> Tariff:
    """Fills a draft, which names its decision, name and dates, with a copy of everything else."""
    own = {name: getattr(draft, name) for name in ("name", "valid_from", "valid_to")}
    draft.replaces = previous if previous.status == Tariff.Status.APPROVED else None
    draft.version = next_number(previous, draft.name)
    storage.write(draft, storage.read(previous).model_copy(update=own))
    return draft


def _own_days(version: Tariff) -> Period:
    last = version.valid_to or version.decision.expiry_date
    return Period.open_ended(version.valid_from, last and max(last, version.valid_from))


def displaced(version: Tariff) -> Tariff | None:
    """The version that approval of this one would close or supersede."""
    old = version.replaces
    return old if old and old.status == Tariff.Status.APPROVED and _own_days(old).overlap(_own_days(version)) else None


def effects(version: Tariff) -> list[Message]:
    """What an approver should know before approving."""
    if not (old := displaced(version)):
        return []
    found = [
        Message("“%(tariff)s” will end on %(day)s.", tariff=str(old), day=version.valid_from - DAY)
        if old.valid_from < version.valid_from
        else Message("“%(tariff)s” will be superseded whole. Its issued invoices stay as they are.", tariff=str(old))
    ]
    if (last := _own_days(version).last) < _own_days(old).last:
        found.append(Message("The days after %(day)s will be left without a tariff.", day=last))
    if dropped := sorted(_priced_groups(old) - _priced_groups(version)):
        found.append(Message("These groups will no longer have prices: %(groups)s.", groups=dropped))
    return found


def _priced_groups(version: Tariff) -> set[str]:
    return {group.code for group in version.groups.all() if group.priced}


def obstacles(version: Tariff) -> list[Message]:
    if not version.is_draft:
        return [Message("Only a draft can be approved.")]
    found = completeness.problems(storage.read(version))
    if _own_days(version).without([version.decision.validity]):
        found.append(Message("The tariff's dates reach outside the validity of its decision."))
    return [*found, *_clashes(version)]


def _clashes(version: Tariff) -> Iterator[Message]:
    """The database refuses these too; this says with what."""
    others = Tariff.objects.filter(decision__utility=version.decision.utility_id, status=Tariff.Status.APPROVED)
    for other in others.exclude(pk=version.replaces_id or 0):
        shares_a_service = set(Services(other.services).each) & set(Services(version.services).each)
        days = other.validity and other.validity.overlap(_own_days(version))
        if shares_a_service and days and (groups := sorted(_priced_groups(other) & _priced_groups(version))):
            yield Message(
                "“%(tariff)s” already prices %(groups)s on %(day)s. Change the dates, or name it as the one replaced.",
                tariff=str(other),
                groups=groups,
                day=days.first,
            )


def fingerprint(version: Tariff) -> str:
    content = f"{version.decision_id} {version.replaces_id} {storage.read(version).model_dump_json()}"
    return hashlib.sha256(content.encode()).hexdigest()


@transaction.atomic
def approve(version: Tariff, approver: User | None, now: datetime, seen: str | None = None) -> Tariff:
    """`seen` is the fingerprint of what the approver was shown."""
    locked(Utility, version.decision.utility_id)
    version = locked(Tariff, version.pk)
    if seen not in (None, fingerprint(version)):
        raise Refusal("The draft was changed while you were reading it. Check it again.")
    if found := obstacles(version):
        raise Refusal.of(found)
    if old := displaced(version):
        if old.valid_from < version.valid_from:
            old.valid_to = version.valid_from - DAY
        else:
            old.status = Tariff.Status.SUPERSEDED
        old.save()
    version.status, version.approved_by, version.approved_at = Tariff.Status.APPROVED, approver, now
    version.save()
    return version
