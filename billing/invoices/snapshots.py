"""The copies that an invoice keeps, as JSON with decimal strings and ISO dates."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from billing.invoices.models import Section
from billing.metering.meters import Difference
from billing.metering.models import Reading
from decisions.core.messages import plain_value
from tariffs.models import Tariff
from tariffs.rating.lines import Credit, VatRow
from tariffs.rating.supply import Supply

Json = dict[str, Any]


def _plain(**values: object) -> Json:
    return {key: None if value is None else plain_value(value) for key, value in values.items()}


def vat_row(row: VatRow) -> Json:
    return _plain(percent=row.percent, net=row.net, vat=row.vat, gross=row.gross)


def terms(supply: Supply) -> list[Json]:
    return [
        {"from": next(parts).period.first.isoformat(), **agreed.model_dump(mode="json", exclude_defaults=True)}
        for agreed, parts in groupby(supply.parts, lambda part: part.terms)
    ]


def credit(each: Credit) -> Json:
    return {"reason": each.reason.to_json(), **_plain(amount=each.amount)}


def basis(versions: Iterable[Tariff]) -> list[Json]:
    return [
        _plain(
            tariff_id=version.pk,
            tariff=version,
            utility=version.decision.utility.name,
            issuer=version.decision.issuer,
            case_number=version.decision.case_number,
            decision_date=version.decision.decision_date,
        )
        for version in dict.fromkeys(versions)
    ]


def reading(difference: Difference) -> Json:
    def state(each: Reading | None) -> Json | None:
        if each is None:
            return None
        return _plain(date=each.date, value=each.value, kind=each.kind) | {"is_initial": each.is_initial}

    return {
        **_plain(register=difference.closing.register, quantity=difference.quantity),
        **_plain(meter=difference.meter.number, multiplier=difference.meter.multiplier),
        "rolls_over": difference.rolls_over,
        "opening": state(difference.opening),
        "closing": state(difference.closing),
    }


def printed_states(section: Section) -> list[Reading]:
    return [
        Reading(
            register=row["register"],
            date=date.fromisoformat(state["date"]),
            value=Decimal(state["value"]),
            kind=state["kind"],
            is_initial=state["is_initial"],
            rolled_over=row["rolls_over"] and state is row["closing"],
        )
        for row in section.readings
        for state in (row["opening"], row["closing"])
        if state
    ]
