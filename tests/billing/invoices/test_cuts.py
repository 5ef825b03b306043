"""A change inside a billing period neither doubles nor loses what is due once in it."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from billing.accounts.contracts import end, hand_over
from billing.accounts.models import Customer, OpeningBalance
from billing.advice.comparison import advise
from billing.invoices.corrections import correcting, review
from billing.invoices.corrections.comparison import compared_credits
from billing.invoices.models import Discrepancy, Invoice, Line, Section
from billing.invoices.runs import bill_runs
from billing.metering.price_file import import_prices
from common.period import Period, month_end
from decisions.models import Utility
from tests.support import (
    add_contract,
    add_meter_file,
    add_states,
    approve,
    bill,
    change_terms,
    hourly_file,
    new_version,
)

pytestmark = pytest.mark.django_db
LATER = date(2027, 6, 1)
MONTHLY = ("trade", "network_fixed", "capacity")  # For G11 at 2,000 kWh a year: 16.18 + 11.77 + 17.18 = 45.13.


def household(start="2026-06-01", group="G11", **terms):
    return add_contract("demo", group, start, **{"billing_months": 1, "annual_kwh": 2000, **terms})


def hourly(contract, months=1, **series):
    days = Period(contract.start_date, month_end(contract.start_date, months - 1))
    add_meter_file(hourly_file(days, **series), contract.point.code)


def market(**by_month):
    rows = "".join(f"2026-{month[1:]},{price}\n" for month, price in by_month.items())
    import_prices("prices.csv", f"month,price\n{rows}".encode(), Utility.named("demo"), "rcem")


def billed(to):
    invoices, held = bill(to, LATER)
    assert held == {}
    return invoices


def charged(*charges):
    """On the invoices as they now stand."""
    standing = [each.standing for each in Invoice.objects.filter(corrects=None)]
    lines = Line.objects.filter(section__invoice__in=standing, charge__in=charges)
    return f"{sum(line.amount for line in lines):.2f}"


def corrected(contract):
    review.review_some(10)
    assert Discrepancy.objects.exists()
    correcting.correct_amounts(contract.customer, "Umowa", LATER)


class TestMonthlyFees:
    def test_a_first_period_that_a_national_rate_cuts(self):
        household("2026-01-20", billing_months=2)
        add_states({"2026-01-19": 0, "2026-02-28": 200})
        billed("2026-02-28")
        assert charged(*MONTHLY) == "45.13"

    def test_a_quote_across_a_cut(self, quote):
        days, usage = {"from": "2026-01-15", "to": "2026-02-14"}, {"kwh": {"all_day": 200}}
        answer = quote({"utility": "demo", "group": "G11", "contract": {"annual_kwh": 2000}, "usage": usage, **days})
        assert [line["amount"] for line in answer["lines"] if line["charge"] in MONTHLY] == ["16.18", "11.77", "17.18"]

    def test_a_new_tariff_version_with_the_same_fee(self):
        approve(new_version("energa", "2000-11-16", C11="0.2"))
        add_contract("energa", "G11", "2000-11-01", billing_months=1, phases=1)
        add_states({"2000-10-31": 0, "2000-11-30": 200})
        billed("2000-11-30")
        assert charged("network_fixed") == "1.61"

    @pytest.mark.parametrize(
        ("day", "fixed"),
        [("11-16", "11.77"), ("11-15", "20.17"), ("10-16", "20.17"), ("10-17", "11.77"), ("02-15", "11.77")],
    )
    def test_a_whole_month_goes_to_one_of_two_groups(self, day, fixed):
        change_terms(contract := household(f"2026-{day[:2]}-01"), f"2026-{day}", group="G12")
        hourly(contract, kwh=lambda start: 1)
        billed(str(month_end(contract.start_date)))
        assert [charged(each) for each in MONTHLY] == ["16.18", fixed, "17.18"]

    @pytest.mark.parametrize(("old", "new"), [("G11", "C11"), ("C11", "G11"), ("G12", "C11")])
    def test_tariffs_that_round_months_differently(self, old, new):
        change_terms(contract := household("2026-11-01", old, power_kw=10), "2026-11-16", group=new)
        hourly(contract, kwh=lambda start: 1)
        billed("2026-11-30")
        assert [sum(line.quantity for line in Line.objects.filter(charge=e)) for e in ("trade", "capacity")] == [1, 1]

    def test_a_contract_extended_after_its_final_invoice(self):
        household("2026-11-01", end="2026-11-15")
        add_states({"2026-10-31": 0, "2026-11-15": 100, "2026-11-30": 200})
        billed("2026-11-30")
        add_contract("demo", "G11", "2026-11-01", end="2026-12-31")
        assert (len(billed("2026-11-30")), charged(*MONTHLY)) == (1, "45.13")

    @pytest.mark.parametrize("day", [15, 16, 17])
    def test_two_customers_at_a_point_share_a_month(self, day):
        contract = household("2026-11-01")
        successor = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Następny", address="a")
        hand_over(contract, date(2026, 11, day), successor, annual_kwh=2000)
        add_states({"2026-10-31": 0, f"2026-11-{day - 1}": 100, "2026-11-30": 200})
        assert (len(billed("2026-11-30")), charged(*MONTHLY), review.review(successor.pk)) == (2, "45.13", [])

    def test_moving_the_last_customers_end_flags_the_next(self):
        before, after = household("2026-11-01", end="2026-11-10"), household("2026-11-16", customer="K2")
        add_states({"2026-10-31": 0, "2026-11-10": 50, "2026-11-15": 100, "2026-11-30": 200})
        billed("2026-11-30")
        end(before, date(2026, 11, 15))
        billed("2026-11-30")
        corrected(after)
        assert charged(*MONTHLY) == "45.13"

    def test_the_bracket_follows_the_whole_period(self):
        change_terms(contract := add_contract("demo", "G11", "2026-05-01"), "2026-06-01", group="G12")
        hourly(contract, 2, kwh=lambda start: "0.5")  # 372 + 360 kWh.
        billed("2026-06-30")
        assert charged("capacity") == "20.62"

    def test_a_fee_per_invoice_after_a_change_of_group(self):
        change_terms(add_contract(), "2009-01-16", group="R", power_kw=1, hours=100)
        add_states({"2008-12-31": 0, "2009-01-15": 100})
        billed("2009-01-31")
        assert charged("subscription") == "6.00"

    def test_a_fee_per_invoice_for_two_points_taken_over_inside_a_month(self):
        for point in ("P1", "P2"):
            add_contract(group="R", point=point, power_kw=1, hours=100, joint_invoice=True, billed_until="2009-06-15")
        billed("2009-06-30")
        assert charged("subscription") == "6.00"


class TestExcessPower:
    @pytest.mark.parametrize(("old", "new", "amount"), [("C22a", "C22b", "993.00"), ("C21", "C11", "919.00")])
    def test_the_largest_counts_once(self, old, new, amount):
        contract = add_contract("energa", old, "2000-11-01", power_kw=50)
        change_terms(contract, "2000-11-16", group=new)
        hourly(contract, kwh=lambda start: 70 if start.hour == 12 and start.day in (10, 20) else 10)
        billed("2000-11-30")
        assert charged("excess_power") == amount  # 20 kW × 5 × 9.93, or × 9.19

    def test_ten_hours_count_in_a_month(self):
        market(m06=250)
        contract = add_contract("demo", "C21", "2026-06-01", power_kw=50)
        change_terms(contract, "2026-06-16", settlement="net_billing")
        hourly(contract, kwh=lambda start: 60 if start.hour == 12 else 10, export_kwh=lambda start: 0)
        billed("2026-06-30")
        assert charged("excess_power") == "2800.00"

    def test_a_register_meets_the_highest_power(self):
        contract = add_contract("energa", "C21", "2000-11-01", power_kw=100)
        change_terms(contract, "2000-11-16", group="C22a", power_kw=50)
        add_states({"2000-10-31": 0, "2000-11-15": 1000})
        for zone in ("peak", "off_peak"):
            add_states({"2000-11-15": 0, "2000-11-30": 500}, zone)
        add_states({"2000-11-30": 90}, "max_kw")
        billed("2000-11-30")
        assert (charged("excess_power"), "was not read" in str(list(Section.objects.values_list("notes")))) == (
            "0.00",
            False,
        )

    @pytest.mark.parametrize(
        ("old", "new", "peaks", "amount"),
        [
            (("C21", 50), ("C21", 100), {15: 90, 30: 95}, "1838.00"),  # 40 kW × 5 × 9.19
            (("C21", 50), ("C21", 100), {30: 90}, "0.00"),
            (("C11", 40), ("C21", 45), {15: 60}, "0.00"),
            (("C21", 50), ("C11", 40), {15: 45, 30: 60}, "0.00"),
        ],
    )
    def test_a_peak_is_of_the_days_since_the_last_one(self, old, new, peaks, amount):
        contract = add_contract("energa", old[0], "2000-11-01", power_kw=old[1], billing_months=1)
        change_terms(contract, "2000-11-16", group=new[0], power_kw=new[1])
        add_states({"2000-10-31": 0, "2000-11-30": 1000})
        add_states({f"2000-11-{day}": kw for day, kw in peaks.items()}, "max_kw")
        billed("2000-11-30")
        is_said = "was not read after" in str(Section.objects.get().notes)
        assert (charged("excess_power"), is_said) == (amount, 30 not in peaks)


class TestReactiveEnergy:
    @pytest.mark.parametrize("change", ["2000-11-16", "2000-12-01"])
    def test_each_group_reads_its_own_registers(self, change):
        change_terms(add_contract("energa", "B21", "2000-11-01", power_kw=100), change, group="B22")
        cut = str(date.fromisoformat(change) - timedelta(1))
        for prefix in ("", "inductive:"):
            add_states({"2000-10-31": 0, cut: 1000}, f"{prefix}all_day")
            for zone in ("peak", "off_peak"):
                add_states({"2000-11-30": 100, cut: 0, "2000-12-31": 500}, prefix + zone)
        assert len(billed("2000-12-31")) == 2
        assert {line.zone for line in Line.objects.filter(charge="reactive")} == {"all_day", "peak"}

    @pytest.mark.parametrize("is_first_read", [False, True])
    def test_days_without_figures_do_not_lower_tg_phi(self, is_first_read):
        groups, days = ["C21", "B23"], Period(date(2026, 6, 16), date(2026, 6, 30))
        if is_first_read:
            groups, days = groups[::-1], Period(date(2026, 6, 1), date(2026, 6, 15))
        contract = add_contract("demo", groups[0], "2026-06-01", power_kw=50, reactive=True)
        change_terms(contract, "2026-06-16", group=groups[1])
        add_meter_file(hourly_file(days, kwh=lambda start: 25, inductive_kvarh=lambda start: 20), "P1")
        ends = ("2026-06-15", "2026-06-30") if is_first_read else ("2026-05-31", "2026-06-15")
        for register in ("all_day", "capacity_kwh"):
            add_states(dict(zip(ends, (0, 9000), strict=True)), register)
        billed("2026-06-30")
        assert "7200" in str(Line.objects.get(charge="reactive").explanation)
        assert "Reactive energy was not read" in str(list(Section.objects.values_list("notes")))

    @pytest.mark.parametrize(("at_first", "amount"), [(True, "1044.00"), (False, "36.00")])
    def test_only_the_agreed_days_count(self, at_first, amount):
        contract = add_contract("demo", "C21", "2026-06-01", power_kw=50, reactive=at_first)
        change_terms(contract, "2026-06-30", reactive=not at_first)
        hourly(contract, kwh=lambda start: 10, inductive_kvarh=lambda start: 0, capacitive_kvarh=lambda start: 1)
        billed("2026-06-30")
        assert charged("capacitive") == amount  # 1.50 zł for each hour's kvarh.

    @pytest.mark.parametrize(("later_kvarh", "is_charged"), [(2, False), (3, True)])
    def test_a_period_has_one_tg_phi(self, later_kvarh, is_charged):
        market(m06=250)
        contract = add_contract("demo", "C21", "2026-06-01", power_kw=50, reactive=True)
        change_terms(contract, "2026-06-16", settlement="net_billing")
        series = {"kwh": lambda start: 10, "export_kwh": lambda start: 0}
        hourly(contract, inductive_kvarh=lambda start: 6 if start.day < 16 else later_kvarh, **series)
        billed("2026-06-30")
        assert Line.objects.filter(charge="reactive").count() == is_charged

    def test_losses_count_from_their_day(self):
        contract = add_contract("demo", "C21", "2026-06-01", power_kw=50, reactive=True)
        change_terms(contract, "2026-06-30", losses="add")
        hourly(contract, kwh=lambda start: 10, inductive_kvarh=lambda start: "3.9")
        billed("2026-06-30")
        assert charged("reactive") == "0.00"  # (2808 + 24) / 7207 = 0.393


class TestDeposit:
    def prosumer(self, change, export):
        market(m06=250)
        change_terms(contract := household(settlement="net_billing"), change, group="G12")
        noon = {"kwh": lambda start: 0 if start.hour == 12 else "0.2"}
        hourly(contract, export_kwh=lambda start: export(start.day) if start.hour == 12 else 0, **noon)
        return billed("2026-06-30")[0]

    def test_it_pays_for_the_days_before_a_change_of_zones(self):
        invoice = self.prosumer("2026-06-26", lambda day: 40 if day > 25 else 0)
        assert invoice.credited == Decimal("61.50")  # 200 × 0.25 × 1.23

    def test_a_month_has_one_cap_on_its_refund(self):
        [lot] = self.prosumer("2026-06-16", lambda day: 20).sections.latest("pk").closing
        assert lot["refundable"] == "30.00"  # 20% of 600 × 0.25

    def test_a_corrections_preview_counts_what_is_left_once(self):
        contract = household(settlement="net_billing")
        OpeningBalance.objects.create(contract=contract, date=date(2026, 6, 1), month=date(2026, 5, 1), left=1000)
        invoice = self.prosumer("2026-06-16", lambda day: 20)
        market(m06=100)
        [found] = review.review(contract.customer_id)
        *_, (_, before, _, change) = compared_credits(found)
        assert (before, change) == (Decimal("1184.50") - invoice.credited, Decimal("-110.70"))  # 600 × 0.15 × 1.23

    def test_export_read_at_a_months_end_is_not_shared_by_days(self):
        market(m01=500, m02=100)
        household("2026-01-01", billing_months=2, settlement="net_billing")
        add_states({"2025-12-31": 0, "2026-01-31": 500, "2026-02-28": 1000})
        add_states({"2025-12-31": 0, "2026-01-31": 0, "2026-02-28": 590}, "export:all_day")
        assert billed("2026-02-28")[0].credited == Decimal("72.57")  # 590 × 0.1 × 1.23
        assert "each month's end" not in str(Section.objects.get().notes)
        market(m03=100, m04=100)
        add_states({"2026-04-30": 2000})
        add_states({"2026-04-30": 700}, "export:all_day")
        assert "each month's end" in str(billed("2026-04-30")[0].sections.get().notes)


def test_the_capacity_register_read_at_a_cut_is_not_shared_by_days():
    contract = add_contract("demo", "C11", "2026-06-01", power_kw=16, annual_kwh=5000)
    change_terms(contract, "2026-06-16", power_kw=30)
    add_states({"2026-05-31": 0, "2026-06-15": 200, "2026-06-30": 3200})
    add_states({"2026-05-31": 0, "2026-06-15": 100, "2026-06-30": 2100}, "capacity_kwh")
    billed("2026-06-30")
    assert Line.objects.get(charge="capacity", unit="kWh").amount == Decimal("438.80")  # 2000 × 0.2194


def test_the_capacity_register_may_open_after_a_period_of_the_flat_fee():
    change_terms(add_contract("demo", "C11", "2026-06-01", power_kw=16, annual_kwh=5000), "2026-07-01", power_kw=30)
    add_states({"2026-05-31": 0, "2026-06-30": 200, "2026-07-31": 3200})
    add_states({"2026-06-30": 0, "2026-07-31": 2000}, "capacity_kwh")
    assert len(billed("2026-07-31")) == 2


def test_advice_prices_a_period_whose_cut_another_group_removes():
    change_terms(contract := household(group="G12"), "2026-06-16", group="G12w")
    for zone in ("day", "night"):
        add_states({"2026-05-31": 0, "2026-06-15": 50, "2026-06-30": 100}, zone)
    billed("2026-06-30")
    costs = {each.group.code: each.cost for each in advise(contract, date(2026, 7, 5)).options}
    assert all(costs[code] for code in ("G11", "G12", "G12w"))


class TestForecasts:
    @pytest.fixture
    def contract(self):
        contract = add_contract(billing_months=6, forecast_months=2, annual_kwh=3650)
        add_states({"2008-12-31": 0, "2009-02-20": 510, "2009-06-30": 1810})
        return contract

    def test_an_end_on_a_settled_day_gives_later_ones_back(self, contract):
        assert len(billed("2009-06-30") + billed("2009-08-31")) == 2
        end(contract, date(2009, 6, 30))
        corrected(contract)
        assert charged("forecast") == "0.00"

    def test_an_end_that_is_taken_back_deducts_none_twice(self, contract):
        billed("2009-04-30")
        end(contract, date(2009, 2, 20))
        bill_runs.bill_now(contract, contract.end_date, LATER)
        contract.end_date = None
        contract.save()
        billed("2009-06-30")
        corrected(contract)
        assert charged("forecast") == "0.00"

    def test_the_use_is_that_of_the_whole_last_period(self):
        contract = add_contract(billing_months=6, forecast_months=2)
        change_terms(contract, "2009-06-29", group="C22a")
        add_states({"2008-12-31": 0, "2009-06-28": 1810})
        for zone in ("peak", "off_peak"):
            add_states({"2009-06-28": 0, "2009-06-30": 0}, zone)
        billed("2009-06-30")
        billed("2009-08-31")
        assert "620" in str(Line.objects.get(charge="forecast").explanation)  # 62 days of 10 kWh.

    def test_one_may_span_a_change_of_zones(self, contract):
        change_terms(contract, "2009-02-01", group="C22a")
        assert len(billed("2009-04-30")) == 2


GROUPS = {
    ("demo", 2026): ["G11", "G12", "G12w", "G13", "C11", "C21", "B23"],
    ("energa", 2001): ["A23", "B22", "C21", "C22a", "C11", "G11", "G12"],
    ("spomasz", 2006): ["C11", "C21", "C22a"],
}


@pytest.mark.parametrize("seed", range(12))
def test_a_cut_alone_changes_nothing_and_a_correction_equals_the_right_bill(seed):
    chance = random.Random(seed)
    (slug, year), groups = list(GROUPS.items())[seed % 3]
    start, (old, new) = date(year, chance.choice([9, 10]), chance.choice([1, 1, 16])), chance.sample(groups, 2)
    days = Period(start, month_end(start))
    day = start + timedelta(chance.randrange(1, days.days))
    usage = hourly_file(days, kwh=lambda _: chance.randrange(70), inductive_kvarh=lambda _: chance.randrange(40))
    terms = {"power_kw": 53, "phases": 3, "billing_months": 1, "annual_kwh": 2000, "reactive": old[0] + new[0] == "CC"}
    plain, cut, right = (add_contract(slug, old, str(start), customer=each, point=each, **terms) for each in "ABC")
    for point in "ABC":
        add_meter_file(usage, point)
    change_terms(cut, day, fuse_a=63)
    change_terms(right, day, group=new)
    billed(str(days.last))

    def by_charge(contract):
        sums = Counter()
        for line in Line.objects.filter(section__invoice=contract.customer.invoices.latest("pk")):
            sums[line.charge] += line.amount
        return sums

    assert by_charge(cut) == by_charge(plain)
    change_terms(plain, day, group=new)
    correcting.correct_amounts(plain.customer, "Grupa", LATER)
    assert by_charge(plain) == by_charge(right)
    assert [review.review(each.customer_id) for each in (plain, cut, right)] == [[], [], []]
