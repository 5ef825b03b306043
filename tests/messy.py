"""Short ways to tell a messy history, and to read what it cost."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from billing.accounts.models import Customer
from billing.invoices.corrections import correcting
from billing.invoices.models import Invoice
from billing.metering.price_file import import_prices
from common.period import Period
from decisions.models import Utility
from tests.support import (
    add_contract,
    add_meter_file,
    add_states,
    bill,
    hourly_file,
    lines_of,
)

LATER = date(2027, 1, 5)
D = date.fromisoformat


def billed(to):
    invoices, held = bill(to, LATER)
    assert held == {}
    return invoices


def standing(**which):
    return [each.standing for each in Invoice.objects.filter(corrects=None, **which).order_by("last_date", "pk")]


def charged(charge, **which):
    return sum((Decimal(line[2]) for each in standing(**which) for line in lines_of(each, charge)), Decimal())


def kwh():
    return [sum(int(v) for section in each.sections.all() for v in section.kwh.values()) for each in standing()]


def correct():
    for customer in Customer.objects.all():
        correcting.correct_amounts(customer, "Fakty", LATER)


def hours(first, last, without=(), point="P1", **series):
    rows = hourly_file(Period(D(first), D(last)), **series).decode().splitlines()
    add_meter_file("\n".join(row for row in rows if not row.startswith(tuple(without))), point)


def plant(start="2026-03-01", **terms):
    return add_contract("demo", "C21", start, **{"power_kw": 60, **terms})


def read(states, point="P1", **others):
    """Active energy, half of it in the capacity fee's hours, and other registers as shares of it."""
    add_states(states, point=point)
    for register, share in {"capacity_kwh": "0.5", **others}.items():
        name = register if register == "capacity_kwh" else f"{register}:all_day"
        add_states({day: value * Decimal(share) for day, value in states.items()}, name, point)


def market(**by_month):
    rows = "".join(f"2026-{month[1:]},{price}\n" for month, price in by_month.items())
    import_prices("prices.csv", f"month,price\n{rows}".encode(), Utility.named("demo"), "rcem")


def home(group="G11", start="2026-03-01", **terms):
    return add_contract("demo", group, start, **{"billing_months": 1, **terms})


def paid(code):
    return Invoice.objects.filter(customer__code=code).aggregate(s=Sum("to_pay"))["s"]
