from datetime import date

import pytest

from billing.invoices.documents import pdfs
from billing.invoices.issuing import one_offs
from billing.invoices.models import Invoice, OneOff
from common.messages import Refusal
from common.web.pages import admin_url
from tariffs import storage
from tariffs.rating.one_off.items import items_of
from tests.support import TODAY, add_contract, add_one_off, add_states, bill, bundled, command, pdf_text, staff

pytestmark = pytest.mark.django_db
DAYS = {
    "network": "2026-01-10",
    "energa": "2001-01-10",
    "spomasz": "2006-06-10",
    "carbon-black": "2002-02-10",
    "niedzica": "2009-01-10",
}


def add(slug, name, **facts):
    contract = add_contract(slug, "B13" if slug == "carbon-black" else "C11", DAYS[slug], power_kw=10)
    keys = [
        key for key, item in items_of(storage.read(bundled(slug))).items() if name == key or name in str(item.title)
    ]
    return add_one_off(contract, DAYS[slug], keys[0], **facts)


@pytest.mark.parametrize(
    ("slug", "name", "facts", "gross"),
    [
        ("spomasz", "Następna wkładka bezpiecznika do 25", {"count": 2}, "7.32"),
        ("spomasz", "Wymiana uszkodzonego licznika", {"cost": "200"}, "294.90"),
        ("spomasz", "Plomba na wskaźniku", {"group": "C21", "power_kw": 50}, "933.30"),
        ("spomasz", "Spóźniona odpowiedź", {"count": 3}, "-8.34"),
        ("spomasz", "voltage", {"group": "C11", "kwh": 100, "deviation_percent": 12, "hours": 4}, "-23.18"),
        ("spomasz", "voltage", {"group": "C11", "kwh": 100, "deviation_percent": 5}, "-3.97"),
        ("spomasz", "outage", {"group": "C22a", "zone": "peak", "kwh": 10, "voltage_kv": "0.4"}, "-19.64"),
        (
            "spomasz",
            "illegal",
            {"group": "C11", "offence": "bypass", "phases": 1, "power_kw": 4, "lower_kwh": 100},
            "86.77",
        ),
        ("energa", "outage", {"group": "B21", "kwh": 1000, "voltage_kv": 15}, "-741.75"),
        ("energa", "fuse", {"group": "C11", "power_kw": 15, "found_power_kw": 20, "months": 3}, "216.75"),
        ("energa", "illegal", {"group": "C11", "offence": "no_contract", "proven_kwh": 100}, "154.00"),
        ("energa", "illegal", {"group": "C21", "offence": "bypass", "proven_kwh": 100, "power_kw": 50}, "974.46"),
        ("energa", "elements", {"quantities": {"0": "100.5", "12": 1}, "discount_percent": 10}, "3757.36"),
        ("energa", "Przyłączenie za opłatą", {"cost": 5000}, "5000.00"),
        ("carbon-black", "illegal_entered", {"group": "B13", "zone": "rest", "kwh": 1000, "multiplier": 2}, "389.78"),
        ("niedzica", "Nieprzyjęte", {}, "-65.66"),
        ("niedzica", "Spóźniona", {"count": 5}, "-65.66"),
    ],
)
def test_an_item_gets_its_own_invoice(slug, name, facts, gross):
    invoice = one_offs.invoice_alone(add(slug, name, **facts), TODAY)
    assert (invoice.kind, str(invoice.gross)) == ("one_off", gross)


@pytest.mark.parametrize(
    ("name", "facts", "cause"),
    [
        ("illegal", {"group": "C11", "offence": "bypass", "phases": 1, "lower_kwh": 1}, "does not allow this one"),
        ("illegal", {"group": "C21", "offence": "bypass", "proven_kwh": 1}, "needs a contracted power"),
        ("illegal", {"group": "G12", "offence": "bypass", "phases": 1}, "has zones"),
        ("voltage", {"group": "C11", "kwh": 1, "deviation_percent": 11}, "hours of wrong voltage: A value is required"),
        ("fuse", {"group": "G11", "power_kw": 3, "found_power_kw": 5, "months": 1}, "no rule for this in group G11"),
        ("elements", {}, "at least one element"),
    ],
)
def test_missing_or_impossible_facts_are_refused(name, facts, cause):
    with pytest.raises(Refusal, match=cause):
        add("energa", name, **facts)


def test_it_goes_on_the_next_invoice_once():
    one_off = add("niedzica", "Nieprzyjęte")
    add_states({"2009-01-09": 0, "2009-01-31": 10, "2009-02-28": 20})
    first, second = bill("2009-02-28")[0]
    assert (str(first.net), str(second.net)) == ("-44.66", "9.16")
    text = pdf_text(pdfs.content_of(first))
    assert ("Do zwrotu lub zaliczenia 54,49 zł" in text, "Nieprzyjęte zgłoszenie" in text, "Zeskanuj" in text) == (
        True,
        True,
        False,
    )
    with pytest.raises(Refusal, match="just been invoiced"):
        one_offs.invoice_alone(one_off, TODAY)


@pytest.mark.parametrize("slug", DAYS)
def test_every_item_has_a_form(client, slug):
    contract = add_contract(slug, "B13" if slug == "carbon-black" else "C11", DAYS[slug])
    client.force_login(staff("clerk", slug))
    url = f"{admin_url(OneOff, 'add')}?contract={contract.pk}&date={DAYS[slug]}"
    choices = client.get(url).context["choices"]
    for key in {item.facts: key for key, (_, item) in choices.items()}.values():
        assert "Calculate" in client.post(f"{url}&item={key}", {"count": "x"}).text


def test_a_clerk_sees_the_calculation_before_anything_is_saved(client):
    customer = add_contract("energa", "C11", "2001-01-01").customer
    client.force_login(staff("clerk", "energa"))
    url = f"{admin_url(OneOff, 'add')}?customer={customer.pk}&date=2001-01-10&item={bundled('energa').pk}:connection"
    facts = {
        "connection_group": "V",
        "line": "cable",
        "with_meter": "on",
        "length_m": "27,5",
        "power_kw": "14",
        "then": "alone",
        "form_key": client.get(url).context["form"]["form_key"].value(),
    }
    assert "2\xa0802.00" in client.post(url, facts).text
    assert not OneOff.objects.exists()
    assert client.post(url, facts | {"shown": "2802.00"}).url == admin_url(invoice := Invoice.objects.get())
    assert "already been saved" in client.post(url, facts | {"shown": "2802.00"}).text
    assert "outside VAT" in client.get(admin_url(invoice)).text
    assert client.post(admin_url(OneOff.objects.get(), "delete"), {"post": "yes", "reason": "x"}).status_code == 403
    pdfs.content_of(invoice)
    assert ("in order" in command("verify"), invoice.first_date) == (True, date(2001, 1, 10))
