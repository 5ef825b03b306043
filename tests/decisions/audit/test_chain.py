"""Tampering by SQL, and what `verify` says of it."""

import re
from decimal import Decimal

import pytest
from django.core.management.base import CommandError
from django.db import IntegrityError, connection, transaction

from billing.accounts.models import Customer
from billing.invoices.documents import document, pdfs
from billing.invoices.models import Invoice
from common.web.pages import admin_url
from decisions import tasks
from decisions.audit.erasure import erase
from decisions.history import chain
from decisions.models import Entry, Inspection, Link, Utility
from tariffs.models import Rate
from tests.support import add_contract, add_states, behind_the_triggers, bill, command, new_version, staff

pytestmark = pytest.mark.django_db
RATE = r"niedzica, rate “Active energy · C11 · Taryfa Niedzica 2009 \(v2\)”.*"
INVOICE = "niedzica, invoice “NIE/2026/00001”.*"
NEWEST = "history_id = (SELECT max(history_id) FROM tariffs_historicalrate)"


@pytest.fixture
def scene(monkeypatch):
    monkeypatch.setattr(document, "render_pdf", lambda invoice: b"PDF")
    staff("approver")
    add_contract(name="Jan Tajny")
    add_states({"2008-12-31": 0, "2009-01-31": 10, "2009-02-28": 30})
    for invoice in bill("2009-02-28")[0]:
        pdfs.content_of(invoice)
    new_version("niedzica", "2010-01-01", C11=Decimal("0.40"))
    return re.search(r"head (\w+) niedzica", command("verify"))[1]


def copy_of(model, where, **changes):
    columns = [field.column for field in model._meta.concrete_fields if not field.primary_key]
    values, table = ", ".join(str(changes.get(name, name)) for name in columns), model._meta.db_table
    return f"INSERT INTO {table} ({', '.join(columns)}) SELECT {values} FROM {table} WHERE {where}"


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (f"UPDATE tariffs_historicalrate SET value = 9 WHERE {NEWEST}", RATE + "was changed"),
        (f"UPDATE tariffs_historicalrate SET history_change_reason = 'x' WHERE {NEWEST}", RATE + "was changed"),
        (f"UPDATE tariffs_historicalrate SET history_date = '2020-01-01' WHERE {NEWEST}", RATE + "was changed"),
        (f"DELETE FROM tariffs_historicalrate WHERE {NEWEST}", RATE + "was removed"),
        (copy_of(Rate.history.model, NEWEST), RATE + "inserted from outside"),
        ("UPDATE tariffs_rate SET value = 9 WHERE value = 0.40", RATE + "disagrees with its history in: rate 0.40 → 9"),
        ("DELETE FROM tariffs_rate WHERE value = 0.40", "niedzica, rate “Energia czynna · C11.*shows no deletion"),
        (copy_of(Rate, "value = 0.40"), RATE + "has no history"),
        ("UPDATE invoices_invoice SET due_date = '2030-01-01' WHERE sequence = 1", INVOICE + "was changed"),
        ('UPDATE invoices_invoice SET buyer = \'{"name": "x"}\' WHERE sequence = 1', INVOICE + "was changed"),
        ("UPDATE invoices_line SET clause = 'x'", INVOICE + "invoices_line.*was changed"),
        ("DELETE FROM invoices_line WHERE position = 2", INVOICE + "was removed"),
        ("UPDATE invoices_invoicepdf SET sha256 = repeat('0', 64)", "PDF of invoice NIE/2026/00001 has changed"),
        ("UPDATE invoices_invoice SET sequence = 7 WHERE sequence = 1", "gap in the numbering: NIE/2026/00001"),
        (copy_of(Invoice, "sequence = 1", sequence=3, number="'X/3'"), "invoice “X/3”.*inserted from outside"),
        ("UPDATE decisions_user SET email = 'x@example.com'", "x@example.com ← approver@niedzica.example.com"),
        ("UPDATE decisions_user SET is_superuser = true", "approver@niedzica.example.com .*given other powers"),
        ("DELETE FROM decisions_event WHERE kind = 'run'", "event.*was removed"),
        ("UPDATE decisions_link SET sealed_at = '2020-01-01'", "niedzica: The chain is broken at link"),
        ("DELETE FROM decisions_link", "niedzica: Link 1 of the chain was removed"),
        (
            f"""DELETE FROM decisions_entry WHERE id = (SELECT max(id) FROM decisions_entry);
            DELETE FROM tariffs_historicalrate WHERE {NEWEST};
            UPDATE tariffs_rate SET value = 0.3164 WHERE value = 0.40""",
            "niedzica: The chain is broken",
        ),
        (
            f"""UPDATE decisions_entry SET salt = NULL WHERE id = (SELECT max(id) FROM decisions_entry);
            UPDATE tariffs_historicalrate SET history_label = '', history_change_reason = '' WHERE {NEWEST}""",
            RATE + "erased from outside",
        ),
    ],
)
def test_verify_names_what_was_tampered_with(scene, statement, finding):
    behind_the_triggers(statement)
    for _ in range(2):  # Sealing in between launders nothing.
        with pytest.raises(CommandError, match=finding):
            command("verify")


