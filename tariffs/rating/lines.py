"""An invoice's lines and totals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce

from common.messages import Message, both
from common.period import Period
from tariffs.rating.arithmetic import grosze
from tariffs.rating.registry import Charge
from tariffs.rating.tariff import Price
from tariffs.rating.vocabulary import Prices, Unit, Zone

NO_MONEY = Decimal("0.00")
_ZONE_ORDER = {zone: place for place, zone in enumerate([None, *Zone])}


@dataclass(slots=True, kw_only=True)
class Line:
    """Contracts may share one, so it is never changed. Freezing it would triple the time to make it."""

    charge: Charge
    zone: Zone | None = None
    name: str = ""  # The tariff's own, for an item of its list of fees.
    period: Period
    quantity: Decimal
    unit: Unit
    rate: Decimal
    vat_percent: Decimal | None  # None: outside VAT.
    clause: str
    explanation: Message | None = None  # How the quantity or the rate came about, where that is not plain.
    sources: Sequence[Price] = ()

    @property
    def amount(self) -> Decimal:
        """Net or gross, as the tariff's prices are."""
        return grosze(self.quantity * self.rate)


def in_units_of(rate: Price, quantity: Decimal, kilo: Unit, mega: Unit) -> tuple[Decimal, Unit]:
    """A rate keeps its document's unit, so it is the quantity that is converted."""
    return (quantity.scaleb(-3), mega) if rate.unit.is_mega else (quantity, kilo)


def joined_clauses(clauses: Iterable[str]) -> str:
    return _joined(tuple(clauses))


@lru_cache(maxsize=1024)
def _joined(clauses: tuple[str, ...]) -> str:
    return "; ".join(dict.fromkeys(piece.strip() for clause in clauses for piece in clause.split(";")))


def in_order(lines: Iterable[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: line.charge.order)


def price_of(line: Line) -> Hashable:
    return line.charge, line.zone, line.rate, line.unit, line.vat_percent


def merged(lines: Sequence[Line]) -> Line:
    """Join lines of one price into one."""
    first, *others = lines
    if not others:
        return first
    explanations = [first.explanation]
    for line in others:
        if line.explanation not in explanations:
            explanations.append(line.explanation)
    return replace(
        first,
        period=Period(min(line.period.first for line in lines), max(line.period.last for line in lines)),
        quantity=sum((line.quantity for line in others), first.quantity),
        clause=joined_clauses(line.clause for line in lines),
        explanation=reduce(both, explanations),
        sources=list(dict.fromkeys(rate for line in lines for rate in line.sources)),
    )


def one_line_per_price(lines: Iterable[Line]) -> list[Line]:
    """Join lines, so that a cut splits only those whose own rate or VAT rate changes there."""
    lines = list(lines)
    if len(lines) < 2:
        return lines
    alike: dict[Hashable, list[Line]] = {}
    for line in lines:
        alike.setdefault(price_of(line), []).append(line)
    return sorted(map(merged, alike.values()), key=lambda line: (line.charge.order, _ZONE_ORDER[line.zone]))


@dataclass(frozen=True)
class Credit:
    """Lessens what is to be paid, not what is sold."""

    reason: Message
    amount: Decimal


@dataclass(frozen=True)
class VatRow:
    percent: Decimal | None
    net: Decimal
    vat: Decimal

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat


@dataclass(frozen=True)
class Totals:
    rows: Sequence[VatRow]

    @property
    def net(self) -> Decimal:
        return sum((row.net for row in self.rows), NO_MONEY)

    @property
    def vat(self) -> Decimal:
        return sum((row.vat for row in self.rows), NO_MONEY)

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat


def totals(lines: Iterable[Line], prices: Prices) -> Totals:
    """VAT is computed once for each VAT rate, on the sum of its lines."""
    sums: dict[Decimal | None, Decimal] = defaultdict(lambda: NO_MONEY)
    for line in lines:
        sums[line.vat_percent] += line.amount
    rows = []
    for percent, amount in sums.items():
        rate = percent or 0
        vat = grosze(Fraction(amount * rate) / Fraction(100 + rate) if prices is Prices.GROSS else amount * rate / 100)
        rows.append(VatRow(percent, amount - vat if prices is Prices.GROSS else amount, vat))
    return Totals(rows)
