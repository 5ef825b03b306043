"""Answers to the requests of the `quote` command. Nothing is stored."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from billing.invoices.exports import line_as_json
from billing.metering import days
from billing.metering.imports import MeterFile
from decisions.core.decoding import read_file
from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from decisions.core.tables import MAX_BYTES
from decisions.core.validation import Day, Quantity, Strict, parse
from decisions.models import Utility
from tariffs.catalogue import Catalogue, offered_services
from tariffs.rating.charges.connection import ConnectionFacts, price_connection
from tariffs.rating.charges.illegal import IllegalFacts, price_illegal
from tariffs.rating.pricing import Priced, price, zone_totals
from tariffs.rating.supply import Supply, Terms
from tariffs.rating.tariff import Tariff
from tariffs.rating.usage import Registers, Usage
from tariffs.rating.vocabulary import Service, Services, Zone

LONGEST_PERIOD_DAYS = 3660


class ContractPart(Terms):
    group: str = ""
    start: Day | None = None
    services: Services | None = None
    distributor: str | None = None


class UsagePart(Strict):
    kwh: Mapping[Zone, Quantity] = {}
    inductive_kvarh: Mapping[Zone, Quantity] = {}
    capacitive_kvarh: Mapping[Zone, Quantity] = {}
    max_kw: Quantity | None = None
    excess_kvarh: Quantity | None = None
    intervals: str | None = None


class PeriodRequest(Strict):
    kind: Literal["bill", "zones"] = "bill"
    utility: str
    group: str
    first: Day = Field(alias="from")
    last: Day = Field(alias="to")
    contract: ContractPart = ContractPart()
    usage: UsagePart = UsagePart()


class ConnectionRequest(ConnectionFacts):
    kind: str
    utility: str


class IllegalRequest(IllegalFacts):
    kind: str
    utility: str


class Quoter:
    def __init__(self, folder: Path) -> None:
        self.folder = folder  # Interval files are named relative to it.
        self.catalogue = Catalogue()
        self._utility = lru_cache(Utility.named)
        self._interval_days = lru_cache(maxsize=8)(_read_interval_days)

    def answer(self, data: object) -> dict[str, Any]:
        vat_rates = self.catalogue.vat_rates
        match data:
            case {"kind": "connection"}:
                connection = parse(ConnectionRequest, data)
                return _as_json(price_connection(connection, self._tariffs(connection.utility), vat_rates))
            case {"kind": "illegal"}:
                illegal = parse(IllegalRequest, data)
                return _as_json(price_illegal(illegal, self._tariffs(illegal.utility), vat_rates))
        request = parse(PeriodRequest, data)
        supply = self._supply(request)
        if request.kind == "zones":
            return {"kwh": zone_totals(supply, self._usage(request.usage, supply.period))}
        return _as_json(price(supply, self._usage(request.usage, supply.period)))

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
            self.catalogue.vat_rates,
            contract.start,
        )

    def _usage(self, usage: UsagePart, period: Period) -> Usage:
        kwh = [(period, usage.kwh)] if usage.kwh else ()
        registers = Registers(kwh, usage.inductive_kvarh, usage.capacitive_kvarh, usage.max_kw, usage.excess_kvarh)
        if usage.intervals is None:
            return registers
        if registers != Registers():
            raise Refusal("The usage gives both interval data and figures. Give one or the other.")
        return days.as_intervals(self._interval_days(self.folder / usage.intervals), period)


def _read_interval_days(path: Path) -> dict[date, days.Day]:
    file = MeterFile(path.name, read_file(path, MAX_BYTES))
    if len(file.series) != 1:
        raise Refusal("%(file)s must hold the interval data of one delivery point.", file=path.name)
    return next(iter(file.series.values())).days()


def _as_json(priced: Priced) -> dict[str, Any]:
    totals = priced.totals
    return {
        "kwh": priced.kwh,
        "lines": [line_as_json(line, line.period, line.explanation) for line in priced.lines],
        "prices": priced.prices,
        "net": totals.net,
        "vat": totals.vat,
        "gross": totals.gross,
        "notes": list(map(Message.render, priced.notes)),
    }
