import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError
from hypothesis import given
from hypothesis import strategies as st

from billing.ledger import entries, payments, statements
from billing.ledger.account import Account
from billing.ledger.models import Entry, Transfer
from common.messages import Refusal
from common.web.pages import admin_url
from decisions.models import Utility
from tests.support import TODAY, add_contract, add_states, bill, command, outside_file, staff

pytestmark = pytest.mark.django_db
VIRTUAL = "78999000000000000000000002"


def swift(*credits, interim=False, number=1, currency="PLN", reference=""):
    total = sum(Decimal(amount.replace(",", ".")) for amount, _ in credits)
    lines = [f":20:W{number}", ":25:PL1", f":28C:{number}"]
    lines.append(f":34F:{currency}0" if interim else f":60F:C260306{currency}0,00")
    for amount, details in credits:
        lines += [f":61:2603060306CN{amount}NTRFNONREF{reference}", f":86:{details}"]
    lines += [] if interim else [f":62F:C260306{currency}{total:.2f}".replace(".", ",")]
    return "\r\n".join([*lines, "-"])


def camt(currency, total, *parts):
    details = "".join(
        f"<TxDtls><AmtDtls><TxAmt><Amt Ccy='{currency}'>{amount}</Amt></TxAmt></AmtDtls>"
        f"<RmtInf><Ustrd>{title}</Ustrd></RmtInf></TxDtls>"
        for amount, title in parts
    )
    return (
        "<Document xmlns='urn:iso:std:iso:20022:tech:xsd:camt.053.001.02'><BkToCstmrStmt><Stmt><Id>1</Id>"
        f"<Acct><Id><IBAN>PL1</IBAN></Id></Acct><Ntry><Amt Ccy='{currency}'>{total}</Amt><CdtDbtInd>CRDT</CdtDbtInd>"
        f"<BookgDt><Dt>2026-03-06</Dt></BookgDt><NtryDtls>{details}</NtryDtls></Ntry></Stmt></BkToCstmrStmt></Document>"
    )


COLLECT = f"01,1,20260306,7,PLN\n02,1,5,20.50,20260306,20260306,JAN,,,,1,0,{VIRTUAL},,prąd,,,,U1\n03,1,20.50\n"


def take(text, encoding="utf-8"):
    return payments.import_payments("wyciag.sta", text.encode(encoding), [Utility.named("niedzica")]).counts


def paid():
    rows = Entry.objects.filter(kind="payment")
    return [(entry.customer.code, str(-entry.amount)) for entry in rows]


@pytest.fixture
def invoices():
    """Two of K1's and one of K2's, each for 45,92 zł."""
    add_contract()
    add_contract(customer="K2", point="P2", virtual_account=VIRTUAL)
    add_states({"2008-12-31": 0, "2009-01-31": 100, "2009-02-28": 200})
    add_states({"2008-12-31": 0, "2009-01-31": 100}, point="P2")
    return bill("2009-02-28")[0]


def test_real_statements():
    folder = outside_file("real-files")
    expected = json.loads((folder / "expected.json").read_text())
    for name in (name for name in expected if name.startswith("bank/")):
        own = {"credits": 0, "amount": "0.00"} if "camt" in name else expected[name]  # That one is in euro.
        answer = json.loads(command("import_payments", folder / name, "--dry-run"))
        assert answer == {key: own[key] for key in ("credits", "amount")}, name
    for name in ("mt942", "mt940", "mt942"):
        command("import_payments", folder / f"bank/mbank-{name}.sta", "--utility", "niedzica")
    assert Transfer.objects.count() == 3


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250", "iso-8859-2", "cp852"])
@pytest.mark.parametrize("mark", "?~^")
def test_subfields_and_code_pages(invoices, mark, encoding):
    number = invoices[1].number
    details = f"020|00Przelew|20Opłata za prąd {number[:6]}\r\n|21{number[6:]}|32Święta Żółć Śląska"
    take(swift(("10,00", details.replace("|", mark))), encoding)
    assert (paid(), Transfer.objects.get().payer) == ([("K1", "10.00")], "Święta Żółć Śląska")
    account = Account(invoices[0].customer.entries.all())
    assert [str(account.left_of(each.pk)) for each in invoices[:2]] == ["45.92", "35.92"]


def test_one_payment_is_booked_once_and_two_equal_ones_twice(invoices):
    def credit(reference):
        return "5,00", f"911 COLLECT; ID IPH: XX{VIRTUAL[-12:]}; TYT.: {invoices[0].number}; TNR: \r\n{reference}"

    take(swift(credit(1), interim=True))
    for _ in range(2):
        take(swift(credit(1), credit(2), number=2))
    assert paid() == [("K2", "5.00")] * 2  # The virtual account outranks the title.
    plain = ("7,00", invoices[0].number)
    take(swift(plain, interim=True, number=3))
    for _ in range(2):
        take(swift(plain, plain, number=4))
    assert paid()[2:] == [("K1", "7.00")] * 2


