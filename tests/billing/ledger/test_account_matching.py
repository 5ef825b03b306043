"""Matching and interest follow from the facts' dates. These tests need no database."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from types import SimpleNamespace

import pytest

from billing.accounts.models import Customer
from billing.ledger import interest
from billing.ledger.account import Account
from billing.ledger.entries import key_of
from billing.ledger.models import Entry, Transfer
from billing.ledger.titles import Title
from common import warsaw
from common.period import DAY, Period
from tariffs.rating.vocabulary import National

FIRST = date(2026, 1, 1)
NEW_RATE_FROM = date(2026, 3, 5)
RATES = [
    SimpleNamespace(kind=National.INTEREST_CIVIL, validity=Period(FIRST, NEW_RATE_FROM - DAY), value=Decimal("9.5")),
    SimpleNamespace(kind=National.INTEREST_CIVIL, validity=Period.open_ended(NEW_RATE_FROM, None), value=Decimal(12)),
]


def fact(kind, day, amount, document="", due=None, title="", corrects=()):
    """Days count from 1 January 2026, a Thursday."""
    due_date = FIRST + timedelta(day if due is None else due)
    values = {"kind": kind, "document": document, "title": title, "corrects": corrects}
    return SimpleNamespace(date=FIRST + timedelta(day), due=due_date, amount=Decimal(amount), **values)


def entered(facts):
    """The account, had the facts been entered in this order."""
    ids = {each.document: pk for pk, each in enumerate(facts, start=1)}
    return Account(
        Entry(
            pk=pk,
            kind=each.kind,
            date=each.date,
            due_date=each.due,
            amount=each.amount,
            reference=each.document,
            reference_key=key_of(each.document),
            settles=[ids[document] for document in each.corrects],
            transfer=Transfer(pk=pk, title=each.title) if each.title else None,
        )
        for pk, each in enumerate(facts, start=1)
    )


def shares(account):
    return sorted(
        (debt.entry.reference, credit.date, share) for debt in account.debts.values() for credit, share in debt.paid
    )


def left(account):
    return {debt.entry.reference: debt.left for debt in account.open}


def earned(account, day):
    return interest.earned_by(FIRST + timedelta(day), account, Customer(), RATES)


def made_up(chance):
    """Few distinct days and amounts, so that ties are common."""

    def day():
        return chance.randrange(0, 100, 9)

    def amount():
        return chance.choice(["100", "250.55", "999.99", "5000"])

    facts = [fact("opening", day(), amount(), f"A/{number}") for number in range(chance.randrange(4))]
    for number in range(chance.randrange(4)):
        issued = day()
        facts.append(fact("invoice", issued, amount(), f"F/{number}", due=issued + chance.choice([9, 18])))
        if chance.random() < 0.3:
            facts.append(fact("correction", issued + day(), f"-{amount()}", f"K/{number}", corrects=[f"F/{number}"]))
    documents = [each.document for each in facts if each.amount > 0]
    for _ in range(chance.randrange(6)):
        named = chance.sample(documents, min(chance.randrange(3), len(documents)))
        facts.append(fact("payment", day(), f"-{amount()}", title=" ".join(named)))
    return facts


def day_by_day(facts, last_day):
    """Walk through the calendar. Return who paid what, and the interest earned by that day."""
    debts = sorted((each for each in facts if each.amount > 0), key=lambda each: (each.due, each.document))
    rank = {debt.document: index for index, debt in enumerate(debts)}
    owed = {debt.document: debt.amount for debt in debts}
    purses = []
    for credit in (each for each in facts if each.amount < 0):
        money = -credit.amount
        for document in credit.corrects:
            taken = min(money, owed[document])
            owed[document] -= taken
            money -= taken
        named = sorted(credit.title.split(), key=rank.get)
        order = (credit.date, credit.document, credit.amount, named)
        purses.append(SimpleNamespace(date=credit.date, money=money, named=named, order=order))
    purses.sort(key=lambda purse: purse.order)

    paid = []
    for day in (FIRST + timedelta(number) for number in range(200)):
        existing = [debt.document for debt in debts if debt.kind == "opening" or debt.date <= day]
        ready = [purse for purse in purses if purse.date <= day]
        turns = [(purse, document) for purse in ready for document in purse.named if document in existing]
        turns += [(purse, document) for purse in ready for document in existing]
        for purse, document in turns:
            share = min(purse.money, owed[document])
            purse.money -= share
            owed[document] -= share
            if share:
                paid.append((document, purse.date, share))

    total = Decimal(0)
    for debt in debts:
        parts = [(day, share) for document, day, share in paid if document == debt.document and day <= last_day]
        later = sum(share for document, day, share in paid if document == debt.document and day > last_day)
        for until, amount in [*parts, (last_day, later + owed[debt.document])]:
            total += delay_interest(amount, debt.due, until)
    return sorted(paid), total


def delay_interest(amount, day, until):
    while not warsaw.is_working_day(day):
        day += DAY
    days_at = Counter()
    while day < until:
        day += DAY
        days_at[Decimal("9.5") if day < NEW_RATE_FROM else Decimal(12)] += 1
    exact = [amount * percent * days / 36500 for percent, days in days_at.items()]
    return sum(each.quantize(Decimal("0.01"), ROUND_HALF_UP) for each in exact)


def test_any_order_of_entry_agrees_with_a_day_by_day_model():
    for seed in range(200):
        chance = random.Random(seed)
        facts = made_up(chance)
        day = chance.randrange(30, 150)
        expected = day_by_day(facts, FIRST + timedelta(day))
        for _ in range(4):
            chance.shuffle(facts)
            account = entered(facts)
            assert (shares(account), earned(account, day)) == expected, seed
            assert account.balance == sum(each.amount for each in facts), seed


def test_a_correction_lowers_the_latest_document_first_and_the_rest_is_a_credit():
    facts = [fact("invoice", 0, 100, "F/1", due=14), fact("correction", 20, 50, "K/1", due=34, corrects=["F/1"])]
    assert left(entered([*facts, fact("correction", 40, -70, "K/2", corrects=["F/1", "K/1"])])) == {"F/1": 80}
    facts += [fact("correction", 40, -180, "K/2", corrects=["F/1", "K/1"]), fact("opening", 4, 30, "A/1")]
    assert shares(entered(facts)) == [("A/1", FIRST + timedelta(40), 30)]


def test_a_payment_does_not_wait_for_an_invoice_while_another_debt_is_open():
    facts = [fact("payment", 1, -150), fact("invoice", 5, 100, "F/1", due=19), fact("opening", 60, 100, "A/1")]
    assert left(entered(facts)) == {"F/1": 50}


def test_an_opening_overpayment_makes_no_debt_late():
    debt = fact("opening", 4, 3650, "A/1")
    assert earned(entered([debt, fact("payment", 14, -3650)]), 50) == Decimal("9.50")
    assert earned(entered([debt, fact("opening", 14, -3650)]), 50) == 0


@pytest.mark.parametrize(
    ("title", "named"),
    [
        ("za a/1", {"A1"}),
        ("rata 1", set()),
        ("A/12", set()),
        ("zaplataFA/1", {"FA1"}),
        ("FA/1/26, 17/2026", {"FA126", "172026"}),
        ("117/2026 saldo 5", set()),
    ],
)
def test_which_of_a_customers_documents_a_title_names(title, named):
    assert Title(title).named_among({"A1", "FA1", "FA126", "172026", "SALDO", "5"}) == named


def test_a_title_that_can_be_read_in_two_ways_names_both():
    assert Title("FA/17 5 zl").possibly_named({"A17", "FA17", "FA175"}) == {"FA17", "FA175"}
