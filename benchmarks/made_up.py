"""Customers of the sample utility, stored in bulk with their history."""

from datetime import date
from decimal import Decimal

import numpy as np
from django.db import connection
from django.utils import timezone

from billing.accounts.models import Contract, ContractTerms, Customer, DeliveryPoint
from billing.metering import day_store, days
from billing.metering.models import Reading
from common.period import DAY, Period, month_end
from decisions.history import chain
from decisions.history.records import save_many
from decisions.models import Utility
from tariffs.editing import files

YEAR = Period(date(2026, 1, 1), date(2026, 12, 31))


def utility() -> Utility:
    """Return the demo utility, marked as a real one so that its invoices carry no watermark."""
    files.load_library(timezone.now())
    demo = Utility.named("demo")
    demo.is_sample = False
    demo.save()
    return demo


def contracts(owner: Utility, count: int, groups: list[str], **terms: object) -> list[Contract]:
    first = owner.customers.count()
    numbers = range(first, first + count)
    customers = [
        Customer(utility=owner, code=f"K{n}", name=f"Odbiorca Próbny {n}", address=f"ul. Żółta {n}") for n in numbers
    ]
    points = [DeliveryPoint(utility=owner, code=f"P{n}", address=f"ul. Żółta {n}") for n in numbers]
    save_many(customers)
    save_many(points)
    made = [
        Contract(customer=customer, point=point, start_date=YEAR.first, services="both")
        for customer, point in zip(customers, points, strict=True)
    ]
    save_many(made)
    common = {"valid_from": YEAR.first, "billing_months": 1, **terms}
    save_many(
        [
            ContractTerms(contract=each, group=groups[n % len(groups)], annual_kwh=1000 + n % 2500, **common)
            for n, each in enumerate(made)
        ]
    )
    return made


def households(owner: Utility, count: int) -> None:
    """Add households with readings for January. Two in three have one zone."""
    groups = ["G11", "G11", "G12"]
    save_many(
        [
            Reading(point=each.point, date=day, register=zone, value=Decimal(5000 + step * (80 + n % 200)))
            for n, each in enumerate(contracts(owner, count, groups))
            for zone in (["all_day"] if groups[n % 3] == "G11" else ["day", "night"])
            for step, day in enumerate((YEAR.first - DAY, month_end(YEAR.first)))
        ]
    )
    settle()


def quarter_hours(made: list[Contract]) -> None:
    chance = np.random.default_rng(1)
    for contract in made:
        year = [(day, days.Day(15, {"kwh": chance.integers(0, 150, days.slots(day, 15)) * 1000})) for day in YEAR]
        day_store.store(
            [day_store.merge(contract.point, *each, None) for each in year], {contract.point.utility_id: None}
        )
    settle()


def settle() -> None:
    """Seal the chain, and vacuum the database as autovacuum soon would."""
    chain.seal()
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
