"""What reaches back to invoiced days, and what must not."""

from decimal import Decimal

import pytest
from django.utils import timezone

from billing.invoices.corrections import correcting, review
from billing.invoices.documents import pdfs
from billing.invoices.issuing.one_offs import invoice_alone
from billing.invoices.models import Discrepancy, Invoice, OneOff
from common.messages import Refusal
from common.period import month_end
from tariffs.editing import national
from tariffs.models import NationalRate
from tests.messy import LATER, D, billed, charged, correct, home, paid
from tests.support import add_contract, add_one_off, add_states, approve, bill, command, new_version, pdf_text, staff

pytestmark = pytest.mark.django_db


class TestAnInvoicedOneOffItem:
    @pytest.fixture(autouse=True)
    def contract(self):
        contract = add_contract("demo", "C11", "2026-03-01", power_kw=10)
        add_states({"2026-02-28": 0, "2026-03-31": 100})
        return contract

    @staticmethod
    def mend_the_fee(valid_from):
        draft = new_version("demo", valid_from)
        for fee in draft.fees.filter(clause="7.1"):
            fee.value = Decimal("100.00")
            fee.save()
        approve(draft)

    @pytest.mark.parametrize(("day", "valid_from"), [("2026-03-10", "2026-03-01"), ("2026-04-02", "2026-04-01")])
    def test_it_follows_a_mended_tariff(self, contract, day, valid_from):
        add_one_off(contract, day, "fee-0")
        [original] = billed("2026-03-31")
        self.mend_the_fee(valid_from)
        review.review_some(10)
        assert Discrepancy.objects.get().after == Decimal("389.22")
        correct()
        correct()
        assert (paid("K1"), Invoice.objects.count(), OneOff.objects.get().invoice) == (Decimal("389.22"), 2, original)
        assert "in order" in command("verify")

    def test_so_does_one_on_an_invoice_of_its_own(self, contract):
        add_one_off(contract, "2026-03-10", "fee-0")
        invoice_alone(OneOff.objects.get(), LATER)
        self.mend_the_fee("2026-03-01")
        review.review_some(10)
        assert Discrepancy.objects.count() == 1
        correct()
        assert (paid("K1"), charged("service")) == (123, 100)
        assert "24,60" in pdf_text(pdfs.content_of(Invoice.objects.latest("pk")))

    def test_it_follows_a_mended_vat(self, contract):
        add_one_off(contract, "2026-03-10", "fee-0")
        billed("2026-03-31")
        rate = NationalRate.objects.create(kind="vat", value=Decimal(5), valid_from=D("2026-03-01"))
        national.approve(rate, staff("approver", "demo"), timezone.now())
        correct()
        assert paid("K1") == Decimal("353.26")

    def test_a_cancelled_one_stays_cancelled(self, contract):
        add_one_off(contract, "2026-03-10", "fee-0")
        correcting.correct_to_zero(invoice_alone(OneOff.objects.get(), LATER), "Pomyłka", LATER)
        self.mend_the_fee("2026-03-01")
        correct()
        assert paid("K1") == 0


def test_invoiced_periods_from_reading_to_reading_are_not_cut_anew():
    home(by_readings=True, annual_kwh=2000)
    add_states({"2026-02-28": 0, "2026-03-27": 100})
    billed("2026-03-27")
    with pytest.raises(Refusal, match="end it and start another"):
        home(by_readings="false")


@pytest.mark.parametrize("months", [12, 6, 1])
def test_the_bracket_takes_a_years_use_from_the_readings(months):
    """Any twelve months hold 2700 kWh. By days, nine months of the first year would seem to hold 2034 and not 1350."""
    for rate in NationalRate.objects.filter(valid_to="2026-12-31"):
        same = {name: getattr(rate, name) for name in ("kind", "annual_kwh_from", "value", "status")}
        NationalRate.objects.create(valid_from=D("2027-01-01"), valid_to=D("2027-12-31"), **same)
    home(start="2026-01-01", billing_months=months, end="2027-03-31", annual_kwh=2600)
    use = [500, 450, 400, 150, 100, 80, 80, 80, 100, 160, 250, 350, 500, 450, 400]
    add_states({month_end(D("2026-01-01"), count - 1): sum(use[:count]) for count in range(len(use) + 1)})
    bill("2027-03-31", D("2027-04-05"))
    assert charged("capacity", first_date__year=2027) == 3 * Decimal("17.18")
