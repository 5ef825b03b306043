"""The template tag that draws a point's load in the admin."""

from contextlib import suppress
from datetime import date
from typing import Any

from django import template

from billing.accounts.models import DeliveryPoint
from billing.metering.charts import chart_of
from common.messages import Refusal
from common.tables.cells import parse_month

register = template.Library()


@register.inclusion_tag("admin/metering/chart.html", takes_context=True)
def load_chart(context: Any, point: DeliveryPoint, day: date | None = None) -> dict[str, Any]:
    with suppress(Refusal):
        day = parse_month(context["request"].GET.get("month", ""))
    return {"chart": chart_of(point, day)}
