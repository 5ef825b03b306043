"""Why an invoice differs from the one before: the change, split into causes that add up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from billing.invoices.models import Invoice, Line
from common.messages import Message
from common.period import Period
from tariffs.rating.arithmetic import grosze
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.excess_power import EXCESS_POWER
from tariffs.rating.charges.one_offs import FORECAST
from tariffs.rating.charges.reactive import CAPACITIVE, REACTIVE
from tariffs.rating.vocabulary import Prices, Unit

_KWH = {Unit.KWH.value: 1, Unit.MWH.value: 1000}
_MONTHS = (Unit.MONTH, Unit.KW_MONTH, Unit.MW_MONTH)
_BY_USE = (EXCESS_POWER, REACTIVE, CAPACITIVE)


@dataclass(frozen=True)
class Bill:
    invoice: Invoice
    lines: Sequence[Line]  # With their sections.
    gross: Decimal

    @property
    def period(self) -> Period:
        return Period(self.invoice.first_date, self.invoice.last_date)

    @property
    def kwh(self) -> Decimal:
        sections = {line.section for line in self.lines}
        return sum((Decimal(kwh) for section in sections for kwh in section.kwh.values()), Decimal())


@dataclass
class _Sum:
    quantity: Fraction = Fraction()
    gross: Fraction = Fraction()


def _sums(bill: Bill, by_zone: bool) -> dict[tuple[str, str, str], _Sum]:
    """Sum the bill's lines by how the charge behaves, by charge and, if `by_zone`, by zone."""
    sums: dict[tuple[str, str, str], _Sum] = defaultdict(_Sum)
    for line in bill.lines:
        if not line.section.contract_id or line.charge == FORECAST:
            nature = "other"
            quantity = Fraction()
        elif line.charge in _BY_USE:
            nature = "excess"
            quantity = Fraction()
        elif line.unit in _KWH:
            nature = "kwh"
            quantity = Fraction(line.quantity) * _KWH[line.unit]
        elif line.charge == ENERGY:  # At hourly prices.
            nature = "kwh"
            quantity = Fraction(sum(map(Decimal, line.section.kwh.values())))
        elif line.unit in _MONTHS and line.unit != Unit.MONTH:
            nature = "months"
            quantity = Period(line.first_date, line.last_date).months
        else:
            nature = "months"
            quantity = Fraction(line.quantity)
        own = sums[nature, line.charge, line.zone if by_zone else ""]
        vat = 0 if bill.invoice.prices == Prices.GROSS else Fraction(line.vat_percent or 0)
        own.quantity += quantity
        own.gross += Fraction(line.amount) * (100 + vat) / 100
    return sums


def split(before: Bill, after: Bill) -> list[tuple[Message, Decimal]]:
    """Split the change in the gross amount among its causes.

    The number of days comes first, at the old daily use and prices. Then comes use, at the old prices. What is left is
    put down to prices.
    """
    same_zones = {line.zone for line in before.lines} == {line.zone for line in after.lines}
    olds = _sums(before, same_zones)
    news = _sums(after, same_zones)
    causes = dict.fromkeys(("use", "mix", "excess", "prices", "days", "other"), Fraction())
    longer = Fraction(after.period.days, before.period.days)
    for key in {*olds, *news}:
        nature = key[0]
        old = olds[key]
        new = news[key]
        if nature in ("excess", "other"):
            causes[nature] += new.gross - old.gross
        elif not (old.quantity and new.quantity):
            # Nothing to compare a price with: either nothing was used, or the charge has come or gone.
            is_unused = nature == "kwh" and (key[2] or not (before.kwh and after.kwh))
            if not is_unused:
                cause = "prices"
            elif before.kwh:
                cause = "mix"
            else:
                cause = "use"
            causes[cause] += new.gross - old.gross
        else:
            at_old_price = old.gross * new.quantity / old.quantity
            at_old_use = old.gross * longer if nature == "kwh" else at_old_price
            causes["days"] += at_old_use - old.gross
            causes["mix"] += at_old_price - at_old_use
            causes["prices"] += new.gross - at_old_price
    if before.kwh:  # More or less of the same use; the rest of its change is a shift between zones, or a store.
        by_kwh = sum(old.gross for key, old in olds.items() if key[0] == "kwh")
        plain = by_kwh * (Fraction(after.kwh) / Fraction(before.kwh) - longer)
        causes["use"] += plain
        causes["mix"] -= plain
    amounts = {name: grosze(value) for name, value in causes.items()}
    # The largest cause takes what rounding leaves, so that they add up.
    largest = max(causes, key=lambda name: abs(causes[name]))
    amounts[largest] += after.gross - before.gross - sum(amounts.values())
    daily = [round(each.kwh / each.period.days, 1) for each in (before, after)]
    names = {
        "use": Message("Use: %(before)s → %(after)s kWh a day", before=daily[0], after=daily[1]),
        "mix": Message("How the use fell into zones, or was covered by a prosumer's store"),
        "excess": Message("Excess power and reactive energy"),
        "prices": Message("Prices, VAT and the contract's terms"),
        "days": Message("Days: %(before)s → %(after)s", before=before.period.days, after=after.period.days),
        "other": Message("One-off items and forecasts"),
    }
    return [(names[key], amount) for key, amount in amounts.items() if amount or key in ("use", "prices", "days")]
