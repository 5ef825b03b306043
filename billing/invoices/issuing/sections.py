"""Stores the sections and lines of new invoices."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

from django.utils import translation

from billing.invoices.drafting.drafts import Draft
from billing.invoices.drafting.pricer import PricedPeriod
from billing.invoices.issuing import snapshots
from billing.invoices.models import BilledDays, Invoice, Line, OneOff, Section
from billing.metering.days import DAILY
from billing.metering.timeline.evidence import Evidence
from common.messages import Message
from common.web.display import say
from decisions.history import bulk, chain
from decisions.history.records import save_many
from tariffs.catalogue import Catalogue
from tariffs.rating import lines
from tariffs.rating.pricing import Priced
from tariffs.rating.registry import Charge
from tariffs.rating.vocabulary import Zone

# Lines are most of what a run writes, so they go as plain rows.
_LINE_COLUMNS = (
    *("charge", "zone", "name", "first_date", "last_date", "quantity", "unit", "rate", "amount", "vat_percent"),
    *("clause", "explanation", "rate_ids"),
)
Row = tuple[Any, ...]


def store(drafts: Sequence[tuple[Invoice, Draft]], catalogue: Catalogue) -> None:
    basis = cache(lambda ids: snapshots.basis(catalogue.versions[pk] for pk in ids))
    contents: list[tuple[Section, list[Row]]] = []
    horizons: list[date | None] = []
    with translation.override("pl"):
        for invoice, draft in drafts:
            own = [(_section(each, basis, draft.is_forecast), _lines(each.priced)) for each in draft.sections]
            own += [(_one_off_section(each), _lines(priced)) for each, priced in draft.one_offs]
            own += map(_copied, draft.kept)
            for section, _ in own:
                section.invoice_id = invoice.pk
            contents += own
            horizons += [each.relies_until for each in draft.sections]
            horizons += [None] * (len(own) - len(draft.sections))
    utility_id = drafts[0][0].utility_id
    bulk.insert([section for section, _ in contents], utility_id)
    ids = iter(bulk.new_ids(Line, sum(len(rows) for _, rows in contents)))
    placed: list[Row] = []
    entered: list[tuple[int, int, int | None]] = []
    positions: dict[int, int] = {}
    for section, rows in contents:
        first = positions.get(section.invoice_id, 1)
        positions[section.invoice_id] = first + len(rows)
        for position, row in enumerate(rows, start=first):
            pk = next(ids)
            placed.append((pk, section.pk, position, *row))
            entered.append((pk, section.invoice_id, utility_id))
    bulk.copy_rows(Line, ("id", "section_id", "position", *_LINE_COLUMNS), placed)
    chain.enter_ids(Line, entered)
    billed = zip((section for section, _ in contents), horizons, strict=True)
    bulk.insert([_billed_days(section, relies_until) for section, relies_until in billed if section.point_id])


def take_one_offs(drafts: Sequence[tuple[Invoice, Draft]]) -> None:
    taken = []
    for invoice, draft in drafts:
        for one_off, _ in draft.one_offs:
            one_off.invoice = invoice.original
            taken.append(one_off)
    save_many(taken)


def _billed_days(section: Section, relies_until: date | None) -> BilledDays:
    copied = {name: getattr(section, name) for name in ("contract_id", "point_id", "first_date", "last_date")}
    return BilledDays(section_id=section.pk, relies_until=relies_until, **copied)


def _copied(section: Section) -> tuple[Section, list[Row]]:
    values = {each.attname: getattr(section, each.attname) for each in Section._meta.concrete_fields}
    rows = [tuple(getattr(line, name) for name in _LINE_COLUMNS) for line in section.lines.all()]
    return Section(**values | {"id": None}), rows


def _one_off_section(one_off: OneOff) -> Section:
    point = one_off.contract.point if one_off.contract else None
    return Section(
        title=say(one_off.title),
        first_date=one_off.date,
        last_date=one_off.date,
        point_code=point.code if point else "",
        point_address=point.address if point else "",
        basis=snapshots.basis([one_off.tariff]),
        metering=Section.Metering.NONE,
        notes=[Message("%(text)s", text=one_off.note).to_json()] if one_off.note else [],
    )


def _metering(evidence: Evidence | None) -> str:
    minutes = {row.minutes for row in evidence.days} if evidence else set()
    if minutes - {DAILY}:
        return Section.Metering.HOURS if 60 in minutes else Section.Metering.QUARTER_HOURS
    if minutes:
        return Section.Metering.DAYS
    return Section.Metering.REGISTERS if evidence and evidence.rows else Section.Metering.NONE


def _section(due: PricedPeriod, basis: Any, is_forecast: bool) -> Section:
    point = due.contract.point
    evidence = due.evidence
    notes = [*(evidence.notes() if evidence else ()), *due.priced.notes]
    return Section(
        contract_id=due.contract.pk,
        point_id=None if is_forecast else point.pk,
        first_date=due.period.first,
        last_date=due.period.last,
        point_code=point.code,
        point_address=point.address,
        terms=snapshots.terms(due.supply),
        basis=basis(tuple(offer.tariff.id for segment in due.supply.segments for offer in segment.offers.values())),
        metering=_metering(evidence),
        readings=[snapshots.reading(row) for row in evidence.rows] if evidence else [],
        kwh={zone: f"{kwh:f}" for zone, kwh in due.priced.kwh.items()},
        monthly_kwh=snapshots.monthly_kwh(due.past, due.period.last),
        notes=[note.to_json() for note in notes],
        closing=snapshots.closing(due.priced.closing),
    )


def _lines(priced: Priced) -> list[Row]:
    return list(map(_line, priced.lines))


@cache
def _polish_name(charge: Charge, zone: Zone | None) -> str:
    return " – ".join(say(term.label) for term in (charge, zone) if term)


def _line(line: lines.Line) -> Row:
    return (
        str(line.charge),
        str(line.zone or ""),
        line.name or _polish_name(line.charge, line.zone),
        line.period.first,
        line.period.last,
        line.quantity,
        str(line.unit),
        line.rate,
        line.amount,
        line.vat_percent,
        line.clause,
        line.explanation.to_json() if line.explanation else None,
        list(dict.fromkeys(rate.rate_id for rate in line.sources if rate.rate_id)),
    )
