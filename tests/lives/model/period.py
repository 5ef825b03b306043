"""One contract over one billing period, and its energy in whole kWh."""

from dataclasses import dataclass
from functools import cached_property

from tests.lives import library
from tests.lives.days import DAY, month_of
from tests.lives.life import Contract, Life, as_of
from tests.lives.model.numbers import rounded, runs, shares
from tests.lives.model.use import Use


@dataclass
class Piece:
    """A zone's energy over days of one month in which nothing changes."""

    days: list
    zone: str
    kwh: int
    from_store: int = 0
    netted: int = 0  # Import that export cancelled within the hour.

    @property
    def day(self):
        return self.days[0]


@dataclass
class Period:
    life: Life
    contract: Contract
    use: Use
    days: list

    def terms(self, day):
        return self.contract.on(day)

    def rate(self, day, charge, zone=None, annual_kwh=0):
        return library.rate(self.life, self.terms(day), day, charge, zone, annual_kwh)

    def unit(self, day, charge):
        rows = library.group_of(self.life.tariff, self.terms(day)["group"])["rates"]
        return next((row["unit"] for row in rows if row["charge"] == charge), None)

    def rule(self, day, kind):
        return library.rule_of(self.life.tariff, self.terms(day)["group"], kind)

    def zones(self, day):
        return library.zones_of(self.life.tariff, self.terms(day)["group"])

    def all_rates(self, day):
        rows = library.group_of(self.life.tariff, self.terms(day)["group"])["rates"]
        return self.terms(day)["group"], [self.rate(day, row["charge"], row.get("zone")) for row in rows]

    @cached_property
    def stretches(self):
        """Energy is rounded on each side of a change of any rate, and at no other cut."""
        return [days for _, days in runs(self.days, self.all_rates)]

    @cached_property
    def pieces(self):
        pieces = [each for days in self.stretches for zone in self.zones(days[0]) for each in self._pieces(days, zone)]
        return sorted(pieces, key=lambda piece: piece.day)

    def _pieces(self, stretch, zone):
        """It is the running total that is rounded."""
        pieces, exact = [], 0
        for _, days in runs(stretch, lambda day: (month_of(day), self.terms(day), as_of(self.life.joint, day))):
            before, exact = exact, exact + self.use.total(zone, days)
            pieces.append(Piece(days, zone, rounded(exact) - rounded(before)))
        own = [piece for piece in pieces if self.terms(piece.day).get("settlement")]
        netted = [self.use.total(f"netted:{zone}", piece.days) for piece in own]
        metered = rounded(sum(netted) + sum(self.use.total(zone, piece.days) for piece in own))
        for piece, kwh in zip(own, shares(max(metered - sum(each.kwh for each in own), 0), netted), strict=True):
            piece.netted = kwh
        return pieces

    @property
    def supplied_since(self):
        """The start of the first contract that this one renews."""
        start = self.contract.start
        while (earlier := self.use.point.contract_on(start - DAY)) and earlier.customer == self.contract.customer:
            start = earlier.start
        return start
