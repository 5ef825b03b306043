"""The true facts of a life, as plain data."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tests.lives.days import days_of


def as_of(changes, day):
    """What dated changes, each of some keys, come to on a day."""
    return {key: value for since in sorted(changes) if since <= day for key, value in changes[since].items()}


@dataclass
class Contract:
    customer: str
    point: str
    start: date
    end: date
    terms: dict  # By the day from which they hold, the columns of a contracts file that change then.
    by_readings: bool = False
    forecast_months: int | None = None

    def on(self, day):
        return as_of(self.terms, day)


@dataclass
class Visit:
    """All that was read on one day, as the meter showed it."""

    day: date
    states: dict
    peak: Decimal | None = None
    is_estimate: bool = False
    error_percent: int = 0


@dataclass
class Meter:
    """Its first visit is its installation, and its last is its removal."""

    number: str
    multiplier: int
    visits: list = field(default_factory=list)
    fitted_at: int | None = None  # The hour of its first visit's day from which it counts, if not from the day's end.


@dataclass
class Point:
    code: str
    contracts: list
    meters: list = field(default_factory=list)
    hours: dict = field(default_factory=dict)  # By day, each hour's Wh as (import, export), or None in a gap.
    rezoned: list = field(default_factory=list)  # The days after which one meter counts in other registers.

    def error_on(self, day):
        """The meter's error on that day, in percent."""
        real = [visit for meter in self.meters for visit in meter.visits[1:] if not visit.is_estimate]
        return next(visit.error_percent for visit in real if visit.day >= day)

    def contract_on(self, day):
        return next((each for each in self.contracts if each.start <= day <= each.end), None)

    def terms_on(self, day):
        contract = self.contract_on(day)
        return contract.on(day) if contract else {}


@dataclass
class Version:
    """A version of the tariff, in which these charges cost so many times what they did before."""

    day: date
    charges: tuple = ()
    factor: Decimal = Decimal(1)


@dataclass
class Life:
    tariff: str  # The name of a file in the library.
    first: date
    last: date
    points: list = field(default_factory=list)
    joint: dict = field(default_factory=dict)  # The flags of the customer K1, dated as terms are.
    versions: list = field(default_factory=list)
    monthly_prices: dict = field(default_factory=dict)  # In zł/MWh, by the month's first day.
    hourly_prices: dict = field(default_factory=dict)  # By day, each hour's.

    @property
    def days(self):
        return days_of(self.first, self.last)

    @property
    def contracts(self):
        return [contract for point in self.points for contract in point.contracts]

    def is_joint(self, flag, customer, day):
        return customer == "K1" and as_of(self.joint, day).get(flag, False)
