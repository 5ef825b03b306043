"""Sm: how fully a charging station uses its contracted power. It chooses between a group's two sets of rates."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from pydantic import Field

from common.messages import Message, translatable
from common.period import Period, months_later
from common.validation import Figure
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.rules import Rule
from tariffs.rating.vocabulary import Utilisation

HOURS_A_DAY = 24


class ChargingStation(Rule):
    title = translatable("Charging stations: rates by the use of contracted power (Sm)")
    kind: Literal["charging_station"]
    low_up_to: Figure = Field(le=1, title=translatable("the use is low up to an Sm of"))
    new_months: int = Field(12, ge=0, le=120, title=translatable("months for which a new point counts as low"))


@dataclass(frozen=True)
class Judged:
    utilisation: Utilisation
    note: Message


def as_new(rule: ChargingStation, began: date | None, period: Period) -> Judged | None:
    """Return the judgement of a point that is still new when the period starts."""
    if began is None or period.first >= months_later(began, rule.new_months):
        return None
    note = Message(
        "Supply began on %(day)s, so the rates for a low use of power apply (clause %(clause)s).",
        day=began,
        clause=rule.clause,
    )
    return Judged(Utilisation.LOW, note)


def by_use(rule: ChargingStation, kwh: Decimal, mean_kw: Fraction, days: int) -> Judged:
    sm = Fraction(kwh) / (mean_kw * days * HOURS_A_DAY)
    utilisation = Utilisation.LOW if sm <= rule.low_up_to else Utilisation.HIGH
    note = Message(
        "Sm = %(kwh)s kWh / (%(power)s kW × %(days)s days × 24 h) = %(sm)s: %(utilisation)s (clause %(clause)s).",
        kwh=kwh,
        power=trimmed(rounded(mean_kw, 3)),
        days=days,
        sm=rounded(sm, 5),
        utilisation=utilisation.label,
        clause=rule.clause,
    )
    return Judged(utilisation, note)
