"""All that is stored about a login's customers, as one ZIP."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from billing.accounts.models import Contract, Customer
from billing.invoices.documents.exports import invoice_as_json
from billing.ledger.models import Transfer
from billing.metering.days import DAILY, SERIES, in_kwh
from common import warsaw
from common.messages import plain_value
from common.period import DAY
from common.web.downloads import as_csv
from decisions.models import Event, User


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return content.getvalue()


def files_of(user: User) -> Iterator[tuple[str, bytes]]:
    customers = list(user.customers.select_related("utility"))
    sign_ins = Event.objects.filter(history_user=user, kind=Event.Kind.SIGN_IN).order_by("pk")
    data = {
        "login": user.email,
        "sign_ins": [{"at": each.history_date, "what": str(each)} for each in sign_ins],
        "customers": list(map(_customer, customers)),
    }
    yield "dane.json", json.dumps(data, indent=1, ensure_ascii=False, default=plain_value).encode()
    for contract in Contract.objects.filter(customer__in=customers).select_related("point"):
        if rows := list(_intervals(contract)):
            yield f"pomiary-{contract.pk}.csv", as_csv([["point", "start", *SERIES], *rows])


def _rows(rows: QuerySet[Any], *left_out: str) -> list[dict[str, Any]]:
    names = [each.name for each in rows.model._meta.concrete_fields if not (each.is_relation or each.primary_key)]
    return list(rows.values(*(name for name in names if name not in left_out)))


def _customer(customer: Customer) -> dict[str, Any]:
    invoices = customer.invoices.select_related("utility", "pdf", "corrects").order_by("pk")
    invoices = invoices.prefetch_related("sections__lines", "previous__sections__lines", "corrects__sections")
    return _rows(Customer.objects.filter(pk=customer.pk))[0] | {
        "utility": customer.utility.name,
        "joint_billing": _rows(customer.joint_billing.all()),
        "contracts": list(map(_contract, customer.contracts.select_related("point"))),
        "invoices": [invoice_as_json(each) | {"buyer": each.buyer} for each in invoices],
        "account": _rows(customer.entries.all(), "reference_key", "settles", "invoice_id"),
        "transfers": _rows(Transfer.objects.filter(entries__customer=customer, entries__reversal=None), "doubt"),
        "notices": _rows(customer.notices.all()),
        "requests": _rows(customer.requests.all(), "form_key"),
    }


def _contract(contract: Contract) -> dict[str, Any]:
    readings = contract.point.readings.filter(date__range=(contract.start_date - DAY, contract.period.last))
    return {
        "id": contract.pk,
        "point": contract.point.code,
        "address": contract.point.address,
        "from": contract.start_date,
        "to": contract.end_date,
        "terms": _rows(contract.terms.all(), "inherited"),
        "special_rates": _rows(contract.special_rates.all()),
        "circumstances": _rows(contract.circumstances.all()),
        "reported_changes": _rows(contract.reported_changes.all()),
        "readings": _rows(readings.order_by("date"), "basis"),
    }


def _intervals(contract: Contract) -> Iterator[list[object]]:
    own = contract.point.interval_days.filter(date__range=(contract.start_date, contract.period.last))
    for row in own.order_by("date"):
        series = row.data.series
        first = warsaw.first_quarter(row.date)
        for index in range(len(next(iter(series.values())))):
            start = warsaw.quarter_label(first + index * row.minutes // 15) if row.minutes != DAILY else row.date
            known = [name in series and series[name][index] >= 0 for name in SERIES]
            values = [in_kwh(series[name][index]) if has else "" for name, has in zip(SERIES, known, strict=True)]
            yield [contract.point.code, start, *values]
