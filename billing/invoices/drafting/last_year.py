"""What the same customer used at the point a year earlier. Invoices print it, and forecasts follow it."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.metering.timeline import records
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.samples import Source
from billing.metering.timeline.spans import Register
from common.messages import Message
from common.period import LATEST_DATE, Period
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.quantities.usage import ByZone, Quantity, Recorded, add_up, cut_series, from_series, total_of
from tariffs.rating.quantities.zoning import by_zone
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Zone


def read_ahead(every: Iterable[ContractFacts]) -> None:
    """Read last year's intervals for a whole batch, where invoices cannot tell what is needed."""
    wanted: dict[records.Records, Period] = {}
    for facts in every:
        days = facts.days and _supplied(facts, facts.days.a_year_earlier())
        if not (days and facts.timeline.records.recorded):
            continue
        invoiced = (each.period for each in facts.issued_before(LATEST_DATE))
        if facts.contract.forecast_months or days.without(invoiced):
            other = wanted.get(facts.timeline.records, days)
            wanted[facts.timeline.records] = Period(min(days.first, other.first), max(days.last, other.last))
    records.read_ahead(wanted)


def _supplied(facts: ContractFacts, days: Period) -> Period | None:
    return days.overlap(Period(facts.supply_began, facts.contract.period.last))


def comparison(facts: ContractFacts, segment: Segment, period: Period, past: Sequence[BilledPeriod]) -> list[Message]:
    """Return an invoice's note on the use a year before its period, or none if that is not known.

    Invoiced days count as they were billed. Those that an earlier system billed need real meter data.
    """
    days = _supplied(facts, period.a_year_earlier())
    if not days:
        return []
    kwh = ZERO
    for each in past:
        if shared := each.period.overlap(days):
            kwh += total_of(each.kwh) * shared.days / each.period.days
    for unbilled in days.without(each.period for each in past):
        used = real_use(facts, segment, unbilled)
        if used is None:
            return []
        kwh += total_of(used)
    values = {"first": days.first, "last": days.last, "kwh": rounded(kwh)}
    return [Message("Use in the same period a year earlier, %(first)s – %(last)s: %(kwh)s kWh.", **values)]


def real_use(facts: ContractFacts, segment: Segment, days: Period) -> ByZone | None:
    """Return the customer's use on those days, or None unless real readings or intervals cover them all.

    It is in the segment's zones where the meter can tell those, and otherwise in the zones that it counted.
    """
    if days.first < facts.supply_began:
        return None
    is_netted = bool(facts.terms_on(segment.period.last).settlement)
    figures = []
    for piece in days.cut_before(day for each in facts.at_point for day in each.terms):
        found = _from_intervals(facts.timeline, segment, piece, is_netted)
        for rest in piece.without(found):
            counted = _from_registers(facts.timeline, segment, rest)
            if counted is None:
                return None
            figures.append(counted)
        figures += found.values()
    return add_up(figures)


def _from_intervals(timeline: Timeline, segment: Segment, days: Period, is_netted: bool) -> dict[Period, ByZone]:
    """Return the use of each run of days whose intervals are all there, and all real."""
    samples = timeline.samples(Quantity.ACTIVE, days, [days] if is_netted else [], daily_days=[days])
    if samples is None:
        return {}
    unsure = samples.unsure(with_estimates=True)
    found: dict[Period, ByZone] = {}
    for source, run in samples.by_source():
        if cut_series(unsure, days, run).any():
            continue
        values = cut_series(samples.values, days, run)
        if source is Source.DAILY_TOTALS:
            found[run] = {Zone.ALL_DAY: from_series(values.sum())}
        else:
            found[run] = by_zone(Recorded(run, values), segment, segment.main_offer)
    return found


def _from_registers(timeline: Timeline, segment: Segment, days: Period) -> ByZone | None:
    zoned = [zone for zone in Zone if zone is not Zone.ALL_DAY and timeline.register(zone).overlapping(days)]
    for zones in (segment.main_offer.zones, [Zone.ALL_DAY], zoned):
        counted = {zone: kwh for zone in zones if (kwh := _counted(timeline.register(zone), days)) is not None}
        if zones and len(counted) == len(zones):
            return counted
    return None


def _counted(register: Register, days: Period) -> Decimal | None:
    """Share the use between real readings by days. An estimate between them does not count."""
    if register.unread(days):
        return None
    kwh = ZERO
    for span in register.overlapping(days):
        if span.opening.is_estimate or span.closing.is_estimate or span.kwh < 0:
            return None
        kwh += span.kwh * (span.days.overlap(days) or days).days / span.days.days
    return kwh
