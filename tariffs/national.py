"""The national rates that a new installation starts with."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from decisions.audit.context import recorded_as
from tariffs.models import NationalRate

VAT_ON_ELECTRICITY = [
    (date(2000, 1, 1), date(2010, 12, 31), "22"),
    (date(2011, 1, 1), date(2021, 12, 31), "23"),
    (date(2022, 1, 1), date(2022, 12, 31), "5"),
    (date(2023, 1, 1), None, "23"),
]


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


@transaction.atomic
def load_bundled_rates(**_: Any) -> None:
    """Runs after `migrate`. Once there is any history, the rates are the staff's to keep."""
    if not is_migrated() or NationalRate.history.filter(kind=NationalRate.Kind.VAT).exists():
        return
    with recorded_as(reason="migrate"):
        for first, last, percent in VAT_ON_ELECTRICITY:
            NationalRate.objects.create(
                kind=NationalRate.Kind.VAT, valid_from=first, valid_to=last, value=Decimal(percent)
            )
