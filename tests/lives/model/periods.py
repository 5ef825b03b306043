"""Where billing periods end."""

from tests.lives.days import DAY, month_end


def periods(point):
    """The first and last day of each, when all readings are in before the first bill run."""
    read_days = sorted(visit.day for meter in point.meters for visit in meter.visits)
    for contract in point.contracts:
        first = contract.start
        while first <= contract.end:
            months = contract.on(first)["billing_months"]
            last = _nearest(read_days, first, months) if contract.by_readings else month_end(first, months - 1)
            yield first, min(last, contract.end)
            first = last + DAY


def _nearest(read_days, first, months):
    end = month_end(first, months)
    due = end.replace(day=min(first.day, end.day)) - DAY
    return min((day for day in read_days if abs(day - due) <= 15 * DAY), key=lambda day: abs(day - due), default=due)
