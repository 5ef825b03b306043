"""Checks a period's usage against the point's own history, and keeps the queue of findings."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

import numpy as np

from billing.accounts.models import Contract
from billing.metering.days import in_kwh
from billing.metering.models import Finding
from billing.metering.registers import LABELS
from billing.metering.timeline.evidence import Evidence
from billing.metering.timeline.faults import MeterFault
from billing.metering.timeline.records import INTERVALS_REMEMBERED, READINGS_REMEMBERED, RecordedDay, Records
from billing.metering.timeline.spans import DERIVED
from common.messages import Message, Refusal
from common.period import DAY, Period
from decisions.history.records import save_many
from tariffs.rating.arithmetic import rounded
from tariffs.rating.quantities.usage import MissingIntervals
from tariffs.rating.schedules import ZONES

SPIKE_FACTOR = 3  # Times the highest that the point has shown.
SMALLEST_SPIKE_KWH = 20
FEWEST_DAYS_KNOWN = 7


def _finding(contract: Contract, period: Period, kind: str, day: date, register: str, message: Message) -> Finding:
    where = {"first_date": period.first, "last_date": period.last, "date": day, "register": register}
    return Finding(contract=contract, kind=kind, message=message.to_json(), **where)


def holding(contract: Contract, period: Period, refusal: Refusal) -> list[Finding]:
    """Return the finding behind a refusal to bill, or an empty list if the meter data is not to blame."""
    if isinstance(refusal, MeterFault):
        return [_finding(contract, period, refusal.kind, refusal.day, refusal.register, refusal.messages[0])]
    if isinstance(refusal, MissingIntervals):
        return [_finding(contract, period, Finding.Kind.GAP, period.first, "", refusal.messages[0])]
    return []


def warnings(contract: Contract, evidence: Evidence, today: date) -> list[Finding]:
    records = evidence.timeline.records
    period = evidence.period
    days = evidence.days
    found = _in_intervals(records, period, days) if days else _in_registers(records, evidence)
    return [_finding(contract, period, *each) for each in (*found, *_ahead(evidence, today))]


def _ahead(evidence: Evidence, today: date) -> Iterator[tuple[str, date, str, Message]]:
    last = evidence.period.last
    if last > today and (evidence.days or evidence.rows):
        message = Message("The meter data runs to %(day)s, which had not come yet. Check its dates.", day=last)
        yield Finding.Kind.AHEAD, last, "", message


def _in_registers(records: Records, evidence: Evidence) -> Iterator[tuple[str, date, str, Message]]:
    period = evidence.period
    for name in dict.fromkeys(row.closing.register for row in evidence.rows if row.closing.register in ZONES):
        own = [row for row in evidence.rows if row.closing.register == name]
        register = evidence.timeline.register(name)
        earlier = register.overlapping(Period(period.first - READINGS_REMEMBERED, period.first - DAY))
        rates = [span.kwh / span.days.days for span in earlier if span.days.last < period.first and span.kwh >= 0]
        spans = register.overlapping(period)
        closings = [span.closing for span in spans]
        if not rates or own[-1].closing.basis or any(span.error_percent for span in spans):
            continue
        kwh = sum(row.quantity for row in own)
        usual = rounded(max(rates) * period.days)
        values = {"register": LABELS[name], "kwh": kwh, "usual": usual}
        read_date = next((each.date for each in closings if each.date >= period.last), period.last)
        day = read_date if own[-1].closing.kind == DERIVED else period.last
        if kwh > max(usual * SPIKE_FACTOR, usual + SMALLEST_SPIKE_KWH):
            message = Message("%(kwh)s kWh (%(register)s), where the most so far would give %(usual)s kWh.", **values)
            yield Finding.Kind.SPIKE, day, name, message
        elif not kwh and rates[-1] * period.days >= 1:
            message = Message("No use (%(register)s), though the point used energy in the period before.", **values)
            yield Finding.Kind.ZEROS, day, name, message


def _in_intervals(
    records: Records, period: Period, rows: Sequence[RecordedDay]
) -> Iterator[tuple[str, date, str, Message]]:
    """Yield the spikes and runs of zeros. With little history, compare against the period's own days."""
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
    """Store new findings, and close the holds that are no longer found.

    `checked` gives, by contract, the last day that was checked.
    """

    def key(finding: Finding) -> tuple[object, ...]:
        return finding.contract_id, finding.kind, finding.last_date, finding.date, finding.register

    fresh = {key(finding): finding for finding in found}
    changed = []
    for old in Finding.objects.filter(contract__in=checked).select_related("contract__point", "contract__customer"):
        is_open = old.status == Finding.Status.OPEN
        new = fresh.get(key(old))
        says_the_same = new and Message.from_json(new.message) == Message.from_json(old.message)
        if new and (is_open or (not old.holds and says_the_same)):
            del fresh[key(old)]
            if not says_the_same:
                old.message = new.message
                changed.append(old)
        elif is_open and old.holds and old.last_date <= checked[old.contract_id] and not new:
            old.status = Finding.Status.CORRECTED
            changed.append(old)
    save_many([*changed, *fresh.values()])
