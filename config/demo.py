"""A small installation to look around in: the sample tariffs, made-up customers, and a login for each role."""

import json
import random
import secrets
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.db import transaction

from billing.accounts.contract_file import import_contracts
from billing.accounts.models import Contract, Customer, CustomerLogin
from billing.invoices import runs
from billing.invoices.periods import due_periods
from billing.metering.imports import MeterFile, import_readings
from decisions.audit.context import recorded_as
from decisions.core import warsaw
from decisions.core.period import DAY, month_end
from decisions.models import Decision, Membership, Role, User, Utility
from tariffs import files, versions
from tariffs.catalogue import Catalogue
from tariffs.models import Rate, Tariff

CONTRACTS = """\
customer;name;nip;email;address;point;utility;group;start;end;power_kw;phases;hours
D01;Piekarnia Wzorcowa sp. z o.o.;9990000103;customer@example.com;ul. Próbna 1, 34-441 Niedzica;DP01;niedzica;C22a;{recently};;55;;
D01;Piekarnia Wzorcowa sp. z o.o.;;;ul. Próbna 1, 34-441 Niedzica;DP02;niedzica;C11;{recently};;12;;
D02;Schronisko Przykładowe;9990000209;d02@example.com;ul. Próbna 2, 34-441 Niedzica;DP03;niedzica;C21;{recently};;48;;
D03;Reklamy Testowe s.c.;9990000416;d03@example.com;ul. Próbna 3, 34-441 Niedzica;DP04;niedzica;R;{recently};;0,4;;300
D04;Tokarnia Wzorcowa;9990000505;d04@example.com;ul. Próbna 4, 87-100 Toruń;DP05;spomasz;C22a;2006-05-15;2006-08-31;60;;
D05;Gospodarstwo Przykładowe;;d05@example.com;ul. Próbna 5, 80-557 Gdańsk;DP06;energa;G12;2001-01-01;2001-12-31;;3;
D06;Stocznia Testowa S.A.;9990000600;d06@example.com;ul. Próbna 6, 80-557 Gdańsk;DP07;energa;B23;2001-03-01;2001-04-30;500;;
D07;Gumownia Wzorcowa S.A.;9990000706;d07@example.com;ul. Próbna 7, 38-200 Jasło;DP08;carbon-black;B13;2002-03-01;2002-04-30;650;;
D08;Gospodarstwo Testowe;;d08@example.com;ul. Próbna 8, 22-400 Zamość;DP09;zke;G11;2006-01-01;2006-12-31;;1;
"""  # noqa: E501


def _logins_file() -> Path:
    return Path(settings.TARYFA_HOME) / "demo-logins.json"


def is_empty() -> bool:
    return not (Utility.objects.exists() or User.objects.exists())


def logins() -> list[list[str]]:
    """Role, address and password, as they were generated."""
    return json.loads(_logins_file().read_text()) if _logins_file().exists() else []


@transaction.atomic
def load(now: datetime) -> None:
    """Last month is read but not billed, so that a clerk has a run to start."""
    today = warsaw.date_of(now)
    with recorded_as(reason="demo"):
        files.load_library(now)
        utilities = list(Utility.objects.all())
        contracts = CONTRACTS.format(recently=month_end(today, -7) + DAY)
        import_contracts("demo-contracts.csv", contracts.encode(), utilities)
        import_readings(MeterFile("demo-readings.csv", _readings(today).encode()), utilities)
        users = _make_logins(utilities)
    clerk = users[Role.CLERK]
    with recorded_as(user_id=clerk.pk):
        _draft_next_tariff(today)
    for utility in utilities:
        run = runs.create_run(utility, month_end(today, -2), today, clerk)
        runs.bill_some(run, run.items.count())


def _readings(today: date) -> str:
    chance, catalogue = random.Random(1), Catalogue()  # noqa: S311
    rows = ["point,date,register,value"]
    for contract in Contract.objects.all():
        terms = contract.terms.get()
        offer = catalogue.offers(contract.customer.utility_id, terms.group, contract.period)[0]
        for zone in offer.zones if offer.group.metered else ():
            state = chance.randrange(1000, 9000)
            rows.append(f"{contract.point.code},{contract.start_date - DAY},{zone},{state}")
            for period in due_periods(contract, [], today - DAY, today):
                state += int(terms.power_kw or 3) * period.days * chance.randrange(150, 300) // 100
                rows.append(f"{contract.point.code},{period.last},{zone},{state}")
    return "\n".join(rows)


def _make_logins(utilities: list[Utility]) -> dict[str, User]:
    generated = [[str(role), f"{role}@example.com", secrets.token_hex(8)] for role in (*Role, "customer")]
    users = {role: User.objects.create_user(email, password) for role, email, password in generated}
    for role in Role:
        for utility in utilities:
            Membership.objects.create(user=users[role], utility=utility, **{f"is_{role}": True})
    CustomerLogin.objects.create(customer=Customer.objects.get(email=users["customer"].email), user=users["customer"])
    _logins_file().touch(mode=0o600)
    _logins_file().write_text(json.dumps(generated))
    return users


def _draft_next_tariff(today: date) -> None:
    """Something for the approver to approve, and for the auditor to find."""
    present = Tariff.objects.get(decision__utility__slug="niedzica")
    first_day = month_end(today) + DAY
    with recorded_as(reason="Nowy cennik"):
        decision = Decision.objects.create(
            utility=present.decision.utility,
            issuer=Decision.Issuer.BOARD,
            case_number=f"DEMO/{today.year}",
            decision_date=today,
            introduction_date=first_day,
            note="Uchwała i ceny zmyślone na potrzeby pokazu.",
        )
        draft = versions.draft_from(present, Tariff(decision=decision, name="Taryfa pokazowa", valid_from=first_day))
    with recorded_as(reason="Wyższa cena zakupu energii"):
        rate = Rate.objects.get(group__tariff=draft, group__code="C11", charge="energy")
        rate.value = Decimal("0.3480")
        rate.save()
