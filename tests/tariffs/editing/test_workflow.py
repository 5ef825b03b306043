from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.utils import timezone

from common.messages import Refusal
from common.web.pages import admin_url
from decisions.history.context import recorded_as
from decisions.models import User
from tariffs import storage
from tariffs.editing import review, versions
from tariffs.models import Rate, Tariff
from tests.support import (
    add_contract,
    add_states,
    approve,
    bill,
    bundled,
    new_version,
    pdf_text,
    staff,
    submit,
    take_step,
)

pytestmark = pytest.mark.django_db


def status(version):
    return Tariff.objects.get(pk=version.pk).status


def energy(version, group="C11"):
    return Rate.objects.get(group__tariff=version, group__code=group, charge="energy")


def test_a_draft_is_submitted_sent_back_and_approved(client):
    add_contract(start="2010-01-01")
    add_states({"2009-12-31": 0, "2010-01-31": 100, "2010-02-28": 200})
    clerk, approver, draft = (
        staff("clerk"),
        staff("approver"),
        new_version("niedzica", "2010-01-01", C11=Decimal("0.4")),
    )
    client.force_login(approver)
    assert client.get(admin_url(draft, "approve")).status_code == 403
    for user, action, values, after in [
        (clerk, "submit", {}, "submitted"),
        (approver, "approve", {"send_back": "", "reason": "Zły <b>punkt</b>"}, "draft"),
        (clerk, "submit", {}, "submitted"),
    ]:
        client.force_login(user)
        page = take_step(client, draft, action, **values)
        assert status(draft) == after
    assert "Zły &lt;b&gt;punkt" in page.text
    assert bill("2010-01-31")[0][0].net == Decimal("37.64")
    client.force_login(approver)
    take_step(client, draft, "approve")  # Sending it back was no edit.
    assert bill("2010-02-28")[0][0].net == Decimal("46.00")


@pytest.mark.parametrize("edit", ["made it", "changed a rate", "deleted a fee"])
def test_an_editor_never_approves(edit):
    root = User.objects.create_superuser("root@example.com")
    with recorded_as(user_id=root.pk if edit == "made it" else None):
        draft = new_version("niedzica", "2010-01-01")
    with recorded_as(user_id=root.pk):
        {"changed a rate": energy(draft).save, "deleted a fee": draft.fees.first().delete}.get(edit, list)()
    with pytest.raises(Refusal, match="another approver"):
        versions.approve(versions.submit(draft), root, timezone.now())


@pytest.mark.parametrize("edit", ["tariff", "rate", "inline", "deletion", "addition", "nothing"])
def test_an_edit_after_submission_returns_it_to_draft(client, edit):
    draft = versions.submit(new_version("niedzica", "2010-01-01"))
    client.force_login(staff("clerk"))
    if edit == "deletion":
        client.post(admin_url(draft.fees.first(), "delete"), {"post": "yes", "reason": "x"})
    else:
        url, values = {
            "tariff": (admin_url(draft), {"name": "Inna"}),
            "rate": (admin_url(energy(draft)), {"value": "0,5"}),
            "inline": (admin_url(energy(draft).group), {"rates-0-value": "0,5"}),
            "addition": (f"/admin/tariffs/group/add/?tariff={draft.pk}", {"code": "X"}),
            "nothing": (admin_url(energy(draft).group), {}),
        }[edit]
        submit(client, url, reason="x", **values)
    assert status(draft) == ("submitted" if edit == "nothing" else "draft")


def test_the_database_keeps_a_submitted_version_as_it_was_read():
    draft = versions.submit(new_version("niedzica", "2010-01-01"))
    with pytest.raises(IntegrityError, match="frozen"):
        energy(draft).save()


@pytest.mark.parametrize(
    ("value", "unit", "is_doubted"),
    [("316.4", "zł/kWh", True), ("0.3164", "zł/MWh", True), ("0", "zł/kWh", True), ("350", "zł/MWh", False)],
)
def test_a_suspicious_rate_needs_the_clerks_word(client, value, unit, is_doubted):
    draft = new_version("niedzica", "2010-01-01")
    Rate.objects.filter(pk=energy(draft).pk).update(value=Decimal(value), unit=unit)
    client.force_login(staff("clerk"))
    page = take_step(client, draft, "submit")
    assert (status(draft) == "draft", "C11, Active energy" in page.text) == (is_doubted, is_doubted)
    if is_doubted:
        take_step(client, draft, "submit", vouched="on")
        client.force_login(staff("approver"))
        assert "where the last version has" in client.get(admin_url(draft, "approve")).text


