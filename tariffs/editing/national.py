"""The life of national rates: one keeper enters them as drafts, and another approves them."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise

from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery

from common.messages import Message, Refusal, located
from common.period import DAY, LATEST_DATE, Period
from decisions.history.context import current
from decisions.models import User
from tariffs.editing.differences import SUSPICIOUS_FACTOR
from tariffs.models import NationalRate, Tariff

Brackets = list[NationalRate]  # The rates of one kind and first day. Most kinds have one.


def approved() -> QuerySet[NationalRate]:
    return NationalRate.objects.filter(status=Tariff.Status.APPROVED)


def drafts() -> QuerySet[NationalRate]:
    """Return the rates that await approval, each with the `author_id` of whoever saved it last."""
    newest = NationalRate.history.filter(id=OuterRef("pk")).order_by("-history_id").values("history_user")[:1]
    return NationalRate.objects.filter(status=Tariff.Status.DRAFT).annotate(author_id=Subquery(newest))


def in_brackets(rates: Iterable[NationalRate]) -> list[Brackets]:
    """Return the rates by kind and first day, the earliest first."""
    found = defaultdict(list)
    for rate in sorted(rates, key=lambda rate: (rate.valid_from, rate.kind, rate.annual_kwh_from)):
        found[rate.kind, rate.valid_from].append(rate)
    return list(found.values())


def figures(rates: Iterable[NationalRate]) -> set[tuple[str, int, Decimal, date, date | None]]:
    return {(rate.kind, rate.annual_kwh_from, rate.value, rate.valid_from, rate.valid_to) for rate in rates}


def fingerprint(rates: Iterable[NationalRate]) -> str:
    content = sorted(f"{rate.pk} {figures([rate])} {rate.basis}" for rate in rates)
    return hashlib.sha256(str(content).encode()).hexdigest()


def lock() -> None:
    list(NationalRate.objects.order_by("pk").select_for_update())  # Read only to lock them.


def _check(rates: Iterable[NationalRate]) -> None:
    """Refuse rates that could not be approved together."""
    found = []
    sets = in_brackets(rates)
    for brackets in sets:
        starts = [rate.annual_kwh_from for rate in brackets]
        if 0 not in starts or len(set(starts)) < len(starts) or len({rate.valid_to for rate in brackets}) > 1:
            cause = Message(
                "The drafts of one kind and day need one rate from 0 kWh, no bracket twice, and one last day."
            )
            found.append(located(brackets[0].label, cause))
    for earlier, later in pairwise(sorted((brackets[0] for brackets in sets), key=lambda rate: rate.kind)):
        # One without a last day is no clash: approval ends it where the later one starts.
        if earlier.kind == later.kind and earlier.valid_to and earlier.validity.overlap(later.validity):
            found.append(located(later.label, Message("Two rates hold on %(day)s.", day=later.valid_from)))
    if found:
        raise Refusal.of(found)


@transaction.atomic
def enter(rates: Sequence[NationalRate], source: str, instead_of: Iterable[NationalRate]) -> None:
    """Store the rates as drafts with one source, and delete the drafts that they stand for.

    Another keeper's draft whose figures have not changed stays as it is, so that it is still theirs.
    """
    _check(rates)
    new = in_brackets(rates)
    author_id = current().user_id
    for old in in_brackets(instead_of):
        same = next((brackets for brackets in new if figures(brackets) == figures(old)), None)
        if same and all(rate.basis == source or rate.author_id != author_id for rate in old):  # type: ignore[attr-defined]
            new.remove(same)
            continue
        for rate in old:
            rate.delete()
    for brackets in new:
        for rate in brackets:
            rate.basis = source
            rate.save()


def approved_together(rate: NationalRate) -> list[NationalRate]:
    """Return the drafts that one person entered from this rate's source, with all their brackets.

    With a bracket missing, its customers would fall into the bracket below.
    """
    waiting = list(drafts())
    authors = {draft.pk: draft.author_id for draft in waiting}  # type: ignore[attr-defined]

    def is_akin(draft: NationalRate) -> bool:
        has_its_source = bool(rate.basis) and draft.basis == rate.basis
        return draft == rate or (has_its_source and authors[draft.pk] == authors.get(rate.pk))

    return [draft for brackets in in_brackets(waiting) if any(map(is_akin, brackets)) for draft in brackets]


def batches() -> list[list[NationalRate]]:
    """Return the drafts, divided as they will be approved."""
    found: list[list[NationalRate]] = []
    for draft in drafts():
        if not any(draft in batch for batch in found):
            found.append(approved_together(draft))
    return found


def has_entered(user: User, rates: Iterable[NationalRate]) -> bool:
    is_found: bool = NationalRate.history.filter(id__in=[rate.pk for rate in rates], history_user=user).exists()
    return is_found


def displaced(rate: NationalRate) -> QuerySet[NationalRate]:
    return approved().filter(
        Q(valid_to=None) | Q(valid_to__gte=rate.valid_from),
        kind=rate.kind,
        valid_from__lte=rate.valid_to or LATEST_DATE,
    )


def latest_before(kind: str, day: date) -> Brackets:
    """Return the last approved rates of that kind that start before the day."""
    earlier = in_brackets(approved().filter(kind=kind, valid_from__lt=day))
    return earlier[-1] if earlier else []


def beside_the_last(rates: Iterable[NationalRate]) -> Iterator[tuple[NationalRate, NationalRate | None]]:
    """Yield each draft with the approved rate that it follows or replaces."""
    for brackets in in_brackets(rates):
        last = latest_before(brackets[0].kind, brackets[0].valid_from + DAY)
        by_bracket = {rate.annual_kwh_from: rate for rate in last}
        yield from ((draft, by_bracket.get(draft.annual_kwh_from)) for draft in brackets)


def doubts(rates: Sequence[NationalRate], today: date) -> Iterator[Message]:
    for draft, old in beside_the_last(rates):
        if old and old.value and not old.value / SUSPICIOUS_FACTOR < draft.value < old.value * SUSPICIOUS_FACTOR:
            cause = Message(
                "%(new)s is far from the last rate, %(old)s. Is the unit right?", new=draft.value, old=old.value
            )
            yield located(draft.label, cause)
    for brackets in in_brackets(rates):
        yield from (located(brackets[0].label, cause) for cause in _losses(brackets, rates))
    first_date = min((rate.valid_from for rate in rates), default=today)
    if first_date < today:
        yield Message("It reaches back to %(day)s. Issued invoices stay as they are.", day=first_date)


def _losses(brackets: Brackets, batch: Sequence[NationalRate]) -> Iterator[Message]:
    """Yield a warning for the brackets and the days that would have no rate after approval."""
    first = brackets[0]
    before = {rate.annual_kwh_from for rate in latest_before(first.kind, first.valid_from + DAY)}
    if dropped := sorted(before - {rate.annual_kwh_from for rate in brackets}):
        yield Message("The last rates also had brackets from (kWh): %(brackets)s.", brackets=dropped)
    if gap := _gap_before(first, batch):
        yield Message("The days %(first)s – %(last)s have no rate.", first=gap.first, last=gap.last)
    last = first.validity.last
    is_followed = any(rate.kind == first.kind and rate.valid_from == last + DAY for rate in batch)
    if not is_followed and any(old.validity.last > last for old in displaced(first)):
        yield Message("The days after %(day)s will be left without a rate.", day=last)


def _gap_before(rate: NationalRate, batch: Sequence[NationalRate]) -> Period | None:
    known = [*latest_before(rate.kind, rate.valid_from), *(each for each in batch if each.kind == rate.kind)]
    covered_until = max((each.validity.last for each in known if each.valid_from < rate.valid_from), default=None)
    if covered_until is None or covered_until >= rate.valid_from - DAY:
        return None
    return Period(covered_until + DAY, rate.valid_from - DAY)


@transaction.atomic
def approve(rate: NationalRate, approver: User, now: datetime, seen: str | None = None) -> None:
    """Approve the rate and those that go with it, all or none. `seen` is the fingerprint of what the keeper saw.

    Earlier rates of each kind end the day before the new one starts; those that start within it are superseded.
    """
    lock()
    batch = approved_together(rate)
    if rate not in batch:
        raise Refusal("Only a draft can be approved.")
    if seen and seen != fingerprint(batch):
        raise Refusal("The draft was changed while you were reading it. Check it again.")
    _check(batch)
    if has_entered(approver, batch):
        raise Refusal("You entered or changed this rate, so another keeper must approve it.")
    for brackets in in_brackets(batch):
        _make_room(brackets[0])
        for draft in brackets:
            draft.status = Tariff.Status.APPROVED
            draft.approved_by = approver
            draft.approved_at = now
            draft.save()


def _make_room(rate: NationalRate) -> None:
    for old in displaced(rate):
        if old.valid_from < rate.valid_from:
            old.valid_to = rate.valid_from - DAY
        else:
            old.status = Tariff.Status.SUPERSEDED
        old.save()
