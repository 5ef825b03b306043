"""Imports prosumers' opening deposits and stores, one row for each month of export."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError

from billing.accounts.contracts import about_invoiced_days
from billing.accounts.imports import POINT_NAMES, Outcome, importing
from billing.accounts.models import Contract, DeliveryPoint, OpeningBalance
from billing.metering.imports import the_one_point
from billing.metering.registers import parse_zone
from common.messages import Message, located
from common.tables.cells import parse_date, parse_month
from common.tables.decoding import Content
from common.tables.reader import Layout, Row, Table
from decisions.models import Utility

LAYOUT = Layout(
    required={"point": POINT_NAMES, "month": ("miesiac",)},
    optional={
        "deposit": ("depozyt",),
        "refundable": ("do_zwrotu",),
        "zone": ("strefa",),
        "kwh": ("magazyn", "magazyn_kwh"),
        "date": ("data", "na_dzien"),
    },
)


def import_balances(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    table = Table(name, content, [LAYOUT])
    rows = list(table)
    outcome = Outcome(name, Message("opening balances"), warnings=table.warnings)
    points = list(DeliveryPoint.objects.filter(utility__in=utilities, code__in={row.text("point") for row in rows}))
    utility_ids = {point.utility_id for point in points}
    seen: dict[int, int] = {}
    added: list[tuple[Row, OpeningBalance]] = []
    undated: set[Contract] = set()
    with importing(table, utility_ids, dry_run) as keep:
        for row in rows:
            with table.checking():
                point = row.required(
                    "point", lambda code: the_one_point(code, [each for each in points if each.code == code])
                )
                balance, verdict = _store(row, point)
                first = seen.setdefault(balance.pk, row.number)
                if first != row.number:
                    raise row.refusal("month", Message("Row %(row)s gives a different value for this.", row=first))
                if not row.text("date"):
                    undated.add(balance.contract)
                outcome.count(verdict, str(balance), after=balance.left)
                if verdict == "new":
                    added.append((row, balance))
                if verdict == "same":
                    continue
                if warning := about_invoiced_days(balance.contract, balance.date):
                    outcome.warnings.append(table.place(row.number, "point", warning))
        table.refuse_if_wrong()
        for contract in sorted(undated, key=lambda each: each.pk):
            _remove_outdated(contract, seen, outcome)
        for row, balance in added:
            with table.checking():
                _check_not_repeated(row, balance, seen)
        table.refuse_if_wrong()
        if outcome.changed_something:
            keep()
    return outcome


def _check_not_repeated(row: Row, balance: OpeningBalance, in_file: Collection[int]) -> None:
    """Refuse a new balance that may be a stored one with its month, zone or day mended, and would double it."""
    if not balance.left:
        return
    others = balance.contract.opening_balances.filter(left=balance.left).exclude(pk__in=in_file)
    if stored := others.first():
        cause = Message(
            "An equal balance is stored that this file lacks: %(balance)s. "
            "If this row mends it, delete that one first. If both hold, put both in the file.",
            balance=str(stored),
        )
        raise row.refusal("month", cause)


def _remove_outdated(contract: Contract, in_file: Collection[int], outcome: Outcome) -> None:
    """Remove the opening balances of a later first day, from before the contract's dates were mended.

    Left there, they would come into force on that day and give the prosumer the same deposit again.
    """
    versions = contract.history.values_list("start_date", "billed_until")
    first_days = {Contract(start_date=start, billed_until=until).first_day_here for start, until in versions}
    outdated = contract.opening_balances.filter(date__in=first_days, date__gt=contract.first_day_here)
    for balance in outdated.exclude(pk__in=in_file):
        cause = Message("The balance of %(day)s is removed: billing here no longer starts then.", day=balance.date)
        outcome.warnings.append(located(str(balance), cause))
        outcome.count("changed", str(balance), before=balance.left, after=0)
        balance.delete()


def _store(row: Row, point: DeliveryPoint) -> tuple[OpeningBalance, str]:
    day = row.optional("date", parse_date)
    contracts = point.contracts.filter(terms__settlement__gt="").distinct()
    found = [each for each in contracts if day is None or day in each.period]
    if len(found) != 1:
        raise row.refusal(
            "point", Message("The point needs exactly one prosumer's contract; a column “date” picks one.")
        )
    if bool(row.text("deposit")) == bool(row.text("kwh")):
        raise row.refusal("deposit", Message("Give either a deposit or a store's kWh."))
    column = "kwh" if row.text("kwh") else "deposit"
    key = {
        "contract": found[0],
        "date": day or found[0].first_day_here,
        "month": row.required("month", parse_month),
        "zone": (row.optional("zone", parse_zone) or "all_day") if column == "kwh" else "",
    }
    balance = OpeningBalance.objects.filter(**key).first() or OpeningBalance(**key)
    left = row.decimal(column)
    refundable = row.decimal("refundable") if row.text("refundable") else Decimal(balance.refundable)
    if balance.left == left and balance.refundable == refundable:
        return balance, "same"
    verdict = "changed" if balance.pk else "new"
    balance.left = left
    balance.refundable = refundable
    try:
        balance.full_clean()
    except ValidationError as error:
        name, texts = next(iter(error.message_dict.items()))
        raise row.refusal(name if name in LAYOUT.names else column, Message("%(text)s", text=texts)) from None
    balance.save()
    return balance, verdict
