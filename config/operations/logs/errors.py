"""An exception's message may quote any value that the code held, so the log tells its kind and place instead."""

import os
import traceback
from collections.abc import Iterator

import psycopg
from kombu.exceptions import OperationalError as BrokerError

from common.messages import Refusal
from config.operations.embedded.lease import ServerError
from config.operations.logs.masking import MASK, masked
from config.operations.storage.errors import BucketError

# These speak only of servers and code.
_QUOTABLE = (BrokerError, BucketError, ImportError, ServerError)


def summary(error: BaseException) -> str:
    kind = type(error)
    name = kind.__qualname__ if kind.__module__ == "builtins" else f"{kind.__module__}.{kind.__qualname__}"
    detail = _safe_detail(error)
    return f"{name}: {detail}" if detail else name


def _safe_detail(error: BaseException) -> str:
    if isinstance(error, psycopg.Error) and error.sqlstate:
        names = (error.diag.table_name, error.diag.column_name, error.diag.constraint_name)
        return " ".join(filter(None, (f"SQLSTATE {error.sqlstate}", *names)))
    if isinstance(error, (psycopg.OperationalError, *_QUOTABLE)) or type(error).__module__ == "redis.exceptions":
        return masked(str(error))
    if isinstance(error, OSError) and isinstance(error.errno, int) and type(error).__module__ == "builtins":
        return os.strerror(error.errno)
    if isinstance(error, Refusal):
        return " ".join(each.render(show=lambda _: MASK) for each in error.messages[:3])
    return ""


def trace(error: BaseException) -> str:
    """Return the traceback with its causes first, as Python prints it, but with only the safe part of each message."""
    return "\n".join(
        f"Traceback (most recent call last):\n{''.join(traceback.format_tb(each.__traceback__))}{summary(each)}"
        for each in reversed(list(_with_causes(error)))
    )


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
