"""What is owed follows from the stored facts, whatever was issued on the way."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.utils import timezone

from billing.accounts.models import Customer, JointBilling, OpeningBalance, SpecialRate
from billing.invoices import upgrade
from billing.invoices.corrections import correcting, review
from billing.invoices.drafting import marks
from billing.invoices.models import Discrepancy, Invoice, ReplayMark
from billing.metering.meters import store_state
from billing.metering.models import Reading
from billing.metering.price_file import import_prices
from common.messages import Message
from common.period import EARLIEST_DATE, month_end
from decisions.history.records import audited_models
from decisions.models import Utility
from tariffs.editing import versions
from tariffs.models import Tariff
from tests.support import add_contract, add_one_off, add_states, approve, bill, change_terms, command, lines_of

pytestmark = pytest.mark.django_db
LATER = date(2027, 1, 5)


def billed(to):
    invoices, held = bill(to, LATER)
    assert held == {}
    return invoices


def household(start="2026-06-01", **terms):
    return add_contract("demo", "G11", start, **{"billing_months": 1, **terms})


def monthly(first, *uses, register="all_day", point="P1"):
    start = date.fromisoformat(first)
    add_states({month_end(start, n - 1): sum(uses[:n]) for n in range(len(uses) + 1)}, register, point)


def market(**by_month):
    rows = "".join(f"2026-{month[1:]},{price}\n" for month, price in by_month.items())
    import_prices("prices.csv", f"month,price\n{rows}".encode(), Utility.named("demo"), "rcem")


def total(name, **which):
    return str(sum(getattr(each, name) for each in Invoice.objects.filter(**which)))


class TestCorrectingToZero:
    def test_another_buyer_keeps_the_special_rates(self):
        contract = add_contract("demo", "C11", "2026-05-01", power_kw=10)
        rate = {"charge": "energy", "value": Decimal("0.50"), "unit": "zł/kWh", "valid_from": date(2026, 5, 1)}
        SpecialRate.objects.create(contract=contract, **rate)
        monthly("2026-05-01", 1000, 1000)
        right = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Właściwy", address="a")
        _, anew = correcting.correct_to_zero(billed("2026-06-30")[1], "Nabywca", LATER, right)
        assert (anew.customer, lines_of(anew, "energy")) == (right, [("1000", "0.50", "500.00")])

    @pytest.mark.parametrize("zeroed", [0, 1])
    def test_billing_again_keeps_a_one_off_fee_and_uses_the_deposit_once(self, zeroed):
        market(m06=200)
        contract = household(settlement="net_billing")
        monthly("2026-06-01", 100, 300)
        monthly("2026-06-01", 1000, 0, register="export:all_day")
        add_one_off(contract, "2026-06-10", "fee-0")
        invoices = billed("2026-07-31")
        before = total("to_pay")
        correcting.correct_to_zero(invoices[zeroed], "Pomyłka", LATER)
        assert review.review(contract.customer_id) == []
        invoices[zeroed : zeroed + 1] = billed("2026-07-31")
        assert [str(each.credited) for each in invoices] == ["75.20", "170.80"]
        assert (lines_of(invoices[0], "service")[0][2], total("to_pay")) == ("120.00", before)


class TestForecasts:
    @pytest.fixture
    def contract(self):
        contract = household("2026-03-01", billing_months=6, forecast_months=2, annual_kwh=7300)
        assert [str(each.gross) for each in billed("2026-04-30")] == ["1635.35"]
        return contract

    def test_one_is_deducted_after_the_contracts_start_has_moved(self, contract):
        contract.start_date = date(2026, 3, 10)
        contract.save()
        add_states({"2026-03-09": 0, "2026-08-31": 3000})
        assert lines_of(billed("2026-08-31")[0], "forecast") == [("-1", "1329.55", "-1329.55")]  # 1635.35 less VAT.

    def test_one_is_corrected_where_no_day_is_left_to_bill(self, contract):
        household("2026-03-01", billing_months=6, end="2026-05-31", billed_until="2026-05-31")
        review.review_some(10)
        assert Discrepancy.objects.get().after == 0
        command("correct", "--reason", "Rozliczono wcześniej")
        assert (total("gross"), review.review(contract.customer_id)) == ("0.00", [])


def test_days_that_an_earlier_system_turns_out_to_have_billed_are_given_back():
    add_contract()
    monthly("2009-01-01", 310, 280)
    billed("2009-02-28")
    add_contract(billed_until="2009-02-14")
    command("correct", "--reason", "Rozliczono wcześniej")
    assert (total("net"), bill("2009-02-28")) == ("44.30", ([], {}))  # 140 kWh × 0.3164


class TestProsumers:
    def test_a_stores_year_runs_from_the_month_of_export(self):
        household("2026-01-01", billing_months=6, settlement="net_metering", installation_kw=5)
        monthly("2026-01-01", *[0] * 6)
        monthly("2026-01-01", 500, *[0] * 5, register="export:all_day")
        [left] = billed("2026-06-30")[0].sections.get().closing
        assert (left["month"], left["left"]) == ("2026-01-01", "400")

    def test_a_store_lapses_inside_a_long_period(self):
        contract = household("2026-01-01", billing_months=2, settlement="net_metering", installation_kw=5)
        row = {"date": date(2026, 1, 1), "month": date(2025, 1, 1), "zone": "all_day", "left": 400}
        OpeningBalance.objects.create(contract=contract, **row)
        monthly("2026-01-01", 100, 250)
        monthly("2026-01-01", 0, 0, register="export:all_day")
        assert lines_of(billed("2026-02-28")[0], "energy")[0][0] == "250"

    def test_a_new_tariffs_factor_applies_from_its_first_day(self):
        present = Tariff.objects.get(groups__code="G11", decision__utility__slug="demo")
        draft = versions.draft_from(present, Tariff(decision=present.decision, name="2", valid_from=date(2026, 6, 11)))
        rule = draft.rules.get(kind="net_billing")
        rule.parameters["factor"] = "1"
        rule.save()
        approve(draft)
        market(m06=200)
        household(settlement="net_billing")
        monthly("2026-06-01", 0)
        monthly("2026-06-01", 900, register="export:all_day")
        [left] = billed("2026-06-30")[0].sections.get().closing
        assert left["left"] == "193.80"  # 300 × 0.2 × 1.23 + 600 × 0.2

    def test_a_store_follows_a_renewal_into_a_group_with_zones(self):
        prosumer = {"settlement": "net_metering", "installation_kw": 5, "billing_months": 1}
        household(end="2026-06-30", **prosumer)
        add_contract("demo", "G12", "2026-07-01", **prosumer)
        monthly("2026-06-01", 100)
        monthly("2026-06-01", 500, register="export:all_day")
        for zone in ("day", "night"):
            monthly("2026-07-01", 200, register=zone)
            monthly("2026-07-01", 0, register=f"export:{zone}")
        assert [line[0] for line in lines_of(billed("2026-07-31")[1], "energy")] == ["0", "100"]

    def test_the_excise_note_prints_once(self):
        change_terms(household(), "2026-06-16", group="G12")
        add_states({"2026-05-31": 0, "2026-06-15": 100})
        for zone in ("day", "night"):
            add_states({"2026-06-15": 0, "2026-06-30": 51}, zone)
        notes = [str(Message.from_json(each)) for each in billed("2026-06-30")[0].sections.get().notes]
        assert [each for each in notes if "excise" in each] == ["The invoice includes excise of 1.01 zł on 202 kWh."]


class TestYearlyUse:
    def test_it_follows_a_renewal_and_not_a_new_customer(self):
        for point, customer in (("P1", "K1"), ("P2", "K2")):
            household(point=point, end="2026-06-30")
            household("2026-07-01", point=point, customer=customer)
            monthly("2026-06-01", 400, 200, point=point)
        billed("2026-06-30")
        assert [lines_of(each, "capacity")[0][1] for each in billed("2026-07-31")] == ["10.31", "4.29"]

    def test_days_that_an_earlier_system_billed_count_where_they_were_read(self):
        household("2026-03-01", billed_until="2026-05-31")
        monthly("2026-03-01", 400, 400, 400, 100)
        assert lines_of(billed("2026-06-30")[0], "capacity")[0][1] == "17.18"


def test_a_joint_subscription_is_due_once_whatever_the_points_periods():
    terms = {"joint_invoice": True, "power_kw": 50}
    add_contract("spomasz", "C21", "2006-06-01", billing_months=2, **terms)
    add_contract("spomasz", "C11", "2006-06-01", point="P2", billing_months=1, **terms)
    monthly("2006-06-01", 10, 10, point="P2")
    invoices = bill("2006-07-31", LATER)[0]
    monthly("2006-06-01", 10, 10)
    invoices += billed("2006-07-31")
    assert [lines_of(each, "subscription") for each in invoices] == [[], [], [("2", "27.60", "55.20")]]


class TestMarks:
    NO_FACTS = {
        *("Utility", "Membership", "NationalKeeper", "StaffInvitation", "EfficiencyFactor"),
        *("Group", "Rate", "Rule", "Schedule", "ZoneHours", "Fee"),  # They are frozen once their tariff is approved.
        *("CustomerLogin", "CustomerInvitation", "DeliveryPoint", "ColumnMapping", "Finding"),
        *("OneOff", "Transfer", "Request", "Connection"),
        # An invoice keeps what these said when it was issued.
        *("CustomerInformation", "OutageTimes", "FuelMix", "CostBreakdown", "ReportedChange"),
    }

    def test_every_model_with_history_is_a_fact_or_is_known_to_be_none(self):
        facts = {fact.model for fact in marks.FACTS}
        assert {model.__name__ for model in audited_models() if model not in facts} == self.NO_FACTS

    def test_next_months_reading_marks_nobody_and_a_moved_one_does(self):
        contract = add_contract()
        monthly("2009-01-01", 100)
        billed("2009-01-31")
        add_states({"2009-02-28": 200})
        assert marks.changed_since(None) == {}
        reading = Reading.objects.get(date="2009-01-31")
        reading.date = date(2009, 2, 3)
        reading.save()
        assert marks.changed_since(None) == {contract.customer_id: date(2009, 1, 1)}  # Since the reading before.


class TestCommands:
    @pytest.fixture(autouse=True)
    def mended(self):
        for code in ("1", "2"):
            add_contract(customer=f"K{code}", point=f"P{code}")
            monthly("2009-01-01", 100, point=f"P{code}")
        billed("2009-01-31")
        for point in ("P1", "P2"):
            add_states({"2009-01-31": 150}, point=point)

    def test_correct_lists_issues_and_then_finds_nothing(self):
        assert "45.92 → 65.22 zł" in command("correct", "--reason", "Odczyt", "--dry-run")
        assert "Corrections issued: 1." in command("correct", "--reason", "Odczyt", "--customer", "K2")
        assert "Corrections issued: 0." in command("correct", "--reason", "Odczyt", "--utility", "demo")
        assert "Corrections issued: 1." in command("correct", "--reason", "Odczyt")
        assert "Corrections issued: 0." in command("correct", "--reason", "Odczyt")
        issued = Invoice.objects.filter(kind="correction")
        assert [(each.customer.code, each.reason, bool(each.pdf.sha256)) for each in issued] == [
            ("K1", "Odczyt", True),
            ("K2", "Odczyt", True),
        ]

    @pytest.mark.parametrize("arguments", [["--reason", " "], ["--reason", "x" * 251], ["--reason=x", "--customer=K9"]])
    def test_correct_refuses_bad_arguments(self, arguments):
        with pytest.raises(CommandError, match="Give a reason|No customer"):
            command("correct", *arguments)
        assert Invoice.objects.count() == 2

    def test_correct_names_an_invoice_that_cannot_be_priced_and_goes_on(self):
        Reading.objects.get(point__code="P1", date="2009-01-31").delete()
        out = command("correct", "--reason", "Odczyt")
        assert ("no reading for 2009-01-31" in out, "Corrections issued: 1." in out) == (True, True)

    def test_verify_lists_what_was_marked_and_fails_on_what_was_not(self):
        assert command("verify").count("is awaiting correction (45.92 → 65.22)") == 2
        ReplayMark.objects.filter(customer__code="K1").update(checked_at=timezone.now())
        with pytest.raises(CommandError, match="NIE/2027/00001 is not what the stored facts give"):
            command("verify")


class TestUpgrade:
    def upgrade(self):
        ReplayMark.objects.update(checked_at=upgrade.NEVER, stale_from=EARLIEST_DATE)
        upgrade.date_released_facts()
        upgrade.date_released_facts()

    def test_a_joint_flag_that_was_switched_on_gets_its_date(self):
        for point in ("P1", "P2"):
            contract = add_contract(point=point)
            monthly("2009-01-01", 100, 100, point=point)
        billed("2009-01-31")
        add_contract(joint_invoice=True)
        billed("2009-02-28")
        self.upgrade()
        changes = [(str(each.valid_from), each.joint_invoice) for each in JointBilling.objects.all()]
        assert (changes, review.review(contract.customer_id)) == ([("2009-01-01", False), ("2009-02-01", True)], [])

    def test_a_state_that_a_meter_error_overwrote_is_restored(self):
        point = add_contract().point
        monthly("2009-01-01", 1100, 300)
        basis = Message("corrected for a meter error of %(percent)s%%", percent=Decimal(10)).to_json()
        store_state(point, date(2009, 1, 31), "all_day", Decimal(1000), "estimated", basis=basis)
        self.upgrade()
        assert [lines_of(each, "energy")[0][0] for each in billed("2009-02-28")] == ["1000", "300"]
