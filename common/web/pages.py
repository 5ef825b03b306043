"""Small parts of the admin's own pages."""

from django import forms
from django.db import models
from django.http import HttpRequest, QueryDict
from django.urls import reverse
from django.utils.html import format_html

from common.messages import Refusal
from common.period import EARLIEST_DATE, LATEST_DATE
from common.web.display import sentences


def admin_url(record: models.Model | type[models.Model], page: str = "change") -> str:
    args = [record.pk] if isinstance(record, models.Model) else []
    return reverse(f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}", args=args)


def is_id(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def asked_year(request: HttpRequest) -> int | None:
    """Return the `year` of the query string, unless it is no year that dates may have."""
    text = request.GET.get("year", "")
    return int(text) if is_id(text) and EARLIEST_DATE.year < int(text) < LATEST_DATE.year else None


def link(url: str, text: object) -> str:
    return format_html('<a class="t-link" href="{}">{}</a>', url, text)


def badge(text: object, tone: str) -> str:
    return format_html('<span class="t-badge t-{}">{}</span>', tone, text)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def add_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    for sentence in sentences(refusal):
        form.add_error(None, sentence)
