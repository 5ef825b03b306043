"""Finds what was changed, removed or inserted behind the product's back."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db import connection, models
from django.db.models import Exists, OuterRef, Q, Subquery
from django.utils import translation

from common.messages import Message, located
from decisions.history import chain
from decisions.history.chain import Chained, Columns, as_array, key_column, quoted
from decisions.history.records import Audited, audited_models
from decisions.models import Entry, Event, Layout, Link, LoginState, User, Utility

MOST_NAMED = 100  # Of one kind in one table.
Chains = Sequence[int] | None  # None: all.
# The apps above this one add checks of their own. Each takes a utility's id, or None for all.
FURTHER_CHECKS: list[Callable[[int | None], Iterator[Message]]] = []


class Remark(Message):
    """Something that a check found and that is no fault."""


def problems(utility_id: int | None = None, noted_heads: Sequence[str] = ()) -> Iterator[Message]:
    return (each for each in findings(utility_id, noted_heads) if not isinstance(each, Remark))


def findings(utility_id: int | None = None, noted_heads: Sequence[str] = ()) -> Iterator[Message]:
    """Yield every fault and remark, for one utility or for all.

    Each comparison is one SQL statement, so work that goes on meanwhile raises no false alarm.
    """
    chains = None if utility_id is None else [utility_id, chain.NATIONAL]
    for model in chain.chained_models():
        yield from _changed_or_removed(model, chains)
        yield from _inserted(model, chains)
    yield from _broken_links(chains)
    yield from _unlogged_erasures(chains)
    for audited in audited_models():
        yield from _against_history(audited, chains)
    yield from _changed_logins(utility_id)
    for head in noted_heads:
        if not Link.objects.filter(_within(chains), hash=head).exists():
            yield Message(
                "The noted head %(head)s is not in the chain: it is mistyped, or history was rewritten or cut short.",
                head=head,
            )
    for check in FURTHER_CHECKS:
        yield from check(utility_id)


def _within(chains: Chains, path: str = "chain") -> Q:
    return Q() if chains is None else Q(**{f"{path}__in": chains}) | Q(**{f"{path}__isnull": True})


def _fetch(statement: str, chains: Chains, **values: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, {"all": chains is None, "chains": list(chains or ()), **values})
        return list(cursor.fetchall())


def _chain_name(chain_id: int | None) -> Message | str:
    utility = Utility.objects.filter(pk=chain_id or chain.NATIONAL).first()
    return utility.slug if utility else Message("shared data")


def _record(model: Any, pk: int) -> Message:
    """Name a record for a finding. If it is gone, take its name from its history, unless that is gone too."""
    labels = []
    if issubclass(model, Audited):
        labels = model.history.filter(id=pk).values_list("history_label", flat=True)[:1]
    try:
        name = str(model._default_manager.get(pk=pk))
    except Exception:  # It is gone, or holds a forged value that it cannot put into words.
        name = next(iter(labels), "?")
    with translation.override("en"):
        return Message("%(kind)s “%(name)s” (id %(id)s)", kind=Message(str(model._meta.verbose_name)), name=name, id=pk)


def _about(model: type[Chained], chain_id: int | None, subject_id: int, row_id: int, cause: Message) -> Message:
    row = Message("row %(row)s of %(table)s", row=row_id, table=model._meta.db_table)
    return located([_chain_name(chain_id), _record(model.subject_model(), subject_id), row], cause)


def _changed_or_removed(model: type[Chained], chains: Chains) -> Iterator[Message]:
    key = key_column(model)
    for layout in Layout.objects.filter(columns__table=model._meta.db_table):
        columns = Columns.from_json(layout.columns)
        statement = f"""
            SELECT e.chain, e.subject_id, e.row_id, t.{key} IS NULL
            FROM decisions_entry e LEFT JOIN {quoted(columns.table)} t ON t.{key} = e.row_id
            WHERE e.layout = %(layout)s AND (%(all)s OR e.chain = ANY(%(chains)s)) AND (
                t.{key} IS NULL OR e.digest <> {columns.digest("t")} OR CASE
                    WHEN e.salt IS NULL THEN NOT audit_is_blank({as_array("t", columns.personal)})
                    ELSE e.personal_digest <> {columns.personal_digest("t", "e.salt")} END)
            ORDER BY e.id LIMIT {MOST_NAMED}"""
        for chain_id, subject_id, row_id, is_gone in _fetch(statement, chains, layout=layout.pk):
            cause = Message("The row was removed.") if is_gone else Message("The row was changed.")
            yield _about(model, chain_id, subject_id, row_id, cause)


def _inserted(model: type[Chained], chains: Chains) -> Iterator[Message]:
    entries = Entry.objects.of(model).filter(row_id=OuterRef("pk"))
    rows: Any = model._default_manager.filter(~Exists(entries), _within(chains, model.chain_path()))
    for row in rows.exclude(**model.unfinished).annotate(chain_id=models.F(model.chain_path()))[:MOST_NAMED]:
        yield _about(model, row.chain_id, row.subject_id, row.pk, Message("The row was inserted from outside."))


def _broken_links(chains: Chains) -> Iterator[Message]:
    statement = f"""
        SELECT chain, number, sealed_at, hash, content FROM decisions_link FULL JOIN (
            SELECT chain, link AS number, {chain.CONTENT_OF_LINK} AS content
            FROM decisions_entry WHERE link IS NOT NULL GROUP BY chain, link) entries USING (chain, number)
        WHERE %(all)s OR chain = ANY(%(chains)s) ORDER BY chain, number"""
    previous: dict[int, str] = {}
    for chain_id, number, sealed_at, stored, content in _fetch(statement, chains):
        if stored is None:
            yield located(_chain_name(chain_id), Message("Link %(number)s of the chain was removed.", number=number))
            continue
        if stored != chain.link_hash(previous.get(chain_id, ""), chain_id, number, sealed_at, content or b""):
            cause = Message(
                "The chain is broken at link %(number)s, sealed on %(day)s.", number=number, day=sealed_at.date()
            )
            yield located(_chain_name(chain_id), cause)
        previous[chain_id] = stored


def _unlogged_erasures(chains: Chains) -> Iterator[Message]:
    statement = f"""
        SELECT e.chain, e.subject_id, e.row_id, layout.columns ->> 'table'
        FROM decisions_entry e JOIN decisions_layout layout ON layout.id = e.layout
        LEFT JOIN (SELECT unnest(erased_entries) AS id FROM decisions_event WHERE kind = %(kind)s) logged
            ON logged.id = e.id
        WHERE e.salt IS NULL AND logged.id IS NULL AND (%(all)s OR e.chain = ANY(%(chains)s)) LIMIT {MOST_NAMED}"""
    by_table = {model._meta.db_table: model for model in chain.chained_models()}
    for chain_id, subject_id, row_id, table in _fetch(statement, chains, kind=Event.Kind.ERASURE.value):
        yield _about(by_table.get(table, Event), chain_id, subject_id, row_id, Message("It was erased from outside."))


def _changed_logins(utility_id: int | None) -> Iterator[Message]:
    newest = LoginState.objects.filter(user=OuterRef(OuterRef("pk"))).order_by("-pk").values("pk")[:1]
    agrees = LoginState.objects.filter(pk=Subquery(newest), **{name: OuterRef(name) for name in LoginState.WATCHED})
    for user in User.objects.filter(~Exists(agrees)).order_by("pk")[:MOST_NAMED]:
        # Another utility's people are not this auditor's to know by name.
        is_known = utility_id is None or user.holds(None, utility_id)
        names = [user.email, *user.states.reverse().values_list("email", flat=True)[:1]] if is_known else ["…"]
        yield Message(
            "The login %(names)s (id %(id)s) was added, renamed or given other powers from outside.",
            names=" ← ".join(dict.fromkeys(names)),
            id=user.pk,
        )


def _against_history(model: type[Audited], chains: Chains) -> Iterator[Message]:
    fields = model._meta.concrete_fields
    columns = tuple(str(field.column) for field in fields)
    differs = ", ".join(f"live.{quoted(name)} IS DISTINCT FROM last.{quoted(name)}" for name in columns)
    statement = f"""
        SELECT id, last.history_utility_id, live.id IS NULL, last.id IS NULL, ARRAY[{differs}]
        FROM {quoted(model._meta.db_table)} live FULL JOIN (
            SELECT * FROM (
                SELECT DISTINCT ON (id) * FROM {quoted(model.history.model._meta.db_table)} ORDER BY id, history_id DESC
            ) newest WHERE history_type <> '-') last USING (id)
        WHERE true IN ({differs}) ORDER BY id LIMIT {MOST_NAMED * 10}"""
    for pk, chain_id, is_gone, is_new, different in _fetch(statement, chains):
        if is_new and model.utility_path:
            chain_id = model._default_manager.filter(pk=pk).values_list(model.utility_path, flat=True).first()
        if chains is not None and (chain_id or chain.NATIONAL) not in chains:
            continue
        if is_gone:
            cause = Message("It is gone, but its history shows no deletion.")
        elif is_new:
            cause = Message("It has no history.")
        else:
            names = [
                _both_values(model, pk, field)
                for field, is_different in zip(fields, different, strict=True)
                if is_different
            ]
            cause = Message("It disagrees with its history in: %(columns)s.", columns=names)
        yield located([_chain_name(chain_id), _record(model, pk)], cause)


def _both_values(model: type[Audited], pk: int, field: Any) -> Message:
    def first_value(rows: models.QuerySet[Any]) -> str:
        return "…" if isinstance(field, models.BinaryField) else str(rows.values_list(field.attname)[0][0])[:80]

    before = first_value(model.history.filter(id=pk).order_by("-history_id"))
    after = first_value(model._default_manager.filter(pk=pk))
    with translation.override("en"):
        return Message(
            "%(column)s %(before)s → %(after)s", column=Message(str(field.verbose_name)), before=before, after=after
        )
