"""What each register of a point counted on each day, from its readings and hours."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import pairwise, takewhile

from tests.lives import library
from tests.lives.days import DAY, days_of, hours_of
from tests.lives.model import exchanges
from tests.lives.model.numbers import rounded


def _true_use(meter, register, before, after, error_percent):
    shown = (after.states[register] - before.states[register]) * meter.multiplier
    return rounded(Fraction(shown * 100, 100 + error_percent))


class Use:
    def __init__(self, life, point):
        self.life, self.point = life, point
        self.daily = defaultdict(Counter)  # By day and register, in kWh or kvarh.
        self.hourly = {}  # By day, each hour's kWh with the gaps filled.
        for day, hours in point.hours.items():
            self._take_hours(day, hours)
        spans = [self._spans(meter) for meter in point.meters]
        for register in {register for of_meter in spans for register in of_meter}:
            alike = [(old, new) for old, new in pairwise(spans) if register in old and register in new]
            pairs = [(old[register][-1], new[register][0]) for old, new in alike]
            if ":" not in register:
                exchanges.settle(point, [pair for pair in pairs if self._keeps_zones(register, pair[0].days[-1])])
        for meter, of_meter in zip(point.meters, spans, strict=True):
            for register in sorted(of_meter, key=lambda name: name == "capacity_kwh"):
                for span in of_meter[register]:
                    self._take_span(meter, register, span)
            self._add_zones_up(meter)

    def total(self, register, days):
        return sum(self.daily[day][register] for day in days)

    def _group(self, day):
        """An empty point keeps its last."""
        day_of_terms = min(day, max(each.end for each in self.point.contracts if each.start <= day))
        return self.point.terms_on(day_of_terms)["group"]

    def _all_zones(self, day):
        return library.zones_of(self.life.tariff, self._group(day))

    def zones(self, day):
        """The zone of each hour."""
        return library.hourly_zones(self.life.tariff, self._group(day), day)

    def _take_hours(self, day, hours):
        self.hourly[day] = [hour and Fraction(max(hour[0] - hour[1], 0), 1000) for hour in hours]
        counts = Counter()
        for zone, hour in zip(self.zones(day), hours, strict=True):
            taken, given = hour or (0, 0)
            counts[zone] += max(taken - given, 0)
            counts[f"export:{zone}"] += max(given - taken, 0)
            counts[f"netted:{zone}"] += min(taken, given)
        self.daily[day].update({register: Fraction(wh, 1000) for register, wh in counts.items()})

    def _keeps_zones(self, register, day):
        return register == "capacity_kwh" or set(self._all_zones(day)) == set(self._all_zones(day + DAY))

    def _spans(self, meter):
        spans = defaultdict(list)
        for before, after in pairwise(visit for visit in meter.visits if not visit.is_estimate):
            days = days_of(before.day + DAY, after.day)
            for register in after.states:
                total = _true_use(meter, register, before, after, after.error_percent)
                hours = {day: self._hours_counted(register, day) for day in days}
                spans[register].append(exchanges.Span(days, total, meter.multiplier, hours))
        return spans

    def _hours_counted(self, register, day):
        hours = self.hourly.get(day, [None] * len(hours_of(day)))
        if register == "capacity_kwh":
            return [kwh for start, kwh in zip(hours_of(day), hours, strict=True) if library.is_capacity_hour(start)]
        return [kwh for zone, kwh in zip(self.zones(day), hours, strict=True) if zone == register]

    def _take_span(self, meter, register, span):
        meets_hours = span.gained or span.given_up or any(day in self.hourly for day in span.days)
        if register.startswith(("inductive", "capacitive")) or not meets_hours:
            days = self._days_of_export(span.days) if register.startswith("export") else span.days
            opening = next(each for each in meter.visits if each.day == span.days[0] - DAY)
            estimates = [
                (each.day, _true_use(meter, register, opening, each, self.point.error_on(each.day)))
                for each in meter.visits
                if each.is_estimate and each.day in days
            ]
            self._share_by_days(register, days, span.total, *[each for each in estimates if each[1] <= span.total])
        elif not register.startswith("export"):
            self._fill_gaps(register, span)

    def _days_of_export(self, days):
        """Nothing was exported before the point had its first prosumer."""
        began = next((day for day in self.life.days if self.point.terms_on(day).get("settlement")), None)
        return days[days.index(began) :] if began in days else days

    def _add_zones_up(self, meter):
        """For the days on which a meter with zones serves a group without them."""
        zones = [name for name in meter.visits[0].states if ":" not in name and name != "capacity_kwh"]
        for day in days_of(meter.visits[0].day + DAY, meter.visits[-1].day) if "all_day" not in zones else ():
            for kind in ("", "export:") if self._all_zones(day) == ("all_day",) else ():
                self.daily[day][f"{kind}all_day"] = sum(self.daily[day].pop(kind + zone, 0) for zone in zones)

    def _share_by_days(self, register, days, total, estimate=None):
        states = [rounded(total * n / len(days)) for n in range(len(days) + 1)]
        if estimate:
            at, value = days.index(estimate[0]) + 1, estimate[1]
            states = [
                rounded(Fraction(value * n, at)) if n <= at else max(state, value) for n, state in enumerate(states)
            ]
        for day, (opening, closing) in zip(days, pairwise(states), strict=True):
            self.daily[day][register] = closing - opening

    def _fill_gaps(self, register, span):
        """What the register counted beyond the known hours is shared evenly over the missing ones."""
        missing = Counter(day for day, hours in span.hours.items() for kwh in hours if kwh is None)
        known = {day: sum(kwh for kwh in hours if kwh) for day, hours in span.hours.items()}
        last = span.days[-1]
        rest = Fraction(max(span.rest + span.gained - span.given_up, 0))
        after_exchange = min(max(span.gained - known[last], 0), rest) if last in missing else 0
        known[span.days[0]] += span.given_up
        for day, kwh in self._by_day(span.days, missing, rest - after_exchange, known).items():
            kwh += after_exchange if day == last else 0
            self.daily[day][register] += kwh
            for index, zone in enumerate(self.zones(day)) if day in self.hourly else ():
                if zone == register and self.hourly[day][index] is None:
                    self.hourly[day][index] = kwh / missing[day]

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

    def capacity_hours(self, day):
        """The kWh of each hour of the capacity fee, and those of the day's other hours."""
        hours = list(zip(map(library.is_capacity_hour, hours_of(day)), self.hourly[day], strict=True))
        return [kwh for inside, kwh in hours if inside], [kwh for inside, kwh in hours if not inside]
