"""Losses in a transformer or a line that the meter does not see."""

from dataclasses import dataclass
from decimal import Decimal

from common.messages import Message, Refusal
from tariffs.rating.arithmetic import ZERO, trimmed
from tariffs.rating.rules import LineLosses, TransformerLosses
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Losses


@dataclass(frozen=True)
class LossShares:
    """Signed shares of the measured figures. Inductive energy takes its share of the measured kWh."""

    energy: Decimal = ZERO
    power: Decimal = ZERO
    inductive: Decimal = ZERO
    note: Message | None = None


NO_LOSSES = LossShares()


def has_losses(segment: Segment) -> bool:
    return segment.terms.losses is not None or segment.terms.losses_percent is not None


def loss_shares(
    segment: Segment, loss_kwh: Decimal | None = None, loss_kvarh: Decimal | None = None, kwh: Decimal = ZERO
) -> LossShares:
    """Return the shares of losses: from measured losses if given, else as agreed, else as the tariff has them."""
    terms = segment.terms
    offer = segment.main_offer
    transformer = offer.rule(TransformerLosses)
    rule = transformer or offer.rule(LineLosses)
    percent = transformer.energy_percent if transformer and terms.losses_percent is None else terms.losses_percent
    if rule and loss_kwh is not None:
        energy = loss_kwh / kwh if kwh else ZERO
        size = Message("%(kwh)s kWh", kwh=trimmed(loss_kwh))
    elif rule and percent is not None:
        energy = percent / 100
        size = Message("%(percent)s%%", percent=trimmed(percent))
    else:
        raise Refusal(
            "The contract asks for losses, but “%(tariff)s” gives no percentages for them, "
            "and none are agreed or measured.",
            tariff=offer.tariff.name,
        )
    power = transformer.power_percent / 100 if transformer else ZERO
    inductive = transformer.inductive_percent / 100 if transformer else ZERO
    if loss_kvarh is not None and kwh:
        inductive = loss_kvarh / kwh
    how = terms.losses or Losses.ADD
    sign = 1 if how is Losses.ADD else -1
    if sign * energy < -1 or (how is not Losses.ADD and loss_kwh and not kwh):
        raise Refusal("The losses to subtract are larger than the measured energy. Check the readings.")
    note = Message("Losses of %(size)s are %(how)s (clause %(clause)s).", size=size, how=how.label, clause=rule.clause)
    return LossShares(sign * energy, sign * power, sign * inductive, note)
