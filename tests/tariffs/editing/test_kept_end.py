"""An amendment keeps the tariff's end, unless it says otherwise."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from common.messages import Refusal
from common.web.pages import admin_url
from decisions import amendments
from decisions.models import Decision
from tariffs.editing import files, review, versions
from tariffs.models import Tariff
from tests.support import approve, bundled, new_version, staff, submit

pytestmark = pytest.mark.django_db
FIRST = date(2006, 10, 1)


def change(version, kind="amends", first=FIRST, **fields):
    earlier = version.decision
    return Decision(
        utility=earlier.utility, case_number="Z", kind=kind, earlier=earlier, introduction_date=first, **fields
    )


def copy_under(decision, version):
    return versions.draft_from(version, Tariff(decision=decision, name="Zmiana", valid_from=decision.introduction_date))


@pytest.mark.parametrize(
    ("fields", "last"),
    [({}, date(2007, 4, 30)), ({"expiry_date": "2007-06-30"}, date(2007, 6, 30)), ({"is_open_ended": "on"}, None)],
)
def test_an_amendment_in_the_admin(client, fields, last):
    old = bundled("spomasz")
    client.force_login(staff("clerk", "spomasz"))
    given = {"case_number": "Z", "kind": "amends", "earlier": old.decision_id, "introduction_date": FIRST}
    submit(client, admin_url(Decision, "add"), **given, **fields)
    draft = copy_under(Decision.objects.get(case_number="Z"), old)
    warning = "It was to end on 2007-04-30, but this version has no end."
    assert (warning in map(str, review.effects(draft))) == (last is None)
    assert approve(draft).last_date == last


def test_an_amendment_in_a_file():
    old = bundled("spomasz")
    file = files.read("t.yaml", files.export(old).encode())
    amendment = {
        "decision": files.DecisionPart(issuer="ure", case_number="Z", introduction_date=FIRST),
        "changes": files.ChangePart(kind="amends", case_number=old.decision.case_number),
        "tariff": file.tariff.model_copy(update={"valid_from": FIRST, "valid_to": None}),
    }
    assert files.load("t.yaml", file.model_copy(update=amendment)).version.last_date == date(2007, 4, 30)


def test_a_correction_keeps_the_end_too():
    correction = change(bundled("spomasz"), "corrects", date(2006, 5, 8))
    correction.full_clean()
    correction.save()
    amendments.confirm(correction, staff("approver", "spomasz"))
    assert bundled("spomasz").days_in_words == "2006-05-08 – 2007-04-30"


def test_a_versions_own_end_is_kept_under_a_decision_that_has_none():
    old = new_version("niedzica", "2010-01-01")
    old.valid_to = date(2010, 12, 31)
    old.save()
    old = approve(old)
    amendment = change(old, first=date(2010, 7, 1))
    amendment.save()
    assert copy_under(amendment, old).last_date == date(2010, 12, 31)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"first": date(2007, 5, 1)}, "The earlier decision ends on 2007-04-30, before this one starts"),
        ({"is_open_ended": True, "expiry_date": date(2007, 1, 1)}, "A decision with a date of expiry has an end"),
    ],
)
def test_an_end_that_cannot_be_kept_is_refused(fields, complaint):
    with pytest.raises(ValidationError, match=complaint):
        change(bundled("spomasz"), **fields).full_clean()


def test_an_endless_amendment_from_an_earlier_release_is_reported(client):
    amendment = change(bundled("spomasz"))
    amendment.save()
    warning = "Z has no end, but the decision that it changes ends on 2007-04-30"
    with pytest.raises(Refusal, match=warning):
        approve(copy_under(amendment, bundled("spomasz")))
    client.force_login(staff("clerk", "spomasz"))
    assert warning in client.get("/admin/").text
