"""Model and form fields that several apps need."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, ProhibitNullCharactersValidator
from django.db import models
from django.utils.functional import Promise
from django.utils.translation import get_language, gettext_lazy

from common import identifiers
from common.messages import Refusal
from common.period import EARLIEST_DATE, LATEST_DATE
from common.tables.cells import parse_decimal
from common.web.display import as_validation_error

DAY_VALIDATORS: list[Callable[[Any], None]] = [MinValueValidator(EARLIEST_DATE), MaxValueValidator(LATEST_DATE)]


def choices(terms: Iterable[Any]) -> list[tuple[str, Promise]]:
    return [(term.value, gettext_lazy(term.words)) for term in terms]


def cleaned(parse: Callable[[str], Any], text: str) -> Any:
    """Parse the text, and raise a refusal as a ValidationError."""
    try:
        return parse(text)
    except Refusal as refusal:
        raise as_validation_error(refusal) from None


class TypedDecimalField(forms.DecimalField):
    """Takes a decimal comma or point in either language."""

    widget = forms.TextInput

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.widget.attrs["inputmode"] = "decimal"

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return Decimal(f"{cleaned(parse_decimal, text):f}") if text else None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", "," if get_language() == "pl" else ".")
        return value


class ExactDecimalField(models.DecimalField[Any, Any]):
    """Keeps the digits as they were written: 0.130 stays 0.130. It is never negative."""

    default_validators = [MinValueValidator(0)]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": 8, **options})

    def db_type(self, connection: Any) -> str:
        return "numeric"

    def formfield(self, **options: Any) -> Any:
        return super().formfield(**{"form_class": TypedDecimalField, **options})


class DayField(models.DateField[Any, Any]):
    default_validators = DAY_VALIDATORS

    def formfield(self, **options: Any) -> Any:
        # Checked in the form, so that no model's own checks ever meet such a date.
        return super().formfield(**{"validators": DAY_VALIDATORS, **options})


class _IdentifierField(models.CharField):
    """Typed with any spacing, stored bare, and refused if its check digits are wrong."""

    parse: Callable[[str], str]

    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        ProhibitNullCharactersValidator()(value)
        return super().clean(value and cleaned(self.parse, value), model_instance)

    def formfield(self, **options: Any) -> Any:
        return super().formfield(**{"max_length": 60, **options})


class NipField(_IdentifierField):
    parse = staticmethod(identifiers.clean_nip)


class BankAccountField(_IdentifierField):
    parse = staticmethod(identifiers.clean_bank_account)


class PointCodeField(_IdentifierField):
    parse = staticmethod(identifiers.clean_point_code)


def check_order(first: Any, last: Any, field: str) -> None:
    if first and last and last < first:
        raise ValidationError({field: gettext_lazy("This cannot be earlier than the start.")})
