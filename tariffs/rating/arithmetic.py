"""Rounding, which is always half up."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

ZERO = Decimal(0)


@cache
def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def rounded(value: Decimal | Fraction, places: int = 0) -> Decimal:
    if not isinstance(value, Decimal):
        digits = (2 * abs(value.numerator) * 10**places + value.denominator) // (2 * value.denominator)
        return Decimal(digits if value.numerator >= 0 else -digits).scaleb(-places)
    return value.quantize(_step(places), ROUND_HALF_UP) + 0  # Adding 0 turns -0 into 0.


def grosze(value: Decimal | Fraction) -> Decimal:
    return rounded(value, 2)


def trimmed(value: Decimal, places: int = 0) -> Decimal:
    """The same number without needless zeros, but with at least this many places."""
    bare = value.normalize()
    return bare if -int(bare.as_tuple().exponent) >= max(places, 1) else bare.quantize(_step(places))


def share(total: Decimal, weights: Sequence[int]) -> list[Decimal]:
    """Whole shares, each rounded; the last takes the remainder, and none is negative."""
    if not total:
        return [ZERO] * len(weights)
    if len(weights) == 1:
        return [total]
    shares: list[Decimal] = []
    for weight in weights[:-1]:
        shares.append(min(rounded(Fraction(total) * weight / sum(weights)), total - sum(shares)))
    return [*shares, total - sum(shares)]


def rounded_running(values: Sequence[Decimal] | Sequence[Fraction]) -> list[Decimal]:
    """Round the running total and return its steps, so that 0.4, 0.4, 0.4 become 0, 1, 0.

    The steps add up to the rounded sum, however the values were cut.
    """
    ends = [rounded(total) for total in accumulate(values)]  # type: ignore[arg-type]
    return [end - start for start, end in pairwise([ZERO, *ends])]


def apportion(total: Decimal, weights: Sequence[Decimal] | Sequence[int]) -> list[Decimal]:
    """Divide a whole number in proportion. Splitting one weight in two leaves the other shares as they were."""
    whole = Fraction(sum(weights))
    if len(weights) == 1 or not whole:
        return [*[ZERO] * (len(weights) - 1), total]
    return rounded_running([Fraction(total) * Fraction(weight) / whole for weight in weights])
