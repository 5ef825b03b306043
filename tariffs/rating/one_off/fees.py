"""An item of the tariff's list of service fees and bonuses."""

from decimal import ROUND_UP, Decimal
from functools import partial

from pydantic import Field

from common.messages import Message, Refusal, translatable
from common.validation import PositiveFigure
from tariffs.rating.arithmetic import grosze, trimmed
from tariffs.rating.charges.network_fixed import fixed_for_one_month
from tariffs.rating.charges.one_offs import BONUS, SERVICE
from tariffs.rating.one_off.occasion import Facts, GroupFacts, Occasion
from tariffs.rating.pricing import Priced
from tariffs.rating.tariff import Fee
from tariffs.rating.vocabulary import WAGE_UNITS, FeeKind, FeeUnit, Unit

_FINEST_RATE = Decimal("1e-8")  # An FA(3) file takes no more places.
_UNITS = {
    FeeUnit.PER_HOUR: Unit.HOUR,
    FeeUnit.PER_DAY: Unit.DAY,
    FeeUnit.OF_WAGE_PER_DAY: Unit.DAY,
    FeeUnit.PER_KM: Unit.KM,
}


class CountFacts(Facts):
    count: PositiveFigure = Field(Decimal(1), le=100_000, title=translatable("how many (times, hours or days)"))


class CostFacts(Facts):
    cost: PositiveFigure = Field(
        decimal_places=2, title=translatable("the actual cost, net or gross as the tariff's prices are (zł)")
    )


def facts_for(fee: Fee) -> type[Facts]:
    special: dict[FeeUnit, type[Facts]] = {FeeUnit.PLUS_COST: CostFacts, FeeUnit.PERCENT_OF_FIXED: GroupFacts}
    return special.get(fee.unit, CountFacts)


def price_fee(fee: Fee, facts: Facts, occasion: Occasion) -> Priced:
    is_bonus = fee.kind is FeeKind.BONUS
    sign = -1 if is_bonus else 1
    charge = BONUS if is_bonus else SERVICE
    line = partial(occasion.line, fee.outside_vat, charge=charge, name=fee.name, clause=fee.clause)
    if isinstance(facts, CostFacts):
        explanation = Message("cost %(cost)s + fee %(fee)s", cost=facts.cost, fee=fee.value) if fee.value else None
        return occasion.priced(
            [
                line(
                    quantity=Decimal(1),
                    unit=Unit.ITEM,
                    rate=sign * grosze(facts.cost + fee.value),
                    explanation=explanation,
                )
            ]
        )
    if isinstance(facts, GroupFacts):
        segment = occasion.segment(facts, facts.power_kw, facts.phases)
        fixed = fixed_for_one_month(segment, segment.main_offer)
        explanation = Message(
            "%(percent)s%% of a month's fixed charge, %(quantity)s × %(rate)s",
            percent=fee.value,
            quantity=fixed.quantity,
            rate=fixed.rate,
        )
        rate = sign * fee.value / 100
        return occasion.priced(
            [line(quantity=fixed.amount, unit=Unit.ZLOTY, rate=rate, explanation=explanation, sources=fixed.sources)]
        )
    rate = fee.value
    explanation = None
    if fee.unit in WAGE_UNITS:
        wage = occasion.tariff.average_wage
        if wage is None:
            raise Refusal(
                "“%(tariff)s” does not give the average wage. Enter it in a new version.", tariff=occasion.tariff.name
            )
        # Rounded up, so that a total which ends in exactly half a grosz still rounds up.
        rate = trimmed((fee.value * wage / (fee.divisor or 1)).quantize(_FINEST_RATE, ROUND_UP), 2)
        share = Message("%(part)s/%(whole)s", part=fee.value, whole=fee.divisor) if fee.divisor else fee.value
        explanation = Message("%(share)s × the average wage, %(wage)s zł", share=share, wage=wage)
    unit = _UNITS.get(fee.unit, Unit.ITEM)
    return occasion.priced([line(quantity=facts.needed("count"), unit=unit, rate=sign * rate, explanation=explanation)])
