"""Numbers, dates and messages in the active language. Also the template library `taryfa`."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import formats, timezone, translation
from django.utils.translation import get_language, gettext

from common.identifiers import spaced_bank_account
from common.messages import Message, Refusal

register = template.Library()
register.filter("account", spaced_bank_account)


@register.filter
def number(value: Decimal | str | int | None) -> str:
    """Format a number with every stored digit, so that a rate reads as it does in its document."""
    if value is None or value == "":
        return ""
    digits = f"{Decimal(value):,f}".replace(",", "\xa0")
    return digits.replace(".", ",") if get_language() == "pl" else digits


@register.filter
def signed(value: Decimal | str) -> str:
    return f"{'+' if Decimal(value) > 0 else ''}{number(value)}".replace("-", "−")


@register.filter
def money(value: Decimal | str) -> str:
    return f"{number(value)}\xa0zł"


@register.filter
def show(value: object) -> str:
    match value:
        case Decimal():
            return number(value)
        case datetime():
            return formats.date_format(timezone.localtime(value), "DATETIME_FORMAT")
        case date():
            return formats.date_format(value)
    return str(value)


def show_period(first: date, last: date | None) -> str:
    return f"{show(first)} – {show(last)}" if last else gettext("from %(day)s") % {"day": show(first)}


@register.filter
def say(message: Message | dict[str, Any] | None) -> str:
    """Return a message, or its stored form, as a sentence in the active language."""
    if not message:
        return ""
    if not isinstance(message, Message):
        message = Message.from_json(message)
    return message.render(gettext, show)


def in_each_language() -> Iterator[None]:
    """Yield once for each of the site's languages, with that language active."""
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            yield


def sentences(refusal: Refusal) -> list[str]:
    return [say(message) for message in refusal.messages]


def as_validation_error(refusal: Refusal, field: str | None = None) -> ValidationError:
    return ValidationError({field: sentences(refusal)} if field else sentences(refusal))


@register.filter
def vat(percent: Decimal | str | None) -> str:
    return gettext("outside VAT") if percent is None else f"{number(percent)}%"


@register.filter
def price(value: Decimal) -> str:
    """Format a price with at least two decimal places."""
    return number(value + Decimal("0.00"))
