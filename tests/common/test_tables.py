import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from common import identifiers
from common.messages import Message, Refusal
from common.tables import reader
from common.tables.cells import parse_date, parse_decimal
from common.tables.reader import Layout, Table

LAYOUT = Layout({"name": ("nazwa",), "date": ("data",), "value": ("wartosc",)}, {"billed_until": ()})
NAME = "Ślusarnia Źdźbło, gąska"
POLISH = f'Nazwa;Data;Wartość\n"{NAME}";31.05.2006;1 234,5\n'


def read(content):
    table = Table("f.csv", content if isinstance(content, bytes) else content.encode(), [LAYOUT])
    rows = []
    for row in table:
        with table.checking():
            rows.append((row.text("name"), row.required("date", parse_date), row.decimal("value")))
    table.refuse_if_wrong()
    return rows


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Uwagi"])
    sheet = book.create_sheet()
    for row in (["name", "date", "value"], [NAME, datetime(2006, 5, 31), 1234.5]):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(POLISH.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso-8859-2")),
        POLISH.replace("\n", "\r\n"),
        POLISH.replace("\n", "\r"),
        POLISH.replace(";", "\t"),
        POLISH.replace(";", " ; "),
        POLISH.replace("\n", ";;\n"),
        "sep=;\nOdczyty, maj 2006\n\n" + POLISH + ";;\n\n",
        f'VALUE,Name,date,uwagi\n"1,234.5","{NAME}",2006-05-31 00:00:00,x',
        workbook(),
    ],
    ids=lambda content: repr(content[:8]),
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(content):
    assert read(content) == [(NAME, date(2006, 5, 31), Decimal("1234.5"))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "f.csv is empty"),
        ("a,b\n1,2", "has no header row"),
        ("name,date,value\n", "no rows"),
        ("name,date\na,2006-01-01", "row 1, column value: This column is missing"),
        ("name,date,value,data\n", "row 1, column data: This column appears twice"),
        ("name,date,value,biled_until\n", "Is it “billed_until”"),
        ("name,date,value\na,2006-01-01,1,5", "row 2, column value: More values than columns"),
        ("name,date,value\na,2006-01-01", "row 2, column value: The row ends"),
        ("name,date,value\n\na,01/02/2006,1", "row 3, column date: “01/02/2006” is not a date"),
        ('name,date,value\n"a,2006-01-01,1\nb,2006-01-01,1', "row 2: a quotation mark"),
        ('name,date,value\na,2006-01-01,"1,234"\nb,2006-01-01,5.5', "row 2, column value: “1,234” is ambiguous"),
        ("name,date,value\nŁódź,2006-01-01,1".encode() + b"\xff", "damaged"),
        (b"name,date,value\n\xe9,2006-01-01,1\n" + "Żuraw,2006-01-01,1".encode(), "row 2: the file is damaged"),
        ("name,date,value\nŻuraw Łódź,2006-01-01,1".encode("cp852"), "row 2: .*Save it again as UTF-8"),
        (b"PK\x03\x04 nothing", "not an XLSX workbook"),
    ],
)
def test_a_refusal_names_the_place(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


def test_errors_come_together_up_to_a_limit():
    with pytest.raises(Refusal) as refusal:
        read("name,date,value\n" + "a,2006-01-01,x\n" * 6000)
    assert len(refusal.value.messages) == reader.MAX_PROBLEMS + 1


def test_a_file_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 10)
    with pytest.raises(Refusal, match="larger than the limit"):
        read(POLISH)


@given(st.sampled_from([POLISH.encode(), workbook()]), st.integers(0, 6000), st.binary(max_size=6))
def test_damaged_bytes_never_crash(content, place, noise):
    place %= len(content)
    try:
        assert isinstance(read(content[:place] + noise + content[place + 1 :]), list)
    except Refusal as refusal:
        assert "f.csv" in str(refusal)


@pytest.mark.parametrize("text", ["NaN", "1_000", "1,2,3", "1 23", "", "١٢", "1e999"])
def test_these_are_not_numbers(text):
    with pytest.raises(Refusal):
        parse_decimal(text)


def test_identifiers_are_tidied_and_checked():
    assert identifiers.clean_nip("PL 999-000-01-03") == "9990000103"
    assert identifiers.clean_bank_account("PL78 9990 0000 0000 0000 0000 0002") == "78999000000000000000000002"
    assert identifiers.clean_point_code("590000000000000013") == "590000000000000013"
    for check, text in [
        (identifiers.clean_nip, "9990000104"),
        (identifiers.clean_bank_account, "79999000000000000000000002"),
        (identifiers.clean_point_code, "590000000000000010"),
        (identifiers.clean_point_code, "5,90E+17"),
    ]:
        with pytest.raises(Refusal):
            check(text)


def test_a_message_survives_storage():
    message = Message("%(a)s %(b)s", a=Message("%(day)s", day=date(2006, 1, 2)), b=[Decimal("0.10"), "%(a)s"])
    assert str(Message.from_json(message.to_json())) == "2006-01-02 0.10, %(a)s"
