"""A meter's known errors. One that is noted on any of its readings holds for all that it measured on those days."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import NamedTuple

from billing.metering.meters import MeterState
from billing.metering.registers import LABELS
from common.period import Period
from tariffs.rating.arithmetic import ZERO

_ORDER = {register: place for place, register in enumerate(LABELS)}


class KnownError(NamedTuple):
    days: Period
    state: MeterState  # The reading on which it is noted.

    @property
    def percent(self) -> Decimal:
        return self.state.error_percent or ZERO


def without_error(shown: Decimal, percent: Decimal) -> Decimal:
    return shown * 100 / (100 + percent)


class MeterErrors:
    def __init__(self, errors: Iterable[KnownError] = ()) -> None:
        self._errors = sorted(errors, key=lambda error: (_ORDER[error.state.register], error.days))

    def of(self, registers: Collection[str], days: Period) -> list[KnownError]:
        """Return the errors of what these registers count, cut down to those of the days on which each holds.

        One that is noted on the registers themselves comes first, even if it is 0. Then comes that of active energy.
        """
        found: list[KnownError] = []
        for error in sorted(self._errors, key=lambda error: error.state.register not in registers):
            shared = error.days.overlap(days)
            if shared and (error.percent or error.state.register in registers):
                found += [error._replace(days=free) for free in shared.without(each.days for each in found)]
        return [error for error in found if error.percent]

    def mean_percent(self, register: str, days: Period) -> Decimal:
        """A register that is read less often than the error's own is wrong on only some of its days."""
        if not self._errors:
            return ZERO
        return sum((error.percent * error.days.days for error in self.of([register], days)), ZERO) / days.days

    def highest_percent(self, register: str, days: Period) -> Decimal:
        """A peak came on any one of its days, and the doubt goes to the customer."""
        errors = self.of([register], days)
        percents = [error.percent for error in errors]
        return max([*percents, ZERO] if days.without(error.days for error in errors) else percents)


NO_ERRORS = MeterErrors()
