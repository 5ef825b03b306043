from datetime import date

import pytest
from django.core.exceptions import ValidationError

from common.messages import Refusal
from common.web import clock
from common.web.pages import admin_url
from decisions import amendments
from decisions.models import Decision, Utility
from tariffs.editing import files, versions
from tariffs.models import Tariff
from tests.support import add_contract, add_states, approve, bill, bundled, staff, submit, take_step

pytestmark = pytest.mark.django_db


def later(kind, first, last=None):
    earlier = bundled("spomasz").decision
    decision = Decision(utility=earlier.utility, case_number=kind, kind=kind, earlier=earlier)
    decision.introduction_date, decision.expiry_date = first, last
    decision.full_clean()
    decision.save()
    return decision


@pytest.mark.parametrize(
    ("day", "fields", "complaint"),
    [
        ("2026-03-14", {}, "from 2026-03-15 to 2026-04-15"),
        ("2026-03-15", {}, None),
        ("2026-04-15", {}, None),
        ("2026-04-16", {}, "from 2026-03-15 to 2026-04-15"),
        ("2026-04-16", {"has_latest_day": False}, None),
        ("2026-03-14", {"has_latest_day": False}, "at least 14 days after publication: from 2026-03-15"),
        ("2026-03-02", {"issuer": "board"}, None),
    ],
)
def test_introduction_keeps_the_14_and_45_day_limits(day, fields, complaint):
    decision = Decision(utility=Utility.named("zke"), case_number="1", publication_date=date(2026, 3, 1), **fields)
    decision.introduction_date = date.fromisoformat(day)
    if complaint:
        with pytest.raises(ValidationError, match=complaint):
            decision.full_clean()
    else:
        decision.full_clean()
        assert decision.introduction_problem() is None


def test_an_extension_bills_once_a_second_person_confirms_it(client):
    add_contract("spomasz", "C11", "2007-05-01", power_kw=10)
    add_states({"2007-04-30": 0, "2007-05-31": 100})
    clerk, earlier = staff("clerk", "spomasz"), bundled("spomasz").decision
    clerk.memberships.update(is_approver=True)
    client.force_login(clerk)
    dates = {"introduction_date": "2007-05-01", "expiry_date": "2007-06-30"}
    submit(client, admin_url(Decision, "add"), case_number="P", kind="extends", earlier=earlier.pk, **dates)
    extension = Decision.objects.get(case_number="P")
    assert "another approver must confirm" in take_step(client, extension, "confirm").text
    assert "No approved tariff" in bill("2007-05-31")[1]["P1"]
    client.force_login(staff("approver", "spomasz"))
    assert "will then price: 2006-05-01 – 2007-06-30" in client.get(admin_url(extension, "confirm")).text
    take_step(client, extension, "confirm")
    assert len(bill("2007-05-31")[0]) == 1


def test_a_clerk_cannot_move_the_dates_of_a_decision_in_use(client):
    client.force_login(staff("clerk", "spomasz"))
    submit(client, admin_url(bundled("spomasz").decision), expiry_date="2030-01-01", note="Uwaga", reason="x")
    decision = bundled("spomasz").decision
    assert (decision.expiry_date, decision.note) == (date(2007, 4, 30), "Uwaga")


@pytest.mark.parametrize(
    ("first", "days"), [(date(2006, 9, 1), "2006-05-01 – 2006-08-31"), (date(2006, 5, 1), "no day")]
)
def test_a_revocation_ends_the_tariff_and_frees_its_days(first, days):
    amendments.confirm(later("revokes", first), staff("approver", "spomasz"))
    old = bundled("spomasz")
    fresh = Decision.objects.create(utility=old.decision.utility, case_number="2", introduction_date=first)
    draft = versions.draft_from(old, Tariff(decision=fresh, name="Nowa", valid_from=first))
    assert (old.days_in_words, approve(draft).status) == (days, "approved")


def test_a_correction_replaces_the_dates():
    amendments.confirm(later("corrects", date(2006, 5, 8), date(2007, 5, 7)), staff("approver", "spomasz"))
    assert bundled("spomasz").days_in_words == "2006-05-08 – 2007-05-07"


def test_an_extension_cannot_run_into_the_next_tariff():
    old = bundled("spomasz")
    fresh = Decision.objects.create(utility=old.decision.utility, case_number="2", introduction_date=date(2007, 6, 1))
    approve(versions.draft_from(old, Tariff(decision=fresh, name="Nowa", valid_from=date(2007, 6, 1))))
    with pytest.raises(Refusal, match="Two approved tariffs"):
        amendments.confirm(later("extends", date(2007, 5, 1), date(2007, 6, 1)), staff("approver", "spomasz"))
    with pytest.raises(ValidationError, match="Give a day after 2007-04-30"):
        later("extends", date(2007, 4, 1), date(2007, 4, 30))


def test_a_file_carries_the_discontinued_part_and_the_factors():
    energa, carbon = (files.read("t.yaml", files.export(bundled(slug)).encode()) for slug in ("energa", "carbon-black"))
    assert ("X" in energa.decision.discontinued, [each.months for each in carbon.efficiency_factors]) == (True, [12])


def test_the_home_page_shows_expiries_and_gaps(client, monkeypatch):
    def home(today):
        monkeypatch.setattr(clock, "today", lambda: today)
        return client.get("/admin/").text

    client.force_login(staff("auditor", "spomasz"))
    warning, old = "After 2007-04-30 no approved tariff prices C11, C21, C22a", bundled("spomasz")
    assert (warning in home(date(2007, 1, 29)), warning in home(date(2007, 1, 30))) == (False, True)
    for number, first, last in (("2", date(2007, 5, 1), date(2007, 5, 31)), ("3", date(2007, 7, 1), None)):
        decision = old.decision.utility.decisions.create(case_number=number, introduction_date=first, expiry_date=last)
        approve(versions.draft_from(old, Tariff(decision=decision, name=number, valid_from=first)))
    text = home(date(2007, 2, 1))
    assert (warning in text, "gap: 2007-06-01 – 2007-06-30" in text) == (False, True)
