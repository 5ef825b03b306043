"""For migrations that create many tables. Released migrations import it, so it stays here."""

from itertools import groupby

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState


class CreateModels(Operation):
    """Creates several models and rebuilds Django's state once. Django does that after each, which is slow with many."""

    def __init__(self, operations: list[Operation]) -> None:
        self.operations = operations

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        # Django rebuilds the models only while it has them cached, and has no public way to drop that cache.
        vars(state).pop("apps", None)
        for operation in self.operations:
            operation.state_forwards(app_label, state)

    def database_forwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        for operation in self.operations:
            operation.database_forwards(app_label, schema_editor, from_state, to_state)

    def database_backwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        for operation in reversed(self.operations):
            operation.database_backwards(app_label, schema_editor, from_state, to_state)

    def describe(self) -> str:
        return "; ".join(operation.describe() for operation in self.operations)


class ManyTables(migrations.Migration):
    """A migration in which consecutive CreateModel operations run as one."""

    def __init__(self, name: str, app_label: str) -> None:
        super().__init__(name, app_label)
        runs = groupby(self.operations, lambda operation: isinstance(operation, migrations.CreateModel))
        merged: list[Operation] = []
        for creates_models, run in runs:
            if creates_models:
                merged.append(CreateModels(list(run)))
            else:
                merged.extend(run)
        self.operations = merged
