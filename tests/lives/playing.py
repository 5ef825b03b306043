"""Plays a life in the database, and leaves nothing there."""

import random

from billing.accounts.models import Customer
from billing.invoices.corrections import replay_check, review
from billing.invoices.corrections.recalculation import recalculate
from billing.invoices.models import Discrepancy
from decisions.audit.verification import Remark
from tariffs.catalogue import Catalogue
from tests.lives import clerk
from tests.lives.books import read_books
from tests.lives.days import DAY
from tests.lives.story import Story
from tests.support import bill


def at_once(life):
    with clerk.rolled_back():
        clerk.enter_at_once(life)
        _bill_all(life, life.last + 20 * DAY)
        return read_books()


def held_points(life):
    with clerk.rolled_back():
        clerk.enter_at_once(life)
        return set(bill(str(life.last), life.last + 20 * DAY)[1])


def as_a_story(life, seed):
    """The background review runs at random moments under an odd seed, and never under an even one."""
    steps, dice = Story(life, seed).steps, random.Random(seed)
    with clerk.rolled_back():
        for step in steps:
            print(step)  # Shown if the test fails.
            step.take()
            faults = [str(each) for each in replay_check.findings(None) if not isinstance(each, Remark)]
            assert not faults, f"after {step}"
            if seed % 2 and dice.random() < 0.25:
                _review()
        today = max(steps[-1].day, life.last + 20 * DAY)
        if dice.random() < 0.5:
            clerk.correct_all(today)
        _bill_all(life, today)
        clerk.correct_all(today)
        assert not [str(each) for each in replay_check.findings(None)]
        assert not Discrepancy.objects.exists()
        return read_books()


def _bill_all(life, today):
    _, held = bill(str(life.last), today)
    assert not held


def _review():
    print("review")
    assert review.review_some(100) is None
    every = [each for customer in Customer.objects.all() for each in recalculate(customer, Catalogue())]
    different = {each.standing.original.number: each.after for each in every if each.needs_attention}
    assert dict(Discrepancy.objects.values_list("invoice__number", "after")) == different
