"""Form fields for the parameters of a rule, or the facts of a one-off charge."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from enum import Enum
from types import NoneType
from typing import Annotated, Any, get_args, get_origin

import pydantic
from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from pydantic import BaseModel, create_model
from pydantic.fields import FieldInfo

from common.validation import cause_of
from common.web.display import say
from common.web.fields import TypedDecimalField, choices
from tariffs.publishing.presentation import label_of
from tariffs.rating.registry import Charge, rated_charges


class SymbolsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^,;\s]+", super().clean(value))


class TableField(forms.CharField):
    """A table as text, a row on each line. Semicolons or tabs divide the values, so a spreadsheet's can be pasted."""

    def __init__(self, row: type[BaseModel], **options: Any) -> None:
        self.columns = row.model_fields
        titles = "; ".join(map(label_of, self.columns.values()))
        help_text = gettext("One row on each line: %(columns)s") % {"columns": titles}
        super().__init__(widget=forms.Textarea({"rows": 10}), help_text=help_text, **options)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return "\n".join("; ".join(str(row[key]) for key in self.columns) for row in value)
        return value

    def clean(self, value: Any) -> list[dict[str, str]]:
        rows = [
            re.split(r"[;\t]", line.replace(",", ".")) for line in super().clean(value).splitlines() if line.strip()
        ]
        if any(len(row) != len(self.columns) for row in rows):
            raise forms.ValidationError(self.help_text)
        return [dict(zip(self.columns, map(str.strip, row), strict=True)) for row in rows]


def form_field(info: FieldInfo) -> forms.Field:
    kind: Any = info.annotation
    if NoneType in get_args(kind):
        kind = get_args(kind)[0]
    if get_origin(kind) is Annotated:
        kind = get_args(kind)[0]
    options: dict[str, Any] = {"label": capfirst(label_of(info)), "required": info.is_required()}
    if not info.is_required():
        options["initial"] = info.default
    if get_origin(kind) is tuple:
        item = get_args(kind)[0]
        if issubclass(item, BaseModel):
            return TableField(item, **options)
        if item is Charge:
            return forms.MultipleChoiceField(choices=choices(rated_charges()), **options)
        if issubclass(item, Enum):
            return forms.MultipleChoiceField(choices=choices(item), **options)
        return SymbolsField(**options)
    if issubclass(kind, Enum):
        blank = [("", "—")] if info.default is None else []
        return forms.ChoiceField(choices=[*blank, *choices(kind)], **options)
    plain: dict[type, type[forms.Field]] = {
        Decimal: TypedDecimalField,
        bool: forms.BooleanField,
        date: forms.DateField,
        int: forms.IntegerField,
    }
    return plain.get(kind, forms.CharField)(validators=[_within_limits(info)], **options)


def _within_limits(info: FieldInfo) -> Callable[[Any], None]:
    """Return a validator for the parameter's own limits, so that a complaint is shown beside its field."""
    definition: Any = (info.annotation, info)
    shape = create_model("Value", value=definition)

    def validate(value: Any) -> None:
        try:
            shape(value=value)
        except pydantic.ValidationError as error:
            raise forms.ValidationError(say(cause_of(error.errors()[0]))) from None

    return validate
