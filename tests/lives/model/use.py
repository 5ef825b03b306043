"""What each register of a point counted on each day, from its readings and hours."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import pairwise, takewhile, zip_longest

from tests.lives import library
from tests.lives.days import DAY, days_of, hours_of
from tests.lives.model.numbers import rounded


class Use:
    def __init__(self, life, point):
        self.life, self.point = life, point
        self.daily = defaultdict(Counter)  # By day and register, in kWh or kvarh.
        self.hourly = {}  # By day, each hour's kWh with the gaps filled.
        for day, hours in point.hours.items():
            self._take_hours(day, hours)
        for meter in point.meters:
            for before, after in pairwise(visit for visit in meter.visits if not visit.is_estimate):
                for register in sorted(after.states, key=lambda name: name == "capacity_kwh"):
                    self._take_span(meter, register, before, after)

    def total(self, register, days):
        return sum(self.daily[day][register] for day in days)

    def zones(self, day):
        """The zone of each hour. An empty point keeps its last group."""
        day_of_terms = min(day, max(each.end for each in self.point.contracts if each.start <= day))
        return library.hourly_zones(self.life.tariff, self.point.terms_on(day_of_terms)["group"], day)

    def _take_hours(self, day, hours):
        self.hourly[day] = [hour and Fraction(max(hour[0] - hour[1], 0), 1000) for hour in hours]
        counts = Counter()
        for zone, hour in zip(self.zones(day), hours, strict=True):
            taken, given = hour or (0, 0)
            counts[zone] += max(taken - given, 0)
            counts[f"export:{zone}"] += max(given - taken, 0)
            counts[f"netted:{zone}"] += min(taken, given)
        self.daily[day].update({register: Fraction(wh, 1000) for register, wh in counts.items()})

    def _take_span(self, meter, register, before, after):
        """The days between two real readings."""
        days = days_of(before.day + DAY, after.day)

        def shown(visit):
            return (visit.states[register] - before.states[register]) * meter.multiplier

        total = rounded(Fraction(shown(after) * 100, 100 + after.error_percent))
        if register.startswith(("inductive", "capacitive")) or not any(day in self.hourly for day in days):
            estimates = [(each.day, shown(each)) for each in meter.visits if each.is_estimate and each.day in days]
            self._share_by_days(register, days, total, *[each for each in estimates if each[1] <= total])
        elif register == "capacity_kwh":
            self._share_capacity_hours(days, total)
        elif not register.startswith("export"):
            self._fill_gaps(register, days, total)

    def _share_by_days(self, register, days, total, estimate=None):
        states = [rounded(total * n / len(days)) for n in range(len(days) + 1)]
        if estimate:
            at, value = days.index(estimate[0]) + 1, estimate[1]
            states = [
                rounded(Fraction(value * n, at)) if n <= at else max(state, value) for n, state in enumerate(states)
            ]
        for day, (opening, closing) in zip(days, pairwise(states), strict=True):
            self.daily[day][register] = closing - opening

    def _fill_gaps(self, zone, days, total):
        gaps = [
            (day, index)
            for day in days
            for index, its_zone in enumerate(self.zones(day))
            if its_zone == zone and (day not in self.hourly or self.hourly[day][index] is None)
        ]
        rest = max(total - self.total(zone, days), 0)
        known = {day: self.daily[day][zone] for day in days}
        for day, kwh in self._by_day(days, Counter(day for day, _ in gaps), Fraction(rest), known).items():
            self.daily[day][zone] += kwh
            own = [index for its_day, index in gaps if its_day == day]
            for index in own if day in self.hourly else ():
                self.hourly[day][index] = kwh / len(own)

    def _by_day(self, days, missing_hours, rest, known):
        """Days with no hour at all share alike, and the state between two of them is a whole kWh."""
        blank = [day for day in missing_hours if day not in self.hourly]
        hours_of_a_blank = Fraction(sum(missing_hours[day] for day in blank), len(blank) or 1)
        taken, state, exact, shares = 0, 0, 0, {}
        for day in days if missing_hours else ():
            state += known[day]
            exact += rest * (hours_of_a_blank if day in blank else missing_hours[day]) / missing_hours.total()
            run = list(takewhile(lambda later: later not in self.hourly, days[days.index(day) :]))
            left_in_run = rest * hours_of_a_blank * sum(later in blank for later in run[1:]) / missing_hours.total()
            until = exact
            if left_in_run and exact > taken:
                until = min(max(rounded(state + exact) - state, taken), exact + left_in_run)
            if day in missing_hours:
                shares[day] = until - taken
                taken = until
        return shares

    def _share_capacity_hours(self, days, total):
        """What the register counted beyond the known hours is shared evenly over the missing ones."""
        known, gaps = Counter(), []
        for day in days:
            for start, hour in zip_longest(hours_of(day), self.point.hours.get(day, ())):
                if library.is_capacity_hour(start) and hour:
                    known[day] += Fraction(hour[0], 1000)
                elif library.is_capacity_hour(start):
                    gaps.append(day)
        rest = max(total - known.total(), Fraction())
        for day, kwh in self._by_day(days, Counter(gaps), rest, known).items():
            self.daily[day]["capacity_kwh"] += kwh

    def capacity_hours(self, day):
        """The kWh of each hour of the capacity fee, and those of the day's other hours."""
        hours = list(zip(map(library.is_capacity_hour, hours_of(day)), self.hourly[day], strict=True))
        return [kwh for inside, kwh in hours if inside], [kwh for inside, kwh in hours if not inside]
