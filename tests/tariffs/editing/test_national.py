from datetime import date

import pytest
from django.db import IntegrityError

from common.web.pages import admin_url
from decisions.models import NationalKeeper, User
from tariffs.catalogue import Catalogue
from tariffs.models import NationalRate
from tariffs.rating.national import vat_on
from tests.support import staff

pytestmark = pytest.mark.django_db
VAT = {"kind": "vat", "value": "8", "annual_kwh_from": 0, "valid_from": "2028-01-01"}


def keeper(name):
    return NationalKeeper.objects.create(user=User.objects.create_user(f"{name}@example.com")).user


def test_one_keeper_enters_a_rate_and_another_approves_it(client):
    client.force_login(keeper("first"))
    client.post(admin_url(NationalRate, "add"), VAT)
    url = admin_url(rate := NationalRate.objects.latest("pk"), "approve")
    assert "another keeper must approve" in client.post(url, {"reason": "Ustawa"}).text
    assert vat_on(Catalogue().national, date(2028, 1, 1)) == 23
    client.force_login(keeper("second"))
    client.post(url, {"reason": "Ustawa"})
    assert [vat_on(Catalogue().national, day) for day in (date(2027, 12, 31), date(2028, 1, 1))] == [23, 8]
    assert client.post(admin_url(rate), VAT | {"reason": "x"}).status_code == 403
    with pytest.raises(IntegrityError, match="frozen"):
        NationalRate.objects.filter(pk=rate.pk).update(value=9)


def test_a_fees_brackets_are_approved_together(client):
    client.force_login(keeper("first"))
    upper = NationalRate.objects.create(
        kind="capacity_flat", annual_kwh_from=500, value=11, valid_from=date(2027, 1, 1)
    )
    assert "one rate from 0 kWh" in client.post(admin_url(upper, "approve"), {"reason": "x"}).text
    NationalRate.objects.create(kind="capacity_flat", value=5, valid_from=date(2027, 1, 1))
    client.post(admin_url(upper, "approve"), {"reason": "x"})
    assert not NationalRate.objects.filter(status="draft").exists()


def test_a_utilitys_roles_do_not_reach_them(client):
    client.force_login(user := staff("clerk"))
    user.memberships.update(is_approver=True, is_administrator=True)
    for model in (NationalRate, NationalKeeper):
        assert client.post(admin_url(model, "add"), VAT | {"user": user.pk}).status_code == 403


def test_a_keeper_sees_no_utility(client):
    client.force_login(keeper("first"))
    assert "Niedzica" not in client.get("/admin/history/").text + client.get("/admin/tariffs/tariff/").text
