"""Loads the demo into an empty installation."""

import json
import secrets
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.db import transaction

from billing.accounts.contract_file import import_contracts
from billing.accounts.models import Customer, CustomerLogin
from billing.desk import answers
from billing.desk.models import Request
from billing.invoices.corrections import correcting
from billing.invoices.models import BilledDays, Invoice
from billing.invoices.runs import bill_runs
from billing.ledger import entries
from billing.ledger.models import Entry
from billing.metering.imports import MeterFile, import_readings
from billing.metering.price_file import import_prices
from common import warsaw
from common.period import DAY, Period, month_end
from config.demo import made_up
from decisions.history.context import recorded_as
from decisions.models import Decision, Membership, NationalKeeper, Role, User, Utility
from decisions.models.decisions import SOONEST_INTRODUCTION
from tariffs.editing import files, versions
from tariffs.models import Rate, Tariff


def _logins_file() -> Path:
    return Path(settings.TARYFA_HOME) / "demo-logins.json"


def is_empty() -> bool:
    return not (Utility.objects.exists() or User.objects.exists())


def logins() -> list[list[str]]:
    """Return the role, address and password of each generated login."""
    return json.loads(_logins_file().read_text()) if _logins_file().exists() else []


@transaction.atomic
def load(now: datetime) -> None:
    """Load the demo, and bill all but the last month that has readings, so that a clerk has a run to start."""
    today = warsaw.date_of(now)
    read = Period(made_up.YEAR.first, min(month_end(today, -1), made_up.YEAR.last))
    with recorded_as(reason="demo"):
        files.load_library(now)
        utilities = list(Utility.objects.all())
        demo = Utility.named("demo")
        import_contracts("umowy.csv", made_up.as_file(made_up.contracts()), utilities)
        import_readings(MeterFile("odczyty.csv", made_up.as_file(made_up.readings(read))), utilities)
        import_readings(MeterFile("profile.csv", made_up.as_file(made_up.intervals(read))), utilities)
        import_prices("rce.csv", made_up.as_file(made_up.hourly_prices(read)), demo, "rce")
        import_prices("rcem.csv", made_up.as_file(made_up.monthly_prices(read)), demo, "rcem")
        _enter_disclosures(demo)
        users = _make_logins(utilities)
    clerk = users[Role.CLERK]
    for utility in sorted(utilities, key=lambda each: each == demo):
        run = bill_runs.create_run(utility, month_end(read.last, -1), today, clerk)
        bill_runs.bill_some(run, run.items.count())
    with recorded_as(user_id=clerk.pk):
        _submit_next_tariff(demo, today)
        _pay_and_correct(demo, today)
    with recorded_as(user_id=users["customer"].pk):
        _complain(today)


def _enter_disclosures(utility: Utility) -> None:
    for record in made_up.disclosures(utility):
        record.save()


def _make_logins(utilities: list[Utility]) -> dict[str, User]:
    generated = [[str(role), f"{role}@example.com", secrets.token_hex(8)] for role in (*Role, "customer")]
    users = {role: User.objects.create_user(email, password) for role, email, password in generated}
    for role in Role:
        for utility in utilities:
            Membership.objects.create(user=users[role], utility=utility, **{f"is_{role}": True})
    for role in (Role.APPROVER, Role.ADMINISTRATOR):
        NationalKeeper.objects.create(user=users[role])
    for customer in Customer.objects.filter(code__in=made_up.CUSTOMERS_OF_THE_LOGIN):
        CustomerLogin.objects.create(customer=customer, user=users["customer"])
    _logins_file().touch(mode=0o600)
    _logins_file().write_text(json.dumps(generated))
    return users


def _pay_and_correct(utility: Utility, today: date) -> None:
    """Enter most customers' payments, and change two readings.

    The first reading's invoice is corrected; the second's correction is left for the clerk.
    """
    for customer in utility.customers.all()[2:]:
        balance = entries.balance_of(customer)
        if balance > 0:
            with recorded_as(reason="Wpłata w kasie"):
                entries.add(customer, Entry.Kind.PAYMENT, today, -balance)
    for code, is_corrected in (("DP27", True), ("DP28", False)):
        if billed := BilledDays.objects.filter(point__code=code).order_by("last_date").last():
            with recorded_as(reason="Błąd odczytu"):
                reading = billed.point.readings.get(date=billed.last_date)
                reading.value -= 100
                reading.save()
                if is_corrected:
                    correcting.correct_amounts(billed.contract.customer, "Błąd odczytu", today)


def _complain(today: date) -> None:
    if invoice := Invoice.objects.filter(customer__code=made_up.CUSTOMERS_OF_THE_LOGIN[-1]).first():
        about = {"customer": invoice.customer, "invoice": invoice, "text": "Zużycie wydaje się za wysokie."}
        answers.receive(Request(kind=Request.Kind.COMPLAINT, received_date=today, **about))


def _submit_next_tariff(utility: Utility, today: date) -> None:
    """Submit a new tariff, so that the approver has something to approve and the auditor something to find."""
    present = Tariff.objects.get(decision__utility=utility, groups__code="C11")
    first_day = month_end(today + SOONEST_INTRODUCTION - DAY) + DAY
    with recorded_as(reason="Nowy cennik"):
        decision = Decision.objects.create(
            utility=utility,
            case_number=f"DEMO.4211.2.{today.year}",
            kind=Decision.Kind.AMENDS,
            earlier=present.decision,
            decision_date=today,
            publication_date=today,
            introduction_date=first_day,
        )
        draft = versions.draft_from(
            present,
            Tariff(decision=decision, name="Nowa taryfa dla firm", valid_from=first_day),
            versions.Rise(Decimal(6), ["network_variable", "network_fixed"]),
        )
    with recorded_as(reason="Wyższa cena zakupu energii"):
        rate = Rate.objects.get(group__tariff=draft, group__code="C11", charge="energy")
        rate.value = Decimal("0.6800")
        rate.save()
    with recorded_as(reason="Zgodna z decyzją"):
        versions.submit(draft)
