"""The figures of a finished impact, for its page."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from billing.accounts.models import Customer
from billing.impact.models import Impact
from tariffs.rating.arithmetic import rounded
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.registry import all_charges

EDGES = (-20, -10, -5, -2, 0, 2, 5, 10, 20)  # Percent.
MOST_LISTED = 10
_TALLEST_BAR = 80


@dataclass
class Sums:
    before: Decimal = NO_MONEY
    after: Decimal = NO_MONEY

    @property
    def change(self) -> Decimal:
        return self.after - self.before

    @property
    def percent(self) -> Decimal | None:
        return rounded(self.change * 100 / self.before, 1) if self.before > 0 else None


def _histogram(customers: list[Sums]) -> list[dict[str, Any]]:
    """Return the bars that count customers by percent of change. Unchanged bills have their own bar, in the middle."""
    middle = EDGES.index(0) + 1
    inner = [f"{low}…{high}" for low, high in pairwise(EDGES)]
    labels = [f"<{EDGES[0]}", *inner, f"≥{EDGES[-1]}"]
    labels.insert(middle, "0")
    counts = Counter(
        bisect_right(EDGES, each.change * 100 / each.before) + (each.change > 0) if each.change else middle
        for each in customers
    )
    tallest = max(counts.values(), default=1)
    bars = []
    for index, label in enumerate(labels):
        height = math.ceil(counts[index] * _TALLEST_BAR / tallest)
        if index == middle:
            colour = "#9ca3af"
        elif index < middle:
            colour = "#1f908e"
        else:
            colour = "#e8833a"
        bars.append(
            {
                "label": label.replace("-", "−"),
                "count": counts[index],
                "x": index * 44,
                "height": height,
                "y": _TALLEST_BAR - height,
                "colour": colour,
            }
        )
    return bars


def summary(impact: Impact) -> dict[str, Any]:
    total = Sums()
    by_group = defaultdict[Any, Sums](Sums)
    by_charge = defaultdict[Any, Sums](Sums)
    by_both = defaultdict[Any, Sums](Sums)
    by_customer = defaultdict[Any, Sums](Sums)
    newly_priced = set()
    for customer_id, amounts, is_new in impact.customers.values_list("customer", "amounts", "is_newly_priced"):
        if is_new:
            newly_priced.add(customer_id)
        for group, charge, before, after in amounts:
            for sums in (total, by_group[group], by_charge[charge], by_both[group, charge], by_customer[customer_id]):
                sums.before += Decimal(before)
                sums.after += Decimal(after)
    comparable = {pk: sums for pk, sums in by_customer.items() if pk not in newly_priced and sums.before > 0}
    dearer = [pk for pk, sums in comparable.items() if sums.change > 0]
    hardest = sorted(dearer, key=lambda pk: -comparable[pk].change / comparable[pk].before)[:MOST_LISTED]
    names = Customer.objects.in_bulk(hardest)
    left_out = impact.customers.filter(problem__isnull=False).select_related("customer").order_by("customer__code")
    return {
        "total": total,
        "customer_count": len(by_customer),
        "newly_priced": len(newly_priced),
        "by_group": [
            (
                group,
                by_group[group],
                [(each.label, by_both[group, each]) for each in all_charges() if (group, each) in by_both],
            )
            for group in sorted(by_group)
        ],
        "by_charge": [(charge.label, by_charge[charge]) for charge in all_charges() if charge in by_charge],
        "histogram": _histogram(list(comparable.values())) if comparable else [],
        "hardest_hit": [(names[pk], comparable[pk]) for pk in hardest],
        "left_out": left_out[:MOST_LISTED],
        "left_out_count": left_out.count(),
    }
