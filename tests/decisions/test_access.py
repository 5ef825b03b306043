"""Every admin address, whatever is added later, as each kind of person."""

import re
from datetime import date

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing.accounts.models import OpeningBalance
from billing.invoices import document
from billing.metering.price_file import import_prices
from decisions import invitations
from decisions.access import visible
from decisions.admin.base import admin_url
from decisions.models import NationalKeeper, StaffInvitation, User, Utility
from tariffs.models import Rate
from tests.support import (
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
    import_prices("Tajny.csv", b"month,price\n2009-01,1", draft.decision.utility, "Tajny")
    add_one_off(contract, "2009-02-01", "fee-0")
    NationalKeeper.objects.create(user=User.objects.create_user("keeper@example.com"))
    owner = staff("administrator", email="owner@niedzica.example.com")
    invitations.invite_staff(
        StaffInvitation(email="x@niedzica.example.com", utility=draft.decision.utility, is_clerk=True), timezone.now()
    )
    urls = ["/admin/", "/admin/history/", "/admin/search/?s=Tajn", draft.decision.document.url]
    urls.append("/admin/autocomplete/?app_label=accounts&model_name=contract&field_name=customer")
    urls.append(
        f"/admin/invoices/oneoff/add/?contract={contract.pk}&date=2009-02-01&item={bundled('niedzica').pk}:fee-0"
    )
    for model, model_admin in admin.site._registry.items():
        record = visible(model.objects.all(), owner).latest("pk")
        for pattern in model_admin.get_urls():
            urls.append(admin_url(model, "changelist") + re.sub("<.*>", str(record.pk), str(pattern.pattern)))
    return urls


def test_another_utilitys_staff_learn_nothing(pages, client):
    user = staff("clerk", "spomasz")
    user.memberships.update(is_approver=True, is_administrator=True)
    client.force_login(user)
    for url in pages:
        for response in (client.get(url), client.post(url, {"post": "yes", "reason": "x"})):
            assert response.status_code in (200, 302, 403, 404, 405), url
            assert not SECRETS.search(response.getvalue().decode()), url


def test_an_auditor_reads_everything_and_changes_nothing(pages, client):
    client.force_login(staff("auditor"))
    for url in pages:
        if url.endswith(("/change/", "/history/")):
            assert client.get(url, follow=True).status_code == 200, url
    with CaptureQueriesContext(connection) as queries:
        for url in pages:
            client.post(
                url, {"post": "yes", "reason": "x", "action": "invite_many", "select_across": 1, "_selected_action": 1}
            )
    writes = [query["sql"] for query in queries if re.match("INSERT|UPDATE|DELETE", query["sql"])]
    assert [sql for sql in writes if "invoices_invoicepdf" not in sql] == []


@pytest.mark.parametrize("who", ["clerk", "approver", "superuser"])
def test_no_page_breaks(pages, client, who, settings):
    settings.LANGUAGE_CODE = "pl"
    client.force_login(User.objects.create_superuser("root@example.com") if who == "superuser" else staff(who))
    for url in pages:
        assert max(client.get(url).status_code, client.post(url, {"x": "y"}).status_code) < 500, url


def test_a_stranger_is_sent_to_sign_in(pages, client):
    assert [url for url in pages if not client.get(url).url.startswith("/admin/login/")] == []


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
    contract, draft = add_contract(), new_version("niedzica", "2010-01-01")
    for url in (admin_url(contract.customer), admin_url(draft, "approve"), admin_url(contract.customer, "invite")):
        assert client.post(url, {"reason": "x"}).status_code == 403
    for model in ("accounts/customer", "invoices/billrun"):
        response = client.post(f"/admin/{model}/add/", {"utility": contract.customer.utility_id})
        assert "Select a valid choice" in response.text


def test_every_record_of_ours_knows_its_utility():
    ours = [model for model in apps.get_models() if not model.__module__.startswith("django.")]
    unscoped = {
        model.__name__ for model in ours if not hasattr(model, "utility_path") and not hasattr(model, "history_type")
    }
    assert unscoped == {"User", "Coverage"}
