"""Twelve exact bills from a year of quarter-hours in memory, against PySAM."""

from functools import partial
from statistics import mean

import numpy as np

from benchmarks import made_up
from benchmarks.baselines import pysam_peer
from benchmarks.scene import report, seconds
from common import warsaw
from tariffs.catalogue import Catalogue
from tariffs.rating.pricing import Priced, price
from tariffs.rating.quantities.given import Intervals
from tariffs.rating.quantities.usage import SERIES_PLACES
from tariffs.rating.supply import Supply
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Clock, Service

# PySAM knows no holidays and no summer time. G12 has no days off, and a meter on winter time no clock change.
GROUP = "G12"
TERMS = {"clock": Clock.WINTER, "annual_kwh": 2600, "billing_months": 1}
NIGHT_HOURS = (*range(6), 13, 14, 22, 23)
SCHEDULE = [[2 if hour in NIGHT_HOURS else 1 for hour in range(24)]] * 12
WATT_HOURS = np.random.default_rng(1).integers(0, 150, 365 * 96)


def peer_seconds(repeats: int) -> float:
    """Return PySAM's mean time for one customer-year."""
    year = partial(pysam_peer.kwh_per_period, (WATT_HOURS / 1000).tolist(), SCHEDULE, SCHEDULE)
    return mean(seconds(year) for _ in range(repeats))


def main() -> None:
    utility = made_up.utility()
    catalogue = Catalogue()
    year = made_up.YEAR
    tariffs, cuts = catalogue.of_providers(tuple((each, utility.pk) for each in Service))
    # In summer our months begin an hour before PySAM's, so those hours are left empty.
    for month in year.by_month():
        start = warsaw.first_quarter(month.first) - warsaw.first_quarter(year.first)
        WATT_HOURS[start : start + 4] = 0
    usage = Intervals(year, WATT_HOURS * 10 ** (SERIES_PLACES - 3))

    def twelve_bills() -> list[tuple[Priced, object]]:
        terms = {year.first: Terms(group=GROUP, **TERMS)}
        supplies = (Supply(month, terms, tariffs, catalogue.national, cuts=cuts) for month in year.by_month())
        bills = (price(supply, usage) for supply in supplies)
        return [(priced, priced.totals.gross) for priced in bills]

    theirs = pysam_peer.kwh_per_period((WATT_HOURS / 1000).tolist(), SCHEDULE, SCHEDULE)
    for (priced, _), peer in zip(twelve_bills(), theirs, strict=True):
        if [int(kwh) for kwh in priced.kwh.values()] != [int(peer[zone] + 0.5 + 1e-9) for zone in (1, 2)]:
            raise SystemExit(f"The zones differ: {priced.kwh} and {peer}.")
    # In turns, so that a change in the machine's load affects both alike.
    turns = [(mean(seconds(twelve_bills) for _ in range(30)), peer_seconds(3)) for _ in range(100)]
    ours, peer_time = map(mean, zip(*turns, strict=True))
    figures = f"{ours * 1000:.2f} ms against {peer_time * 1000:.1f} ms; equal kWh in each month and zone"
    report("Rating a customer-year", peer_time / ours, "≥ 10", figures)
