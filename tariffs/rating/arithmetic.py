"""Rounding, which is always half up."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

ZERO = Decimal(0)


def rounded(value: Decimal | Fraction, places: int = 0) -> Decimal:
    if isinstance(value, Fraction):
        digits = math.floor(abs(value) * 10**places + Fraction(1, 2))
        return Decimal(digits if value >= 0 else -digits).scaleb(-places)
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0  # Adding 0 turns -0 into 0.


def grosze(value: Decimal | Fraction) -> Decimal:
    return rounded(value, 2)


def trimmed(value: Decimal, places: int = 0) -> Decimal:
    """The same number without needless zeros, but with at least this many places."""
    bare = value.normalize()
    return bare if -int(bare.as_tuple().exponent) >= max(places, 1) else bare.quantize(Decimal(1).scaleb(-places))


def share(total: Decimal, weights: Sequence[int]) -> list[Decimal]:
    """Whole shares, each rounded; the last takes the remainder, and none is negative."""
    if not total:
        return [ZERO] * len(weights)
    shares: list[Decimal] = []
    for weight in weights[:-1]:
        shares.append(min(rounded(Fraction(total) * weight / sum(weights)), total - sum(shares)))
    return [*shares, total - sum(shares)]
