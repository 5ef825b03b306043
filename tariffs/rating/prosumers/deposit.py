"""Net-billing: export goes into a deposit of money, which pays for energy in its own month and later ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby

from common.messages import Message
from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, grosze, rounded
from tariffs.rating.bill import Bill
from tariffs.rating.lines import NO_MONEY, Credit
from tariffs.rating.prosumers.balances import (
    ExportBalance,
    by_month,
    find_rule,
    replaced_note,
    required_rule,
    settlement_steps,
    total_left,
)
from tariffs.rating.quantities.usage import Quantity, add_up, total_of
from tariffs.rating.rules import NetBilling
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Service, Settlement

Payable = Callable[[Sequence[Segment]], Decimal]  # The energy and excise of some days, with their VAT.


@dataclass
class Deposit:
    closing: list[ExportBalance] = field(default_factory=list)
    used: Decimal = ZERO
    refunded: Decimal = ZERO
    lapsed: Decimal = ZERO
    notes: list[Message] = field(default_factory=list)

    @property
    def credits(self) -> list[Credit]:
        amounts = [(Message("Paid from the deposit"), self.used), (Message("Refund of the deposit"), self.refunded)]
        return [Credit(reason, grosze(amount)) for reason, amount in amounts if amount]


def is_net_billed(segment: Segment) -> bool:
    return segment.terms.settlement in (Settlement.NET_BILLING, Settlement.NET_BILLING_HOURLY)


def settle_deposit(bill: Bill, payable: Payable) -> Deposit:
    entered = bill.opening.entered
    first_day = bill.supply.period.first
    opening = [each for each in entered.get(first_day, bill.opening.balances) if not each.zone]
    deposit = Deposit(by_month(opening))
    is_concerned = opening or entered or any(map(is_net_billed, bill.segments))
    if not is_concerned or Service.SALE not in bill.supply.tariffs:  # The deposit is the seller's matter.
        return deposit
    clause = None
    for days, segments in settlement_steps(bill.segments, entered):
        if days.first in entered and days.first > first_day:
            deposit.closing = by_month(each for each in entered[days.first] if not each.zone)
            deposit.notes += [replaced_note(days.first)] if deposit.closing else []
        billed = list(filter(is_net_billed, segments))
        rule = required_rule(billed[-1], NetBilling) if billed else find_rule(segments[-1], NetBilling)
        if not (rule and (billed or deposit.closing)):
            continue
        clause = rule.clause
        for balance, note in _exports(bill, billed):
            deposit.closing = by_month([*deposit.closing, balance])
            deposit.notes.append(note)
        if billed:
            _pay(deposit, max(payable(billed), ZERO), days, rule)
        _expire(deposit, days, rule)
        if bill.supply.new_seller_date == days.last + DAY and deposit.closing:
            _close_for_new_seller(deposit, days.last + DAY, rule)
    if clause is not None:
        deposit.notes.append(_summary(deposit, total_left(opening), clause))
    return deposit


def _pay(deposit: Deposit, unpaid: Decimal, days: Period, rule: NetBilling) -> None:
    for index, balance in enumerate(deposit.closing):
        is_this_months = balance.month >= days.first.replace(day=1)
        if balance.serves(days, rule.months) and (rule.usable_at_once or not is_this_months):
            used = min(balance.left, unpaid) + NO_MONEY
            deposit.closing[index] = balance.less(used)
            deposit.used += used
            unpaid -= used


def _expire(deposit: Deposit, days: Period, rule: NetBilling) -> None:
    kept = []
    for balance in deposit.closing:
        if balance.last_day(rule.months) <= days.last:
            _pay_out(deposit, balance)
        elif balance.left or balance.last_day(0) > days.last:  # Its month's later export shares its cap.
            kept.append(balance)
    deposit.closing = kept


def _close_for_new_seller(deposit: Deposit, day: date, rule: NetBilling) -> None:
    if day < rule.seller_change_from:
        note = Message("A deposit is refunded on a change of seller only from %(day)s.", day=rule.seller_change_from)
        deposit.notes.append(note)
        return
    for balance in deposit.closing:
        _pay_out(deposit, balance)
    deposit.closing = []
    deposit.notes.append(
        Message("The seller changes on %(day)s, so what is left of the deposit is refunded up to its cap.", day=day)
    )


def _pay_out(deposit: Deposit, balance: ExportBalance) -> None:
    refund = min(balance.left, balance.refundable)
    deposit.refunded += refund
    deposit.lapsed += balance.left - refund


@dataclass(frozen=True)
class _Valuation:
    is_hourly: bool
    series: str
    factor: Decimal
    refund_percent: Decimal

    @classmethod
    def of(cls, segment: Segment) -> "_Valuation":
        rule = required_rule(segment, NetBilling)
        if segment.terms.settlement is Settlement.NET_BILLING_HOURLY:
            return cls(True, rule.hourly_series, rule.factor, rule.hourly_refund_percent)
        return cls(False, rule.monthly_series, rule.factor, rule.monthly_refund_percent)


def _exports(bill: Bill, segments: Sequence[Segment]) -> Iterator[tuple[ExportBalance, Message]]:
    """Value one month's export, each day's under the rule of that day."""
    market = bill.supply.market
    for valuation, alike in groupby(segments, _Valuation.of):
        run = list(alike)
        month = run[0].period.first.replace(day=1)
        kwh = rounded(total_of(add_up(bill.energy.measured(segment, Quantity.EXPORT) for segment in run)))
        if valuation.is_hourly:
            recorded = [each for segment in run for each in bill.energy.recorded(segment, Quantity.EXPORT)]
            value = sum((market.value(valuation.series, e.period, e.values, lowest=ZERO) for e in recorded), ZERO)
            how = Message("at hourly prices, %(value)s zł", value=rounded(value, 4))
        elif kwh:
            price = max(market.monthly_price(valuation.series, month), ZERO)
            value = kwh * price.scaleb(-3)
            how = Message("× %(price)s zł/MWh", price=price)
        else:
            continue
        balance = ExportBalance(
            month=month,
            left=grosze(value * valuation.factor),
            refundable=grosze(value * valuation.refund_percent / 100),
        )
        note = Message(
            "Export in %(month)s: %(kwh)s kWh %(how)s × %(factor)s = %(amount)s zł to the deposit.",
            month=month.strftime("%m.%Y"),
            kwh=kwh,
            how=how,
            factor=valuation.factor,
            amount=balance.left,
        )
        yield balance, note


def _summary(deposit: Deposit, opening: Decimal, clause: str) -> Message:
    return Message(
        "Deposit, in zł: opening %(opening)s, used %(used)s, refunded %(refund)s, lapsed %(lapsed)s, "
        "closing %(closing)s (clause %(clause)s).",
        opening=grosze(opening),
        used=grosze(deposit.used),
        refund=grosze(deposit.refunded),
        lapsed=grosze(deposit.lapsed),
        closing=grosze(total_left(deposit.closing)),
        clause=clause,
    )
