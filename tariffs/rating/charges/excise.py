"""Excise: lines for all energy, or a footnote for what the price includes and lines for the rest."""

from collections.abc import Iterator, Sequence
from typing import Literal

from common.messages import Message, translatable
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.bill import Window
from tariffs.rating.charges.shared.per_kwh import kwh_line, kwh_lines
from tariffs.rating.lines import Line, one_line_per_price
from tariffs.rating.quantities.usage import add_up
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.vocabulary import ENERGY_UNITS, National, Service, Unit

EXCISE = Charge(
    "excise",
    translatable("Excise"),
    order=20,
    meaning=translatable("A state tax on every kWh."),
    service=Service.SALE,
    rate_units=ENERGY_UNITS,
    national=[National.EXCISE],
    is_paid_by_deposit=True,
)


class ExciseInPrice(Rule):
    title = translatable("Excise is inside the energy price, and shown as a footnote")
    kind: Literal["excise_in_price"]


@settles(EXCISE, over=Scope.PERIOD)
def excise(window: Window) -> Iterator[Line | Message]:
    """A prosumer owes it on all metered import, also on what is netted or taken back rather than sold."""
    bill = window.bill
    charged: list[Line] = []
    in_price: list[Line] = []
    for segment in window.segments:
        for _, offer in segment.offers_of(EXCISE):
            kwh = bill.energy.billed(segment, Service.SALE)
            if segment.terms.settlement:
                kwh = add_up([kwh, bill.energy.netted_away(segment)])
            if offer.rule(ExciseInPrice):
                sold = bill.sold(segment, Service.SALE)
                in_price += kwh_lines(segment, EXCISE, sold)
                kwh = {zone: amount - sold.get(zone, ZERO) for zone, amount in kwh.items()}
            charged += [kwh_line(segment, offer, EXCISE, zone, amount) for zone, amount in kwh.items() if amount]
    charged = one_line_per_price(charged)
    yield from charged
    if in_price:
        yield _footnote([*charged, *one_line_per_price(in_price)])


def _footnote(lines: Sequence[Line]) -> Message:
    return Message(
        "The invoice includes excise of %(amount)s zł on %(kwh)s kWh.",
        amount=sum((line.amount for line in lines), ZERO),
        kwh=sum((line.quantity.scaleb(3 if line.unit is Unit.MWH else 0) for line in lines), ZERO),
    )
