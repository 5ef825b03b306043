"""A life as the office learns of it: late, wrong and out of order, with bill runs and corrections in between."""

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise

from billing.invoices.corrections import correcting
from billing.invoices.models import Invoice
from common.messages import Refusal
from tests.lives import clerk
from tests.lives.days import DAY, days_of, month_end, month_of
from tests.support import bill


@dataclass
class Step:
    day: date
    kind: str
    take: Callable
    about: object = ""

    def __str__(self):
        return f"{self.day} {self.kind} {self.about}"


class Story:
    """After its last step, the stored facts are the life's true ones."""

    def __init__(self, life, seed):
        self.life, self.dice, self.steps = life, random.Random(f"story {seed}"), []
        for point in life.points:
            self._contracts(point)
            self._meters(point)
            self._hours(point)
        for day in sorted(life.joint)[1:]:
            change = partial(clerk.change_terms, life, life.contracts[0], day, life.joint[day])
            self._add(self._arrival(day), "joint flags", change, day)
        self._prices()
        self._office_work()
        self.steps.sort(key=lambda step: step.day)

    def _add(self, day, kind, take, *about):
        self.steps.append(Step(day, kind, take, " ".join(map(str, about))))
        return day

    def _sometimes(self, chance):
        return self.dice.random() < chance

    def _later(self, day):
        return day + self.dice.randint(10, 70) * DAY

    def _arrival(self, day):
        return self._later(day) if self._sometimes(0.3) else day

    def _contracts(self, point):
        life, known = self.life, self.life.first
        for contract in point.contracts:
            about = (point.code, contract.start)
            if contract.start > life.first:
                known = max(known, self._arrival(contract.start))
            self._add(known, "contract", partial(clerk.add_contract, life, contract), *about)
            for day, cells in contract.terms.items():
                self._terms(contract, day, cells, max(known, self._arrival(day)))
            known = max(known, self._arrival(contract.end))
            self._add(known, "end", partial(clerk.end_contract, life, contract, known), *about)

    def _terms(self, contract, day, cells, known):
        change, about = partial(clerk.change_terms, self.life, contract, day), (contract.point, day)
        wrong = {name: cells[name] + 5 for name in ("power_kw", "installation_kw") if name in cells}
        if wrong and self._sometimes(0.25):
            self._add(known, "wrong terms", partial(change, cells | wrong), *about)
            self._add(self._later(known), "terms", partial(change, cells), *about)
        elif day > contract.start:
            self._add(known, "terms", partial(change, cells), *about)

    def _meters(self, point):
        known, installed = self.life.first, []
        for meter in point.meters:
            if installed:
                known = max(known, self._arrival(meter.visits[0].day))
            installed.append(self._add(known, "meter", partial(clerk.install, point, meter), meter.number))
            if self._sometimes(0.1):
                self._add(known, "wrong multiplier", partial(clerk.set_multiplier, meter, 2), meter.number)
                mend = partial(clerk.set_multiplier, meter, meter.multiplier)
                self._add(self._later(known), "multiplier", mend, meter.number)
        for meter, since, removed in zip(point.meters, installed, [*installed[1:], None], strict=True):
            for before, visit in pairwise(meter.visits):
                is_exchange = removed and visit is meter.visits[-1]
                known = removed if is_exchange else self._visit(point, meter, before, visit, since)
                if visit.error_percent:
                    note = partial(clerk.note_error, point, visit)
                    self._add(self._arrival(known), "meter error", note, point.code, visit.day)

    def _visit(self, point, meter, before, visit, installed):
        """Gives the day on which the true reading is in."""

        def add(day, kind, visit):
            return self._add(day, kind, partial(clerk.add_visits, point, meter, [visit]), point.code, visit)

        def between(share):
            return {name: old + int((visit.states[name] - old) * share) for name, old in before.states.items()}

        known = max(visit.day, installed)
        if visit.is_estimate:
            return add(self._arrival(known), "estimate", visit)
        free_days = days_of(before.day + DAY, visit.day - DAY)
        if free_days and self._sometimes(0.1):
            day = self.dice.choice(free_days)
            add(max(day, installed), "stray reading", replace(visit, day=day, states=between(0.5)))
            self._add(self._later(known), "deletion", partial(clerk.delete_visit, point, day), point.code, day)
        wrong = between(self.dice.choice([0.5, 0.9, 1.1, 2.5]))
        if self._sometimes(0.15):
            add(known, "passing estimate", replace(visit, states=wrong, peak=None, is_estimate=True))
            return add(self._later(known), "reading", visit)
        if self._sometimes(0.2):
            add(known, "wrong reading", replace(visit, states=wrong, peak=visit.peak and visit.peak * 2))
            return add(self._later(known), "reading", visit)
        return add(self._arrival(known), "reading", visit)

    def _hours(self, point):
        for month, days in groupby(point.hours, month_of):
            hours, known = {day: point.hours[day] for day in days}, self._arrival(month_end(month))
            if self._sometimes(0.3):
                day = self.dice.choice(list(hours))
                true, factor = {day: hours[day]}, self.dice.choice([0, 3])
                hours[day] = [hour and (hour[0] * factor, hour[1]) for hour in hours[day]]
                self._add(self._later(known), "mended hours", partial(clerk.add_hours, point, true), point.code, day)
            self._add(known, "hours", partial(clerk.add_hours, point, hours), point.code, month)

    def _prices(self):
        life = self.life
        for version in life.versions:
            known = self._arrival(version.day)
            if self._sometimes(0.3):
                wrong = replace(version, factor=version.factor * 2)
                self._add(known, "wrong version", partial(clerk.add_version, life, wrong), wrong)
                known, version = self._later(known), replace(version, factor=Decimal("0.5"))
            kind = "backdated version" if known > version.day else "version"
            self._add(known, kind, partial(clerk.add_version, life, version), version)
        for month, price in life.monthly_prices.items():
            known = month_end(month)
            if self._sometimes(0.3):
                self._add(known, "wrong price", partial(clerk.add_monthly_prices, life, {month: price + 150}), month)
                known = self._later(known)
            self._add(self._arrival(known), "price", partial(clerk.add_monthly_prices, life, {month: price}), month)
        for month, days in groupby(life.hourly_prices, month_of):
            add = partial(clerk.add_hourly_prices, life, {day: life.hourly_prices[day] for day in days})
            self._add(self._arrival(month_end(month)), "hourly prices", add, month)

    def _office_work(self):
        day, last = self.life.first, max(step.day for step in self.steps)
        while (day := day + self.dice.randint(8, 28) * DAY) < last:
            self._add(day, "bill run", partial(bill, str(day), day))
            soon = day + self.dice.randint(0, 15) * DAY
            if self._sometimes(0.4):
                self._add(soon, "correction", partial(_correct, soon))
            if self._sometimes(0.15):
                self._add(soon, "correction to zero", partial(_correct_to_zero, self.dice.random(), soon))
            if self._sometimes(0.1):
                self._add(soon, "buyer's details", partial(_correct_buyer, self.dice.random(), soon))


def _correct(today):
    with suppress(Refusal):  # While a fact is wrong, an invoice may be impossible to price.
        clerk.correct_all(today)


def _some_invoice(share):
    invoices = Invoice.objects.filter(kind=Invoice.Kind.SETTLEMENT).order_by("pk")
    standing = list(invoices.exclude(corrections__correction=Invoice.Correction.ZERO))
    return standing[int(share * len(standing))] if standing else None


def _correct_to_zero(share, today):
    if invoice := _some_invoice(share):
        correcting.correct_to_zero(invoice, "Pomyłka", today)


def _correct_buyer(share, today):
    if invoice := _some_invoice(share):
        invoice.customer.address = f"ul. Nowa {share}"
        invoice.customer.save()
        correcting.correct_buyer(invoice, "Nowy adres", today)
