"""Short ways to set a scene, through the same services that the product uses."""

import io
import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.mail.backends.base import BaseEmailBackend
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import timezone
from lxml import etree
from pypdf import PdfReader

from billing.accounts.contract_file import import_contracts
from billing.accounts.models import Contract, CustomerLogin
from billing.invoices.issuing import one_offs
from billing.invoices.models import OneOff, RunItem
from billing.invoices.runs import bill_runs
from billing.metering.imports import MeterFile, import_readings
from common import warsaw
from common.messages import Message
from common.web.pages import admin_url
from decisions.models import Membership, User, Utility
from tariffs import storage
from tariffs.editing import versions
from tariffs.models import Rate, Tariff
from tariffs.rating.one_off.items import item_of

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
OUTSIDE = Path(os.environ.get("TARYFA_TEST_DATA") or ROOT.parent / "shared")
TODAY = date(2026, 3, 5)


def outside_file(name):
    """Real data whose licence keeps it out of the repository."""
    path = OUTSIDE / name
    if not path.exists():
        pytest.skip(f"{name} is not here; TARYFA_TEST_DATA names the folder that holds it")
    return path


def command(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=io.StringIO())
    return out.getvalue()


def add_contracts(text, name="contracts.csv"):
    return import_contracts(name, text if isinstance(text, bytes) else text.encode(), list(Utility.objects.all()))


def add_contract(utility="niedzica", group="C11", start="2009-01-01", **columns):
    row = {"customer": "K1", "name": "Warsztat", "address": "ul. Próbna 1", "point": "P1", **columns}
    row |= {"utility": utility, "group": group, "start": start}
    quoted = ['"' + str(value).replace('"', '""') + '"' for value in row.values()]
    add_contracts(f"{','.join(row)}\n{','.join(quoted)}")
    return Utility.named(utility).points.get(code=row["point"]).contracts.get(start_date=start)


def change_terms(contract, day, **changes):
    """From that day, its latest terms with these changes."""
    terms = contract.terms.latest("valid_from")
    for name, value in {"pk": None, "valid_from": date.fromisoformat(str(day)), **changes}.items():
        setattr(terms, name, value)
    terms.save(force_insert=True)


def add_meter_file(text, point=None):
    content = text if isinstance(text, bytes) else text.encode()
    return import_readings(MeterFile("meter.csv", content, point), list(Utility.objects.all()))


def add_states(states, register="all_day", point="P1"):
    rows = "".join(f"{point},{day},{register},{value}\n" for day, value in states.items())
    return add_meter_file("point,date,register,value\n" + rows)


def add_run_case():
    add_contracts((CASES / "run/contracts.csv").read_bytes())
    for name in ("readings", "intervals"):
        add_meter_file((CASES / f"run/{name}.csv").read_bytes())


def bill(to, today=TODAY):
    """Issues without Celery and without PDFs. Gives the new invoices, and the reasons for holds by point."""
    invoices, held = [], {}
    for utility in Utility.objects.filter(pk__in=Contract.objects.values("customer__utility")):
        run = bill_runs.create_run(utility, date.fromisoformat(to), today)
        bill_runs.bill_some(run, 1000)
        invoices += run.invoices.order_by("pk")
        for item in run.items.filter(status=RunItem.Status.HELD):
            held[item.contract.point.code] = " ".join(str(Message.from_json(each)) for each in item.reasons)
    return invoices, held


def add_one_off(contract, day, item, **facts):
    tariff = bundled(contract.customer.utility.slug)
    title = item_of(storage.read(tariff), item).title.to_json()
    one_off = OneOff(customer=contract.customer, contract=contract, date=date.fromisoformat(day), tariff=tariff)
    one_off.item, one_off.title, one_off.facts = item, title, facts
    one_offs.record(one_off)
    return one_off


def hourly_file(period, **columns):
    """Each column is a function of the hour's start."""
    starts = [warsaw.quarter_start(quarter) for quarter in warsaw.quarters(period)[::4]]
    rows = [",".join([start.isoformat(), *(str(value(start)) for value in columns.values())]) for start in starts]
    return "\n".join([",".join(["start", *columns]), *rows]).encode()


