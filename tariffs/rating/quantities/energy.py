"""A period's active energy in whole kWh, for each of its segments."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from common.messages import Message, Refusal
from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, apportion, rounded, rounded_running, share
from tariffs.rating.months import months_charged
from tariffs.rating.quantities.losses import NO_LOSSES, LossShares, has_losses, loss_shares
from tariffs.rating.quantities.usage import ByZone, Counted, Measurement, Quantity, Recorded, Usage, add_up, total_of
from tariffs.rating.quantities.zoning import as_even_load, by_zone, check_variant, check_zones, has_split_hours
from tariffs.rating.rules import Sirens
from tariffs.rating.segments import Segment, days_of
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import Losses, Service, Zone

Billed = dict[Period, dict[Service, ByZone]]  # Seller and distributor may draw their zones' hours differently.


class Energy:
    """Energy is rounded once for each price run: the segments that follow each other with the same prices.

    Inside a run it is the running total that is rounded, so a cut that alters no price alters no quantity.
    """

    def __init__(self, segments: Sequence[Segment], usage: Usage) -> None:
        self.segments = segments
        self.usage = usage
        self._measurements: dict[tuple[Quantity, Period], Sequence[Measurement]] = {}

    def measurements(self, segment: Segment, quantity: Quantity = Quantity.ACTIVE) -> Sequence[Measurement]:
        key = (quantity, segment.period)
        if key not in self._measurements:
            is_metered = segment.main_offer.group.metered
            self._measurements[key] = self.usage.of(quantity, segment) if is_metered else ()
        return self._measurements[key]

    def measured(self, segment: Segment, quantity: Quantity = Quantity.ACTIVE, offer: Offer | None = None) -> ByZone:
        """Return a quantity by zone, before losses and rounding."""
        measurements = self.measurements(segment, quantity)
        figures = [by_zone(each, segment, offer or segment.main_offer) for each in measurements]
        return figures[0] if len(figures) == 1 else add_up(figures)

    def billed(self, segment: Segment, service: Service | None = None) -> ByZone:
        """Return the whole kWh of any of the period's days, with losses."""
        service = service or next(iter(segment.offers))
        days = segment.period
        if days in self._billed:
            return self._billed[days].get(service, {})
        figures = []
        for whole in (each for each in self.segments if each.period.overlap(days)):
            before = self._billed_until(whole, service, days.first - DAY)
            until = self._billed_until(whole, service, days.last)
            figures.append({zone: kwh - before[zone] for zone, kwh in until.items()})
        return add_up(figures)

    def total(self) -> dict[Zone, Decimal]:
        return add_up(map(self.billed, self.segments))

    def losses(self, segment: Segment) -> LossShares:
        return loss_shares(segment, *self._measured_losses) if has_losses(segment) else NO_LOSSES

    def idle_losses(self, segment: Segment, quantity: Quantity) -> Decimal:
        """Return measured losses, signed, where the period has no use of which they could be a share."""
        if not has_losses(segment) or self._measured_losses[2]:
            return ZERO
        lost = total_of(self.measured(segment, quantity))
        return -lost if segment.terms.losses is Losses.SUBTRACT else lost

    def price_runs(self, segments: Sequence[Segment]) -> list[list[Segment]]:
        if len(segments) < 2:
            return [list(segments)] if segments else []
        return [list(run) for _, run in groupby(segments, Segment.price_list)]

    def netted_away(self, segment: Segment) -> ByZone:
        """Return the import that a prosumer's export cancelled within the hour."""
        return self._netted_away.get(segment.period, {})

    @cached_property
    def _billed(self) -> Billed:
        billed: Billed = {}
        for segment in self.segments:
            check_variant(segment.main_offer, segment.terms.zone_variant)
        for _, alike in groupby(self.segments, self._how_known):
            segments = list(alike)
            if self.usage.is_undated or not segments[0].main_offer.group.metered:
                billed |= self._shared_by_days(segments)
            else:
                for run in self.price_runs(segments):
                    billed |= self._rounded(run)
        return billed

    def _how_known(self, segment: Segment) -> object:
        if not segment.main_offer.group.metered:
            return _agreed_monthly_kwh(segment), self.losses(segment).energy
        return segment.main_offer.zones

    def _with_losses(self, segment: Segment, offer: Offer) -> ByZone:
        kwh = self.measured(segment, offer=offer)
        if offer is not segment.main_offer:
            check_zones(kwh, offer)
        share_lost = self.losses(segment).energy
        if idle_kwh := self.idle_losses(segment, Quantity.ACTIVE_LOSSES):
            return as_even_load(idle_kwh, segment, offer)
        return {zone: value * (1 + share_lost) for zone, value in kwh.items()} if share_lost else kwh

    def _rounded(self, run: Sequence[Segment]) -> Billed:
        billed: Billed = {segment.period: {} for segment in run}
        by_offers: dict[tuple[Offer, ...], list[ByZone]] = {}
        for service in run[0].offers:
            offers = tuple(segment.offers[service] for segment in run)
            if offers not in by_offers:
                by_offers[offers] = _rounded_by_zone(list(map(self._with_losses, run, offers)))
            for segment, kwh in zip(run, by_offers[offers], strict=True):
                billed[segment.period][service] = kwh
        return billed

    def _shared_by_days(self, segments: Sequence[Segment]) -> Billed:
        """Round the total, then share it among the price runs by days. The last takes the remainder."""
        whole = segments[0].during(days_of(segments))
        if whole.main_offer.group.metered:
            kwh = self._with_losses(whole, whole.main_offer)
        else:
            kwh = {zone: agreed * (1 + self.losses(whole).energy) for zone, agreed in self._agreed_kwh(whole).items()}
        for segment in segments:
            for offer in segment.offers.values():
                check_zones(kwh, offer)
        runs = self.price_runs(segments)
        shares: dict[Zone, list[Decimal]] = {}
        for zone in whole.main_offer.zones:
            total = rounded(kwh[zone])
            shares[zone] = []
            for run, run_kwh in zip(runs, share(total, [days_of(run).days for run in runs]), strict=True):
                shares[zone] += apportion(run_kwh, [segment.period.days for segment in run])
        return {
            segment.period: dict.fromkeys(segment.offers, {zone: own[index] for zone, own in shares.items()})
            for index, segment in enumerate(segments)
        }

    def _agreed_kwh(self, segment: Segment) -> ByZone:
        places = segment.main_offer.tariff.month_places
        months = months_charged((segment.period,), self.segments[0].period.first, places)
        return {Zone.ALL_DAY: _agreed_monthly_kwh(segment) * months}

    def _billed_until(self, whole: Segment, service: Service, day: date) -> ByZone:
        billed = self.billed(whole, service)
        if day >= whole.period.last:
            return billed
        if day < whole.period.first:
            return dict.fromkeys(billed, ZERO)
        start = whole.during(Period(whole.period.first, day))
        if not whole.main_offer.group.metered:
            return {zone: rounded(kwh * start.period.days / whole.period.days) for zone, kwh in billed.items()}
        used = add_up([self._with_losses(start, whole.offers[service]), *self._left_by_rounding(whole, service)])
        return {zone: min(max(rounded(used[zone]), ZERO), kwh) for zone, kwh in billed.items()}

    def _left_by_rounding(self, segment: Segment, service: Service) -> Iterator[ByZone]:
        """Yield the fractions that each earlier segment of its price run passes on to the running total."""
        if self.usage.is_undated:
            return
        run = next(run for run in self.price_runs(self.segments) if segment.period.first in days_of(run))
        for earlier in (each for each in run if each.period.last < segment.period.first):
            used = self._with_losses(earlier, earlier.offers[service])
            yield {zone: used[zone] - kwh for zone, kwh in self.billed(earlier, service).items()}

    @cached_property
    def _measured_losses(self) -> tuple[Decimal | None, Decimal | None, Decimal]:
        """The kWh and kvarh that were lost, where they are metered, and the kWh measured on the same days."""
        segments = list(filter(has_losses, self.segments))
        active = add_up(self.measured(segment, Quantity.ACTIVE_LOSSES) for segment in segments)
        reactive = add_up(self.measured(segment, Quantity.REACTIVE_LOSSES) for segment in segments)
        kwh = total_of(add_up(map(self.measured, segments))) if active or reactive else ZERO
        return active.get(Zone.ALL_DAY), reactive.get(Zone.ALL_DAY), kwh

    @cached_property
    def _netted_away(self) -> dict[Period, ByZone]:
        found: dict[Period, ByZone] = {}
        for run in self.price_runs([segment for segment in self.segments if segment.terms.settlement]):
            imported = [self._before_netting(segment) for segment in run]
            shares: dict[Zone, list[Decimal]] = {}
            for zone, total in add_up(imported).items():
                billed = sum((self.billed(segment).get(zone, ZERO) for segment in run), ZERO)
                netted = (self.measured(segment)[zone] for segment in run)
                weights = [max(kwh[zone] - left, ZERO) for kwh, left in zip(imported, netted, strict=True)]
                shares[zone] = apportion(max(rounded(total) - billed, ZERO), weights)
            for index, segment in enumerate(run):
                found[segment.period] = {zone: own[index] for zone, own in shares.items()}
        return found

    def _before_netting(self, segment: Segment) -> ByZone:
        """Days on which it was not metered count as having netted nothing."""
        metered = self.measurements(segment, Quantity.METERED)
        others = segment.period.without(each.period for each in metered)
        figures = [self.measured(segment.during(days)) for days in others]
        return add_up([self.measured(segment, Quantity.METERED), *figures])

    def notes(self) -> Iterator[Message]:
        """Yield what an invoice must say about how its energy came about."""
        segments = self.segments
        if not all(segment.main_offer.group.metered for segment in segments):
            yield Message("There is no meter: the energy follows from the contract.")
        if self.usage.is_undated and len(self.price_runs(segments)) > 1:
            yield Message("Prices or terms changed between two readings, so the energy is shared by days.")
        if not self.usage.is_undated and any(map(self._shares_an_hour, segments)):
            yield Message("An hourly value that straddles two zones is shared evenly between them.")
        yield from dict.fromkeys(note for segment in segments if (note := self.losses(segment).note))
        if any(segment.terms.settlement for segment in segments):
            yield Message("Import and export are netted within each hour.")

    def _shares_an_hour(self, segment: Segment) -> bool:
        is_hourly = any(isinstance(each, Recorded) and each.is_hourly for each in self.measurements(segment))
        return is_hourly and has_split_hours(segment)

    def recorded(self, segment: Segment, quantity: Quantity = Quantity.ACTIVE) -> list[Recorded]:
        """Return the segment's intervals, for a charge that goes by each hour's price."""
        found = [
            self.usage.as_gap(quantity, segment.during(each.period)) if isinstance(each, Counted) else each
            for each in self.measurements(segment, quantity)
        ]
        if not (found and all(found)):
            raise Refusal("Hourly prices need interval data. Import it.")
        return list(filter(None, found))


def _rounded_by_zone(figures: Sequence[ByZone]) -> list[ByZone]:
    if len(figures) == 1:
        return [{zone: rounded(kwh) for zone, kwh in figures[0].items()}]
    steps = {zone: rounded_running([each[zone] for each in figures]) for zone in figures[0]}
    return [{zone: own[index] for zone, own in steps.items()} for index in range(len(figures))]


def _agreed_monthly_kwh(segment: Segment) -> Decimal:
    terms = segment.terms
    monthly = ZERO
    if terms.sirens:
        rule = segment.main_offer.rule(Sirens)
        if not rule:
            raise Refusal("“%(tariff)s” has no rule for sirens.", tariff=segment.main_offer.tariff.name)
        monthly += terms.sirens * rule.kwh_per_motor
    if terms.hours is not None or not terms.sirens:
        if terms.hours is None or terms.power_kw is None:
            raise Refusal(
                "Group %(group)s has no meter, so the contract needs a power and hours a month, or sirens.",
                group=terms.group,
            )
        monthly += terms.power_kw * terms.hours
    return monthly
