"""The use that a forecast assumes, and what that rests on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.accounts.models import ReportedChange
from billing.invoices.drafting import last_year
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from common.messages import Message, Refusal
from common.period import DAY, EARLIEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.quantities.losses import has_losses, loss_shares
from tariffs.rating.quantities.usage import ByZone, add_up, total_of
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class ExpectedUse:
    kwh: ByZone
    usual_daily_kwh: Decimal  # Over a whole year, for the rates that depend on a year's use.
    notes: list[Message]


@dataclass(frozen=True)
class _Basis:
    daily: ByZone
    note: Message
    as_of: date | None  # It already shows a change of use that began by this day. None: a year before each day.

    def shows(self, change: ReportedChange, day: date) -> bool:
        return bool(change.valid_from <= (self.as_of or months_later(day, -12)))


def expected_use(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> ExpectedUse:
    """Return what the meter should count on days with one set of zones: last year's use, with the reported changes."""
    segment = supply.segments[-1]
    settled = _last_settled(facts, past)
    changes = [change for each in facts.renewals() for change in each.reported_changes]
    figures = []
    notes = []
    # Last year's days before a change and after it cannot share one daily use.
    for days in supply.period.cut_before(months_later(change.valid_from, 12) for change in changes):
        basis = _a_year_earlier(facts, segment.during(days), settled) or _without_history(supply, settled)
        notes.append(basis.note)
        for part in days.cut_before(change.valid_from for change in changes):
            daily = basis.daily
            for change in changes:
                if change.valid_from <= part.first and not basis.shows(change, part.first):
                    daily = _changed(daily, change)
                    notes.append(_about(change))
            figures.append({zone: kwh * part.days for zone, kwh in daily.items()})
    # One season's use would put the customer into another bracket than the whole year's does.
    usual = _daily_in_last_year(past) if past else total_of(basis.daily)
    return ExpectedUse({zone: rounded(kwh) for zone, kwh in add_up(figures).items()}, usual, notes)


def _a_year_earlier(facts: ContractFacts, segment: Segment, settled: Sequence[BilledPeriod]) -> _Basis | None:
    days = segment.period.a_year_earlier()
    used = last_year.real_use(facts, segment, days) if segment.main_offer.group.metered else None
    if used is None:
        return None
    zones = segment.main_offer.zones
    total = total_of(used)
    if set(used) != set(zones):
        lately = add_up(each.kwh for each in settled)
        used = _scaled(lately if set(lately) == set(zones) else dict.fromkeys(zones, Decimal(1)), total)
    note = Message(
        "The forecast rests on real readings of the same period a year earlier, %(first)s – %(last)s: %(kwh)s kWh.",
        first=days.first,
        last=days.last,
        kwh=rounded(total),
    )
    return _Basis({zone: used[zone] / days.days for zone in zones}, note, None)


def _without_history(supply: Supply, settled: Sequence[BilledPeriod]) -> _Basis:
    """Take the last settled period if it had these zones, or else the contract's yearly use."""
    segment = supply.segments[-1]
    zones = segment.main_offer.zones
    annual_kwh = segment.terms.annual_kwh
    used = add_up(_before_losses(supply, each) for each in settled)
    has_same_zones = set(used) == set(zones)
    if annual_kwh is not None and not has_same_zones:
        note = Message("The forecast rests on the yearly use in the contract: %(kwh)s kWh.", kwh=annual_kwh)
        return _Basis(dict.fromkeys(zones, annual_kwh / DAYS_A_YEAR / len(zones)), note, EARLIEST_DATE)
    if not settled:
        raise Refusal("A forecast needs a settled period, or the yearly use. Enter that in the contract.")
    days = sum(each.period.days for each in settled)
    first = settled[0].period.first
    note = Message(
        "The forecast rests on the last settled period, %(first)s – %(last)s: %(kwh)s kWh.",
        first=first,
        last=settled[-1].period.last,
        kwh=rounded(total_of(used)),
    )
    daily = {zone: used[zone] / days if has_same_zones else total_of(used) / days / len(zones) for zone in zones}
    return _Basis(daily, note, first + DAY * (days // 2))


def _before_losses(supply: Supply, billed: BilledPeriod) -> ByZone:
    """Take the losses of its own days off a period's billed kWh, because pricing adds the forecast's."""
    segments = supply.earlier(billed.period).segments if supply.earlier else ()
    lost = ZERO
    for segment in filter(has_losses, segments):
        with suppress(Refusal):  # Losses that are only measured have no percentage.
            lost += loss_shares(segment).energy * segment.period.days
    factor = 1 + lost / billed.period.days
    return {zone: kwh / factor for zone, kwh in billed.kwh.items()} if factor else billed.kwh


def _last_settled(facts: ContractFacts, past: Sequence[BilledPeriod]) -> list[BilledPeriod]:
    """Return the last billing period, which more than one invoice may have settled."""
    if not past:
        return []
    whole = facts.billing_period_on(past[-1].period.last) or past[-1].period
    return [each for each in past if each.period.overlap(whole)]


def _daily_in_last_year(past: Sequence[BilledPeriod]) -> Decimal:
    last = past[-1].period.last
    year = Period(last - DAY * (DAYS_A_YEAR - 1), last)
    recent = [each for each in past if each.period.overlap(year)]
    return total_of(add_up(each.kwh for each in recent)) / sum(each.period.days for each in recent)


def _scaled(shares: ByZone, total: Decimal) -> ByZone:
    """Divide the total in these proportions, or evenly if they are all zero."""
    whole = total_of(shares)
    return {zone: total * share / whole if whole else total / len(shares) for zone, share in shares.items()}


def _changed(daily: ByZone, change: ReportedChange) -> ByZone:
    if change.annual_kwh is not None:
        return _scaled(daily, Decimal(change.annual_kwh) / DAYS_A_YEAR)
    return _scaled(daily, total_of(daily) * (100 + (change.percent or 0)) / 100)


def _about(change: ReportedChange) -> Message:
    what: Message | str
    if change.annual_kwh is not None:
        what = Message("%(kwh)s kWh a year", kwh=Decimal(change.annual_kwh))
    else:
        what = f"{change.percent:+}%"
    return Message(
        "It allows for the change of use that the customer reported from %(day)s: %(what)s.",
        day=change.valid_from,
        what=what,
    )
