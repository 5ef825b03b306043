"""An invoice in FA(3), the national e-invoice's XML."""

import re
import textwrap
from datetime import UTC, date
from decimal import Decimal
from typing import Any

from django.utils import translation
from lxml import etree
from lxml.builder import ElementMaker

from billing.invoices.models import Invoice, Line
from common.messages import Refusal
from common.web.display import say
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.vocabulary import Prices

NAMESPACE = "http://crd.gov.pl/wzor/2025/06/25/13775/"
EARLIEST_DATE = date(2006, 1, 1)  # The earliest that the schema accepts.
FOOTERS = 3  # As many, and as long, as it accepts.
FOOTER_LENGTH = 3500
_TOTALS = {"23": "1", "22": "1", "8": "2", "7": "2", "5": "3", "0": "6_1", None: "8"}  # P_13_…, by VAT rate.
_RATE_NAMES = {"0": "0 KR", None: "np I"}
_UNITS = {
    "kW-month": "kW·mies.",
    "MW-month": "MW·mies.",
    "month": "mies.",
    "item": "szt.",
    "hour": "h",
    "day": "dni",
    "PLN": "zł",
}
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]|[\x7f-\x9f\ufdd0-\ufdef]")
E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})


def _text(name: str, value: object, limit: int = 256) -> Any:
    return E(name, " ".join(_NOT_XML.sub(" ", str(value)).split())[:limit].strip() or "-")


def _number(name: str, value: Decimal) -> Any:
    return E(name, f"{value + 0:f}" if value else "0")


def _rate(percent: object) -> str | None:
    rate = None if percent is None else f"{trimmed(Decimal(str(percent))):f}"
    if rate not in _TOTALS:
        raise Refusal("FA(3) has no place for a VAT rate of %(percent)s%%.", percent=rate)
    return rate


def _party(party: dict[str, str]) -> list[Any]:
    number = E.NIP(party["nip"]) if party["nip"] else E.BrakID("1")
    return [
        E.DaneIdentyfikacyjne(number, _text("Nazwa", party["name"], 512)),
        E.Adres(E.KodKraju("PL"), _text("AdresL1", party["address"], 512)),
    ]


def _totals(invoice: Invoice) -> list[Any]:
    elements = []
    for field in dict.fromkeys(_TOTALS.values()):
        if rows := [row for row in invoice.vat_rows if _TOTALS[_rate(row["percent"])] == field]:
            net = sum((Decimal(row["net"]) for row in rows), Decimal())
            vat = sum((Decimal(row["vat"]) for row in rows), Decimal())
            elements.append(_number(f"P_13_{field}", net))
            if field in ("1", "2", "3"):  # The other fields are for sales that bear no VAT.
                elements.append(_number(f"P_14_{field}", vat))
    return [*elements, _number("P_15", invoice.gross)]


def _row(line: Line, number: int, is_gross: bool, is_before: bool) -> Any:
    quantity = trimmed(line.quantity)
    price = trimmed(line.rate)
    rate = _rate(line.vat_percent)
    point = f"{line.section.point_code}, " if line.section.point_code else ""
    name = f"{line.name}, {point}{line.first_date} – {line.last_date}"
    elements = [E.NrWierszaFa(str(number)), _text("P_7", name, 512)]
    fits_schema = quantity == round(quantity, 6) and price == round(price, 8)
    if fits_schema:
        elements.append(_text("P_8A", _UNITS.get(line.unit, line.unit)))
        elements.append(_number("P_8B", quantity))
        elements.append(_number("P_9B" if is_gross else "P_9A", price))
    elements.append(_number("P_11A" if is_gross else "P_11", line.amount))
    elements.append(E.P_12(_RATE_NAMES.get(rate) or rate))
    if is_before:
        elements.append(E.StanPrzed("1"))
    return E.FaWiersz(*elements)


def _correction(invoice: Invoice, original: Invoice) -> list[Any]:
    number = original.pdf.ksef_number
    known = [E.NrKSeF("1"), E.NrKSeFFaKorygowanej(number)] if number else [E.NrKSeFN("1")]
    elements = [
        _text("PrzyczynaKorekty", invoice.reason),
        E.DaneFaKorygowanej(
            E.DataWystFaKorygowanej(str(original.issue_date)), E.NrFaKorygowanej(original.number), *known
        ),
    ]
    if invoice.correction == Invoice.Correction.BUYER and invoice.previous:
        elements.append(E.Podmiot2K(*_party(invoice.previous.buyer), E.IDNabywcy("1")))
    return elements


