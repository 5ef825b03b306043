from datetime import date

import pytest

from billing.accounts.contract_file import import_contracts
from billing.accounts.models import Contract, ContractTerms, Customer, DeliveryPoint, ImportedFile
from common.messages import Refusal
from decisions.models import Utility
from tests.support import CASES, add_contract, add_contracts, add_states, bill

pytestmark = pytest.mark.django_db
HEADER = "customer,name,nip,email,address,point,utility,group,start,end,power_kw,phases\n"
GOOD = "K1,Warsztat,,,ul. Próbna 1,P1,spomasz,C11,2006-05-01,,12,\n"


def stored():
    models = (Customer, DeliveryPoint, Contract, ContractTerms)
    return [model.history.count() for model in models] + [ImportedFile.objects.count()]


def test_importing_twice_changes_nothing():
    content = (CASES / "run/contracts.csv").read_bytes()
    assert add_contracts(content).counts == {"new": 10}
    assert add_contracts(content).counts == {"same": 10}
    assert stored() == [10, 10, 10, 10, 5]
    assert Customer.objects.get(code="K00002").name == 'Odlewnia "Żuraw" & Syn <Zakład 2>'


def test_polish_headers_and_values():
    add_contracts(
        "Odbiorca;Nazwa;NIP;E-mail;Adres;PPE;Przedsiębiorstwo;Grupa taryfowa;Początek;Moc umowna [kW];Energia bierna\n"
        "K1;Młyn;999-000-01-03;Biuro@Example.com;Toruń;P1;SPOMASZ;c22A;15.05.2006;60,5;tak"
    )
    terms, customer = ContractTerms.objects.get(), Customer.objects.get()
    assert (terms.group, str(terms.power_kw), terms.reactive, terms.billing_months) == ("C22a", "60.5", True, 1)
    assert (customer.nip, customer.email, terms.contract.services) == ("9990000103", "biuro@example.com", "both")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("K2,A,9990000104,,B,P2,spomasz,C11,2006-05-01,,,", "nip: “9990000104” is not a valid NIP"),
        ("K2,A,,not-mail,B,P2,spomasz,C11,2006-05-01,,,", "email"),
        ("K2,,,,B,P2,spomasz,C11,2006-05-01,,,", "name: A value is required"),
        (f"K2,{'A' * 513},,,B,P2,spomasz,C11,2006-05-01,,,", "name: .*at most 512"),
        ("K2,A,,,B,P2,nobody,C11,2006-05-01,,,", "utility: “nobody” is not one of"),
        ("K2,A,,,B,P2,spomasz,G11,2006-05-01,,,", "group: .*Its groups: C11, C21, C22a"),
        ("K2,A,,,B,P2,spomasz,C11,2006-05-01,2006-04-30,,", "end: .*earlier than the start"),
        ("K2,A,,,B,P2,spomasz,C11,2006-05-01,,-1,", "power_kw"),
        ("K2,A,,,B,P2,spomasz,C11,2006-05-01,,1e20,", "power_kw"),
        ("K2,A,,,B,P2,spomasz,C11,2006-05-01,,,2", "phases"),
        ("K2,A,,,B,P1,spomasz,C11,2006-06-01,,,", "start: Another contract covers"),
        ("K2,A,,,B,P1,spomasz,C11,2006-05-01,,,", "customer: .*contracted to customer K1"),
        ("K1,Inny,,,ul. Próbna 1,P2,spomasz,C11,2006-05-01,,,", "name: Row 2 gives a different value"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_row_refuses_the_whole_file(row, cause):
    with pytest.raises(Refusal, match=f"contracts.csv, row 3, column {cause}"):
        add_contracts(HEADER + GOOD + row)
    assert stored() == [0, 0, 0, 0, 0]


def test_a_changed_row_updates_and_an_empty_cell_keeps():
    add_contracts(HEADER + GOOD)
    assert add_contracts(HEADER + GOOD.replace(",,12,", ",2006-12-31,,"), "later.csv").counts == {"changed": 1}
    contract = Contract.objects.get()
    assert (contract.end_date, contract.terms.get().power_kw) == (date(2006, 12, 31), 12)
    assert (contract.history.first().history_source, contract.history.first().history_change_reason) == (
        "import",
        "later.csv",
    )


def test_a_contract_cannot_end_before_its_last_invoiced_day():
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 10})
    bill("2009-01-31")
    with pytest.raises(Refusal, match="column end: The days 2009-01-01 – 2009-01-31 have been invoiced"):
        add_contract(end="2009-01-20")


def test_only_the_given_utilities_can_be_touched():
    with pytest.raises(Refusal, match="“spomasz” is not one of: niedzica"):
        import_contracts("f.csv", (HEADER + GOOD).encode(), [Utility.named("niedzica")])


def test_a_file_that_spans_utilities_is_not_kept_where_one_could_read_the_others_rows():
    add_contracts((CASES / "run/contracts.csv").read_bytes())
    assert {record.file.name for record in ImportedFile.objects.all()} == {""}


def test_billed_until_cannot_move_back_once_invoices_exist():
    add_contract(billed_until="2009-02-28")
    add_states({"2009-02-28": 0, "2009-03-31": 10})
    bill("2009-03-31")
    with pytest.raises(Refusal, match="column billed_until: Invoices exist"):
        add_contract(billed_until="2009-01-31")