def test_every_chained_table_is_append_only(scene):
    cursor = connection.cursor()
    cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
    for model in [*chain.chained_models(), Entry, Link]:
        table, key = model._meta.db_table, model._meta.pk.column
        statements = [f"DELETE FROM {table}", f"TRUNCATE {table} CASCADE"]
        for statement in statements + ([f"UPDATE {table} SET {key} = {key}"] if model.objects.exists() else []):
            with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
                cursor.execute(statement)


def test_only_a_noted_head_shows_a_chain_that_was_cut_short(scene):
    rate = Rate.objects.filter(value=Decimal("0.40")).latest("pk")
    rate.value = Decimal("0.50")
    rate.save()
    head = re.search(r"head (\w+) niedzica", command("verify", "--head", scene))[1]
    behind_the_triggers(
        f"""DELETE FROM decisions_entry WHERE id = (SELECT max(id) FROM decisions_entry);
        DELETE FROM decisions_link WHERE hash = '{head}'; DELETE FROM tariffs_historicalrate WHERE {NEWEST};
        UPDATE tariffs_rate SET value = 0.40 WHERE id = {rate.pk}"""
    )
    assert "in order" in command("verify", "--head", scene)
    with pytest.raises(CommandError, match=f"noted head {head} is not in the chain"):
        command("verify", "--head", head)


def test_the_chain_survives_erasing_a_customer(scene):
    customer = Customer.objects.get()
    for rows in (customer.history.all(), customer.invoices.all()):
        erase(rows, customer.utility_id)
    customer.name = customer.address = "—"
    customer.save()
    assert (customer.history.filter(name="Jan Tajny").count(), customer.invoices.first().buyer) == (0, {})
    assert "in order" in command("verify", "--head", scene)
    behind_the_triggers('UPDATE invoices_invoice SET buyer = \'{"name": "Ktoś inny"}\'')
    with pytest.raises(CommandError, match=INVOICE + "was changed"):
        command("verify")


def test_the_chain_survives_a_new_column(scene):
    behind_the_triggers("ALTER TABLE tariffs_historicalrate ADD COLUMN later int NOT NULL DEFAULT 1")
    assert "in order" in command("verify", "--head", scene)


def test_a_request_and_a_command_leave_nothing_unsealed(client, tmp_path):
    client.force_login(staff("clerk"))
    client.post(
        "/admin/accounts/deliverypoint/add/", {"utility": Utility.named("niedzica").pk, "code": "P", "address": "A"}
    )
    links = Link.objects.count()
    assert (links > 0, Entry.objects.filter(link=None).count()) == (True, 0)
    (file := tmp_path / "r.csv").write_text("point,date,register,value\nP,2009-01-01,all_day,1\nP,2009-01-02,all_day,2")
    command("import_readings", file)
    assert (Link.objects.count(), Entry.objects.filter(link=None).count()) == (links + 1, 0)


@pytest.mark.parametrize(("slug", "sees_it"), [("niedzica", True), ("spomasz", False)])
def test_an_auditor_checks_their_own_utility(scene, client, slug, sees_it):
    behind_the_triggers("UPDATE tariffs_rate SET value = 9 WHERE value = 0.40")
    client.force_login(staff("auditor", slug))
    url = client.post(admin_url(Inspection, "add"), {"utility": Utility.named(slug).pk}).url
    tasks.inspect(Inspection.objects.get().pk)
    text = client.get(url).text
    assert ("disagrees with its history" in text, "Heads of the chain" in text) == (sees_it, not sees_it)
