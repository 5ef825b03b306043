"""The VAT sales register, revenue, and debts by age: each as a table with a total and a chart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from billing.invoices.models import Invoice, Line
from billing.ledger.account import Account
from billing.ledger.models import Entry
from common.period import Period
from common.web.display import say, vat
from decisions.models import Utility
from tariffs.rating.arithmetic import grosze, trimmed
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.registry import all_charges
from tariffs.rating.vocabulary import Prices, Unit, Zone

AGES = (0, 30, 60, 90)  # Days overdue, at most.


@dataclass(frozen=True)
class Report:
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    first_sum: int  # Columns from this one on are added up.
    bars: dict[str, Decimal]

    @property
    def total(self) -> list[Any]:
        sums = [sum((row[index] for row in self.rows), Decimal()) for index in range(self.first_sum, len(self.header))]
        return [_("Total"), *[""] * (self.first_sum - 1), *sums]


def _issued(utility: Utility, period: Period) -> QuerySet[Invoice]:
    return Invoice.objects.filter(utility=utility, issue_date__range=(period.first, period.last)).order_by("pk")


def vat_register(utility: Utility, period: Period) -> Report:
    invoices = list(_issued(utility, period).select_related("pdf", "corrects"))
    rates = sorted({vat(row["percent"]) for invoice in invoices for row in invoice.vat_rows})
    rows = []
    by_month = defaultdict[str, Decimal](Decimal)
    for each in invoices:
        own = {vat(row["percent"]): row for row in each.vat_rows}
        amounts = [Decimal(own[rate][key]) if rate in own else NO_MONEY for rate in rates for key in ("net", "vat")]
        about = [each.number, each.issue_date, each.last_date, each.buyer.get("name", ""), each.buyer.get("nip", "")]
        rows.append([*about, each.corrects.number if each.corrects else "", each.pdf.ksef_number, *amounts, each.gross])
        by_month[f"{each.issue_date:%m.%Y}"] += each.gross
    header = [_("Number"), _("Date of issue"), _("Date of sale"), _("Buyer"), "NIP", _("Corrects"), "KSeF"]
    return Report(
        [*header, *(f"{name} {rate}" for rate in rates for name in (_("Net"), "VAT")), _("Gross")], rows, 7, by_month
    )


def _net_lines(invoice: Invoice) -> Iterator[tuple[int, Line, Decimal]]:
    """Return each line with its sign and its net amount.

    With gross prices, the largest line takes what rounding leaves, so that the lines add up to the invoice.
    """
    lines = invoice.signed_lines
    is_gross = invoice.prices == Prices.GROSS
    nets = [
        sign * (grosze(line.amount * 100 / (100 + (line.vat_percent or 0))) if is_gross else line.amount)
        for sign, line in lines
    ]
    if nets:
        largest = max(range(len(nets)), key=lambda index: abs(nets[index]))
        nets[largest] += invoice.net - sum(nets)
    return ((sign, line, net) for (sign, line), net in zip(lines, nets, strict=True))


def _group_of(line: Line) -> str:
    terms = line.section.terms
    begun = [each for each in terms if each["from"] <= line.first_date.isoformat()]
    return str((begun or terms)[-1]["group"]) if terms else "—"


def revenue(utility: Utility, period: Period) -> Report:
    sums: dict[tuple[str, int, str], list[Decimal]] = defaultdict(lambda: [Decimal(), Decimal(), NO_MONEY])
    places: dict[str, int] = {charge: place for place, charge in enumerate(all_charges())}
    invoices = _issued(utility, period).prefetch_related("sections__lines", "previous__sections__lines")
    for invoice in invoices.iterator(chunk_size=500):
        for sign, line, net in _net_lines(invoice):
            own = sums[_group_of(line), places[line.charge], line.zone]
            kwh = sign * line.quantity * {Unit.KWH: 1, Unit.MWH: 1000}.get(Unit(line.unit), 0)
            own[0] += kwh if line.charge == ENERGY else 0
            own[1] += kwh if line.charge == NETWORK_VARIABLE else 0
            own[2] += net
    rows = []
    by_group = defaultdict[str, Decimal](Decimal)
    for (group, charge, zone), (sold, carried, net) in sorted(sums.items()):
        rows.append(
            [
                group,
                say(all_charges()[charge].label),
                say(Zone(zone).label) if zone else "",
                trimmed(sold),
                trimmed(carried),
                net,
            ]
        )
        by_group[group] += net
    return Report(
        [_("Group"), _("Charge"), _("Zone"), _("Sold (kWh)"), _("Distributed (kWh)"), _("Net")], rows, 3, by_group
    )


def debts(utility: Utility, period: Period) -> Report:
    """Report each customer's debts by days overdue, as they stood on the last of these days."""
    day: date = period.last
    names = [
        _("Not yet due"),
        *(f"{low + 1}–{high}" for low, high in zip(AGES, AGES[1:], strict=False)),
        f"> {AGES[-1]}",
    ]
    entries = Entry.objects.filter(customer__utility=utility, date__lte=day).select_related("customer", "transfer")
    rows = []
    for customer, own in groupby(entries.order_by("customer__code", "pk").iterator(), lambda entry: entry.customer):
        account = Account(own)
        amounts = [NO_MONEY] * len(names)
        for debt in account.open:
            column = sum((day - debt.due_date).days > age for age in AGES)
            amounts[column] += debt.left
        if account.balance:
            rows.append([customer.code, customer.name, *amounts, account.overpaid, account.balance])
    bars = {name: sum((row[index] for row in rows), NO_MONEY) for index, name in enumerate(names, start=2)}
    return Report([_("Customer"), _("Name"), *names, _("Overpaid"), _("Balance")], rows, 2, bars)
