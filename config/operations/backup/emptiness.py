"""Whether a restore would destroy anything. It reads tables, not models, since they may be another release's."""

from django.core.management.base import CommandError

from config.operations.backup.tables import quoted, run
from decisions.history.records import audited_models

# These only describe other tables, or visits to a site that has no login yet.
_BOOKKEEPING = (
    "auth_permission",
    "axes_",
    "decisions_entry",
    "decisions_event",
    "decisions_layout",
    "decisions_link",
    "decisions_tally",
    "django_content_type",
    "django_session",
    "invoices_reviewmark",
)


def require_empty(tables: set[str]) -> None:
    for table in sorted(tables - _only_seeded(tables)):
        if not table.startswith(_BOOKKEEPING) and run(f"SELECT 1 FROM {quoted(table)} LIMIT 1"):
            raise CommandError(
                f"This installation is not empty: {table} has rows. Restore into a new TARYFA_HOME or a new database."
            )


def _only_seeded(tables: set[str]) -> set[str]:
    """Return the tables that only `migrate` has written to, together with their tables of history."""
    seeded = set()
    for model in audited_models():
        history = model.history.model._meta.db_table
        pair = {model._meta.db_table, history}
        is_seed = "history_user_id IS NULL AND history_change_reason IS NOT DISTINCT FROM 'migrate'"
        if pair <= tables and run(f"SELECT bool_and({is_seed}) FROM {quoted(history)}")[0][0]:
            seeded |= pair
    return seeded
