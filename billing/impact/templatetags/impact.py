"""The impact panel on a tariff's admin page."""

from typing import Any

from django import template

from billing.impact import simulation
from billing.impact.models import Impact
from billing.impact.summary import summary
from decisions.access.roles import holds
from decisions.models import Role
from tariffs.models import Tariff

register = template.Library()


def may_calculate(request: Any, version: Tariff) -> bool:
    return version.is_open and any(holds(request, role, version.owner_id) for role in (Role.CLERK, Role.APPROVER))


@register.inclusion_tag("admin/impact/panel.html", takes_context=True)
def impact_panel(context: Any, version: Tariff) -> dict[str, Any]:
    request = context["request"]
    impact = Impact.objects.filter(tariff=version).first()
    panel = {"version": version, "may_calculate": may_calculate(request, version), "request": request}
    panel["csrf_token"] = context.get("csrf_token")
    if not impact or not simulation.is_current(impact):
        return panel | {"is_outdated": bool(impact)}
    if pending := impact.customers.filter(is_done=False).count():
        count = impact.customers.count()
        return panel | {"impact": impact, "is_running": True, "done": count - pending, "count": count}
    return panel | {"impact": impact, **summary(impact)}
