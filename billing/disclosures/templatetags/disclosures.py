"""The list of omissions on staff's pages, and the fuel mix on the public one."""

from typing import Any
from urllib.parse import urlencode

from django import template

from billing.disclosures.models import FuelMix
from billing.disclosures.omissions import omissions
from common.web import clock
from common.web.display import show
from common.web.pages import admin_url
from decisions.access.roles import holds, staff_user, visible
from decisions.history.records import Audited
from decisions.models import Role, Utility

register = template.Library()


def _form_url(record: Audited) -> str:
    if record.pk:
        return admin_url(record)
    known = {name: show(getattr(record, name)) for name in ("voltage", "year", "valid_from") if hasattr(record, name)}
    return f"{admin_url(type(record), 'add')}?{urlencode({'utility': record.owner_id, **known})}"


@register.inclusion_tag("admin/disclosures/omissions.html", takes_context=True)
def missing_from_invoices(context: Any) -> dict[str, Any]:
    request = context["request"]
    rows = [
        (utility, text, holds(request, Role.CLERK, utility.pk) and _form_url(record))
        for utility in visible(Utility.objects.all(), staff_user(request))
        for text, record in omissions(utility, clock.today())
    ]
    return {"rows": rows}


@register.inclusion_tag("tariffs/fuel_mix.html")
def fuel_mix(utility: Utility) -> dict[str, Any]:
    return {"mix": FuelMix.latest(utility.pk, clock.today().year).first()}