def test_a_first_tariff_is_checked_for_its_units():
    draft = new_version("zke", "2006-01-01")
    Rate.objects.create(group=draft.groups.get(code="G11"), charge="energy", value=150, unit="zł/kWh", clause="1")
    assert list(map(str, review.doubts(draft))) == ["G11, Active energy: 150 zł/kWh is unlikely. Is the unit right?"]


def test_a_quarter_hour_in_two_zones_stops_a_submission():
    draft = new_version("niedzica", "2010-01-01")
    draft.schedules.get().hours.create(zone="off_peak", hours="12:45-14", months="2")
    with pytest.raises(Refusal, match="In month 2, 12:45 falls in two zones"):
        versions.submit(draft, vouched=True)


def test_the_next_tariff_raises_chosen_rates_and_is_compared(client):
    client.force_login(staff("clerk"))
    present = bundled("niedzica")
    form = {"decision": present.decision_id, "name": "2010", "valid_from": "2010-01-01", "reason": "x"}
    client.post(admin_url(present, "new_version"), form | {"percent": "7,5", "charges": "energy", "groups": "C11"})
    draft = Tariff.objects.get(name="2010")
    context = client.get(admin_url(draft, "compare")).context
    changes = [(c.group, str(c.new.value), str(c.difference), str(c.percent)) for c in context["rate_changes"]]
    assert (changes, context["same_count"]) == ([("C11", "0.3401", "0.0237", "7.5")], 8)
    assert [name for name, _, _ in context["other_changes"]] == ["Name", "Valid from"]


def test_a_tariff_is_shown_as_it_was_even_after_its_deletion(client):
    def shown(moment):
        return client.get(url, {"at": moment.isoformat()}).context.get("tariff")

    before, draft = timezone.now(), new_version("energa", "2002-01-01")
    url, made, content = admin_url(draft, "as_it_was"), timezone.now(), storage.read(draft)
    draft.groups.get(code="G11").delete()
    changed, smaller = timezone.now(), storage.read(draft)
    draft.delete()
    client.force_login(staff("auditor", "energa"))
    assert [shown(each) for each in (before, made, changed, timezone.now())] == [None, content, smaller, None]


def test_approved_versions_are_public_and_drafts_never(client):
    old, new = bundled("niedzica"), approve(new_version("niedzica", "2009-01-01", C11=Decimal("0.4120")))
    following = versions.draft_from(new, Tariff(decision=new.decision, name=new.name, valid_from=date(2011, 1, 1)))
    hidden = [new_version("niedzica", "2012-01-01"), versions.submit(following)]
    listed = [each for each in client.get("/tariffs/index.json").json() if each["utility"]["slug"] == "niedzica"]
    assert [(each["id"], each["state"]) for each in listed] == [(new.pk, "in_force"), (old.pk, "superseded")]
    assert client.get(listed[0]["json"]).json()["tariff"]["groups"][0]["rates"][0]["value"] == "0.4120"
    assert ("0.4120" in client.get(listed[0]["page"]).text, "(v3)" in client.get("/tariffs/").text) == (True, False)
    assert all(each in pdf_text(client.get(listed[0]["pdf"]).content) for each in ("0,4120", "56/IV/2008", "WZÓR"))
    for ending in ("/", ".json", ".pdf"):
        assert [client.get(f"/tariffs/niedzica/{each.pk}{ending}").status_code for each in hidden] == [404, 404]


def test_an_invoice_line_leads_to_its_rate_history_approval_and_decision(client):
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 100})
    client.force_login(staff("auditor"))
    text, version = client.get(admin_url(bill("2009-01-31")[0][0])).text, bundled("niedzica")
    rate = energy(version)
    links = [admin_url(rate), admin_url(rate, "history"), admin_url(version) + "#steps", admin_url(version.decision)]
    assert [link for link in links if f'href="{link}"' not in text] == []
