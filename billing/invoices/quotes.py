"""Answers to the requests of the `quote` command. Nothing is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from billing.invoices import one_off_quotes
from billing.invoices.documents.exports import line_as_json
from billing.invoices.issuing import snapshots
from billing.metering import days
from billing.metering.imports import MeterFile
from common.messages import Message, Refusal
from common.period import Period
from common.tables.decoding import opened
from common.tables.reader import MAX_BYTES
from common.validation import Day, Quantity, Strict, parse
from decisions.models import Utility
from tariffs.catalogue import Catalogue, offered_services
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.bill import Opening
from tariffs.rating.circumstances import Circumstance
from tariffs.rating.eligibility import check_area, objections
from tariffs.rating.pricing import Priced, needs_market, price, zone_totals
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.quantities.given import Figures
from tariffs.rating.quantities.usage import Quantity as Measured
from tariffs.rating.quantities.usage import Usage
from tariffs.rating.supply import SpecialRate, Supply
from tariffs.rating.tariff import Rate, Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Service, Services, Zone

LONGEST_PERIOD_DAYS = 3660


class SpecialRateInput(Rate):
    clause: str = ""


class ContractInput(Terms):
    group: str = ""
    start: Day | None = None
    services: Services | None = None
    distributor: str | None = None
    special_rates: tuple[SpecialRateInput, ...] = ()
    opening: tuple[ExportBalance, ...] = ()
    circumstances: tuple[Circumstance, ...] = ()


class UsageInput(Strict):
    kwh: Mapping[Zone, Quantity] = {}
    inductive_kvarh: Mapping[Zone, Quantity] = {}
    capacitive_kvarh: Mapping[Zone, Quantity] = {}
    max_kw: Quantity | None = None
    excess_kvarh: Quantity | None = None
    capacity_kwh: Quantity | None = None
    loss_kwh: Quantity | None = None
    loss_kvarh: Quantity | None = None
    export_kwh: Mapping[Zone, Quantity] = {}
    metered_kwh: Mapping[Zone, Quantity] = {}
    intervals: str | None = None
    base_kwh: Quantity | None = None

    def as_figures(self, period: Period) -> Figures:
        totals = {
            Measured.ACTIVE: self.kwh,
            Measured.EXPORT: self.export_kwh,
            Measured.METERED: self.metered_kwh,
            Measured.INDUCTIVE: self.inductive_kvarh,
            Measured.CAPACITIVE: self.capacitive_kvarh,
        }
        for_all_zones = {
            Measured.EXCESS_INDUCTIVE: self.excess_kvarh,
            Measured.CAPACITY_HOURS: self.capacity_kwh,
            Measured.ACTIVE_LOSSES: self.loss_kwh,
            Measured.REACTIVE_LOSSES: self.loss_kvarh,
        }
        totals |= {quantity: {Zone.ALL_DAY: value} for quantity, value in for_all_zones.items() if value is not None}
        return Figures(period, totals, self.max_kw)


class PeriodRequest(Strict):
    kind: Literal["bill", "zones"] = "bill"
    utility: str
    group: str
    first: Day = Field(alias="from")
    last: Day = Field(alias="to")
    contract: ContractInput = ContractInput()
    usage: UsageInput = UsageInput()


class Quoter:
    def __init__(self, folder: Path) -> None:
        self.folder = folder  # Interval files are named relative to it.
        self.catalogue = Catalogue()
        self.warnings: list[Message] = []
        self._utility = lru_cache(Utility.named)
        self._interval_days = lru_cache(maxsize=8)(_read_interval_days)

    def answer(self, data: object) -> dict[str, Any]:
        if isinstance(data, dict) and data.get("kind") in one_off_quotes.KINDS:
            one_off = parse(one_off_quotes.Request, data)
            return _as_json(one_off_quotes.answer(one_off, self._tariffs(one_off.utility), self.catalogue.national))
        request = parse(PeriodRequest, data)
        supply = self._supply(request)
        usage = self._usage(request.usage, supply)
        if request.kind == "zones":
            return {"kwh": zone_totals(supply, usage)}
        if needs_market(supply):
            supply = replace(supply, market=self.catalogue.market(self._utility(request.utility).pk, supply.period))
        contract = request.contract
        is_new = contract.start == supply.period.first
        opening = Opening(contract.opening, earlier_kwh=ZERO if is_new else None, base_kwh=request.usage.base_kwh)
        check_area(supply.segments[0].offers.values(), contract.area)
        priced = price(supply, usage, opening)
        warnings = objections(supply.segments[0].main_offer, supply.segments[0].terms)
        self.warnings += warnings
        return _as_json(priced) | {"warnings": list(map(str, warnings))}

    def _tariffs(self, slug: str) -> Sequence[Tariff]:
        return self.catalogue.tariffs(self._utility(slug).pk)

    def _supply(self, request: PeriodRequest) -> Supply:
        contract = request.contract
        if request.last < request.first:
            raise Refusal("The period ends on %(last)s, before it starts.", last=request.last)
        period = Period(request.first, request.last)
        if period.days > LONGEST_PERIOD_DAYS:
            raise Refusal("A period may have at most %(days)s days.", days=LONGEST_PERIOD_DAYS)
        if contract.start and contract.start > period.first:
            raise Refusal("The contract starts on %(start)s, after the period does.", start=contract.start)
        offers = self.catalogue.offers(self._utility(request.utility).pk, request.group, period)
        services = contract.services or (Services.BOTH if contract.distributor else offered_services(offers))
        providers = {Service.SALE: request.utility, Service.DISTRIBUTION: contract.distributor or request.utility}
        return Supply(
            period,
            {period.first: contract.model_copy(update={"group": offers[0].group.code})},
            {service: self._tariffs(providers[service]) for service in services.each},
            self.catalogue.national,
            contract.start,
            special=[SpecialRate(period, rate) for rate in contract.special_rates],
            circumstances=contract.circumstances,
        )

    def _usage(self, usage: UsageInput, supply: Supply) -> Usage:
        group = supply.segments[0].main_offer.group
        if not group.metered and usage != UsageInput():
            raise Refusal("Group %(group)s has no meter, so it takes no usage.", group=group.code)
        if usage.intervals is None:
            return usage.as_figures(supply.period)
        if usage != UsageInput(intervals=usage.intervals, base_kwh=usage.base_kwh):
            raise Refusal("The usage gives both interval data and figures. Give one or the other.")
        return days.as_intervals(self._interval_days(self.folder / usage.intervals), supply.period)


def _read_interval_days(path: Path) -> dict[date, days.Day]:
    with opened(path, MAX_BYTES) as content:
        file = MeterFile(path.name, content)
        points = list(file.intervals or ()) if len(file.first_rows) <= 1 else []
    if len(points) != 1 or points[0].minutes == days.DAILY:
        raise Refusal("%(file)s must hold the 15- or 60-minute data of one delivery point.", file=path.name)
    return dict(points[0].days())


def _as_json(priced: Priced) -> dict[str, Any]:
    totals = priced.totals
    return {
        "kwh": priced.kwh,
        "lines": [line_as_json(line, line.period, line.explanation) for line in priced.lines],
        "prices": priced.prices,
        "net": totals.net,
        "vat": totals.vat,
        "gross": totals.gross,
        "to_pay": totals.gross - sum(credit.amount for credit in priced.credits),
        "closing": snapshots.closing(priced.closing),
        "notes": list(map(Message.render, priced.notes)),
    }
