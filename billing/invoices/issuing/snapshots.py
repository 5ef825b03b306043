"""The copies that an invoice keeps, as JSON with decimal strings and ISO dates."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from itertools import groupby
from typing import Any

from billing.metering.meters import MeterState
from billing.metering.timeline.evidence import ReadingRow
from common.messages import plain_value
from common.period import Period
from tariffs.models import Tariff
from tariffs.rating.lines import Credit, VatRow
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.supply import Supply

Json = dict[str, Any]


def _plain(**values: object) -> Json:
    return {key: None if value is None else plain_value(value) for key, value in values.items()}


def vat_row(row: VatRow) -> Json:
    return _plain(percent=row.percent, net=row.net, vat=row.vat, gross=row.gross)


def terms(supply: Supply) -> list[Json]:
    return [
        {"from": next(segments).period.first.isoformat(), **agreed.model_dump(mode="json", exclude_defaults=True)}
        for agreed, segments in groupby(supply.segments, lambda segment: segment.terms)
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


def reading(row: ReadingRow) -> Json:
    def state(each: MeterState | None) -> Json | None:
        if each is None:
            return None
        return _plain(date=each.date, value=each.value, kind=each.kind) | {"is_initial": each.is_initial}

    return {
        **_plain(register=row.closing.register, quantity=row.quantity),
        **_plain(meter=row.meter.number, multiplier=row.meter.multiplier),
        "rolls_over": row.rolls_over,
        "opening": state(row.opening),
        "closing": state(row.closing),
    }


def closing(balances: Iterable[ExportBalance]) -> list[Json]:
    return [balance.model_dump(mode="json") for balance in balances]


def monthly_kwh(past: Iterable[Any], last: date) -> list[int | None]:
    """Return the kWh billed in each of the twelve months that end with `last`, or None for a month with none billed.

    A period's kWh are shared among its months by their days.
    """
    months: list[int | None] = [None] * 12
    for each in past:
        kwh = int(sum(each.kwh.values()))
        days = each.period.days
        for month, count in _days_by_month(each.period):
            place = 11 + month - last.year * 12 - last.month
            if 0 <= place < 12:
                months[place] = (months[place] or 0) + (2 * kwh * count + days) // (2 * days)
    return months if past else []


@lru_cache(maxsize=1024)
def _days_by_month(period: Period) -> list[tuple[int, int]]:
    return [(month.first.year * 12 + month.first.month, month.days) for month in period.by_month()]
