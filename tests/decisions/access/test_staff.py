import re

import pytest
from django.test import Client

from common.web.pages import admin_url
from decisions.models import Membership, Utility
from tests.support import staff

pytestmark = pytest.mark.django_db
PASSWORD = {"new_password1": "zielony-licznik-7", "new_password2": "zielony-licznik-7"}


@pytest.fixture
def administrator(client):
    client.force_login(user := staff("administrator"))
    return user


def invite(client, email):
    data = {"email": email, "utility": Utility.named("niedzica").pk, "is_clerk": "on"}
    return re.search(r"<code>(\S+)</code>", client.post("/admin/decisions/staffinvitation/add/", data).text)[1]


def test_from_invitation_to_leaving(client, administrator):
    newcomer = Client()
    assert newcomer.post(invite(client, "Nowa@example.com"), PASSWORD).url == "/admin/"
    member = Membership.objects.get(user__email="nowa@example.com")
    assert newcomer.get("/admin/accounts/customer/add/").status_code == 200
    client.post(admin_url(member), {"is_auditor": "on", "reason": "Nowe zadania"})
    assert newcomer.get("/admin/accounts/customer/add/").status_code == 403
    assert client.post(admin_url(member, "delete"), {"post": "yes"}).status_code == 200  # No reason was given.
    client.post(admin_url(member, "delete"), {"post": "yes", "reason": "Koniec umowy"})
    assert newcomer.get("/admin/").status_code == 302
    history = client.get(admin_url(member, "history")).text
    assert ("Nowe zadania" in history, "Koniec umowy" in history) == (True, True)


def test_an_invitation_does_not_reset_an_existing_password(client, administrator):
    other = staff("clerk", "spomasz")
    Client().post(invite(client, other.email), PASSWORD)
    other.refresh_from_db()
    assert (other.check_password("correct horse"), other.memberships.count()) == (True, 1)


def test_a_leavers_invitations_end_with_their_role(client, administrator):
    link = invite(client, "puppet@example.com")
    administrator.memberships.all().delete()
    assert Client().get(link).status_code == 404


def test_the_only_administrator_cannot_leave(client, administrator):
    url = admin_url(administrator.memberships.get(), "delete")
    assert "only administrator" in client.post(url, {"post": "yes", "reason": "x"}, follow=True).text
    assert administrator.memberships.exists()


def test_a_clerk_cannot_grant_roles(client):
    client.force_login(clerk := staff("clerk"))
    assert client.post(admin_url(clerk.memberships.get()), {"is_approver": "on", "reason": "x"}).status_code == 403
    assert client.get("/admin/decisions/staffinvitation/add/").status_code == 403
