"""MT940 and MT942. The library reads the tags; what Polish banks put into :86: is read here."""

import logging
import re
from datetime import date
from decimal import Decimal
from typing import Any

import mt940

from billing.ledger.statements.credits import Credit, Statements, account_digits, one_line, parse_amount
from common.messages import Message, Refusal, located

logging.getLogger("mt940").setLevel(logging.CRITICAL)  # It would log payers' details.
_LABEL = re.compile(r"(ID IPH|Z RACH\.|NA RACH\.|OD|DLA|TYT\.|TNR|REF\. KLIENTA|DATA STEMPLA)\s*:")
_ENTRY = re.compile(r"^:61:", re.MULTILINE)
_CURRENCY = re.compile(r"^:(?:6[02][FM]:[CD]\d{6}|34F:|90[CD]:\d+)([A-Z]{3})", re.MULTILINE)


def read(text: str) -> Statements:
    text = re.sub(r"[\x01\x03]", "\n", text.replace("\r\n", "\n").replace("\r", "\n"))
    found = Statements()
    statements = [
        statement
        for statement in re.split(r"(?m)^(?:.*\{4:)?(?=:20:)", text)
        if re.search(r"(?m)^:(25|61):", statement)
    ]
    for number, statement in enumerate(statements, start=1):
        try:
            _read_one(statement, found)
        except Refusal as refusal:
            raise Refusal.of([located(Message("statement %(number)s", number=number), refusal.messages[0])]) from None
    return found


def _tag(name: str, text: str) -> str:
    found = re.search(rf"(?m)^:{name}:(.*)", text)
    return found[1].strip() if found else ""


def _read_one(text: str, found: Statements) -> None:
    is_interim = not _tag("60[FM]", text)
    currency = _CURRENCY.search(text)
    if not (_tag("25", text) and currency):
        raise Refusal("The account or the currency is missing.")
    if not is_interim and not _tag("62[FM]", text):
        raise Refusal("It has no closing balance, so the file may be cut short.")
    common = {
        "account": account_digits(_tag("25", text)),
        "statement": one_line(" ".join(_tag(name, text) for name in ("20", "28C", "13D"))),
        "layout": "MT942" if is_interim else "MT940",
        "currency": currency[1],
    }
    change = Decimal()
    for number, block in enumerate(_ENTRY.split(text)[1:], start=1):
        line, *details = re.split(r"(?m)^:86:", re.split(r"(?m)^(?::(?!86:)\d\d[A-Z]?:|-\}?\s*$)", block)[0])
        entry = _entry(line, number)
        amount = parse_amount(str(abs(entry["amount"].amount)))
        status = entry["status"].upper()
        change += amount if status in ("C", "RD") else -amount
        day = date(*entry["date"].timetuple()[:3])
        if status == "RC":
            found.warnings.append(
                Message(
                    "The bank took back %(amount)s on %(day)s. Reverse that payment by hand.", amount=amount, day=day
                )
            )
        elif status == "C" and amount:
            reference = line.partition("\n")[0].partition("//")[2].strip()
            facts = {"reference": "" if reference == "NONREF" else one_line(reference), **_details(details)}
            found.credits.append(Credit(date=day, amount=amount, **common, **facts))  # type: ignore[arg-type]
    if not is_interim and _balance(_tag("60[FM]", text)) + change != _balance(_tag("62[FM]", text)):
        found.warnings.append(
            Message("The entries of statement %(name)s do not add up to its closing balance.", name=common["statement"])
        )


def _entry(line: str, number: int) -> dict[str, Any]:
    try:
        [entry] = mt940.models.Transactions().parse(f":61:{line.splitlines()[0].strip()}\n")
    except Exception:  # The library raises whatever its patterns and conversions do.
        entry = None
    # The library takes what it can of an amount, so that 1x0,00 would be 1.
    if entry is None or not re.match(r"\d{6}(\d{4}| {4})?R?[CD][A-Z]?\d+,\d{0,2}[NFS]", line):
        raise Refusal("Entry %(number)s cannot be read: “%(line)s”.", number=number, line=one_line(line)[:60])
    return dict(entry.data)


def _balance(text: str) -> Decimal:
    return parse_amount(text[10:]) * (-1 if text.startswith("D") else 1)


def _details(blocks: list[str]) -> dict[str, str]:
    """Return the payer, the accounts and the title from an entry's :86: blocks."""
    # Banks wrap lines anywhere, even inside a subfield's mark.
    text = "".join(line for block in blocks for line in block.splitlines())
    if "TNR:" in text or "TYT.:" in text:
        _start, *pairs = _LABEL.split(text)
        values = {label: value.strip(" ;") for label, value in zip(pairs[::2], pairs[1::2], strict=True)}
        facts = {
            "payer": one_line(values.get("OD", "")),
            "payer_account": account_digits(values.get("Z RACH.", "")),
            "virtual_account": account_digits(values.get("ID IPH", "")),
            "title": one_line(values.get("TYT.", "")),
        }
        if values.get("TNR"):
            facts["reference"] = "TNR " + re.sub(r"\s", "", values["TNR"])[:60]
        return facts
    marks = {mark: len(re.findall(rf"{re.escape(mark)}\d\d", text)) for mark in "?~^<"}
    mark = max(marks, key=marks.__getitem__)
    if not marks[mark]:
        return {"title": one_line(text)}
    _start, *pairs = re.split(rf"{re.escape(mark)} ?(\d) ?(\d)", text.replace("˙", "").replace("ÿ", ""))
    fields: dict[int, str] = {}
    for tens, ones, value in zip(pairs[::3], pairs[1::3], pairs[2::3], strict=True):
        fields[int(tens + ones)] = fields.get(int(tens + ones), "") + value
    return {
        "payer": one_line(fields.get(32, "") + fields.get(33, "")),
        "payer_account": account_digits(fields.get(38) or fields.get(31, "")),
        "title": one_line("".join(fields.get(key, "") for key in range(20, 29))),
        # Banks differ in where they put it; any account number in the other subfields may be it.
        "virtual_account": " ".join(
            each
            for key, value in fields.items()
            if key not in (29, 31, 38)
            for each in re.findall(r"(?<!\d)\d{26}(?!\d)", value)
        )[:200],
    }
