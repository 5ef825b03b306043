"""Every admin address, whatever is added later, as each kind of person."""

import re
from datetime import date

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from billing.accounts.models import OpeningBalance, ReportedChange
from billing.desk.models import Request
from billing.impact import simulation
from billing.invoices.documents import document
from billing.invoices.models import Discrepancy
from billing.ksef.models import Connection, Submission
from billing.ledger import notices
from billing.ledger.models import Transfer
from billing.metering.models import ColumnMapping, Meter
from billing.metering.price_file import import_prices
from common.web.pages import admin_url
from config.demo import made_up
from decisions.access import invitations
from decisions.access.roles import visible
from decisions.models import Decision, Inspection, NationalKeeper, StaffInvitation, User, Utility
from tariffs.catalogue import Catalogue
from tariffs.editing import versions
from tariffs.models import Rate, Tariff
from tests.support import (
    TODAY,
    add_contract,
    add_meter_file,
    add_one_off,
    add_states,
    bill,
    bundled,
    form_data,
    new_version,
    staff,
)

pytestmark = pytest.mark.django_db
SECRETS = re.compile("Tajny|TAJNY|Niedzica|niedzica|NIE/")
# What reading itself may write.
LOGS = {
    "decisions_event",
    "decisions_link",
    "decisions_inspection",
    "invoices_invoicepdf",
    "otp_totp_totpdevice",
    "django_session",
    "django_admin_log",
}
IMPACT = {"impact_impact", "impact_customerimpact"}
STAFF = {"decisions_utility", "decisions_membership", "decisions_staffinvitation", "ksef_connection"}


def routes(patterns, start="/"):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, start + str(each.pattern))
        else:
            yield start + str(each.pattern)


def tables_written(client, urls):
    """Sends each page its own form back, filled in, and then a blind one."""
    blind = {"post": "yes", "reason": "x", "action": "invite_many", "select_across": 1, "_selected_action": 1}
    written = set()
    for url in urls:
        connection.queries_log.clear()
        with CaptureQueriesContext(connection) as queries, transaction.atomic():
            page = client.get(url)
            form = page.context and page.context.get("form")
            own = form_data(page) if page.context and "adminform" in page.context else {}
            own |= {field.html_name: field.value() for field in form or () if field.value()}
            responses = [page, client.post(url, blind)]
            if own or form:
                responses.append(client.post(url, own | {"reason": "x", "name": "x", "clause": "x"}))
            transaction.set_rollback(True)
        assert max(response.status_code for response in responses) < 500, url
        queries = [each for each in queries if 'SET "outcome"' not in each["sql"]]  # A run's counts, kept on reading.
        found = (re.match(r'(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)', query["sql"]) for query in queries)
        written |= {match[1].replace("historical", "") for match in found if match}
    return written - LOGS


@pytest.fixture
def pages(monkeypatch):
    """Niedzica with one of everything, and each admin address with the newest of its records."""
    monkeypatch.setattr(document, "render_pdf", lambda invoice: b"Tajny")
    contract = add_contract(name="Tajny", point="TAJNY")
    add_states({"2008-12-31": 0, "2009-01-31": 10}, point="TAJNY")
    add_meter_file("start,kwh\n2009-02-01 00:00,1", "TAJNY")
    bill("2009-02-28")
    draft = new_version("niedzica", "2010-01-01")
    draft.decision.document.save("decyzja.pdf", ContentFile(b"Tajny"))
    OpeningBalance.objects.create(contract=contract, date=date(2009, 2, 1), month=date(2009, 1, 1), left=1)
    ReportedChange.objects.create(contract=contract, valid_from=date(2009, 2, 1), percent=10)
    for record in made_up.disclosures(draft.decision.utility):
        record.save()
    import_prices("Tajny.csv", b"month,price\n2009-01,1", draft.decision.utility, "Tajny")
    add_one_off(contract, "2009-02-01", "fee-0")
    NationalKeeper.objects.create(user=User.objects.create_user("keeper@example.com"))
    owner = staff("administrator", email="owner@niedzica.example.com")
    invitations.invite_staff(
        StaffInvitation(email="x@niedzica.example.com", utility=draft.decision.utility, is_clerk=True), timezone.now()
    )
    waiting = versions.submit(new_version("niedzica", "2011-01-01"))
    simulation.price_some(waiting.impact, 10)
    extension = Decision.objects.create(
        utility=waiting.decision.utility,
        case_number="Tajny",
        kind="revokes",
        earlier=waiting.decision,
        introduction_date=date(2030, 1, 1),
    )
    Inspection.objects.create(utility=extension.utility, started_by=owner)
    Meter.objects.create(point=contract.point, number="Tajny")
    ColumnMapping.objects.create(
        utility=extension.utility, name="Tajny", header=["a"], columns={}, marks="end", unit="kW"
    )
    invoice = contract.customer.invoices.get()
    Discrepancy.objects.create(invoice=invoice, before=1, after=2)
    Connection.objects.create(utility=extension.utility)
    Submission.objects.create(invoice=invoice, receipt=b"Tajny")
    Transfer.objects.create(utility=extension.utility, date=TODAY, amount=1, currency="PLN", title="Tajny")
    notices.issue_reminder(contract.customer, date(2026, 4, 1), Catalogue().national)
    urls = [f"/admin/points/{contract.point_id}/exchange/", f"/admin/contracts/{contract.pk}/end/"]
    Request.objects.create(
        customer=contract.customer,
        kind="bonus",
        contract=contract,
        date=date(2009, 1, 5),
        received_date=TODAY,
        deadline=TODAY,
    )
    urls += [f"/admin/contracts/{contract.pk}/advice/", f"/admin/customers/{contract.customer_id}/anonymise/"]
    urls += [
        f"/admin/reports/?kind={kind}&utility={extension.utility_id}&first=2026-01-01&last=2026-12-31"
        for kind in ("vat", "revenue", "debts")
    ]
    urls.append(f"/admin/metering/reading/round/?utility={extension.utility_id}&date=2009-01-31&kind=remote")
    urls += [f"/admin/history/?export={kind}&kind=accounts.customer" for kind in ("csv", "pdf")]
    urls += ["/admin/search/?s=Tajn", draft.decision.document.url]
    urls.append("/admin/autocomplete/?app_label=accounts&model_name=contract&field_name=customer")
    urls.append(
        f"/admin/invoices/oneoff/add/?contract={contract.pk}&date=2009-02-01&item={bundled('niedzica').pk}:fee-0"
    )
    records = {
        admin_url(model, "changelist"): [visible(model.objects.all(), owner).latest("pk")]
        for model in admin.site._registry
    }
    records[admin_url(Tariff, "changelist")] += [draft, bundled("niedzica")]
    for route in routes(get_resolver().url_patterns):
        if route.startswith("/admin/") and "(?P" not in route and route != "/admin/logout/":
            own = next((each for start, each in records.items() if route.startswith(start)), [waiting])
            urls += dict.fromkeys(re.sub("<[^>]*>", str(record.pk), route) for record in own)
    return urls


