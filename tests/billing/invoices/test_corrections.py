import json
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from billing.accounts.models import Customer
from billing.invoices import delivery, verification
from billing.invoices.corrections import correcting, review
from billing.invoices.documents import pdfs
from billing.invoices.drafting import marks
from billing.invoices.models import BilledDays, Delivery, Discrepancy, Invoice
from billing.ledger import entries, notices
from billing.ledger.account import Account
from common.period import month_end
from common.web.pages import admin_url
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tests.support import (
    TODAY,
    add_contract,
    add_one_off,
    add_states,
    approve,
    bill,
    command,
    new_version,
    pdf_text,
    staff,
    take_step,
)

pytestmark = pytest.mark.django_db


@pytest.fixture
def contract():
    """Three invoices of (100 × 0,3164 + 6,00) × 1,22 = 45,92 zł."""
    contract = add_contract(email="a@example.com", email_invoices="tak")
    add_states({"2008-12-31": 0, "2009-01-31": 100, "2009-02-28": 200, "2009-03-31": 300})
    bill("2009-03-31")
    return contract


def flagged():
    review.review_some(100)
    return [(flag.invoice.sequence, str(flag.after)) for flag in Discrepancy.objects.all()]


def grosses(invoices):
    return [str(each.gross) for each in invoices]


def test_a_changed_reading_corrects_its_two_invoices_and_a_second_correction_starts_from_the_first(contract, client):
    assert flagged() == []
    add_states({"2009-01-31": 150})
    assert flagged() == [(1, "65.22"), (2, "26.62")]
    client.force_login(staff("clerk"))
    take_step(client, Invoice.objects.earliest("pk"), "correct")
    add_states({"2009-01-31": 140})
    correcting.correct_amounts(contract.customer, "Znów", TODAY)
    issued = Invoice.objects.filter(kind="correction").order_by("pk")
    assert (grosses(issued), flagged()) == (["-19.30", "19.30", "-3.85", "3.86"], [])
    assert (issued[2].previous, issued[2].corrects.sequence, "-K/" in issued[0].number) == (issued[1], 1, True)
    assert correcting.correct_amounts(contract.customer, "Nic", TODAY) == bill("2009-03-31")[0] == []
    text = pdf_text(pdfs.content_of(issued[2]))
    assert all(each in text for each in ("Faktura korygująca", "150 kWh", "140 kWh", "Znów", "3,85 zł"))
    for each in json.loads(command("export_invoices")):
        assert sum(Decimal(line["amount"]) for line in each["lines"]) == Decimal(each["net"])


def test_a_state_mended_below_the_one_before_holds_the_next_period(contract):
    add_states({"2009-03-31": 150, "2009-04-30": 400})
    assert "goes down, from 200 on 2009-02-28 to 150" in bill("2009-04-30")[1]["P1"]
    add_states({"2009-03-31": 250})
    assert bill("2009-04-30")[0][0].sections.get().kwh == {"all_day": "150"}


def test_an_invoice_billed_while_a_correction_waits_needs_none(contract):
    add_states({"2009-03-31": 250})
    assert flagged() == [(3, "26.62")]
    add_states({"2009-04-30": 400})
    assert grosses(bill("2009-04-30")[0]) == ["65.22"]
    assert (flagged(), marks.changed_since(None)) == ([(3, "26.62")], {})


def test_a_bulk_correction_says_why_it_backed_off(contract):
    add_states({"2009-03-31": 250})
    flagged()
    Discrepancy.objects.update(reason="Odczyt")
    add_states({"2009-03-31": 260})
    correcting.issue_requested(TODAY, 10)
    assert ("figures changed" in str(Discrepancy.objects.get().problem), Invoice.objects.count()) == (True, 3)


def test_a_backdated_tariff_is_corrected_in_bulk(contract, client):
    approve(new_version("niedzica", "2009-03-01", C11=Decimal("0.5")))
    assert flagged() == [(3, "68.32")]
    client.force_login(staff("clerk"))
    url, chosen = admin_url(Discrepancy, "changelist"), {"action": "correct_many", "select_across": 1}
    chosen["_selected_action"] = Discrepancy.objects.get().pk
    client.post(url, chosen | {"reason": "Taryfa", "seen": client.post(url, chosen).context["form"]["seen"].value()})
    for _ in range(2):
        correcting.issue_requested(TODAY, 10)
    assert grosses(Invoice.objects.filter(kind="correction")) == ["22.40"]