def test_one_payment_for_several_invoices_and_the_rest_goes_to_the_next(invoices):
    take(swift(("100,00", f"{invoices[0].number}, {invoices[1].number.replace('/', ' ').lower()}")))
    add_states({"2009-03-31": 300})
    [following] = bill("2009-03-31")[0]
    assert (str(following.balance_before), str(following.to_transfer)) == ("-8.16", "37.76")


def test_a_batch_is_split_and_euro_is_never_booked(invoices):
    take(camt("EUR", "9.00", ("9.00", invoices[0].number)))
    take(camt("PLN", "30.00", ("10.00", invoices[0].number), ("20.00", invoices[2].number)))
    take(COLLECT, "cp1250")
    assert paid() == [("K1", "10.00"), ("K2", "20.00"), ("K2", "20.50")]
    with pytest.raises(Refusal, match="not in złoty"):
        payments.decide(Transfer.objects.get(status="waiting"), invoices[0].customer)


def test_what_is_doubtful_waits_for_a_clerk(invoices, client):
    take(swift(("1,00", "za prad"), ("2,00", f"{invoices[0].number} {invoices[2].number}")))
    assert paid() == []
    client.force_login(staff("clerk"))
    for _ in range(2):
        client.post(admin_url(Transfer.objects.get(amount=1)), {"customer": "K2"})
    assert paid() == [("K2", "1.00")]
    entries.reverse(Entry.objects.get(kind="payment"), TODAY)
    assert (Transfer.objects.filter(status="waiting").count(), list(entries.problems(None))) == (2, [])


def test_an_empty_statement_is_fine_and_another_file_is_not(tmp_path):
    (path := tmp_path / "a.txt").write_text(swift())
    assert json.loads(command("import_payments", path, "--dry-run")) == {"credits": 0, "amount": "0.00"}
    for text in ("", "a,b\n1,2", "<a/>", swift(("1,00", "x")).partition(":62F")[0], COLLECT.replace("03,1", "03,2")):
        path.write_text(text)
        with pytest.raises(CommandError, match="a.txt"):
            command("import_payments", path)


@given(st.sampled_from([swift(("1,50", "020?20FV")), camt("PLN", "1.50"), COLLECT]), st.data())
def test_damaged_bytes_never_give_a_traceback(text, data):
    content = bytearray(text.encode())
    content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    try:
        assert len(statements.read("a", bytes(content)).credits) <= 1
    except Refusal as refusal:
        assert str(refusal).startswith("a")


def test_opening_balances_are_imported_once(invoices, tmp_path):
    (path := tmp_path / "salda.csv").write_text("odbiorca;saldo;termin\nK2;-1 000,50;31.12.2025")
    for _ in range(2):
        command("import_debts", path)
    path.write_text("odbiorca;saldo;termin;dokument\nK2;-1000,50;31.12.2025;S/1")
    command("import_debts", path)
    entry = Entry.objects.get(kind="opening", reversal=None, reference="S/1")
    assert (entry.date, str(entry.balance)) == (date(2025, 12, 31), "-954.58")


@pytest.mark.parametrize(
    ("first", "second", "waiting"),
    [
        (("?38123", "//R1"), ("", "//R1"), 0),
        (("", ""), ("?32JAN?38123", ""), 0),
        (("", "//1"), ("", "//8327"), 1),
        (("", ""), (" za prąd", ""), 1),
    ],
)
def test_the_day_report_and_the_statement_may_tell_it_differently(invoices, first, second, waiting):
    for is_interim, (more, reference) in ((True, first), (False, second), (False, second)):
        take(swift(("9,00", f"020?20{invoices[0].number}{more}"), interim=is_interim, reference=reference))
    assert (paid(), Transfer.objects.filter(status="waiting").count()) == ([("K1", "9.00")], waiting)


def test_another_kind_of_statement_with_the_same_customers_payment_waits(invoices):
    take(COLLECT)
    take(swift(("20,50", f"020?20Wpłata?30{VIRTUAL}")).replace("260306", "260305").replace("\r\n", "\r"))
    assert (paid(), Transfer.objects.filter(status="waiting").count()) == ([("K2", "20.50")], 1)


def test_no_payment_hides_behind_a_repeat_or_a_reference_used_again(invoices):
    credit = ("13,00", invoices[0].number)
    for number in (1, 2):
        take(swift(credit, interim=True, number=number))
    payments.decide(Transfer.objects.get(status="waiting"), None)
    take(swift(credit, credit, number=3))
    for number, invoice in enumerate(invoices[1:], start=4):
        take(swift(("17,00", invoice.number), interim=True, number=number, reference="//1"))
    assert paid() == [("K1", "13.00"), ("K1", "13.00"), ("K1", "17.00"), ("K2", "17.00")]
