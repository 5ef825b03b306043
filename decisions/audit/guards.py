"""Makes every chained table append-only. It runs after `migrate`, so a new table needs no step of its own."""

from dataclasses import asdict
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from decisions.history.chain import chained_models, columns_of, quoted
from decisions.models import Layout


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


@transaction.atomic
def install(**_: Any) -> None:
    if not is_migrated():
        return
    with connection.cursor() as cursor:
        for model in chained_models():
            columns = columns_of(model)
            Layout.objects.get_or_create(pk=columns.key, defaults={"columns": asdict(columns)})
            table = quoted(columns.table)
            erasable = ", ".join(f"'{name}'" for name in columns.personal)
            is_open = " AND ".join(f"OLD.{name} = '{value}'" for name, value in model.unfinished.items()) or "false"
            cursor.execute(
                f"""
                CREATE OR REPLACE TRIGGER unchanged BEFORE UPDATE ON {table}
                FOR EACH ROW WHEN (NOT ({is_open})) EXECUTE FUNCTION audit_only_erasure({erasable});
                CREATE OR REPLACE TRIGGER kept BEFORE DELETE OR TRUNCATE ON {table} EXECUTE FUNCTION audit_refuse();
                """
            )
