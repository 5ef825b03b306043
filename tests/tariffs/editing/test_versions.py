from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from common.messages import Refusal
from decisions.models import Decision
from tariffs.editing import review, versions
from tariffs.models import Fee, Group, NationalRate, Rate, Rule, Schedule, Tariff, ZoneHours
from tests.support import approve, bundled, new_version

pytestmark = pytest.mark.django_db


def test_a_later_version_closes_the_earlier():
    approve(new_version("niedzica", "2009-07-01", C11=Decimal("0.40")))
    old = bundled("niedzica")
    assert (old.status, old.valid_to) == ("approved", date(2009, 6, 30))
    assert (old.is_in_force(date(2009, 6, 30)), old.is_in_force(date(2009, 7, 1))) == (True, False)


def test_a_version_from_the_same_day_supersedes_the_earlier():
    new = approve(new_version("spomasz", "2006-05-01"))
    assert (bundled("spomasz").status, new.version, new.last_date) == ("superseded", 2, date(2007, 4, 30))


def test_the_approver_is_told_what_is_lost():
    draft = new_version("niedzica", "2009-07-01")
    draft.valid_to = date(2009, 12, 31)
    draft.groups.get(code="R").delete()
    assert [str(each) for each in review.effects(draft)] == [
        "“Taryfa Niedzica 2009” will end on 2009-06-30.",
        "The days after 2009-12-31 will be left without a tariff.",
        "These groups will no longer have prices: R.",
    ]


@pytest.mark.parametrize("model", [Rate, Group, Schedule, ZoneHours, Rule, Fee])
def test_the_database_freezes_every_part(model):
    row = model.objects.last()
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        row.save()
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        model.objects.filter(pk=row.pk)._raw_delete("default")
    row.pk = None
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        row.save()


@pytest.mark.parametrize("change", [{"status": "draft"}, {"valid_from": date(2006, 4, 1)}, {"name": "x"}])
def test_the_database_freezes_the_version_itself(change):
    with pytest.raises(IntegrityError, match="frozen"):
        Tariff.objects.filter(pk=bundled("spomasz").pk).update(**change)


def test_the_database_refuses_two_prices_for_one_day():
    draft = new_version("spomasz", "2007-04-30")
    with pytest.raises(IntegrityError, match="one_price_for_a_day"):
        Tariff.objects.filter(pk=draft.pk).update(status="approved")


def test_another_service_or_group_may_share_the_days():
    network, other_group = new_version("niedzica", "2009-01-01"), new_version("niedzica", "2009-01-01")
    other_group.groups.exclude(code="C11").delete()
    other_group.groups.update(code="C12")
    assert Tariff.objects.filter(pk=network.pk).update(status="approved", services="distribution") == 1
    assert Tariff.objects.filter(pk=other_group.pk).update(status="approved") == 1


def test_a_clash_is_explained():
    draft = new_version("spomasz", "2007-01-01")
    Tariff.objects.filter(pk=draft.pk).update(replaces=None)
    with pytest.raises(Refusal, match="already prices C11, C21, C22a on 2007-01-01"):
        approve(draft)


def test_a_group_is_fully_priced_or_marked_unpriced():
    draft = new_version("energa", "2002-01-01")
    Rate.objects.get(group__tariff=draft, group__code="B23", charge="energy", zone="rest", season="summer").delete()
    with pytest.raises(Refusal, match="B23: A rate is missing: Active energy, rest of the day, summer"):
        approve(draft)
    draft.groups.filter(code="B23").update(priced=False)
    assert approve(draft).status == "approved"


def test_two_rates_for_one_thing_are_refused():
    draft = new_version("niedzica", "2010-01-01")
    Rate.objects.create(group=draft.groups.get(code="C22a"), charge="energy", value=1, unit="zł/kWh", clause="1")
    with pytest.raises(Refusal, match="More than one rate applies: Active energy, peak"):
        approve(draft)


@pytest.mark.parametrize("first_day", ["2006-04-30", "2007-05-01"])
def test_a_tariff_stays_within_its_decision(first_day):
    with pytest.raises(Refusal, match="outside the validity of its decision"):
        approve(new_version("spomasz", first_day))


def test_what_is_approved_is_what_was_read():
    draft = new_version("niedzica", "2010-01-01")
    seen = versions.fingerprint(draft)
    Rate.objects.filter(group__tariff=draft).update(value=9)
    with pytest.raises(Refusal, match="changed while you were reading"):
        versions.approve(draft, None, timezone.now(), seen)


def test_two_vat_rates_cannot_share_a_day():
    with pytest.raises(IntegrityError, match="one_national_rate_a_day"):
        NationalRate.objects.create(valid_from=date(2030, 1, 1), value=8, status="approved")


def test_a_closed_version_cannot_be_reopened():
    approve(new_version("niedzica", "2009-07-01"))
    with pytest.raises(IntegrityError, match="frozen"):
        Tariff.objects.filter(pk=bundled("niedzica").pk).update(valid_to=None)


def test_a_tariff_follows_its_decision_until_that_would_give_two_prices():
    old = bundled("spomasz").decision
    later = Decision.objects.create(utility=old.utility, case_number="2", introduction_date=date(2007, 7, 1))
    approve(versions.draft_from(bundled("spomasz"), Tariff(decision=later, name="2007", valid_from=date(2007, 7, 1))))
    Decision.objects.filter(pk=old.pk).update(expiry_date=date(2007, 6, 30))
    assert bundled("spomasz").is_in_force(date(2007, 6, 30))
    with pytest.raises(IntegrityError, match="one_price_for_a_day"):
        Decision.objects.filter(pk=old.pk).update(expiry_date=date(2007, 7, 1))
