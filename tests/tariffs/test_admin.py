import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from common.web.pages import admin_url
from decisions.models import Decision, User, Utility
from tariffs import storage
from tariffs.editing import files
from tariffs.models import Rate, Schedule, Tariff
from tariffs.rating.rules import RULE_KINDS
from tests.support import add_contract, add_states, bill, bundled, form_data, new_version, staff, submit, take_step

pytestmark = pytest.mark.django_db


def rows(prefix, *each):
    values = {f"{prefix}-{index}-{key}": value for index, row in enumerate(each) for key, value in row.items()}
    return values | {f"{prefix}-TOTAL_FORMS": len(each)}


def test_a_sixth_utility_needs_no_code(client):
    client.force_login(User.objects.create_superuser("root@example.com"))
    account = "78 9990 0000 0000 0000 0000 0002"
    submit(
        client,
        admin_url(Utility, "add"),
        name="Młyn",
        slug="mlyn",
        address="Łódź",
        nip="999-000-01-03",
        bank_account=account,
    )
    submit(
        client,
        admin_url(Decision, "add"),
        utility=Utility.named("mlyn").pk,
        case_number="1/26",
        introduction_date="01.01.2026",
    )
    submit(
        client, admin_url(Tariff, "add"), name="T", decision=Decision.objects.latest("pk").pk, valid_from="2026-01-01"
    )
    tariff = bundled("mlyn")
    part = "/admin/tariffs/{}/add/?tariff=" + str(tariff.pk)
    hours = rows("hours", {"zone": "day", "hours": "6-22", "months": "1-12", "days": "ordinary"})
    submit(client, part.format("schedule"), name="S", clause="2", other_hours="night", **hours)
    rates = [
        {"charge": "energy", "zone": "day", "value": "0,60", "unit": "zł/kWh", "clause": "3"},
        {"charge": "energy", "zone": "night", "value": "400", "unit": "zł/MWh", "clause": "3"},
        {"charge": "network_variable", "value": "0.25", "unit": "zł/kWh", "clause": "4"},
        {"charge": "network_fixed", "value": "10", "unit": "zł/kW/month", "clause": "4"},
    ]
    submit(client, part.format("group"), code="C12", schedule=Schedule.objects.latest("pk").pk, **rows("rates", *rates))
    submit(client, part.format("rule") + "&kind=excess_power", clause="5", method="largest", multiplier="1,5")
    take_step(client, tariff, "submit", vouched="on")
    client.force_login(staff("approver", "mlyn"))
    take_step(client, tariff, "approve", accepted=["excise", "quality", "oze", "cogeneration", "capacity"])
    add_contract("mlyn", "C12", "2026-01-01", power_kw=10)
    for register, state in {"day": 100, "night": 50, "max_kw": 12}.items():
        add_states({"2025-12-31": 0, "2026-01-31": state}, register)
    [invoice], _ = bill("2026-01-31")
    assert (invoice.number, str(invoice.net), str(invoice.gross)) == ("FV/2026/00001", "247.50", "304.43")


@pytest.mark.parametrize("slug", ["energa", "spomasz", "network"])
def test_every_rules_form_saves_what_it_shows(client, slug, settings):
    settings.LANGUAGE_CODE = "pl"
    draft = new_version(slug, "2006-06-01")
    before = storage.read(draft).model_dump_json()
    client.force_login(staff("clerk", slug))
    for rule in draft.rules.all():
        submit(client, admin_url(rule), reason="x", clause=rule.clause + "!")
    assert storage.read(draft).model_dump_json().replace("!", "") == before
    for kind in RULE_KINDS:
        assert client.post(f"/admin/tariffs/rule/add/?kind={kind}", {"x": "y"}).status_code == 200


def test_a_change_needs_a_reason_and_the_history_shows_it(client):
    draft = new_version("niedzica", "2010-01-01")
    rate = Rate.objects.filter(group__tariff=draft).first()
    client.force_login(clerk := staff("clerk"))
    url = admin_url(rate)
    assert "reason" in client.post(url, form_data(client.get(url), value="0,4")).context["adminform"].form.errors
    submit(client, url, value="0,400", reason="<i>Pomyłka</i>")
    client.force_login(staff("auditor"))
    for page in (admin_url(draft, "history"), "/admin/history/?kind=tariffs.rate"):
        text = client.get(page).text
        assert all(each in text for each in ("<del>0.3164</del> → <ins>0.400</ins>", clerk.email, "&lt;i&gt;Pomyłka"))


def test_a_deleted_drafts_history_stays_with_its_utility(client):
    draft = new_version("niedzica", "2010-01-01")
    client.force_login(staff("clerk"))
    client.post(admin_url(draft, "delete"), {"post": "yes", "reason": "Zbędny"})
    assert Tariff.objects.filter(pk=draft.pk).count() == 0
    assert "Energia czynna · C11" in client.get(admin_url(draft, "history")).text
    client.force_login(staff("auditor", "spomasz"))
    assert client.get(admin_url(draft, "history")).status_code == 404


def test_a_clerk_neither_approves_nor_edits_what_is_approved(client):
    client.force_login(staff("clerk"))
    frozen = Rate.objects.filter(group__tariff=bundled("niedzica")).first()
    for url in (
        admin_url(new_version("niedzica", "2010-01-01"), "approve"),
        admin_url(frozen),
        admin_url(frozen, "delete"),
    ):
        assert client.post(url, {"reason": "x", "post": "yes"}).status_code == 403


@pytest.mark.parametrize(("slug", "drafts"), [("niedzica", 1), ("spomasz", 0)])
def test_a_clerk_uploads_tariffs_of_their_own_utility(client, slug, drafts):
    client.force_login(staff("clerk"))
    text = (files.LIBRARY / f"{slug}.yaml").read_text().replace("name: Taryfa", "name: Nowa")
    client.post(admin_url(Tariff, "upload"), {"file": SimpleUploadedFile("t.yaml", text.encode())})
    assert Tariff.objects.filter(status="draft").count() == drafts