def test_another_utilitys_staff_learn_nothing(pages, client):
    user = staff("clerk", "spomasz")
    user.memberships.update(is_approver=True, is_administrator=True)
    client.force_login(user)
    for url in pages:
        for response in (client.get(url), client.post(url, {"post": "yes", "reason": "x"})):
            assert response.status_code in (200, 302, 403, 404, 405), url
            assert not SECRETS.search(response.getvalue().decode(errors="replace")), url
    assert tables_written(client, [url for url in pages if re.search(r"/\d+/", url) and "national" not in url]) == set()


def test_an_auditor_reads_everything_and_changes_nothing(pages, client):
    client.force_login(staff("auditor"))
    for url in pages:
        if url.endswith(("/change/", "/history/")):
            assert client.get(url, follow=True).status_code == 200, url
    assert tables_written(client, pages) == set()


@pytest.mark.parametrize(
    ("who", "is_allowed"),
    [
        ("approver", lambda table: table in {"tariffs_tariff", "decisions_decision", *IMPACT}),
        ("administrator", lambda table: table in STAFF),
        ("clerk", lambda table: table not in {*STAFF, "tariffs_nationalrate", "decisions_nationalkeeper"}),
    ],
)
def test_no_page_breaks_and_each_role_writes_only_its_own(pages, client, who, is_allowed, settings):
    settings.LANGUAGE_CODE = "pl"
    client.force_login(staff(who))
    written = tables_written(client, pages)
    assert (bool(written), [table for table in written if not is_allowed(table)]) == (True, [])


def test_no_page_of_the_superusers_own_breaks(pages, client):
    client.force_login(User.objects.create_superuser("root@example.com"))
    own = [url for url in pages if re.search("national|/decisions/|^/admin/[a-z/]{0,8}$", url)]
    assert "decisions_utility" in tables_written(client, own)


def test_a_stranger_is_sent_to_sign_in(pages, client):
    assert [url for url in pages if not client.get(url).get("Location", "").startswith("/admin/login/")] == [
        "/admin/login/"
    ]


def test_an_auditor_cannot_save_through_a_history_page(client):
    rate = Rate.objects.filter(group__tariff=new_version("niedzica", "2010-01-01")).first()
    client.force_login(staff("clerk"))
    data = form_data(client.get(admin_url(rate)), value="9", reason="x")
    client.force_login(staff("auditor"))
    history = admin_url(rate, "history")
    for url in (admin_url(rate), history, f"{history}{rate.history.first().history_id}/"):
        client.post(url, data)
    assert (Rate.objects.get(pk=rate.pk).value, rate.history.count()) == (rate.value, 1)


def test_a_role_counts_only_in_its_own_utility(client):
    user = staff("auditor")
    user.memberships.create(utility=Utility.named("spomasz"), is_clerk=True, is_approver=True)
    client.force_login(user)
    contract, draft = add_contract(), versions.submit(new_version("niedzica", "2010-01-01"))
    for url in (admin_url(contract.customer), admin_url(draft, "approve"), admin_url(contract.customer, "invite")):
        assert client.post(url, {"reason": "x"}).status_code == 403
    for model in ("accounts/customer", "invoices/billrun"):
        response = client.post(f"/admin/{model}/add/", {"utility": contract.customer.utility_id})
        assert "Select a valid choice" in response.text


def test_every_record_of_ours_knows_its_utility():
    ours = [model for model in apps.get_models() if not model.__module__.startswith(("django", "axes"))]
    unscoped = {
        model.__name__ for model in ours if not hasattr(model, "utility_path") and not hasattr(model, "history_type")
    }
    assert unscoped == {
        "User",
        "Coverage",
        "Layout",
        "Entry",
        "Link",
        "Event",
        "LoginState",
        "Upload",
        "ReviewMark",
        "Tally",
    }
