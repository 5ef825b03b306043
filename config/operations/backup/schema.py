"""Which migrations a database has, and the way to any other set of them."""

from collections.abc import Collection

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.db.migrations.exceptions import IrreversibleError
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

Key = tuple[str, str]


def current() -> list[Key]:
    """Return the applied migrations. Refuse a database that is older or newer than this release."""
    loader = MigrationLoader(connection)
    applied = set(loader.applied_migrations)
    known = set(loader.graph.nodes)
    if known - applied:
        raise CommandError(
            f"The database of {settings.TARYFA_HOME} is not ready. Check TARYFA_HOME and DATABASE_URL. "
            "Run `migrate` first, or back up with the release that made it."
        )
    ours = {key for key in applied if key[0] in loader.migrated_apps}
    if ours - known - {key for each in loader.replacements.values() for key in each.replaces}:
        raise CommandError("The database belongs to a newer release of Taryfa. Back up with that one.")
    return sorted(known)


def check_known(wanted: Collection[Key]) -> None:
    if unknown := sorted(set(wanted) - set(MigrationLoader(None).graph.nodes)):
        name = ".".join(unknown[0])
        raise CommandError(f"The backup is from a newer release of Taryfa: this one lacks {name}. Upgrade first.")


def move_to(wanted: Collection[Key]) -> None:
    """Apply and undo migrations until the wanted ones are applied.

    Unlike `migrate`, this sends no signal, so nothing is seeded.
    """
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    applied = executor.loader.applied_migrations
    order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    back = [(graph.nodes[key], True) for key in reversed(order) if key in applied and key not in wanted]
    forth = [(graph.nodes[key], False) for key in order if key in wanted and key not in applied]
    try:
        for plan in filter(None, (back, forth)):
            MigrationExecutor(connection).migrate([], plan)
    except IrreversibleError:
        raise CommandError("This backup is older. Restore it into a database that was never migrated.") from None
