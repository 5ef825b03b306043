"""What sets one version of a tariff apart from another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from common.messages import Message, located
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE
from tariffs.rating.registry import Charge
from tariffs.rating.tariff import Conditions, Rate, Tariff, in_words
from tariffs.rating.vocabulary import ENERGY_UNITS, POWER_UNITS, RateUnit

SUSPICIOUS_FACTOR = 5
# With nothing to compare with, a price for a kWh outside these has most likely the wrong unit.
LIKELY_ENERGY_PRICES = (Decimal("0.002"), Decimal(10))


def value_in(rate: Rate, unit: RateUnit) -> Decimal | None:
    """None for a national rate, or one that counts something else."""
    if rate.value is None or not any({rate.unit, unit} <= set(kin) for kin in (ENERGY_UNITS, POWER_UNITS, [unit])):
        return None
    return rate.value if unit is rate.unit else trimmed(rate.value.scaleb(3 if unit.is_mega else -3))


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
        """In the new rate's unit."""
        before = value_in(self.old, self.rate.unit) if self.old else None
        return None if before is None or not self.new or self.new.value is None else self.new.value - before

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
    """Every rate of either version, changed or not."""
    found = []
    for code in dict.fromkeys([*new.offers, *old.offers]):
        before, after = (_by_key(tariff, code) for tariff in (old, new))
        for key in sorted(after | before, key=lambda key: key[0].order):
            found.append(RateChange(code, before.get(key), after.get(key)))
    return found


def _by_key(tariff: Tariff, code: str) -> dict[tuple[Charge, Conditions], Rate]:
    rates = tariff.offers[code].group.rates if code in tariff.offers else ()
    return {(rate.charge, rate.conditions): rate for rate in rates}


def suspicious_rates(new: Tariff, earlier: Sequence[Tariff]) -> Iterator[Message]:
    """Each rate against the first of the earlier versions that has its group and charge."""
    for group in new.groups:
        olds = [tariff.offers[group.code].group for tariff in earlier if group.code in tariff.offers]
        for rate in group.rates:
            kin = next((rates for old in olds if (rates := old.rates_of(rate.charge))), [])
            kin = [each for each in kin if each.conditions == rate.conditions] or kin
            if cause := _suspicion(rate, [value for each in kin if (value := value_in(each, rate.unit))]):
                yield located([group.code, RateChange(group.code, None, rate).what], cause)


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
