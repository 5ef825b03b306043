"""Expressions for constraints that forbid overlaps, without any PostgreSQL extension."""

from typing import Any

from django.contrib.postgres.fields import BigIntegerRangeField, DateRangeField, RangeOperators
from django.db.models import BigIntegerField, Func, Value


def same_number(expression: str | Any) -> tuple[Any, str]:
    """Return the condition that two rows hold the same integer.

    GiST has no equality for integers, but two one-number ranges overlap exactly when they are equal.
    """
    one_number = Func(expression, expression, Value("[]"), function="int8range", output_field=BigIntegerRangeField())
    return one_number, RangeOperators.OVERLAPS


def same_text(field: Any) -> tuple[Any, str]:
    return same_number(Func(field, Value(0), function="hashtextextended", output_field=BigIntegerField()))


def shared_day(first: str, last: str) -> tuple[Any, str]:
    days = Func(first, last, Value("[]"), function="daterange", output_field=DateRangeField())
    return days, RangeOperators.OVERLAPS
