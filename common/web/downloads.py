"""Files that we hand out."""

import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "zip": "application/zip",
    "yaml": "application/yaml; charset=utf-8",
}


def attachment(name: str, content: bytes | str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name), "Cache-Control": "private, no-store"}
    return HttpResponse(content, content_type=_TYPES[name.rpartition(".")[2]], headers=headers)


def _could_be_formula(text: str) -> bool:
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(tuple("=+-@＝＋－＠"))


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """Return a CSV file for a Polish spreadsheet. Text that could run as a formula gets an apostrophe in front."""

    def cell(value: object) -> str:
        if value is None:
            text = ""
        elif isinstance(value, Decimal):
            text = f"{value:f}".replace(".", ",")
        else:
            text = str(value)
        if isinstance(value, str) and _could_be_formula(text):
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"'

    return "".join(";".join(map(cell, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def as_xlsx(title: str, rows: Iterable[Sequence[object]], widths: Sequence[int], fixed_columns: int = 0) -> bytes:
    """Return a workbook whose first row is the header. Text stays text, and a decimal shows all its digits."""
    import openpyxl  # Slow to import.
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    sheet: Any = book.active
    sheet.title = title
    for row_number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell = sheet.cell(row_number, column)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub("", value) or None
                cell.data_type = "s"
            else:
                cell.value = value
            if isinstance(value, Decimal):
                cell.number_format = f"0.{'0' * -int(value.as_tuple().exponent)}".rstrip(".")
            if row_number == 1:
                cell.font = Font(bold=True)
                cell.alignment = Alignment(wrap_text=True, vertical="top")
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = f"{get_column_letter(fixed_columns + 1)}2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
