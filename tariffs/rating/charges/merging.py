from collections.abc import Hashable, Iterable
from dataclasses import replace

from decisions.core.period import Period
from tariffs.rating.lines import CHARGE_ORDER, Line, joined_clauses
from tariffs.rating.vocabulary import Zone

_ZONE_ORDER = {zone: place for place, zone in enumerate([None, *Zone])}


def same_price(line: Line) -> Hashable:
    return line.charge, line.zone, line.rate, line.unit, line.vat_percent


def merged(lines: list[Line]) -> Line:
    """Lines of one price, from successive parts of a period, as one."""
    if len(lines) == 1:
        return lines[0]
    return replace(
        lines[0],
        period=Period(lines[0].period.first, lines[-1].period.last),
        quantity=sum((line.quantity for line in lines[1:]), lines[0].quantity),
        clause=joined_clauses(line.clause for line in lines),
        sources=list(dict.fromkeys(rate for line in lines for rate in line.sources)),
    )


def one_line_per_price(lines: Iterable[Line]) -> list[Line]:
    """A cut splits only those lines whose own rate or VAT rate changes there."""
    alike: dict[Hashable, list[Line]] = {}
    if len(lines := list(lines)) < 2:
        return lines
    for line in lines:
        alike.setdefault(same_price(line), []).append(line)
    return sorted(map(merged, alike.values()), key=lambda line: (CHARGE_ORDER[line.charge], _ZONE_ORDER[line.zone]))
