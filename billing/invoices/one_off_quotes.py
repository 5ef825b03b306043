"""Answers to the `quote` command's requests for a one-off charge or a bonus."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import ConfigDict

from common.messages import Refusal
from common.validation import Day, Strict
from tariffs.rating.national import NationalRate
from tariffs.rating.one_off.connection import ConnectionFacts, OutlayFacts, outlay_rows
from tariffs.rating.one_off.items import Item, items_of
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import Priced
from tariffs.rating.tariff import Tariff

KINDS = ("connection", "illegal", "bonus")
Facts = Mapping[str, Any]


class Request(Strict):
    """Keys other than these fields are the item's facts."""

    model_config = ConfigDict(extra="allow")

    kind: str
    utility: str
    date: Day


def answer(request: Request, tariffs: Sequence[Tariff], national: Sequence[NationalRate]) -> Priced:
    given = request.model_extra or {}
    in_force = [each for each in tariffs if request.date in each.validity]
    for tariff in in_force:
        for item, facts in _asked_for(request.kind, given, tariff):
            return item.price(facts, Occasion(request.date, tariff, tariffs, national))
    if request.kind == "bonus" and in_force:
        clauses = dict.fromkeys(item.clause for tariff in in_force for item in _listed_bonuses(tariff))
        raise Refusal(
            "No bonus has the clause “%(clause)s”. These have one: %(known)s.",
            clause=str(given.get("clause", ""))[:60],
            known=list(clauses) or "—",
        )
    raise Refusal("No tariff in force on %(day)s gives figures for: %(kind)s.", day=request.date, kind=request.kind)


def _asked_for(kind: str, given: Facts, tariff: Tariff) -> Iterator[tuple[Item, Facts]]:
    """Yield the tariff's item that the request means, with its facts, if the tariff has it."""
    items = items_of(tariff)
    if kind == "bonus":
        yield from _bonus(given, tariff)
    elif kind == "connection" and "outlay" in items and _is_by_outlay(given, tariff):
        # A flat fee's keys, such as the power, may be sent too; they change nothing here.
        unused = ConnectionFacts.model_fields.keys() - OutlayFacts.model_fields.keys()
        own = {key: value for key, value in given.items() if key not in unused}
        yield items["outlay"], own
    elif kind in items:
        yield items[kind], given


def _is_by_outlay(given: Facts, tariff: Tariff) -> bool:
    return str(given.get("connection_group")) in outlay_rows(tariff) or "connection" not in items_of(tariff)


def _listed_bonuses(tariff: Tariff) -> list[Item]:
    return [item for key, item in items_of(tariff).items() if item.is_bonus and key.startswith("fee-")]


def _bonus(given: Facts, tariff: Tariff) -> Iterator[tuple[Item, Facts]]:
    facts = dict(given)
    clause = str(facts.pop("clause", ""))
    name = facts.pop("name", None)
    found = [item for item in _listed_bonuses(tariff) if item.clause == clause and name in (None, str(item.title))]
    if len(found) > 1:
        raise Refusal(
            "Clause %(clause)s has several bonuses. Give the name of one: %(known)s.",
            clause=clause,
            known=[item.title for item in found],
        )
    for item in found:
        yield item, facts
