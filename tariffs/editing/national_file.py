"""One year's national rates as a spreadsheet, and back."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from common.messages import Message, Refusal
from common.tables.cells import fold, parse_choice, parse_date, parse_decimal
from common.tables.decoding import MEGABYTE
from common.tables.reader import Layout, Row, Table
from common.web.display import in_each_language, say
from common.web.downloads import as_xlsx
from tariffs.editing import national_year
from tariffs.models import NationalRate
from tariffs.rating.vocabulary import National

MAX_BYTES = 1 * MEGABYTE
LAYOUT = Layout(
    {"kind": ("rodzaj",), "value": ("wartosc", "stawka")},
    {
        "annual_kwh_from": ("zuzycie_od_kwh", "od_kwh"),
        "valid_from": ("od", "from", "obowiazuje_od", "data_od", "pierwszy_dzien", "first_day"),
        "valid_to": ("do", "to", "obowiazuje_do", "data_do", "ostatni_dzien", "last_day"),
    },
    ignored=("last_year", "poprzedni_rok"),
    most_rows=500,
)
_HEADER = ["rodzaj", "zużycie od kWh", "poprzedni rok", "stawka", "od", "do"]


def blank(year: int) -> bytes:
    """Return a workbook with last year's figures, and an empty column for the new ones."""
    rows = []
    for entry in national_year.entries(year):
        for bracket in entry.brackets:
            last = entry.last_rate(bracket)
            rows.append([say(entry.kind.label), bracket, last and last.value, None, entry.valid_from, entry.valid_to])
    return as_xlsx(gettext("National rates"), [_HEADER, *rows], [60, 16, 16, 12, 14, 14])


def read(year: int, name: str, content: bytes) -> tuple[list[NationalRate], list[Message]]:
    """Return the file's rates, not yet stored, and warnings. A row without a value is left out."""
    kinds = {kind.value: kind for kind in National}
    kinds |= {fold(say(kind.label)): kind for _ in in_each_language() for kind in National}
    table = Table(name, content, [LAYOUT])
    rates = []
    for row in table:
        with table.checking():
            kind = row.required("kind", lambda text: parse_choice(text, kinds))
            if row.text("value"):
                rates.append(_rate(year, kind, row))
    table.refuse_if_wrong()
    if not rates:
        raise Refusal("%(file)s gives no rate: its column of values is empty.", file=name)
    return rates, table.warnings


def _rate(year: int, kind: National, row: Row) -> NationalRate:
    bracket = row.optional("annual_kwh_from", _parse_bracket) or 0
    valid_from = row.optional("valid_from", parse_date) or date(year, 1, 1)
    valid_to = row.optional("valid_to", parse_date) or national_year.usual_end(kind, valid_from)
    try:
        return national_year.new_rate(year, kind, bracket, row.decimal("value"), valid_from, valid_to)
    except ValidationError as error:
        column, causes = next(iter(error.message_dict.items()))
        raise row.refusal(column, Message("%(text)s", text=causes)) from None


def _parse_bracket(text: str) -> int:
    kwh = parse_decimal(text)
    if kwh != int(kwh):
        raise Refusal("“%(value)s” is not a whole number.", value=text[:60])
    return int(kwh)