def _settlement(invoice: Invoice) -> list[Any]:
    """Return the element that says what a prosumer's deposit and an overpayment take off the amount to pay."""
    deductions = {"Depozyt prosumencki": invoice.gross - invoice.to_pay, "Nadpłata": invoice.overpayment_used}
    if not any(deductions.values()):
        return []
    elements = []
    for name, total, sign in (("Obciazenia", "SumaObciazen", -1), ("Odliczenia", "SumaOdliczen", 1)):
        if own := {why: sign * amount for why, amount in deductions.items() if sign * amount > 0}:
            elements += [E(name, _number("Kwota", amount), E.Powod(why)) for why, amount in own.items()]
            elements.append(_number(total, sum(own.values(), Decimal())))
    left = invoice.to_transfer
    return [E.Rozliczenie(*elements, _number("DoZaplaty" if left >= 0 else "DoRozliczenia", abs(left)))]


def _footer(invoice: Invoice) -> list[Any]:
    """Return the element with the invoice's disclosures, since a buyer in KSeF may never see the PDF."""
    with translation.override("pl"):
        text = " | ".join(f"{say(each['title'])}: {say(each['text'])}" for each in invoice.disclosures)
    parts = textwrap.wrap(text, FOOTER_LENGTH, max_lines=FOOTERS, placeholder="…")
    return [E.Stopka(*(E.Informacje(_text("StopkaFaktury", part, FOOTER_LENGTH)) for part in parts))] if parts else []


def render(invoice: Invoice) -> bytes:
    """Return the invoice's XML. The bytes are the same every time, until the invoice it corrects gets a KSeF number."""
    is_buyers = invoice.correction == Invoice.Correction.BUYER
    lines = [] if is_buyers else invoice.signed_lines
    days = E.OkresFa(E.P_6_Od(str(invoice.first_date)), E.P_6_Do(str(invoice.last_date)))
    document = E.Faktura(
        E.Naglowek(
            E.KodFormularza("FA", kodSystemowy="FA (3)", wersjaSchemy="1-0E"),
            E.WariantFormularza("3"),
            E.DataWytworzeniaFa(f"{invoice.issued_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
            E.SystemInfo("Taryfa"),
        ),
        E.Podmiot1(*_party(invoice.seller)),
        E.Podmiot2(
            *_party(invoice.buyer),
            _text("NrKlienta", invoice.buyer["code"]),
            *([E.IDNabywcy("1")] if is_buyers else []),
            E.JST("2"),
            E.GV("2"),
        ),
        E.Fa(
            E.KodWaluty("PLN"),
            E.P_1(str(invoice.issue_date)),
            E.P_2(invoice.number),
            *([days] if invoice.first_date >= EARLIEST_DATE else []),
            *_totals(invoice),
            E.Adnotacje(
                *(E(name, "2") for name in ("P_16", "P_17", "P_18", "P_18A")),
                E.Zwolnienie(E.P_19N("1")),
                E.NoweSrodkiTransportu(E.P_22N("1")),
                E.P_23("2"),
                E.PMarzy(E.P_PMarzyN("1")),
            ),
            E.RodzajFaktury("KOR" if invoice.corrects else "VAT"),
            *(_correction(invoice, invoice.corrects) if invoice.corrects else []),
            *(
                _row(line, number, invoice.prices == Prices.GROSS, sign < 0)
                for number, (sign, line) in enumerate(lines, start=1)
            ),
            *_settlement(invoice),
            E.Platnosc(
                E.TerminPlatnosci(E.Termin(str(invoice.due_date))),
                E.FormaPlatnosci("6"),  # A transfer.
                E.RachunekBankowy(E.NrRB(invoice.seller["bank_account"])),
            ),
        ),
        *_footer(invoice),
    )
    content: bytes = etree.tostring(document, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return content


def content_of(invoice: Invoice) -> bytes:
    """Return the XML that was sent to KSeF, or render it if none was sent."""
    if invoice.is_erased:
        raise Refusal("This customer has been anonymised.")
    submission = getattr(invoice, "submission", None)
    if submission and submission.xml:
        return bytes(submission.xml)
    return render(invoice)
