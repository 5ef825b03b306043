"""An invoice before and after, as the clerk sees it before issuing its correction."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from billing.invoices.corrections.recalculation import Recalculated
from common.messages import Message
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.registry import charge_named
from tariffs.rating.vocabulary import Zone


def compared_lines(found: Recalculated) -> list[tuple[Message, list[Any], list[Any], Decimal]]:
    """Return a row for each point, charge and zone: its name, the lines before and after, and the change."""
    sides: dict[tuple[str, str, str], tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
    if not found.draft:
        return []
    for line in found.standing.lines:
        if line.section.contract_id and line.section not in found.draft.kept:
            sides[line.section.point_code, line.charge, line.zone][0].append(line)
    for section in found.draft.sections:
        for new in section.priced.lines:
            sides[section.contract.point.code, new.charge, new.zone or ""][1].append(new)
    return [
        (
            Message("%(text)s", text=[point, charge_named(charge).label, *([Zone(zone).label] if zone else [])]),
            before,
            after,
            sum((each.amount for each in after), Decimal()) - sum(each.amount for each in before),
        )
        for (point, charge, zone), (before, after) in sides.items()
    ]


def compared_credits(found: Recalculated) -> list[tuple[Message, Decimal, Decimal, Decimal]]:
    """Return rows for what a prosumer's deposit pays and what is left: a name, before, after and the change."""
    if not found.draft:
        return []
    # Each section opens on what the one before left, so only a contract's last one counts.
    stored = {each.contract_id: each.closing for each in found.standing.sections.order_by("last_date")}
    priced = {each.contract.pk: each.priced.closing for each in found.draft.sections}
    old = [ExportBalance(**balance) for closing in stored.values() for balance in closing]
    new = [balance for closing in priced.values() for balance in closing]

    def left(balances: list[ExportBalance], in_store: bool) -> Decimal:
        return sum(
            (balance.left for balance in balances if bool(balance.zone) == in_store),
            Decimal() if in_store else NO_MONEY,
        )

    rows = [
        (Message("Paid or refunded from the deposit"), -found.standing.credited, -found.draft.credited),
        (Message("Left in the deposit (zł)"), left(old, False), left(new, False)),
        (Message("Left in the store (kWh)"), left(old, True), left(new, True)),
    ]
    return [(name, before, after, after - before) for name, before, after in rows if before or after]
