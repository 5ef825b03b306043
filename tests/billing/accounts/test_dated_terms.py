"""Terms and joint flags that change from a day: in a contracts file, in the admin and in a hand-over."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import permutations

import pytest
from django.contrib import admin
from django.contrib.messages.storage.cookie import CookieStorage
from django.db import transaction

from billing.accounts.admin.balances import BalanceWarningAdmin
from billing.accounts.contracts import hand_over
from billing.accounts.models import Contract, ContractTerms, Customer, JointBilling, OpeningBalance, SpecialRate
from billing.desk import anonymising
from billing.portal import archive
from common.messages import Refusal
from common.web.pages import admin_url
from tests.support import (
    add_contract,
    add_contracts,
    add_states,
    bill,
    command,
    form_data,
    signed_in,
    staff,
    submit,
)

pytestmark = pytest.mark.django_db
KEY = {"customer": "K1", "point": "P1", "utility": "energa", "start": "2009-01-01"}
FIRST = {"name": "Młyn", "address": "Toruń", "group": "C11", "power_kw": 10}
APRIL, MAY, JUNE = "2009-04-01", "2009-05-01", "2009-06-01"
INVOICED = "The change reaches days that have been invoiced"


def take(*rows):
    rows = [KEY | row for row in rows]
    columns = list(dict.fromkeys([*FIRST, *(column for row in rows for column in row)]))
    lines = [",".join(str(row.get(column, "")) for column in columns) for row in rows]
    return add_contracts("\n".join([",".join(columns), *lines]))


def terms(*names):
    return [(str(row.valid_from), *(getattr(row, name) for name in names)) for row in ContractTerms.objects.all()]


def joint():
    return [(str(row.valid_from), row.joint_invoice, row.joint_reactive) for row in JointBilling.objects.all()]


def invoiced_contract():
    contract = add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 10})
    bill("2009-01-31")
    return contract


def test_any_order_of_rows_or_files_gives_the_same_terms():
    later = [
        {"terms_from": KEY["start"], "fuse_a": 25},
        {"terms_from": APRIL, "reactive": "tak", "power_kw": 10},
        {"terms_from": MAY, "power_kw": 20},
        {"terms_from": JUNE, "reactive": "nie"},
    ]
    expected = [(KEY["start"], 10, None, 25), (APRIL, 10, True, 25), (MAY, 20, True, 25), (JUNE, 20, False, 25)]
    orders = list(permutations(later))[1::3]
    for files in [[[*rows, FIRST]] for rows in orders] + [[[FIRST], *([row] for row in rows)] for rows in orders]:
        with transaction.atomic():
            for rows in files:
                take(*rows)
            assert terms("power_kw", "reactive", "fuse_a") == expected, files
            transaction.set_rollback(True)


def test_again_changes_nothing_and_a_changed_cell_replaces_that_days_terms():
    rows = [FIRST, {"terms_from": APRIL, "power_kw": 20, "fuse_a": 32}, {"terms_from": MAY, "phases": 3}]
    take(*rows)
    history = ContractTerms.history.count()
    assert take(*rows).counts == {"same": 3}
    assert ContractTerms.history.count() == history
    assert take({"terms_from": APRIL, "power_kw": 25}).counts == {"changed": 1}
    assert terms("power_kw", "fuse_a")[1:] == [(APRIL, 25, 32), (MAY, 25, 32)]


def test_a_change_stops_at_a_value_that_was_given_or_set_by_hand():
    take(FIRST, {"terms_from": APRIL, "power_kw": 10}, {"terms_from": MAY, "remote": "tak"})
    may = ContractTerms.objects.get(valid_from=MAY)
    may.fuse_a = 16
    may.save()
    take(FIRST | {"power_kw": 12, "fuse_a": 25})
    assert terms("power_kw", "fuse_a") == [(KEY["start"], 12, 25), (APRIL, 10, 25), (MAY, 10, 16)]


@pytest.mark.parametrize("step", [1, -1])
def test_another_group_clears_the_zone_variant_and_is_warned_of(step):
    take(FIRST | {"group": "C12b", "zone_variant": "14-16"})
    rows = [
        {"terms_from": APRIL, "group": "c12B"},
        {"terms_from": MAY, "group": "C11"},
        {"terms_from": JUNE, "phases": 3},
    ]
    warnings = [str(warning) for row in rows[::step] for warning in take(row).warnings]
    assert terms("group", "zone_variant")[1:] == [(APRIL, "C12b", "14-16"), (MAY, "C11", ""), (JUNE, "C11", "")]
    assert any("A group holds for 12 months" in warning for warning in warnings)


def test_later_terms_must_still_fit_once_the_whole_file_is_read():
    take(FIRST | {"group": "C12b"}, {"terms_from": MAY, "zone_variant": "14-16"})
    with pytest.raises(Refusal, match="The terms from 2009-05-01 follow this change: Group C11 has no zone variant"):
        take({"terms_from": APRIL, "group": "C11"})
    take({"terms_from": APRIL, "group": "C11"}, {"terms_from": MAY, "group": "C12b"})
    assert terms("group", "zone_variant")[1:] == [(APRIL, "C11", ""), (MAY, "C12b", "14-16")]
    take({"terms_from": MAY, "group": "C12a"})
    assert terms("group", "zone_variant")[2] == (MAY, "C12a", "")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"point": "P2", **FIRST}, "start: No contract starts at this point"),
        ({"start": "2009-02-01"}, "start: No contract starts at this point"),
        ({"customer": "K2"}, "customer: .*contracted to customer K1"),
        ({"terms_from": "2008-12-31"}, "terms_from: This day lies outside"),
        ({"terms_from": "2010-01-01"}, "terms_from: This day lies outside"),
        ({"terms_from": "maj"}, "terms_from: “maj” is not a date"),
        ({"services": "sale"}, "services: This cannot change from a date"),
        ({"distributor": "niedzica"}, "distributor: This cannot change from a date"),
        ({"group": "X1"}, "group"),
        ({"terms_from": APRIL, "power_kw": 30}, "power_kw: Row 3 gives a different value"),
        ({"joint_reactive": "tak"}, "joint_reactive: Joint reactive energy from 2009-05-01 needs one invoice"),
    ],
)
def test_a_bad_dated_row_refuses_the_file(cells, cause):
    with pytest.raises(Refusal, match=f"row 4, column {cause}"):
        take(FIRST | {"end": "2009-12-31"}, {"terms_from": APRIL, "power_kw": 20}, {"terms_from": MAY} | cells)
    assert not Customer.objects.exists()


def test_polish_headers_and_billing_by_readings():
    take(FIRST | {"wg odczytów": "tak"}, {"warunki od": "01.04.2009", "power_kw": 20})
    assert Contract.objects.get().by_readings
    assert terms("power_kw")[1] == (APRIL, 20)


def test_joint_flags_are_dated_for_the_customer():
    second = {"point": "P2"}
    reactive = {"terms_from": MAY, "joint_reactive": "tak"}
    rows = [reactive, reactive | second, {"terms_from": APRIL, "joint_invoice": "tak"}, FIRST, FIRST | second]
    take(*rows)
    assert take(*rows).counts == {"same": 5}
    assert joint() == [(APRIL, True, None), (MAY, None, True)]
    assert not Customer.objects.get().joint_invoice
    assert ContractTerms.objects.count() == 2
    with pytest.raises(Refusal, match="row 3, column joint_reactive: Row 2 gives a different value"):
        take(reactive, reactive | second | {"joint_reactive": "nie"})
    with pytest.raises(Refusal, match="column joint_invoice: Joint reactive energy from 2009-05-01"):
        take({"terms_from": APRIL, "joint_invoice": "nie"})


@pytest.mark.parametrize("cells", [{"power_kw": 5}, {"joint_invoice": "tak"}])
def test_only_a_change_of_invoiced_days_is_warned_of(cells):
    invoiced_contract()
    row = {"utility": "niedzica", **cells}
    assert take(row | {"terms_from": "2009-02-01"}).warnings == []
    assert INVOICED in str(take(row | {"terms_from": "2009-01-31"}).warnings[0])


class TestAdmin:
    ROW = {"joint_billing-TOTAL_FORMS": 1, "joint_billing-0-valid_from": "2009-01-15", "reason": "Aneks"}

    @pytest.fixture(autouse=True)
    def clerk(self, client):
        client.force_login(staff("clerk"))

    def test_the_starting_flags_are_fixed_once_an_invoice_exists(self, client):
        fresh = add_contract(customer="K2", point="P2").customer
        invoiced = invoiced_contract().customer
        for customer in (fresh, invoiced):
            submit(client, admin_url(customer), joint_invoice=True, reason="Aneks")
        assert list(Customer.objects.filter(joint_invoice=True)) == [fresh]
        assert "add a dated change" in client.get(admin_url(invoiced)).text
        assert "add a dated change" not in client.get(admin_url(fresh)).text

    def test_a_dated_change_warns_and_is_in_the_history_and_the_archive(self, client):
        customer = invoiced_contract().customer
        submit(client, admin_url(customer), **self.ROW, **{"joint_billing-0-joint_invoice": "True"})
        assert joint() == [("2009-01-15", True, None)]
        assert INVOICED in client.get(admin_url(customer)).text
        changes = client.get(admin_url(customer, "history")).context["changes"]
        assert "change of joint billing" in [change.kind for change in changes]
        signed_in(customer)
        [data] = json.loads(dict(archive.files_of(customer.logins.get()))["dane.json"])["customers"]
        assert data["joint_billing"] == [{"valid_from": "2009-01-15", "joint_invoice": True, "joint_reactive": None}]

    @pytest.mark.parametrize(("reactive", "cause"), [("True", "needs one invoice"), ("", "Say what changes")])
    def test_a_senseless_change_is_refused(self, client, reactive, cause):
        url = admin_url(add_contract().customer)
        data = form_data(client.get(url), **self.ROW, **{"joint_billing-0-joint_reactive": reactive})
        assert cause in client.post(url, data).text
        assert joint() == []

    def test_a_customer_with_changes_can_be_anonymised_or_deleted(self, client):
        former = add_contract(end="2009-12-31").customer
        unused = Customer.objects.create(utility=former.utility, code="K2", name="Inny", address="Toruń")
        for customer in (former, unused):
            JointBilling.objects.create(customer=customer, valid_from=date(2009, 4, 1), joint_invoice=True)
        anonymising.anonymise(former, datetime(2026, 3, 5, tzinfo=UTC))
        client.post(admin_url(unused, "delete"), {"post": "yes", "reason": "Pomyłka"})
        assert [change.customer.name for change in JointBilling.objects.all()] == ["—"]
        assert JointBilling.history.filter(customer_id=former.pk).get().history_label == ""
        command("verify")

    def test_a_contract_can_be_billed_by_readings(self, client):
        submit(client, admin_url(add_contract()), by_readings=True, reason="Aneks")
        assert Contract.objects.get().by_readings

    def test_an_opening_balance_of_an_invoiced_day_warns(self, rf):
        values = {"contract": invoiced_contract().pk, "date": "2009-01-01", "month": "2008-12-01", "left": 5}
        request = rf.post("/", values | {"refundable": 0})
        request.user = staff("clerk", email="other@example.com")
        request._messages = CookieStorage(request)
        page = BalanceWarningAdmin(OpeningBalance, admin.site)
        form = page.get_form(request)(request.POST)
        page.save_model(request, form.save(commit=False), form, change=False)
        page.delete_model(request, OpeningBalance.objects.get())
        assert [INVOICED in str(message) for message in request._messages] == [True, True]


@pytest.mark.parametrize("with_agreements", [False, True])
def test_a_hand_over_takes_agreements_only_when_asked(with_agreements):
    take(FIRST | {"by_readings": "tak"}, {"terms_from": APRIL, "power_kw": 20}, {"terms_from": JUNE, "power_kw": 30})
    contract = Contract.objects.get()
    day = date.fromisoformat(MAY)
    rate = {"contract": contract, "charge": "energy", "unit": "zł/kWh", "value": Decimal("0.5")}
    SpecialRate.objects.create(valid_from=date(2009, 1, 1), valid_to=date(2009, 1, 31), **rate)
    SpecialRate.objects.create(valid_from=date(2009, 2, 1), **rate)
    for held_on in (date(2009, 4, 1), day):
        OpeningBalance.objects.create(contract=contract, date=held_on, month=date(2009, 3, 1), left=1)
    successor = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Inny", address="Toruń")

    following = hand_over(contract, day, successor, with_agreements=with_agreements)

    assert following.by_readings
    assert [(str(row.valid_from), row.power_kw) for row in following.terms.all()] == [(MAY, 20), (JUNE, 30)]
    expected = [day] if with_agreements else []
    assert [each.valid_from for each in following.special_rates.all()] == expected
    assert [each.date for each in following.opening_balances.all()] == expected
    assert contract.special_rates.count() == OpeningBalance.objects.count() == 2
