from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.web.pages import admin_url
from decisions.models import Event, Utility
from tests.support import command, staff

pytestmark = pytest.mark.django_db


def sign_in(client, email, password="correct horse", path="/admin/login/"):
    return client.post(path, {"username": email, "password": password, "next": "/admin/"})


def code_of(user, drift=0):
    return f"{totp(TOTPDevice.objects.get(user=user).bin_key, drift=drift):06}"


def enrol(client, user):
    sign_in(client, user.email)
    client.get("/admin/code/")
    assert client.post("/admin/code/", {"code": code_of(user)}).url == "/admin/"


@pytest.mark.parametrize("path", ["/admin/login/", "/portal/login/"])
def test_wrong_passwords_lock_a_login_out_for_a_while(client, path):
    user, other = staff("clerk"), staff("auditor")
    statuses = [sign_in(client, name, "wrong", path).status_code for name in [user.email, user.email.upper()] * 3]
    assert statuses == [200] * 4 + [429] * 2
    assert (sign_in(client, user.email).status_code, sign_in(client, other.email).status_code) == (429, 302)
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    client.logout()
    assert sign_in(client, user.email).status_code == 302
    logged = [str(event) for event in Event.objects.filter(history_user=user).order_by("pk")]
    assert logged == ["Wrong password."] * 4 + ["Sign-in refused: too many wrong passwords."] * 3 + ["Signed in."]


def test_an_unknown_address_is_locked_out_alike_and_not_logged(client):
    assert [sign_in(client, "nobody@example.com").status_code for _ in range(5)] == [200] * 4 + [429]
    assert not Event.objects.exists()


def test_an_enrolled_person_needs_a_fresh_code(client):
    enrol(client, user := staff("clerk"))
    used = code_of(user)
    client.logout()
    sign_in(client, user.email)
    for url in ("/admin/", "/admin/history/?export=csv", "/admin/password_change/", "/portal/password/"):
        assert client.get(url).url.startswith("/admin/code/")
    assert "has been used" in client.post("/admin/code/", {"code": used}).text
    assert "Wait a while" in client.post("/admin/code/", {"code": code_of(user, 1)}).text
    TOTPDevice.objects.get().throttle_reset()
    assert client.post("/admin/code/?next=//example.com", {"code": code_of(user, 1)}).url == "/admin/"
    assert client.get("/admin/").status_code == 200


def test_a_utility_can_require_codes(client):
    Utility.objects.filter(slug="niedzica").update(requires_code=True)
    client.force_login(user := staff("clerk"))
    assert "requires a code" in client.get("/admin/", follow=True).text
    enrol(client, user)
    client.post("/admin/code/", {"code": code_of(user, 1)})
    assert (client.get("/admin/").status_code, TOTPDevice.objects.filter(confirmed=True).count()) == (200, 1)


@pytest.mark.parametrize(("works_elsewhere", "status", "devices"), [(False, 302, 0), (True, 403, 1)])
def test_an_administrator_resets_only_their_own_staffs_codes(client, works_elsewhere, status, devices):
    enrol(client, user := staff("clerk"))
    member = user.memberships.get()
    if works_elsewhere:
        user.memberships.create(utility=Utility.named("spomasz"), is_clerk=True)
    client.force_login(staff("administrator"))
    response = client.post(admin_url(member, "reset_codes"), {"reason": "Zgubiony telefon"})
    assert (response.status_code, TOTPDevice.objects.count()) == (status, devices)


def test_the_operator_unlocks_a_login(client):
    enrol(client, user := staff("clerk"))
    client.logout()
    for _ in range(5):
        sign_in(client, user.email, "wrong")
    command("unlock", user.email.upper(), "--forget-app")
    sign_in(client, user.email)
    assert client.get("/admin/").status_code == 200
