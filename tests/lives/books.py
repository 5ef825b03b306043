"""What the issued invoices and their corrections come to."""

from bisect import insort
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from billing.invoices.models import Invoice

# Which of a customer's points carries these is a matter of layout, and forecasts cancel out over periods.
OF_THE_CUSTOMER = ("subscription", "reactive", "forecast")
KWH_IN = {"kWh": 1, "MWh": 1000}


@dataclass
class Books:
    amounts: Counter = field(default_factory=Counter)  # By customer and charge, and mostly by point and first day.
    totals: dict = field(default_factory=lambda: defaultdict(Counter))  # By customer: net, gross and to_pay.
    kwh: Counter = field(default_factory=Counter)  # By point.
    periods: dict = field(default_factory=lambda: defaultdict(list))  # By point, each first and last day.
    layout: dict = field(default_factory=lambda: defaultdict(set))  # By customer, what stands on each invoice.
    kinds: set = field(default_factory=set)  # Of the invoices and corrections.


def read_books():
    books = Books()
    invoices = list(Invoice.objects.select_related("customer").prefetch_related("sections__lines").order_by("pk"))
    by_id = {invoice.pk: invoice for invoice in invoices}
    for invoice in invoices:
        books.totals[invoice.customer.code].update(net=invoice.net, gross=invoice.gross, to_pay=invoice.to_pay)
        books.amounts[invoice.customer.code, "deposit"] += Fraction(invoice.gross - invoice.to_pay)
        books.kinds.add(invoice.correction or invoice.kind)
        _add_lines(books, invoice, 1)
        if invoice.previous_id:
            _add_lines(books, by_id[invoice.previous_id], -1)
    for invoice in {each.corrects_id or each.pk: each for each in invoices}.values():  # As each now stands.
        sections = invoice.sections.all()
        for section in (each for each in sections if each.point_id):  # A forecast's has none.
            insort(books.periods[section.point_code], (section.first_date, section.last_date))
        if sections:
            layout = frozenset((each.point_code, each.period, bool(each.point_id)) for each in sections)
            books.layout[invoice.customer.code].add(layout)
    books.amounts = {key: amount for key, amount in books.amounts.items() if amount}
    return books


def _add_lines(books, invoice, sign):
    for section in invoice.sections.all():
        for line in section.lines.all():
            charge = "reactive" if line.charge == "capacitive" else line.charge
            key = (charge,) if charge in OF_THE_CUSTOMER else (charge, section.point_code, str(section.first_date))
            books.amounts[invoice.customer.code, *key] += sign * Fraction(line.amount)
            # Every kWh pays the OZE fee, even one from a store. Before that fee, every kWh was sold.
            if line.charge == ("oze" if section.first_date.year >= 2026 else "energy"):
                books.kwh[section.point_code] += sign * line.quantity * KWH_IN[line.unit]
