"""Checks a period's usage against the point's own history, and keeps the queue of findings."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

import numpy as np

from billing.accounts.models import Contract
from billing.metering.days import in_kwh
from billing.metering.models import Finding
from billing.metering.past_use import PastUse
from billing.metering.records import INTERVALS_REMEMBERED, READINGS_REMEMBERED, RecordedDay, Records
from billing.metering.registers import LABELS
from billing.metering.usage import Metered, MeterFault
from decisions.audit.history import save_many
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from tariffs.rating.arithmetic import rounded
from tariffs.rating.schedules import ZONES
from tariffs.rating.usage import MissingIntervals

SPIKE_FACTOR = 3  # Times the highest that the point has shown.
SMALLEST_SPIKE_KWH = 20
FEWEST_DAYS_KNOWN = 7


def _finding(contract: Contract, period: Period, kind: str, day: date, register: str, message: Message) -> Finding:
    where = {"first_date": period.first, "last_date": period.last, "date": day, "register": register}
    return Finding(contract=contract, kind=kind, message=message.to_json(), **where)


def holding(contract: Contract, period: Period, refusal: Refusal) -> list[Finding]:
    """Empty if the meter data is not to blame."""
    if isinstance(refusal, MeterFault):
        return [_finding(contract, period, refusal.kind, refusal.day, refusal.register, refusal.messages[0])]
    if isinstance(refusal, MissingIntervals):
        return [_finding(contract, period, Finding.Kind.GAP, period.first, "", refusal.messages[0])]
    return []


def warnings(contract: Contract, period: Period, metered: Metered, records: Records, today: date) -> list[Finding]:
    found = _in_intervals(records, period, metered.days) if metered.days else _in_registers(records, period, metered)
    return [_finding(contract, period, *each) for each in (*found, *_ahead(period, metered, today))]


def _ahead(period: Period, metered: Metered, today: date) -> Iterator[tuple[str, date, str, Message]]:
    if period.last > today and (metered.days or metered.differences):
        message = Message("The meter data runs to %(day)s, which had not come yet. Check its dates.", day=period.last)
        yield Finding.Kind.AHEAD, period.last, "", message


def _in_registers(records: Records, period: Period, metered: Metered) -> Iterator[tuple[str, date, str, Message]]:
    read = [each for each in metered.differences if each.closing.register in ZONES]
    if not read:
        return
    past = PastUse(records.readings_in(period.first - READINGS_REMEMBERED, period.first - DAY), records.meters)
    for register in dict.fromkeys(each.closing.register for each in read):
        own = [each for each in read if each.closing.register == register]
        rates = [kwh / span.days for span, kwh in past.spans[register]]
        if not rates or own[-1].closing.basis:
            continue
        kwh, usual = sum(each.quantity for each in own), rounded(max(rates) * period.days)
        values = {"register": LABELS[register], "kwh": kwh, "usual": usual}
        if kwh > max(usual * SPIKE_FACTOR, usual + SMALLEST_SPIKE_KWH):
            message = Message("%(kwh)s kWh (%(register)s), where the most so far would give %(usual)s kWh.", **values)
            yield Finding.Kind.SPIKE, period.last, register, message
        elif not kwh and rates[-1] * period.days >= 1:
            message = Message("No use (%(register)s), though the point used energy in the period before.", **values)
            yield Finding.Kind.ZEROS, period.last, register, message


def _in_intervals(
    records: Records, period: Period, rows: Sequence[RecordedDay]
) -> Iterator[tuple[str, date, str, Message]]:
    """With little history, the period's own days serve as it."""
    earlier = records.days_in(Period(period.first - INTERVALS_REMEMBERED, period.first - DAY))
    peaks = {row.date: _peak_kw(row) for row in [*earlier, *rows]}
    if len(peaks) <= FEWEST_DAYS_KNOWN:
        return
    highest = max(rows, key=lambda row: peaks[row.date])
    others = sorted(kw for day, kw in peaks.items() if day != highest.date)
    usual = (
        max(peaks[row.date] for row in earlier) if len(earlier) >= FEWEST_DAYS_KNOWN else others[len(others) * 9 // 10]
    )
    if peaks[highest.date] > max(usual * SPIKE_FACTOR, usual + SMALLEST_SPIKE_KWH):
        message = Message(
            "%(power)s kW on %(day)s, where the point's peak has been %(usual)s kW.",
            power=rounded(peaks[highest.date], 1),
            day=highest.date,
            usual=rounded(usual, 1),
        )
        yield Finding.Kind.SPIKE, highest.date, "", message
    longest = _longest_idle(rows)
    if longest and len(longest) > 2 * len(_longest_idle(earlier)) and any(peaks.values()):
        message = Message("No use at all from %(first)s to %(last)s.", first=longest[0], last=longest[-1])
        yield Finding.Kind.ZEROS, longest[0], "", message


def _peak_kw(row: RecordedDay) -> Decimal:
    values = row.data.series.get("kwh", np.zeros(1))
    return in_kwh(max(values.max(), 0)) * 60 / row.minutes


def _longest_idle(rows: Sequence[RecordedDay]) -> list[date]:
    def is_idle(row: RecordedDay) -> bool:
        return not (row.total_kwh or row.missing or row.estimated or row.data.total("export_kwh"))

    return max(([row.date for row in run] for idle, run in groupby(rows, is_idle) if idle), key=len, default=[])


def record(found: Sequence[Finding], checked: Mapping[int, date]) -> None:
    """Adds what is new, and closes the holds that are no longer found. `checked` gives each contract's last day."""

    def key(finding: Finding) -> tuple[object, ...]:
        return finding.contract_id, finding.kind, finding.last_date, finding.date, finding.register

    fresh, changed = {key(finding): finding for finding in found}, []
    for old in Finding.objects.filter(contract__in=checked).select_related("contract__point", "contract__customer"):
        is_open = old.status == Finding.Status.OPEN
        new = fresh.get(key(old))
        if new and (is_open or (not old.holds and new.message == old.message)):
            del fresh[key(old)]
            if new.message != old.message:
                old.message = new.message
                changed.append(old)
        elif is_open and old.holds and old.last_date <= checked[old.contract_id] and not new:
            old.status = Finding.Status.CORRECTED
            changed.append(old)
    save_many([*changed, *fresh.values()])
