from datetime import date
from decimal import Decimal

import pytest

from billing.impact import simulation
from billing.impact.models import Impact
from billing.impact.summary import summary
from billing.invoices.models import Invoice
from common.period import Period, month_end
from common.web.pages import admin_url
from tariffs.editing import versions
from tariffs.models import Rate
from tests.support import (
    TODAY,
    add_contract,
    add_run_case,
    add_states,
    approve,
    bill,
    bundled,
    change_terms,
    new_version,
    staff,
)

pytestmark = pytest.mark.django_db


def impact_of(draft):
    impact = simulation.start(draft, TODAY)
    while simulation.price_some(impact, 2):
        pass
    return summary(impact)


def add_customer(code, kwh_a_month, group="C11"):
    add_contract(customer=code, point=code, group=group)
    add_states({month_end(date(2008, 12, 1), n): n * kwh_a_month for n in range(15)}, point=code)


def test_twelve_months_are_priced_under_both_tariffs():
    add_customer("K1", 100)
    add_customer("K2", 1000)
    add_customer("K3", 100, "C21")
    add_contract(customer="K4", point="K4")
    draft = new_version("niedzica", "2011-01-01", C11=Decimal("0.3464"))
    figures = impact_of(draft)
    assert draft.impact.period == Period(date(2009, 3, 1), date(2010, 2, 28))
    # 12 × (1200 kWh × 0.3164 + 3 × 6.00), and 12 × 1100 kWh × 0.03 more.
    assert (figures["total"].before, figures["total"].change) == (Decimal("4772.16"), Decimal("396.00"))
    assert [(group, sums.change) for group, sums, _ in figures["by_group"]] == [("C11", 396), ("C21", 0)]
    assert [(str(name), sums.change) for name, sums in figures["by_charge"]] == [
        ("Active energy", 396),
        ("Subscription", 0),
    ]
    assert [(each.code, str(sums.percent)) for each, sums in figures["hardest_hit"]] == [("K2", "9.3"), ("K1", "8.0")]
    assert {bar["label"]: bar["count"] for bar in figures["histogram"] if bar["count"]} == {"0": 1, "5…10": 2}
    assert ([row.customer.code for row in figures["left_out"]], Invoice.objects.count()) == (["K4"], 0)


@pytest.mark.parametrize("slug", ["spomasz", "energa", "carbon-black"])
def test_the_impact_is_what_a_run_then_bills(slug):
    add_run_case()
    draft = new_version(slug, bundled(slug).valid_from.isoformat(), C22a=Decimal("0.3"), B23=200, B13=190)
    figures = impact_of(draft)
    approve(draft)
    invoices = [each for each in bill("2009-12-31")[0] if each.utility.slug == slug]
    assert figures["total"].change != 0
    # With gross prices, net is rounded by charge here and by invoice there.
    assert abs(figures["total"].after - sum(each.net for each in invoices)) <= (
        0 if slug == "spomasz" else Decimal("0.05")
    )


def test_a_group_that_had_no_prices_counts_in_revenue_only():
    add_contract("zke", "G11", "2006-01-01", phases=1)
    add_states({"2005-12-31": 0, "2006-12-31": 1000})
    draft = new_version("zke", "2006-01-01")
    draft.groups.filter(code="G11").update(priced=True)
    for charge, unit in {"energy": "zł/kWh", "network_variable": "zł/kWh", "network_fixed": "zł/month"}.items():
        Rate.objects.create(group=draft.groups.get(code="G11"), charge=charge, value=1, unit=unit, clause="1")
    figures = impact_of(draft)
    assert (figures["total"].after, figures["newly_priced"], figures["histogram"]) == (2012, 1, [])


def test_the_approver_sees_it_beside_the_differences_until_the_draft_changes(client):
    add_customer("K1", 100)
    draft = versions.submit(new_version("niedzica", "2011-01-01", C11=Decimal("0.3464")))
    client.force_login(staff("approver"))
    assert "Pricing customers: 0 / 1" in client.get(admin_url(draft, "approve")).text
    simulation.price_some(Impact.objects.get(), 5)
    assert all(each in client.get(admin_url(draft, "approve")).text for each in ("+36.00", "+0.0300", "+9.5%"))
    versions.open_for_editing(draft)
    draft.fees.first().delete()
    assert "has changed since" in client.get(admin_url(draft)).text


def test_a_line_that_spans_two_groups_counts_for_both():
    change_terms(add_contract("demo", "C11", "2026-06-01", power_kw=10, annual_kwh=9000), "2026-06-16", group="C21")
    add_states({"2026-05-31": 0, "2026-06-30": 3000})
    add_states({"2026-05-31": 0, "2026-06-30": 1000}, "capacity_kwh")
    draft = new_version("demo", "2026-08-01")
    Rate.objects.filter(group__tariff=draft, group__code="C11", charge="oze").delete()
    impact = simulation.start(draft, date(2026, 7, 5))
    simulation.price_some(impact, 1)
    changes = {group: sums.change for group, sums, _ in summary(impact)["by_group"]}
    assert changes == {"C11": Decimal("-10.95"), "C21": 0}  # 1500 kWh × 7.30 zł/MWh
