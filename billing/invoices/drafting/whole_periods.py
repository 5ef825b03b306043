"""Keeps a contract's total right where its invoices are not cut as its billing periods are.

That happens when an ended contract is extended, or when the length of its periods is mended after billing. Excess
power, tg φ and a prosumer's month must still be settled over the true period.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.drafting.pricer import PricedPeriod, Pricer
from common.messages import Message, Refusal
from common.period import DAY, Period
from tariffs.rating.lines import NO_MONEY, Credit, Line, in_order
from tariffs.rating.pricing import Priced
from tariffs.rating.vocabulary import Unit

Signed = Sequence[tuple[int, Priced]]


def price(pricer: Pricer, facts: ContractFacts, period: Period, past: list[BilledPeriod]) -> PricedPeriod:
    """Price an invoice's days, and add them to `past`.

    June was billed until the 15th, and then extended. The invoice for 16–30 June has those days' own lines, and one
    more for each charge by which the whole of June differs from its two halves.
    """
    due = pricer.price(facts, period, past)
    starts = facts.agreed_starts(period.last)
    first = _true_start(starts, period, past)
    if not starts or (first == period.first and starts[-1] == first):
        return due
    before = [each for each in past if each.period.last < first]
    try:
        whole = _in_true_periods(pricer, facts, Period(first, period.last), starts, before)
        earlier = []
        if first < period.first:
            earlier = _in_true_periods(pricer, facts, Period(first, period.first - DAY), starts, before)
    except Refusal:  # Such as for an earlier invoice, which is then listed with its own problem.
        return due
    own = due.priced
    signed = [*((1, each.priced) for each in whole), *((-1, each.priced) for each in earlier)]
    lines = in_order([*own.lines, *_differences([*signed, (-1, own)], Period(first, period.last))])
    settled = replace(own, lines=lines, credits=_credits(signed), closing=whole[-1].priced.closing)
    if (settled.credits, settled.closing) != (own.credits, own.closing):
        settled = replace(settled, notes=whole[-1].priced.notes)  # They tell of the deposit and the store.
    past[-1] = past[-1]._replace(closing=settled.closing)
    return replace(due, priced=settled, relies_until=max(due.relies_until, whole[-1].relies_until))


def _true_start(starts: Sequence[date], period: Period, past: Sequence[BilledPeriod]) -> date:
    """Return the last day until this period's first on which both a true period and an invoice began."""
    for start in reversed(starts):
        if start == period.first:
            return start
        if start < period.first and not any(each.period.first < start <= each.period.last for each in past):
            return start
    return period.first


def _in_true_periods(
    pricer: Pricer, facts: ContractFacts, days: Period, starts: Sequence[date], before: Sequence[BilledPeriod]
) -> list[PricedPeriod]:
    past = list(before)
    return [pricer.price(facts, period, past) for period in days.cut_before(starts)]


def _differences(signed: Signed, days: Period) -> Iterator[Line]:
    amounts: dict[object, Decimal] = defaultdict(Decimal)
    examples: dict[object, Line] = {}
    for sign, priced in signed:
        for line in priced.lines:
            key = (line.charge, line.zone, line.vat_percent)
            amounts[key] += sign * line.amount
            examples.setdefault(key, line)
    explanation = Message(
        "the difference when %(first)s – %(last)s is settled in the contract's own billing periods",
        first=days.first,
        last=days.last,
    )
    for alike, amount in amounts.items():
        if amount:
            yield replace(
                examples[alike],
                period=days,
                quantity=Decimal(1).copy_sign(amount),
                unit=Unit.ITEM,
                rate=abs(amount),
                explanation=explanation,
            )


def _credits(signed: Signed) -> list[Credit]:
    amounts: dict[Message, Decimal] = defaultdict(lambda: NO_MONEY)
    for sign, priced in signed:
        for credit in priced.credits:
            amounts[credit.reason] += sign * credit.amount
    return [Credit(reason, amount) for reason, amount in amounts.items() if amount]
