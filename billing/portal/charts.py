"""Bar charts with their tables. Widths are in percent, so that the text keeps its size on a phone."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from billing.portal.use import EXPORTED, KVARH, PEAK, Slot, Use
from common.messages import Refusal
from common.period import Period
from common.web.display import say
from tariffs.publishing.pictures import COLOURS, LETTERS
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.charges.reactive import Reactive
from tariffs.rating.vocabulary import Settlement, Zone

FOOT = 180  # Pixels from the top down to the axis.
HEIGHT = 168  # Pixels from the axis up.
LEFT = 12  # Percent of the width, kept for the axis's figures.
_PLAIN = "#1f908e"
Values = list[Decimal | None]


@dataclass
class Chart:
    key: str
    title: str
    slots: Sequence[Slot]
    series: list[tuple[str, str, Values]]  # Name, colour and values; they are stacked.
    limit: tuple[str, Values] | None = None

    @property
    def columns(self) -> list[tuple[str, Values]]:
        columns = [(name, values) for name, _colour, values in self.series]
        if len(columns) > 1:
            columns.append((_("Total"), self.totals))
        if self.limit:
            columns.append(self.limit)
        return columns

    @cached_property
    def totals(self) -> Values:
        by_slot = zip(*(values for _name, _colour, values in self.series), strict=True)
        known = ([value for value in values if value is not None] for values in by_slot)
        return [sum(each, ZERO) if each else None for each in known]

    @property
    def rows(self) -> list[list[Any]]:
        every = zip((slot.label for slot in self.slots), *(values for _name, values in self.columns), strict=True)
        return [list(row) for row, total in zip(every, self.totals, strict=True) if total is not None]

    @cached_property
    def shapes(self) -> dict[str, list[Any]]:
        limits = self.limit[1] if self.limit else []
        highest = max(filter(None, [Decimal("0.1"), *self.totals, *limits]))
        unit = Decimal(10) ** math.floor(math.log10(highest / 4))
        step = next(unit * each for each in (1, 2, 5, 10, 20) if unit * each * 4 >= highest)
        top = step * math.ceil(highest / step)
        width = (100 - LEFT) / max(len(self.slots), 4)

        def y(value: Decimal) -> int:
            return FOOT - round(value * HEIGHT / top)

        def x(place: float) -> str:
            return f"{LEFT + place * width:.2f}%"

        bars = []
        for place, slot in enumerate(self.slots):
            foot = ZERO
            for name, colour, values in self.series:
                if value := values[place]:
                    shape = (x(place + 0.12), f"{width * 0.76:.2f}%", y(foot + value), y(foot) - y(foot + value))
                    bars.append((*shape, colour, f"{slot.label}, {name}", value))
                    foot += value
        every = 1 if len(self.slots) <= 13 else 3
        return {
            "bars": bars,
            "levels": [(y(step * n), trimmed(step * n)) for n in range(int(top / step) + 1)],
            "ticks": [(x(place + 0.5), slot.short) for place, slot in list(enumerate(self.slots))[::every]],
            "limits": [(x(place), x(place + 1), y(value)) for place, value in enumerate(limits) if value],
        }


def charts_of(use: Use, slots: Sequence[Slot], by_month: bool) -> Iterator[Chart]:
    if not any(slot.figures for slot in slots):
        return
    places = 0 if by_month else 2
    terms = [use.terms(slot.day) for slot in slots]

    def values(name: str, places: int = places, among: Sequence[Slot] = slots) -> Values:
        return [rounded(slot.figures[name], places) if name in slot.figures else None for slot in among]

    def has(name: str) -> bool:
        return any(name in slot.figures for slot in slots)

    colours = {zone: _PLAIN if zone is Zone.ALL_DAY else COLOURS[LETTERS[zone]] for zone in Zone}
    if zones := [(say(zone.label), colours[zone], values(zone)) for zone in Zone if has(zone)]:
        yield Chart("energy", _("Energy taken, kWh"), slots, zones)
    is_business = bool(use.contract.customer.nip) or any(each.power_kw for each in terms)
    if is_business and has(PEAK):
        limit = (_("contracted power (kW)"), [each.power_kw for each in terms])
        series = [(_("highest power (kW)"), _PLAIN, values(PEAK, 1))]
        yield Chart("power", _("Power, kW"), slots, series, limit if any(limit[1]) else None)
    if is_business and zones and has(KVARH):
        kwh = [sum(slot.figures.get(zone, ZERO) for zone in Zone) for slot in slots]
        ratios = [
            rounded(slot.figures[KVARH] / taken, 2) if taken and KVARH in slot.figures else None
            for slot, taken in zip(slots, kwh, strict=True)
        ]
        yield Chart("tg", "tg φ", slots, [("tg φ", _PLAIN, ratios)], ("tg φ₀", [_tg_phi0(use, slot) for slot in slots]))
    if has(EXPORTED) and any(values(EXPORTED, 3)):
        yield Chart("export", _("Energy exported, kWh"), slots, [(_("export"), "#f4b942", values(EXPORTED))])
    settlement = terms[-1].settlement
    ends = use.deposits() if by_month and settlement else []
    if ends:
        title = _("Store, kWh") if settlement is Settlement.NET_METERING else _("Deposit, zł")
        yield Chart("deposit", title, ends, [(title, "#3f8f5b", values("left", 2, ends))])


def _tg_phi0(use: Use, slot: Slot) -> Decimal | None:
    terms = use.terms(slot.day)
    with suppress(Refusal):
        offer = use.catalogue.offers(use.provider_id, terms.group, Period(slot.day, slot.day))[0]
        rule = offer.rule(Reactive)
        if rule and terms.tg_phi0 is None:
            return rule.tg_phi0
    return terms.tg_phi0
