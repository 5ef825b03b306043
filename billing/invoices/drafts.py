"""What a contract's due invoices would hold. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from billing.accounts.models import Contract
from billing.invoices import snapshots
from billing.invoices.periods import due_periods
from billing.metering.models import Reading
from billing.metering.usage import Metered, metered
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.lines import Totals, totals
from tariffs.rating.pricing import Priced, check_prices, price
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Prices, Services


@dataclass(frozen=True)
class SectionDraft:
    contract: Contract
    supply: Supply
    metered: Metered
    priced: Priced


@dataclass(frozen=True)
class Draft:
    period: Period
    prices: Prices
    sections: Sequence[SectionDraft]

    @property
    def totals(self) -> Totals:
        return totals((line for section in self.sections for line in section.priced.lines), self.prices)


@dataclass
class Due:
    """Periods are billed in order, so the first that cannot be billed holds those after it."""

    drafts: list[Draft] = field(default_factory=list)
    held_period: Period | None = None
    reasons: list[Message] = field(default_factory=list)


def due_invoices(contract: Contract, to_date: date, today: date, catalogue: Catalogue) -> Due:
    due = Due()
    billed = [Period(*days) for days in contract.sections.values_list("first_date", "last_date")]
    period = Period(min(contract.start_date, to_date), to_date)
    try:
        for period in due_periods(contract, billed, to_date, today):
            due.drafts.append(_draft(contract, period, catalogue))
    except Refusal as refusal:
        due.held_period, due.reasons = period, refusal.messages
    return due


def _draft(contract: Contract, period: Period, catalogue: Catalogue) -> Draft:
    tariffs = {
        service: catalogue.tariffs(contract.provider_id(service)) for service in Services(contract.services).each
    }
    whole = Supply(period, contract.terms_by_date(), tariffs, catalogue.vat_rates, contract.start_date)
    prices = check_prices(whole.parts)
    sections = []
    for supply in whole.by_metering():
        usage = metered(contract, supply, _invoiced_states(contract, supply.period.first - DAY))
        sections.append(SectionDraft(contract, supply, usage, price(supply, usage.usage)))
    return Draft(period, prices, sections)


def _invoiced_states(contract: Contract, day: date) -> list[Reading]:
    previous = contract.sections.filter(last_date=day).first()
    return snapshots.closing_states(previous) if previous else []
