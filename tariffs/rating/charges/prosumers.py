"""Net-metering's store of energy, and net-billing's deposit of money."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period, month_end
from tariffs.rating import lots
from tariffs.rating.arithmetic import ZERO, grosze, rounded
from tariffs.rating.lines import Credit, Line, totals
from tariffs.rating.lots import Lot
from tariffs.rating.quantities import Quantities, in_zone, spread
from tariffs.rating.rules import NetBilling, NetMetering, Rule
from tariffs.rating.supply import Supply
from tariffs.rating.usage import ByZone, Intervals, Registers, from_series
from tariffs.rating.vocabulary import Charge, Prices, Service, Settlement, Zone

SomeRule = TypeVar("SomeRule", bound=Rule)
Deposit = tuple[Lot, Message]


@dataclass(frozen=True)
class Account:
    """How a period moved a prosumer's deposit or store."""

    closing: Sequence[Lot]
    drawn_kwh: ByZone = field(default_factory=dict)
    credits: Sequence[Credit] = ()
    notes: Sequence[Message] = ()


def _rule(supply: Supply, kind: type[SomeRule]) -> SomeRule:
    last = supply.parts[-1]
    if not (rule := (last.offers.get(Service.SALE) or last.main_offer).rule(kind)):
        raise Refusal("The tariff has no rule for this: %(rule)s.", rule=Message(kind.title))
    return rule


def settle_store(supply: Supply, quantities: Quantities) -> Account:
    """Each zone has its own store, and a period's export serves that period too."""
    rule, installation_kw = _rule(supply, NetMetering), supply.parts[-1].terms.installation_kw
    if installation_kw is None:
        raise Refusal("Net-metering needs the installation's power. Enter it in the contract.")
    imported = quantities.kwh()
    if any(lot.zone not in imported for lot in supply.opening):
        raise Refusal("The opening balance does not fit the group's zones. Enter one for the day of the change.")
    factor = rule.small_factor if installation_kw <= rule.small_up_to_kw else rule.large_factor
    closing, drawn, notes = [], {}, []
    for zone, exported in quantities.export_kwh().items():
        opening = [lot for lot in supply.opening if lot.zone is zone]
        new = Lot(month=supply.period.last.replace(day=1), zone=zone, left=rounded(exported * factor))
        after = lots.draw([*opening, new], imported[zone], supply.period, rule.months, places=0)
        kept, expired = lots.split_expired(after, supply.period, rule.months)
        drawn[zone] = lots.total([*opening, new]) - lots.total(after)
        closing += kept
        notes.append(
            Message(
                "Store (%(zone)s), in kWh: opening %(opening)s, added %(exported)s × %(factor)s = %(added)s, "
                "used %(used)s, expired %(expired)s, closing %(closing)s (clause %(clause)s).",
                zone=zone.label,
                opening=lots.total(opening),
                exported=exported,
                factor=factor,
                added=new.left,
                used=drawn[zone],
                expired=lots.total(expired),
                closing=lots.total(kept),
                clause=rule.clause,
            )
        )
    return Account(closing, drawn, notes=notes)


def settle_deposit(
    supply: Supply, period: Period, deposits: Sequence[Deposit], lines: Sequence[Line], prices: Prices
) -> Account:
    """The deposit pays for energy and its excise, with their VAT, and for nothing else."""
    rule = _rule(supply, NetBilling)
    if any(lot.zone for lot in supply.opening):
        raise Refusal("The opening balance is a store of energy, not a deposit. Enter one for the day of the change.")
    every = [*supply.opening, *lots.one_a_month([lot for lot, _ in deposits])]
    waiting = [lot for lot in every if not rule.usable_at_once and month_end(lot.month) >= period.last]
    payable = max(totals((line for line in lines if line.charge in (Charge.ENERGY, Charge.EXCISE)), prices).gross, ZERO)
    after = lots.draw([lot for lot in every if lot not in waiting], payable, period, rule.months, places=2) + waiting
    kept, expired = lots.split_expired(after, period, rule.months)
    used, refund = lots.total(every) - lots.total(after), sum((min(lot.left, lot.refundable) for lot in expired), ZERO)
    summary = Message(
        "Deposit, in zł: opening %(opening)s, used %(used)s, refunded %(refund)s, lapsed %(lapsed)s, "
        "closing %(closing)s (clause %(clause)s).",
        opening=grosze(lots.total(supply.opening)),
        used=grosze(used),
        refund=grosze(refund),
        lapsed=grosze(lots.total(expired) - refund),
        closing=grosze(lots.total(kept)),
        clause=rule.clause,
    )
    credits = [
        Credit(Message("Paid from the deposit"), grosze(used)),
        Credit(Message("Refund of the deposit"), grosze(refund)),
    ]
    return Account(
        kept, credits=[each for each in credits if each.amount], notes=[*(note for _, note in deposits), summary]
    )


def new_deposits(supply: Supply, quantities: Quantities) -> Iterator[Deposit]:
    rule = _rule(supply, NetBilling)
    usage, months = quantities.usage, list(supply.period.by_month())
    is_hourly = supply.parts[-1].terms.settlement is Settlement.NET_BILLING_HOURLY
    if isinstance(usage, Intervals) and usage.export_kwh is not None:
        series = [usage.during(usage.export_kwh, month) for month in months]
        exported = [rounded(from_series(values.sum())) for values in series]
    elif is_hourly:
        raise Refusal("Hourly prices need interval data. Import it.")
    else:
        read = usage.export_spans if isinstance(usage, Registers) else ()
        exported = spread(read or [(supply.period, in_zone(quantities.export_kwh(), Zone.ALL_DAY))], months)
    for index, (month, kwh) in enumerate(zip(months, exported, strict=True)):
        first = month.first.replace(day=1)
        if is_hourly:
            value = supply.market.value(rule.hourly_series, month, series[index], lowest=ZERO)
            how = Message("at hourly prices, %(value)s zł", value=rounded(value, 4))
        elif kwh:
            price = max(supply.market.monthly_price(rule.monthly_series, first), ZERO)
            value, how = kwh * price.scaleb(-3), Message("× %(price)s zł/MWh", price=price)
        else:
            continue
        refund_percent: Decimal = rule.hourly_refund_percent if is_hourly else rule.monthly_refund_percent
        lot = Lot(month=first, left=grosze(value * rule.factor), refundable=grosze(value * refund_percent / 100))
        yield (
            lot,
            Message(
                "Export in %(month)s: %(kwh)s kWh %(how)s × %(factor)s = %(amount)s zł to the deposit.",
                month=first.strftime("%m.%Y"),
                kwh=kwh,
                how=how,
                factor=rule.factor,
                amount=lot.left,
            ),
        )
