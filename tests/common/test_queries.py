from datetime import date
from decimal import Decimal

import pytest

from billing.accounts.models import SpecialRate
from common.web.queries import read_together
from tests.support import add_contract

pytestmark = pytest.mark.django_db


def test_records_that_are_read_together_keep_their_order_types_and_digits(django_assert_num_queries):
    key = {"contract": add_contract(), "charge": "energy", "unit": "zł/kWh"}
    for year, value in ((2009, "0.130"), (2010, "2"), (2011, "0.00000001")):
        SpecialRate.objects.create(value=Decimal(value), valid_from=date(year, 1, 1), valid_to=date(year, 1, 2), **key)
    wanted = [SpecialRate.objects.order_by("-valid_from"), SpecialRate.objects.filter(pk__in=[])]
    with django_assert_num_queries(1):
        rates, nothing = read_together(*wanted)
    assert [repr(each.as_value()) for each in rates] == [repr(each.as_value()) for each in wanted[0]]
    assert (len(rates), nothing) == (3, [])