def lines_of(invoice, charge):
    lines = [line for section in invoice.sections.all() for line in section.lines.filter(charge=charge)]
    return [(f"{line.quantity:f}", f"{line.rate:f}", f"{line.amount:f}") for line in lines]


def bundled(slug):
    return Tariff.objects.filter(decision__utility__slug=slug).earliest("pk")


def new_version(slug, valid_from, previous=None, **prices):
    """A draft of the bundled tariff, with new energy prices by group."""
    previous = previous or bundled(slug)
    draft = Tariff(decision=previous.decision, name=previous.name, valid_from=date.fromisoformat(valid_from))
    versions.draft_from(previous, draft)
    for group, value in prices.items():
        for rate in Rate.objects.filter(group__tariff=draft, group__code=group, charge="energy"):
            rate.value = value
            rate.save()
    return draft


def approve(draft):
    return versions.approve(versions.submit(draft, vouched=True), None, timezone.now())


def staff(role, slug="niedzica", email=None):
    user = User.objects.create_user(email or f"{role}@{slug}.example.com", "correct horse")
    Membership.objects.create(user=user, utility=Utility.named(slug), **{f"is_{role}": True})
    return user


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def form_data(response, **changes):
    """What a browser would send from an admin form, inlines included."""
    forms = [response.context["adminform"].form]
    for inline in response.context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in (values | changes).items() if value or value == 0 and value is not False}


def submit(client, url, **values):
    response = client.post(url, form_data(client.get(url), **values))
    assert response.status_code == 302, response.context["errors"]


def take_step(client, record, action, **values):
    """Opens one of our own forms, sends it, and gives the page that follows."""
    url = admin_url(record, action)
    seen = client.get(url).context["form"]["seen"].value()
    return client.post(url, {"seen": seen, "reason": "Zgodna", **values}, follow=True)


def behind_the_triggers(statement):
    """As the database's owner could."""
    tables = [name for name in connection.introspection.table_names() if name in statement]
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for step in (*(f"ALTER TABLE {t} DISABLE TRIGGER USER" for t in tables), statement):
            cursor.execute(step)
        for table in tables:
            cursor.execute(f"ALTER TABLE {table} ENABLE TRIGGER USER")


class BrokenMail(BaseEmailBackend):
    def send_messages(self, messages):
        raise OSError("The server is away.")


def check_fa3_files(invoices, folder):
    """Their totals and lines are those of the exported invoices, and they fit the Ministry's schema."""
    files = [etree.parse((folder / each["pdf"]).with_suffix(".xml")) for each in invoices]
    for invoice, file in zip(invoices, files, strict=True):

        def total(start, rows="*", file=file):
            return sum(Decimal(each.text) for each in file.xpath(f"//{rows}/*[starts-with(local-name(), '{start}')]"))

        assert [total(start) for start in ("P_13", "P_14", "P_15")] == [
            Decimal(invoice[k]) for k in ("net", "vat", "gross")
        ]
        lines = total("P_11") - 2 * total("P_11", "*[*[local-name() = 'StanPrzed']]")
        assert lines == Decimal(invoice[invoice["prices"]])
    source = outside_file("ksef")

    class Offline(etree.Resolver):
        def resolve(self, url, _id, context):
            return self.resolve_filename(str(next(source.rglob(url.rpartition("/")[2]))), context)

    (parser := etree.XMLParser()).resolvers.add(Offline())
    schema = etree.XMLSchema(etree.fromstring((source / "schemat_FA(3)_v1-0E.xsd").read_bytes(), parser))
    for file in files:
        schema.assertValid(file)


def signed_in(customer, email=None):
    user, _ = User.objects.get_or_create(email=email or f"login-{customer.pk}@example.com")
    CustomerLogin.objects.get_or_create(customer=customer, user=user)
    (client := Client()).force_login(user)
    return client
