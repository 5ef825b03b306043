"""An invoice's stored copies, in words. The PDF and the admin show the same."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext

from billing.invoices.models import Invoice, Line, Section
from billing.metering.models import Reading
from billing.metering.registers import CAPACITIVE, INDUCTIVE, LABELS, LOSS_KVARH, MAX_KW
from billing.metering.timeline.spans import DERIVED
from common.messages import Message
from common.web.display import say
from common.web.queries import grouped
from decisions.models import Decision
from tariffs.rating.vocabulary import Settlement, Zone


def sections_of(invoice: Invoice) -> list[dict[str, Any]]:
    lines = grouped(Line.objects.filter(section__invoice=invoice), "section_id")
    return [
        {
            "record": section,
            "lines": lines[section.pk],
            "one_vat": len({line.vat_percent for line in lines[section.pk]}) == 1,
            "has_long_figures": any(map(_is_long, lines[section.pk])),
            "terms": [say(_terms(each, is_first=index == 0)) for index, each in enumerate(section.terms)],
            "basis": [{**each, "text": say(_basis(each))} for each in section.basis],
            "readings": [_reading(each) for each in section.readings],
            "kwh": _energy(section),
            "total": sum(line.amount for line in lines[section.pk]),
            "total_kwh": sum(map(Decimal, section.kwh.values())),
        }
        for section in invoice.sections.all()
    ]


def _is_long(line: Line) -> bool:
    """Return whether any of the line's figures is too long for the PDF's columns of fixed width."""
    return max(len(f"{each:f}") for each in (line.quantity, line.rate, line.amount)) > 11


def _energy(section: Section) -> list[tuple[str, str]]:
    return [(say(zone.label), section.kwh[zone]) for zone in Zone if zone in section.kwh]


def _terms(terms: dict[str, Any], is_first: bool) -> Message:
    facts: list[object] = [terms["group"]]
    if "power_kw" in terms:
        facts.append(Message("contracted power %(power)s kW", power=Decimal(terms["power_kw"])))
    if "fuse_a" in terms:
        facts.append(Message("fuse %(amperes)s A", amperes=terms["fuse_a"]))
    if "phases" in terms:
        facts.append(Message("%(count)s-phase", count=terms["phases"]))
    if "hours" in terms:
        facts.append(Message("%(hours)s h a month", hours=Decimal(terms["hours"])))
    if terms.get("sirens"):
        facts.append(Message("siren motors: %(count)s", count=terms["sirens"]))
    if "settlement" in terms:
        facts.append(Settlement(terms["settlement"]).label)
    if "area" in terms:
        facts.append(Message("area %(area)s", area=terms["area"]))
    if terms.get("prepaid"):
        facts.append(Message("prepaid meter"))
    if terms.get("storage"):
        facts.append(Message("energy storage"))
    if terms.get("connections", 1) > 1:
        facts.append(Message("metered places: %(count)s", count=terms["connections"]))
    if is_first:
        return Message("%(text)s", text=facts)
    return Message("from %(day)s: %(facts)s", day=date.fromisoformat(terms["from"]), facts=facts)


def _basis(basis: dict[str, Any]) -> Message:
    case: object = basis["case_number"]
    if basis["decision_date"]:
        case = Message("%(case)s of %(day)s", case=case, day=date.fromisoformat(basis["decision_date"]))
    if basis["issuer"] == Decision.Issuer.URE:
        return Message(
            "%(tariff)s, approved by the President of URE, decision %(case)s", tariff=basis["tariff"], case=case
        )
    return Message(
        "%(tariff)s, approved by the management board, resolution %(case)s", tariff=basis["tariff"], case=case
    )


def _reading(row: dict[str, Any]) -> dict[str, Any]:
    def state(stored: dict[str, str] | None) -> dict[str, Any] | None:
        return stored and {
            **stored,
            "date": date.fromisoformat(stored["date"]),
            "kind": gettext("by days") if stored["kind"] == DERIVED else Reading.Kind(stored["kind"]).label,
        }

    register = row["register"]
    return {
        "register": say(LABELS[register]),
        "opening": state(row["opening"]),
        "closing": state(row["closing"]),
        "meter": row["meter"],
        "multiplier": row["multiplier"] if Decimal(row["multiplier"]) != 1 else None,
        "rolls_over": row["rolls_over"],
        "quantity": row["quantity"],
        "unit": _unit_of(register),
    }


def _unit_of(register: str) -> str:
    if register == MAX_KW:
        return "kW"
    return "kvarh" if register.startswith((INDUCTIVE, CAPACITIVE, LOSS_KVARH)) else "kWh"
