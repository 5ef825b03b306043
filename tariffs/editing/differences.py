"""What sets one version of a tariff apart from another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from common.messages import Message, located
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE
from tariffs.rating.registry import Charge
from tariffs.rating.tariff import Conditions, Group, Rate, Tariff, in_words
from tariffs.rating.vocabulary import ENERGY_UNITS, POWER_UNITS, RateUnit

SUSPICIOUS_FACTOR = 5
# With nothing to compare with, a price for a kWh outside these has most likely the wrong unit.
LIKELY_ENERGY_PRICES = (Decimal("0.002"), Decimal(10))


def value_in(rate: Rate, unit: RateUnit) -> Decimal | None:
    """Return the rate's value in another unit, or None for a national rate or a unit that counts something else."""
    if rate.value is None or unit is rate.unit:
        return rate.value
    if not any(rate.unit in units and unit in units for units in (ENERGY_UNITS, POWER_UNITS)):
        return None
    return trimmed(rate.value.scaleb(3 if unit.is_mega else -3))


@dataclass(frozen=True)
class RateChange:
    group: str
    old: Rate | None
    new: Rate | None

    @property
    def rate(self) -> Rate:
        return self.new or self.old  # type: ignore[return-value]

    @property
    def what(self) -> Message:
        return Message("%(text)s", text=[self.rate.charge.label, *in_words(self.rate.conditions._asdict())])

    @property
    def difference(self) -> Decimal | None:
        """Return the new value less the old, in the new rate's unit."""
        before = value_in(self.old, self.rate.unit) if self.old else None
        if before is None or not self.new or self.new.value is None:
            return None
        return self.new.value - before

    @property
    def percent(self) -> Decimal | None:
        before = value_in(self.old, self.rate.unit) if self.old else None
        return rounded(self.difference * 100 / before, 1) if before and self.difference is not None else None

    @property
    def is_same(self) -> bool:
        old = self.old
        new = self.new
        return bool(old and new and (old.value, old.national, old.unit) == (new.value, new.national, new.unit))


def rate_changes(old: Tariff, new: Tariff) -> list[RateChange]:
    """Pair up every rate of either version, changed or not."""
    found = []
    for code in dict.fromkeys([*new.offers, *old.offers]):
        before = _by_key(old, code)
        after = _by_key(new, code)
        for key in sorted(after | before, key=lambda key: key[0].order):
            found.append(RateChange(code, before.get(key), after.get(key)))
    return found


def _by_key(tariff: Tariff, code: str) -> dict[tuple[Charge, Conditions], Rate]:
    rates = tariff.offers[code].group.rates if code in tariff.offers else ()
    return {(rate.charge, rate.conditions): rate for rate in rates}


def suspicious_rates(new: Tariff, earlier: Sequence[Tariff]) -> Iterator[Message]:
    """Yield a warning for each rate that is far from its earlier value, or has an unlikely unit.

    A rate is compared with the first of the earlier versions that has its group and charge.
    """
    for group in new.groups:
        old_groups = [tariff.offers[group.code].group for tariff in earlier if group.code in tariff.offers]
        for rate in group.rates:
            old_values = [value_in(each, rate.unit) for each in _comparable_rates(rate, old_groups)]
            if cause := _suspicion(rate, [value for value in old_values if value]):
                yield located([group.code, RateChange(group.code, None, rate).what], cause)


def _comparable_rates(rate: Rate, old_groups: Sequence[Group]) -> Sequence[Rate]:
    """Return the rates of the same charge in the first group that has any, preferring the same conditions."""
    for group in old_groups:
        if same_charge := group.rates_of(rate.charge):
            return [each for each in same_charge if each.conditions == rate.conditions] or same_charge
    return []


def _suspicion(rate: Rate, before: Sequence[Decimal]) -> Message | None:
    if rate.value is None:
        return None
    if before and not min(before) / SUSPICIOUS_FACTOR < rate.value < max(before) * SUSPICIOUS_FACTOR:
        return Message(
            "%(new)s %(unit)s, where the last version has %(old)s. Are the figure and its unit right?",
            new=rate.value,
            old=max(before),
            unit=rate.unit.label,
        )
    lowest, highest = LIKELY_ENERGY_PRICES
    per_kwh = value_in(rate, RateUnit.PER_KWH)
    is_main = rate.charge in (ENERGY, NETWORK_VARIABLE)
    if not before and per_kwh and (per_kwh > highest or (is_main and per_kwh < lowest)):
        return Message("%(new)s %(unit)s is unlikely. Is the unit right?", new=rate.value, unit=rate.unit.label)
    return None
