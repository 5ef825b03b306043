"""ISO 20022 camt.053, in any version."""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from billing.ledger.statements.credits import Credit, Statements, account_digits, one_line, parse_amount
from common.messages import Message, Refusal, located
from common.tables.cells import parse_date


def _all(element: Any, path: str) -> list[Any]:
    return list(element.findall("/".join(f"{{*}}{step}" for step in path.split("/"))))


def _text(element: Any, *paths: str) -> str:
    """Return the text at the first of the paths that has any."""
    for path in paths:
        if text := "".join(each.text or "" for each in _all(element, path)).strip():
            return text
    return ""


def read(text: str) -> Statements:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, encoding="utf-8")
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise Refusal("The XML is damaged: %(cause)s", cause=error.msg) from None
    statements = _all(root, "BkToCstmrStmt/Stmt")
    if root.getroottree().docinfo.doctype or not statements:
        raise Refusal("This XML is not a camt.053 statement.")
    found = Statements()
    for statement in statements:
        for number, entry in enumerate(_all(statement, "Ntry"), start=1):
            try:
                found.credits += _credits(statement, entry, found.warnings)
            except Refusal as refusal:
                raise Refusal.of([located(Message("entry %(number)s", number=number), refusal.messages[0])]) from None
    return found


def _credits(statement: Any, entry: Any, warnings: list[Message]) -> Iterator[Credit]:
    direction = _text(entry, "CdtDbtInd")
    if direction not in ("CRDT", "DBIT"):
        raise Refusal("It is neither a credit nor a debit.")
    amount = parse_amount(_text(entry, "Amt"))
    is_reversal = _text(entry, "RvslInd") in ("true", "1")
    if _text(entry, "Sts/Cd", "Sts") not in ("BOOK", ""):
        return
    day = parse_date(_text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm")[:10])
    if is_reversal and direction == "DBIT":
        warnings.append(
            Message("The bank took back %(amount)s on %(day)s. Reverse that payment by hand.", amount=amount, day=day)
        )
    if direction != "CRDT" or is_reversal or not amount:
        return
    details = _all(entry, "NtryDtls/TxDtls")
    doubt = None
    payments = [(details[0] if details else entry, amount)]
    if len(details) > 1:
        payments = [
            (each, parse_amount(_text(each, "Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt") or "0"))
            for each in details
        ]
        if sum(own for _, own in payments) != amount or not all(own for _, own in payments):
            payments = [(entry, amount)]
            doubt = Message("It is a batch whose payments do not add up to it.")
    entry_reference = _text(entry, "AcctSvcrRef")
    for index, (payment, own) in enumerate(payments, start=1):
        fallback_reference = f"{entry_reference}/{index}" if entry_reference and len(payments) > 1 else entry_reference
        yield Credit(
            account=account_digits(_text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")),
            statement=one_line(_text(statement, "Id")),
            layout="camt.053",
            date=day,
            amount=own,
            currency=_all(entry, "Amt")[0].get("Ccy", "?")[:3],
            payer=one_line(_text(payment, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm")),
            payer_account=account_digits(_text(payment, "RltdPties/DbtrAcct/Id/IBAN", "RltdPties/DbtrAcct/Id/Othr/Id")),
            virtual_account=account_digits(
                _text(payment, "RltdPties/CdtrAcct/Id/IBAN", "RltdPties/CdtrAcct/Id/Othr/Id")
            ),
            title=one_line(
                _text(payment, "RmtInf/Ustrd", "RmtInf/Strd/CdtrRefInf/Ref") or _text(entry, "AddtlNtryInf")
            ),
            reference=one_line(_text(payment, "Refs/AcctSvcrRef") or fallback_reference),
            doubt=doubt,
        )
