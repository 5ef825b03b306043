"""Deposits and stores. No life is long enough for either to expire."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from tests.lives import library
from tests.lives.days import month_of
from tests.lives.model.numbers import money, rounded, runs, shares


@dataclass
class Savings:
    deposit: Fraction = Fraction(0)
    store: Counter = field(default_factory=Counter)  # kWh by month and zone, the oldest first.


def _by_month(period, *settlements):
    pieces = [each for each in period.pieces if period.terms(each.day).get("settlement") in settlements]
    return runs(pieces, lambda piece: month_of(piece.day))


def _export(period, piece):
    return period.use.total(f"export:{piece.zone}", piece.days)


def draw_on_store(period, store):
    """Notes on the period's pieces what the store covers."""
    exported = Counter()
    for month, pieces in _by_month(period, "net_metering"):
        for piece in pieces:
            rule = period.rule(piece.day, "net_metering")
            is_small = period.terms(piece.day)["installation_kw"] <= int(rule["small_up_to_kw"])
            factor = Fraction(rule["small_factor" if is_small else "large_factor"])
            store[month, piece.zone] -= rounded(rounded(exported[piece.zone, factor]) * factor)
            exported[piece.zone, factor] += _export(period, piece)
            store[month, piece.zone] += rounded(rounded(exported[piece.zone, factor]) * factor)
        _cover(period, pieces, store)


def _cover(period, pieces, store):
    """One month's import. What is left to buy is shared over the month's prices in proportion."""
    bought = Counter()
    for piece in pieces:
        bought[piece.zone] += piece.kwh
    for month, own_zone in store:
        for zone in [own_zone, *(each.zone for each in pieces if own_zone not in period.zones(each.day))]:
            taken = min(store[month, own_zone], bought[zone])
            store[month, own_zone] -= taken
            bought[zone] -= taken
    for zone, kwh in bought.items():
        own = [piece for piece in pieces if piece.zone == zone]
        for piece, share in zip(own, shares(kwh, [each.kwh for each in own]), strict=True):
            piece.from_store = piece.kwh - share


def pay_from_deposit(period, savings):
    """Gives what the deposit pays in the period."""
    paid = 0
    for month, pieces in _by_month(period, "net_billing", "net_billing_hourly"):
        factor = Fraction(period.rule(pieces[0].day, "net_billing")["factor"])
        for settlement, own in runs(pieces, lambda piece: period.terms(piece.day)["settlement"]):
            value = _monthly_value(period, own, month) if settlement == "net_billing" else _hourly_value(period, own)
            savings.deposit += money(value * factor)
        payment = min(savings.deposit, _energy_with_vat(period, pieces))
        savings.deposit -= payment
        paid += payment
    return paid


def _monthly_value(period, pieces, month):
    kwh = rounded(sum(_export(period, piece) for piece in pieces))
    return kwh * Fraction(max(period.life.monthly_prices[month], 0)) / 1000


def _hourly_value(period, pieces):
    return sum(
        Fraction(max(given - taken, 0) * max(price, 0), 1000_000)
        for day in {day for piece in pieces for day in piece.days}
        for (taken, given), price in zip(period.use.point.hours[day], period.life.hourly_prices[day], strict=True)
    )


def _energy_with_vat(period, pieces):
    lines = Counter()
    for piece in pieces:
        lines["energy", piece.zone, period.rate(piece.day, "energy", piece.zone)] += piece.kwh
        lines["excise", piece.zone, period.rate(piece.day, "excise")] += piece.netted
    net = sum(money(kwh * rate) for (_, _, rate), kwh in lines.items())
    return net + money(net * library.national("vat", pieces[0].day) / 100)
