from typing import TypeVar

from django.db import models

Row = TypeVar("Row", bound=models.Model)


def locked(model: type[Row], pk: int) -> Row:
    """The row as it stands now, held until the transaction ends. Others may still point new rows at it."""
    return model._default_manager.select_for_update(no_key=True, of=["self"]).get(pk=pk)
