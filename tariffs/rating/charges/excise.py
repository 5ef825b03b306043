"""Excise: lines for all energy, or a footnote for what the price includes and lines for the rest."""

from collections.abc import Iterator, Sequence

from decisions.core.messages import Message
from tariffs.rating.arithmetic import ZERO, share
from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.charges.per_kwh import kwh_line, less
from tariffs.rating.lines import Line
from tariffs.rating.quantities import Quantities, add_up
from tariffs.rating.rules import ExciseInPrice
from tariffs.rating.usage import ByZone
from tariffs.rating.vocabulary import Charge, Service, Unit


def excise(quantities: Quantities, from_store: ByZone) -> tuple[list[Line], list[Message]]:
    """A prosumer owes it on all metered import, also on what is netted or taken back rather than sold."""
    parts = quantities.parts
    if not any(part.offers_of(Charge.EXCISE) for part in parts):
        return [], []
    unsold = add_up([quantities.netted_away_kwh(), from_store])
    unsold_shares = {zone: share(kwh, [part.period.days for part in parts]) for zone, kwh in unsold.items()}
    lines, inside = [], []
    for index, (part, sold) in enumerate(zip(parts, less(quantities, Service.SALE, from_store), strict=True)):
        for _, offer in part.offers_of(Charge.EXCISE):
            charged: ByZone = {zone: shares[index] for zone, shares in unsold_shares.items()}
            if offer.rule(ExciseInPrice):
                inside += [kwh_line(part, offer, Charge.EXCISE, zone, kwh) for zone, kwh in sold.items()]
            else:
                charged = add_up([charged, sold])
            lines += [kwh_line(part, offer, Charge.EXCISE, zone, kwh) for zone, kwh in charged.items() if kwh]
    lines = one_line_per_price(lines)
    return lines, list(_footnote([*lines, *one_line_per_price(inside)])) if inside else []


def _footnote(lines: Sequence[Line]) -> Iterator[Message]:
    yield Message(
        "The invoice includes excise of %(amount)s zł on %(kwh)s kWh.",
        amount=sum((line.amount for line in lines), ZERO),
        kwh=sum((line.quantity.scaleb(3 if line.unit is Unit.MWH else 0) for line in lines), ZERO),
    )
