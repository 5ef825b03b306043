from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from math import floor


def rounded(value, places=0):
    """Half up."""
    return Fraction(floor(value * 10**places + Fraction(1, 2)), 10**places)


def money(value):
    return rounded(value, 2)


def shares(total, weights):
    """Whole shares in proportion, which add up to the total."""
    ends = [rounded(Fraction(total * each, sum(weights) or 1)) for each in accumulate(weights, initial=0)]
    return [end - start for start, end in pairwise(ends)]


def runs(days, key):
    """The stretches of days over which the key stays the same, each with its key."""
    return [(value, list(same)) for value, same in groupby(days, key)]
