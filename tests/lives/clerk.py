"""Enters facts through the product's imports and services."""

from contextlib import contextmanager
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Customer, DeliveryPoint
from billing.invoices.corrections import correcting
from billing.invoices.models import BilledDays
from billing.metering import meters
from billing.metering.models import Meter, Reading
from billing.metering.price_file import import_prices
from decisions.models import Utility
from tariffs.editing import versions
from tariffs.models import Rate, Tariff
from tests.lives import library
from tests.lives.days import hours_of
from tests.support import add_contracts, add_meter_file, approve


@contextmanager
def rolled_back():
    """Tariffs and market prices are the whole utility's, so twins take turns in the database."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _table(rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    cells = [["" if row.get(column) is None else str(row[column]) for column in columns] for row in rows]
    return "\n".join(map(",".join, [columns, *cells]))


def _slug(life):
    return library.file_of(life.tariff)["utility"]["slug"]


def _add_row(life, contract, cells):
    row = {"customer": contract.customer, "name": contract.customer, "address": "ul. Próbna 1", "point": contract.point}
    add_contracts(_table([row | {"utility": _slug(life), "group": None, "start": contract.start} | cells]))


def add_contract(life, contract, **changes):
    """Its first terms, and no end unless `changes` has one."""
    cells = {"by_readings": contract.by_readings, "forecast_months": contract.forecast_months}
    flags = life.joint.get(life.first, {}) if contract.customer == "K1" else {}
    _add_row(life, contract, cells | flags | contract.terms[contract.start] | changes)


def end_contract(life, contract, today):
    """Invoices for later days are corrected to zero first."""
    later = BilledDays.objects.filter(point__code=contract.point, contract__start_date=contract.start)
    while billed := later.filter(last_date__gt=contract.end).first():
        correcting.correct_to_zero(billed.section.invoice, "Wyprowadzka", today)
    _add_row(life, contract, {"terms_from": contract.start, "end": contract.end})


def change_terms(life, contract, day, cells):
    _add_row(life, contract, {"terms_from": day} | cells)


def add_visits(point, meter, visits):
    rows = [
        {"point": point.code, "date": visit.day, "register": register, "value": value, "meter": meter.number}
        | {"kind": "estimated" if visit.is_estimate else "physical"}
        for visit in visits
        for register, value in (visit.states | {"max_kw": visit.peak}).items()
        if value is not None
    ]
    if rows:
        add_meter_file(_table(rows))


def _readings(point, day):
    return Reading.objects.filter(point__code=point.code, date=day, is_initial=False)


def delete_visit(point, day):
    for reading in _readings(point, day):
        reading.delete()


def note_error(point, visit):
    """On one register only, which need not be of active energy."""
    registers = sorted(visit.states)
    reading = _readings(point, visit.day).get(register=registers[visit.day.day % len(registers)])
    reading.error_percent = visit.error_percent
    reading.save()


def install(point, meter):
    """The point's first meter, or an exchange with the states of both."""
    new = Meter(point=DeliveryPoint.objects.get(code=point.code), number=meter.number, multiplier=meter.multiplier)
    if meter is point.meters[0]:
        new.save()
        add_visits(point, meter, meter.visits[:1])
        return
    last, first = point.meters[point.meters.index(meter) - 1].visits[-1], meter.visits[0]
    old = last.states | {"max_kw": last.peak}
    new.installed_date = first.day
    meters.exchange(new, [(name, old.get(name), first.states.get(name)) for name in old | first.states], "physical")


def set_multiplier(meter, multiplier):
    stored = Meter.objects.get(number=meter.number)
    stored.multiplier = multiplier
    stored.save()


def add_hours(point, hours):
    """As the meter recorded them, with its error."""
    rows = []
    for day in sorted(hours):
        to_kwh = Decimal(100 + point.error_on(day)) / 100_000
        recorded = (pair for pair in zip(hours_of(day), hours[day], strict=True) if pair[1])
        rows += [f"{start.isoformat()},{taken * to_kwh:f},{given * to_kwh:f}" for start, (taken, given) in recorded]
    add_meter_file("\n".join(["start,kwh,export_kwh", *rows]), point.code)


def _add_prices(life, series, rows):
    if rows:
        import_prices("prices.csv", _table(rows).encode(), Utility.named(_slug(life)), series)


def add_monthly_prices(life, prices):
    _add_prices(life, "rcem", [{"month": f"{month:%Y-%m}", "price": price} for month, price in prices.items()])


def add_hourly_prices(life, prices):
    hours = [pair for day in prices for pair in zip(hours_of(day), prices[day], strict=True)]
    _add_prices(life, "rce", [{"start": start.isoformat(), "price": price} for start, price in hours])


def add_version(life, version):
    """It follows the latest version, or supersedes one from the same day."""
    name = library.file_of(life.tariff)["tariff"]["name"]
    previous = Tariff.objects.filter(name=name, status=Tariff.Status.APPROVED).latest("valid_from")
    draft = versions.draft_from(previous, Tariff(decision=previous.decision, name=name, valid_from=version.day))
    for rate in Rate.objects.filter(group__tariff=draft, charge__in=version.charges):
        rate.value *= version.factor
        rate.save()
    approve(draft)


def correct_all(today):
    customers = Customer.objects.order_by("pk")
    return [issued for each in customers for issued in correcting.correct_amounts(each, "Poprawione dane", today)]


def enter_at_once(life):
    for point in life.points:
        for contract in point.contracts:
            add_contract(life, contract, end=contract.end)
            for day in sorted(contract.terms)[1:]:
                change_terms(life, contract, day, contract.terms[day])
        for meter in point.meters:
            install(point, meter)
            add_visits(point, meter, meter.visits[1:])
            for visit in (each for each in meter.visits if each.error_percent):
                note_error(point, visit)
        if point.hours:
            add_hours(point, point.hours)
    for day in sorted(life.joint)[1:]:
        change_terms(life, life.contracts[0], day, life.joint[day])
    for version in sorted(life.versions, key=lambda each: each.day):
        add_version(life, version)
    add_monthly_prices(life, life.monthly_prices)
    add_hourly_prices(life, life.hourly_prices)
