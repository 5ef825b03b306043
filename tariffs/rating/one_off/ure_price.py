"""C: the price of energy that URE publishes. Bonuses and illegal consumption may be reckoned from it."""

from decimal import Decimal

from common.messages import Refusal
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.rules import PricedByUre
from tariffs.rating.vocabulary import National


def ure_price(rule: PricedByUre, occasion: Occasion) -> Decimal | None:
    """Return C in zł/MWh on the day of the event, or None where the rule goes by the group's own price."""
    if not rule.national_price:
        return rule.price
    for rate in occasion.national:
        if rate.kind is National.ENERGY_PRICE and occasion.day in rate.validity:
            return rate.value
    raise Refusal(
        "No approved national rate (%(kind)s) covers %(day)s. Add it under national rates.",
        kind=National.ENERGY_PRICE.label,
        day=occasion.day,
    )
