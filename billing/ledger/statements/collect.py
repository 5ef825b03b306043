"""The Pekao Collect report: a header (01), payments (02), and their count and sum (03)."""

import re

from billing.ledger.statements.credits import Credit, Statements, account_digits, one_line, parse_amount
from common.messages import Message, Refusal, located
from common.tables.cells import parse_date

_FIELDS = 19


def read(text: str) -> Statements:
    separator = text.replace('"', "")[2]
    found = Statements()
    header = [""]
    first = 0
    is_closed = True
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        cells = [cell[1:-1] if re.fullmatch('".*"', cell) else cell for cell in line.split(separator)]
        try:
            match cells[0].strip():
                case "01" if is_closed and len(cells) >= 5:
                    header = cells
                    first = len(found.credits)
                    is_closed = False
                case "02" if not is_closed:
                    found.credits.append(_credit(header, cells))
                case "03" if not is_closed and len(cells) >= 3:
                    own = found.credits[first:]
                    is_closed = True
                    if parse_amount(cells[1]) != len(own) or parse_amount(cells[2]) != sum(each.amount for each in own):
                        raise Refusal("The payments do not add up to the report's own count and sum.")
                case _ if any(map(str.strip, cells)):
                    raise Refusal("This record does not belong here.")
        except Refusal as refusal:
            raise Refusal.of([located(Message("row %(row)s", row=number), refusal.messages[0])]) from None
    if not is_closed:
        raise Refusal("It has no closing record, so the file may be cut short.")
    found.credits = [credit for credit in found.credits if credit.amount]
    return found


def _credit(header: list[str], cells: list[str]) -> Credit:
    if len(cells) < _FIELDS or any(map(str.strip, cells[_FIELDS:])):
        raise Refusal("A payment has %(count)s fields.", count=_FIELDS)
    day = cells[4].strip()
    return Credit(
        account=account_digits(header[1]),
        statement=one_line(header[3]),
        layout="Pekao Collect",
        date=parse_date(f"{day[:4]}-{day[4:6]}-{day[6:]}" if day.isdigit() else day),
        amount=parse_amount(cells[3]),
        currency=header[4].strip()[:3],
        payer=one_line(" ".join(cells[6:10])),
        payer_account=account_digits(cells[2]),
        virtual_account=account_digits(cells[12]),
        title=one_line("".join(cells[14:18])),
        reference=one_line(cells[18]),
    )
