"""The next tariff in one step: its decision, a copy of the present version, and the new rates."""

from django.core.files.base import File
from django.db import transaction
from django.utils.translation import gettext

from common.messages import Message, Refusal
from decisions.audit import revisions
from tariffs import storage
from tariffs.editing import grid, grid_file, versions
from tariffs.models import Tariff


@transaction.atomic
def renew(
    previous: Tariff, draft: Tariff, rise: versions.Rise, table: str = "", document: "File[bytes] | None" = None
) -> list[Message]:
    """Store the draft, and its decision if that is new. Return the warnings about the table of new rates."""
    decision = draft.decision
    if decision.pk is None:
        decision.save()
        draft.decision = decision
    versions.draft_from(previous, draft, rise)
    warnings = _take_rates(draft, table) if table.strip() else []
    if document:  # Last, since a refusal would not take a stored file back.
        decision.document = document
        decision.save()
    return warnings


def _take_rates(draft: Tariff, table: str) -> list[Message]:
    copied = grid.Grid(storage.read(draft))
    values, warnings = grid_file.read(copied, gettext("The pasted table"), table.encode())
    clauses = {cell.column: copied.usual_clause(cell.column.charge) for cell in values}
    for cell, value in values.items():
        if value is not None and not clauses[cell.column]:
            raise Refusal(
                "“%(charge)s” is new to this tariff, so it needs a clause. Leave it out here, and add it in the grid.",
                charge=cell.column.charge.label,
            )
    priced = [group.code for group in copied.tariff.groups if group.priced]
    grid.save(draft, revisions.revision(draft, depth=2), values, clauses, priced)
    return warnings