def test_changed_terms_flag_their_invoices():
    contract = add_contract("spomasz", "C11", "2006-06-01", power_kw=10, billing_months=1)
    add_states({"2006-05-31": 0, "2006-06-30": 100})
    bill("2006-06-30")
    add_contract("spomasz", "C11", "2006-06-01", power_kw=12)
    assert (len(flagged()), len(correcting.correct_amounts(contract.customer, "Moc", TODAY))) == (1, 1)


def test_the_buyers_name_changes_no_amount_and_another_nip_needs_a_new_invoice(contract):
    first = Invoice.objects.earliest("pk")
    add_contract(name="Nowy")
    [renamed] = correcting.correct_buyer(first, "Nazwa", TODAY)
    assert (renamed.gross, renamed.buyer["name"], first.buyer["name"]) == (0, "Nowy", "Warsztat")
    add_contract(name="Nowy", nip="9990000103")
    zero, new = correcting.correct_buyer(first, "NIP", TODAY)
    assert (grosses([zero, new]), zero.buyer["nip"], new.buyer["nip"]) == (["-45.92", "45.92"], "", "9990000103")
    assert (str(entries.balance_of(contract.customer)), bill("2009-03-31")[0]) == ("137.76", [])


def test_to_zero_and_anew_to_the_right_buyer(contract):
    right = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Właściwy", address="a")
    issued = correcting.correct_to_zero(Invoice.objects.get(sequence=2), "Pomyłka", TODAY, right)
    assert grosses(issued) == ["-45.92", "-45.92", "45.92", "45.92"]
    assert [str(entries.balance_of(each)) for each in (Customer.objects.get(code="K1"), right)] == ["45.92", "91.84"]


def test_correcting_to_zero_recalls_an_interest_note(contract, client):
    client.force_login(staff("clerk"))
    url = admin_url(Invoice.objects.earliest("pk"), "correct_to_zero")
    assert "later interest note" not in client.get(url).text
    entries.add(contract.customer, "payment", late := TODAY + timedelta(90), Decimal("-100.00"))
    notices.issue_interest_note(contract.customer, late, Catalogue().national)
    assert "later interest note" in client.get(url).text


def test_a_change_of_customer_on_one_reading(contract, client):
    Customer.objects.create(utility=contract.customer.utility, code="K2", name="Następny", address="a")
    client.force_login(staff("clerk"))
    given = {"day": "2009-04-10", "successor": "K2", f"{contract.point_id}|all_day": "330", "reason": "Sprzedaż"}
    final = client.post(f"/admin/contracts/{contract.pk}/end/", given, follow=True).context["invoice"]
    add_states({"2009-04-30": 400})
    [first] = bill("2009-04-30")[0]
    assert (final.is_final, first.customer.code, first.first_date) == (True, "K2", date(2009, 4, 11))
    assert [each.sections.get().kwh["all_day"] for each in (final, first)] == ["30", "70"]


def test_forecasts_are_settled_against_the_reading():
    for point, forecasts in (("P1", 2), ("P2", "")):
        add_contract(point=point, customer=point, billing_months=6, forecast_months=forecasts, annual_kwh=3650)
        add_states({"2008-12-31": 0, "2009-06-30": 1500}, point=point)
    instalments = [each for day in ("2009-02-28", "2009-04-30", "2009-05-31") for each in bill(day)[0]]
    assert grosses(instalments) == ["242.39", "250.10"]  # 590 and 610 kWh, and two months' subscription.
    settlement, plain = bill("2009-06-30")[0]
    assert (sum(each.net for each in (*instalments, settlement)), flagged()) == (plain.net, [])
    add_contract(point="P1", customer="P1", nip="9990000103")
    *zeros, new = correcting.correct_buyer(instalments[0], "NIP", TODAY)
    assert (len(zeros), new.gross, entries.balance_of(new.customer)) == (3, plain.gross, plain.gross)


