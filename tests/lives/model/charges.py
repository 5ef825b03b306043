"""The charges by the kWh and by the month."""

from collections import Counter
from fractions import Fraction

from tests.lives import library
from tests.lives.days import DAY, days_of, month_end, month_of
from tests.lives.model.numbers import money, rounded, runs
from tests.lives.model.periods import periods


def per_kwh(period):
    """One line for each rate and its unit. Stored energy pays only the levies and excise."""
    lines = Counter()
    for piece in period.pieces:
        sold = piece.kwh - piece.from_store
        by_zone = {"energy": sold, "network_variable": sold, "excise": piece.from_store + piece.netted}
        for charge, kwh in (by_zone | {"quality": sold, "oze": piece.kwh, "cogeneration": piece.kwh}).items():
            rate = period.rate(piece.day, charge, piece.zone) or 0
            if charge == "network_variable":
                rate += period.rate(piece.day, "system") or 0
            lines[charge, piece.zone if charge in by_zone else None, period.unit(piece.day, charge), rate] += kwh
    amounts = Counter()
    for (charge, _, _, rate), kwh in lines.items():
        amounts[charge] += money(kwh * rate)
    return amounts


def _exact_months(days):
    return sum(Fraction(1, month_end(day).day) for day in days)


def _counted_from(point, contract, first):
    """A renewal inside a month goes on with the last period's total; a next customer counts from the 1st."""
    origin = contract.start if contract.by_readings else first
    earlier = point.contract_on(origin - DAY)
    if origin != contract.start or not earlier:
        return origin
    if earlier.customer != contract.customer or origin.day == 1:
        return month_of(origin)
    return _counted_from(point, earlier, next(first for first, last in periods(point) if last == earlier.end))


def _months(period, stretches):
    if library.file_of(period.life.tariff)["tariff"].get("month_places") != "0":
        return rounded(sum(map(_exact_months, stretches)), 4)
    origin = _counted_from(period.use.point, period.contract, period.days[0])

    def until(day):
        return rounded(_exact_months(days_of(origin, day)))

    return sum(until(days[-1]) - until(days[0] - DAY) for days in stretches)


def _pays_flat_capacity(period, day):
    return period.rate(day, "capacity") is not None and period.terms(day).get("power_kw", 0) <= 16


def per_month(period):
    past = days_of(period.supplied_since, period.days[-1])
    zones = {zone for day in past for zone in period.use.zones(day)}
    taken = rounded(sum(period.use.total(zone, past) for zone in zones))

    def capacity(day):
        annual_kwh = max(taken, period.terms(day)["annual_kwh"])
        return period.rate(day, "capacity", annual_kwh=annual_kwh) if _pays_flat_capacity(period, day) else 0

    monthly = {
        "trade": lambda day: period.rate(day, "trade") or 0,
        "network_fixed": lambda day: period.rate(day, "network_fixed") * period.terms(day).get("power_kw", 1),
        "capacity": capacity,
    }
    amounts = Counter()
    for charge, price_on in monthly.items():
        for price in set(map(price_on, period.days)):
            stretches = [days for its_price, days in runs(period.days, price_on) if its_price == price]
            amounts[charge] += money(price * _months(period, stretches))
    return amounts


def capacity_per_kwh(period):
    """One line for each coefficient."""
    lines = Counter()
    for stretch in period.stretches:
        kwh = Counter()
        for day in stretch:
            if (rate := period.rate(day, "capacity_kwh")) and not _pays_flat_capacity(period, day):
                coefficient, taken = _in_capacity_hours(period, day)
                kwh[rate * coefficient] += taken
        lines.update({(rate, period.unit(stretch[0], "capacity_kwh")): rounded(exact) for rate, exact in kwh.items()})
    return sum(money(kwh * rate) for (rate, _), kwh in lines.items())


def _in_capacity_hours(period, day):
    """The day's coefficient and kWh."""
    if day not in period.use.hourly:
        return 1, period.use.daily[day]["capacity_kwh"]
    inside, outside = period.use.capacity_hours(day)
    if not (inside and sum(outside)):
        return 1, sum(inside)
    percent = (sum(inside) / len(inside) / (sum(outside) / len(outside)) - 1) * 100
    table = period.rule(day, "capacity_hours")["table"]
    return next((Fraction(row["coefficient"]) for row in table if percent < int(row["below_percent"])), 1), sum(inside)


def subscriptions(own_periods):
    """Of one customer: each contract's for each month, or only the highest of those that are joint."""
    lines, joint = Counter(), Counter()
    for number, period in enumerate(own_periods):
        for day in (day for day in period.days if day.day == 1 or day == period.contract.start):
            rate = period.rate(day, "subscription")
            is_joint = period.life.is_joint("joint_invoice", period.contract.customer, day)
            if is_joint and period.rule(day, "subscription_per_customer"):
                joint[month_of(day)] = max(joint[month_of(day)], rate)
            else:
                lines[number, rate] += rate
    return sum(map(money, [*lines.values(), *joint.values()]))
