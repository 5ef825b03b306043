"""The copies that an invoice keeps, as JSON with decimal strings and ISO dates."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from billing.accounts.models import Customer
from billing.invoices.models import Section
from billing.metering.models import Reading
from billing.metering.usage import Difference
from decisions.core.messages import plain_value
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tariffs.rating.lines import VatRow
from tariffs.rating.supply import Supply

Json = dict[str, Any]


def _plain(**values: object) -> Json:
    return {key: None if value is None else plain_value(value) for key, value in values.items()}


def seller(utility: Utility) -> Json:
    names = ("name", "address", "nip", "concession", "contact", "bank_account", "logo")
    return {name: str(getattr(utility, name)) for name in names}


def buyer(customer: Customer) -> Json:
    return {name: getattr(customer, name) for name in ("code", "name", "nip", "address", "postal_address")}


def vat_row(row: VatRow) -> Json:
    return _plain(percent=row.percent, net=row.net, vat=row.vat, gross=row.gross)


def terms(supply: Supply) -> list[Json]:
    return [
        {"from": next(parts).period.first.isoformat(), **agreed.model_dump(mode="json", exclude_defaults=True)}
        for agreed, parts in groupby(supply.parts, lambda part: part.terms)
    ]


def basis(supply: Supply, catalogue: Catalogue) -> list[Json]:
    ids = dict.fromkeys(offer.tariff.id for part in supply.parts for offer in part.offers.values())
    return [
        _plain(
            tariff_id=version.pk,
            tariff=version,
            utility=version.decision.utility.name,
            issuer=version.decision.issuer,
            case_number=version.decision.case_number,
            decision_date=version.decision.decision_date,
        )
        for version in (catalogue.versions[each] for each in ids)
    ]


def reading(difference: Difference) -> Json:
    def state(each: Reading | None) -> Json | None:
        return _plain(date=each.date, value=each.value, kind=each.kind) if each else None

    return {
        **_plain(register=difference.closing.register, quantity=difference.quantity),
        "opening": state(difference.opening),
        "closing": state(difference.closing),
    }


def closing_states(section: Section) -> list[Reading]:
    return [
        Reading(register=row["register"], date=section.last_date, value=Decimal(state["value"]), kind=state["kind"])
        for row in section.readings
        if date.fromisoformat((state := row["closing"])["date"]) == section.last_date
    ]
