"""The admin's list of deliveries, from which invoices are printed or e-mailed again."""

from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.invoices import delivery, tasks
from billing.invoices.models import Delivery
from common.messages import Refusal
from common.web.display import sentences
from common.web.downloads import attachment
from common.web.pages import admin_url, badge
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.audit import events
from decisions.models import Role

MOST_PRINTED = 1000
_TONES = {"mailed": "good", "printed": "good", "in_folder": "bad", "failed": "bad"}


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    list_display = ["invoice", "customer", "state", "attempts", "error", "changed_at"]
    list_filter = ["status", ("invoice__utility", UtilityFilter)]
    list_select_related = ["invoice__customer"]
    search_fields = ["invoice__number"]
    actions = ["print_many", "mail_again"]

    @admin.display(description=_("customer"))
    def customer(self, row: Delivery) -> str:
        return str(row.invoice.customer)

    @admin.display(description=_("status"), ordering="status")
    def state(self, row: Delivery) -> str:
        return badge(row.get_status_display(), _TONES.get(row.status, "busy"))

    def has_clerk_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return redirect(admin_url(self.find(request, object_id).invoice))

    @admin.action(description=_("Print as one PDF"), permissions=["clerk"])
    def print_many(self, request: HttpRequest, chosen: QuerySet[Delivery]) -> HttpResponse | None:
        own = visible(chosen, staff_user(request), Role.CLERK).exclude(invoice__pdf__awaits_ksef=True).order_by("pk")
        rows = list(own[: MOST_PRINTED + 1])
        if not 0 < len(rows) <= MOST_PRINTED:
            messages.error(
                request, _("Choose from 1 to %(count)s invoices that do not await KSeF.") % {"count": MOST_PRINTED}
            )
            return None
        try:
            content = delivery.printed(rows)
        except Refusal as refusal:
            messages.error(request, sentences(refusal)[0])
            return None
        events.log_export("faktury.pdf", *{row.invoice.utility_id for row in rows})
        return attachment("faktury.pdf", content)

    @admin.action(description=_("E-mail again"), permissions=["clerk"])
    def mail_again(self, request: HttpRequest, chosen: QuerySet[Delivery]) -> None:
        own = [
            row.pk for row in visible(chosen, staff_user(request), Role.CLERK) if delivery.may_be_mailed(row.invoice)
        ]
        Delivery.objects.filter(pk__in=own).update(status=Delivery.Status.TO_MAIL, attempts=0, next_attempt_at=None)
        transaction.on_commit(tasks.mail_invoices.delay, robust=True)
        messages.info(request, _("To be e-mailed, as their customers have agreed: %(count)s.") % {"count": len(own)})