def test_mail_goes_once_to_who_agreed_and_is_tried_again(contract, mailoutbox, settings):
    assert set(Delivery.objects.values_list("status", flat=True)) == {"to_print"}  # A sample's.
    Utility.objects.update(is_sample=False)
    add_states({"2009-04-30": 400})
    [invoice], now = bill("2009-04-30")[0], timezone.now()
    content, working = pdfs.content_of(invoice), settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "tests.support.BrokenMail"
    delivery.mail_some(now, 5)
    assert Delivery.objects.values_list("status", "attempts", "error").first() == ("to_mail", 1, "OSError")
    settings.EMAIL_BACKEND = working
    for minutes in (0, 2, 900):
        delivery.mail_some(now + timedelta(minutes=minutes), 5)
    assert [(each.to, each.attachments[0][1]) for each in mailoutbox] == [(["a@example.com"], content)]
    assert pdf_text(delivery.printed(list(Delivery.objects.filter(status="to_print")[:2]))).count("Sprzedawca") == 2


def test_mail_that_only_reached_the_folder_shows_as_not_sent(contract, client, settings):
    Utility.objects.update(is_sample=False)
    add_states({"2009-04-30": 400})
    [invoice] = bill("2009-04-30")[0]
    pdfs.content_of(invoice)
    delivery.mail_some(timezone.now(), 5)
    client.force_login(staff("clerk"))
    assert "Invoices not sent" in client.get("/admin/").text
    settings.MAIL_IS_SET_UP, own = True, Delivery.objects.get(status="in_folder")
    client.post("/admin/invoices/delivery/", {"action": "mail_again", "_selected_action": own.pk})
    delivery.mail_some(timezone.now(), 5)
    assert Delivery.objects.get(invoice=invoice).status == "mailed"
    assert "Invoices not sent" not in client.get("/admin/").text


@pytest.mark.parametrize(
    ("seed", "slug", "year", "terms"),
    [
        (1, "niedzica", 2009, {"group": "C11"}),
        (2, "energa", 2001, {"group": "G11", "phases": 1}),
        (3, "demo", 2026, {"group": "G11", "annual_kwh": 1150}),
    ],
)
def test_any_order_of_billing_correcting_paying_and_refunding(seed, slug, year, terms):
    chance, start, today = random.Random(seed), date(year, 1, 1), date(2027, 1, 5)
    states = {month_end(start, month): 1000 + 100 * month for month in range(-1, 12)}
    contract = add_contract(slug, start=start, billing_months=1, **terms)
    customer, months, cash = contract.customer, 0, Decimal()
    add_states(states)
    for step in chance.choices(["bill", "change", "correct", "zero", "pay", "refund"], [3, 4, 3, 1, 2, 2], k=40):
        if step == "bill" or not months:
            months = min(months + 1, 12)
            bill(str(month_end(start, months - 1)), today)
        elif step == "change":
            day = month_end(start, chance.randrange(months))
            states[day] = 1000 + 100 * day.month - chance.randrange(60, 140)
            add_states(states)
        elif step == "correct":
            correcting.correct_amounts(customer, "x", today)
        elif step == "zero":
            standing = chance.choice(list(BilledDays.objects.order_by("pk"))).section.invoice
            correcting.correct_to_zero(standing, "x", today, customer)
        elif step == "pay":
            cash -= entries.add(customer, "payment", today, -Decimal(chance.randrange(1, 40000)) / 100).amount
        elif (balance := entries.balance_of(customer)) < 0:
            cash -= entries.refund(customer, today, -balance).amount
        owed = sum(each.to_pay for each in Invoice.objects.all()) - cash
        assert entries.balance_of(customer) == Account(customer.entries.all()).balance == owed
    correcting.correct_amounts(customer, "x", today)
    add_contract(slug, start=start, billing_months=1, customer="fresh", point="fresh", **terms)
    add_states(states, point="fresh")
    for fresh in bill(str(month_end(start, months - 1)), today)[0]:
        own = customer.invoices.filter(last_date=fresh.last_date)
        assert (fresh.customer.code, fresh.net, fresh.vat) == (
            "fresh",
            sum(e.net for e in own),
            sum(e.vat for e in own),
        )
    assert [
        each for each in map(str, [*entries.problems(None), *verification.problems(None)]) if "PDF" not in each
    ] == []


def test_a_one_off_is_kept_by_a_correction_and_not_charged_again(contract):
    add_one_off(contract, "2009-04-02", "fee-0")
    add_states({"2009-04-30": 400})
    bill("2009-04-30")
    add_states({"2009-04-30": 410})
    assert grosses(correcting.correct_amounts(contract.customer, "x", TODAY)) == ["3.86"]
