"""Invoices and lines in the JSON that outside scripts read."""

from typing import Any

from billing.invoices.models import Invoice, Line
from common.messages import Message
from common.period import Period
from tariffs.rating import lines


def line_as_json(line: Line | lines.Line, period: Period, explanation: Message | None) -> dict[str, Any]:
    return {
        "charge": line.charge,
        "name": line.name or None,
        "zone": line.zone or None,
        "from": period.first,
        "to": period.last,
        "quantity": line.quantity,
        "unit": line.unit,
        "rate": line.rate,
        "amount": line.amount,
        "vat_percent": line.vat_percent,
        "clause": line.clause,
        "explanation": explanation and str(explanation),
    }


def _line(sign: int, line: Line) -> dict[str, Any]:
    data = line_as_json(
        line, Period(line.first_date, line.last_date), line.explanation and Message.from_json(line.explanation)
    )
    if sign < 0:
        # Adding 0 turns a decimal -0 into 0.
        data["quantity"] = sign * line.quantity + 0
        data["amount"] = sign * line.amount + 0
    return data


def invoice_as_json(invoice: Invoice) -> dict[str, Any]:
    sections = list(invoice.sections.all())
    points = invoice.point_codes or invoice.original.point_codes
    return {
        "number": invoice.number,
        "kind": invoice.kind,
        "utility": invoice.utility.slug,
        "customer": invoice.buyer.get("code"),
        "point": points.pop() if len(points) == 1 else None,
        "from": invoice.first_date,
        "to": invoice.last_date,
        "issue_date": invoice.issue_date,
        "due_date": invoice.due_date,
        "sections": [
            {
                "point": section.point_code or None,
                "from": section.first_date,
                "to": section.last_date,
                "kwh": section.kwh,
            }
            for section in sections
        ],
        "lines": [_line(*each) for each in invoice.signed_lines],
        "prices": invoice.prices,
        "net": invoice.net,
        "vat": invoice.vat,
        "gross": invoice.gross,
        "to_pay": invoice.to_pay,
        "balance_before": invoice.balance_before,
        "corrects": invoice.corrects and invoice.corrects.number,
        "reason": invoice.reason or None,
        "ksef_number": invoice.pdf.ksef_number or None,
        "pdf": None if invoice.pdf.awaits_ksef or invoice.is_erased else invoice.file_name,
        "url": invoice.portal_path,
    }
