"""The pages on which invoices are corrected: one customer's, or many at once."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts import parties
from billing.accounts.admin.customers import CustomerCodeField
from billing.invoices import tasks
from billing.invoices.corrections import correcting
from billing.invoices.corrections.comparison import compared_credits, compared_lines
from billing.invoices.corrections.recalculation import recalculate
from billing.invoices.models import Discrepancy, Invoice
from billing.ledger.models import Notice
from common.messages import Refusal
from common.web import clock
from common.web.display import money, say, show_period, signed
from common.web.forms import StyledForm
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.history.context import recorded_as
from decisions.models import Role
from tariffs.catalogue import Catalogue


class CorrectionForm(StyledForm):
    reason = forms.CharField(label=_("Reason"), max_length=250, help_text=_("It is printed on the correcting invoice."))
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class ZeroForm(CorrectionForm):
    buyer = CustomerCodeField(required=False)

    def __init__(self, data: Any, invoice: Invoice) -> None:
        super().__init__(data)
        field: Any = self.fields["buyer"]
        field.utility_id = invoice.utility_id
        field.label = _("The right buyer's customer number")
        field.help_text = _(
            "Empty: no new invoice now, and the next run bills these days again if the contract still has them."
        )


class CorrectionPages(ReadOnlyAdmin):
    def _correcting(
        self, request: HttpRequest, form: CorrectionForm, make: Callable[[str], list[Invoice]]
    ) -> HttpResponse | None:
        """Issue corrections with `make` if the form is valid, and redirect. Return None to show the form again."""
        if not form.is_valid():
            return None
        try:
            with recorded_as(reason=form.cleaned_data["reason"]):
                issued = make(form.cleaned_data["reason"])
        except Refusal as refusal:
            add_refusal(form, refusal)
            return None
        if not issued:
            form.add_error(None, _("Nothing differs, so no correction is needed."))
            return None
        tasks.follow_up(issued[0].utility_id)
        messages.success(request, _("Issued: %(count)s.") % {"count": ", ".join(each.number for each in issued[:20])})
        return redirect(admin_url(issued[0]))

    @action(description=_("Correct the amounts"))
    def correct(self, request: HttpRequest, object_id: str) -> HttpResponse:
        invoice = self.find(request, object_id, Role.CLERK if request.method == "POST" else None)
        customer = invoice.customer
        found = [each for each in recalculate(customer, Catalogue()) if each.needs_attention]
        form = CorrectionForm(posted(request), initial={"seen": correcting.fingerprint(found)})
        seen = request.POST.get("seen", "")
        today = clock.today()

        def make(reason: str) -> list[Invoice]:
            return correcting.correct_amounts(customer, reason, today, seen)

        if done := self._correcting(request, form, make):
            return done
        context = {
            "found": [
                (each, compared_lines(each), compared_credits(each), correcting.difference([each])) for each in found
            ],
            "editable": holds(request, Role.CLERK, invoice.utility_id) and any(each.differs for each in found),
        }
        return self.form_page(
            request, _("Issue the corrections"), form, invoice, template="admin/invoices/correct.html", **context
        )

    @action(description=_("Correct the buyer's details"))
    def correct_buyer(self, request: HttpRequest, object_id: str) -> HttpResponse:
        invoice = self.find(request, object_id, Role.CLERK)
        form = CorrectionForm(posted(request))

        def make(reason: str) -> list[Invoice]:
            return correcting.correct_buyer(invoice, reason, clock.today())

        if done := self._correcting(request, form, make):
            return done
        before = invoice.original.standing.buyer
        after = parties.buyer(invoice.customer)
        changes = [
            f"{before.get(key) or '—'} → {after[key] or '—'}"
            for key in ("name", "nip", "address")
            if before.get(key) != after[key]
        ]
        intro = _(
            "The invoice gets the customer's present name and address. "
            "With another NIP, it is corrected to zero and issued anew."
        )
        return self.form_page(
            request, _("Correct the buyer's details"), form, invoice, intro=f"{intro} {'; '.join(changes)}"
        )

    @action(description=_("Correct to zero"))
    def correct_to_zero(self, request: HttpRequest, object_id: str) -> HttpResponse:
        invoice = self.find(request, object_id, Role.CLERK)
        form = ZeroForm(posted(request), invoice)

        def make(reason: str) -> list[Invoice]:
            return correcting.correct_to_zero(invoice, reason, clock.today(), form.cleaned_data["buyer"])

        intro = _(
            "Another buyer takes over the contract from this invoice's first day, and gets these anew: %(numbers)s."
        )
        if invoice.customer.notices.filter(kind=Notice.Kind.INTEREST, date__gte=invoice.original.issue_date).exists():
            hint = _("This customer has a later interest note. If it rests on these, reverse its entry too.")
            intro = format_lazy("{} {}", intro, hint)
        numbers = ", ".join(each.number for each in correcting.followers(invoice))
        return self._correcting(request, form, make) or self.form_page(
            request, _("Correct to zero"), form, invoice, intro=intro % {"numbers": numbers}
        )


@admin.register(Discrepancy)
class DiscrepancyAdmin(ReadOnlyAdmin):
    list_display = ["invoice", "customer", "days", "was", "will_be", "change"]
    list_filter = [("invoice__utility", UtilityFilter)]
    list_select_related = ["invoice__customer"]
    search_fields = ["invoice__number"]
    actions = ["correct_many"]
    actions_list = ["search_now"]

    @admin.display(description=_("customer"))
    def customer(self, flag: Discrepancy) -> str:
        return str(flag.invoice.customer)

    @admin.display(description=_("period"))
    def days(self, flag: Discrepancy) -> str:
        return show_period(flag.invoice.first_date, flag.invoice.last_date)

    @admin.display(description=_("Before"))
    def was(self, flag: Discrepancy) -> str:
        return money(flag.before)

    @admin.display(description=_("After"))
    def will_be(self, flag: Discrepancy) -> str:
        return say(flag.problem) or money(flag.after)

    @admin.display(description=_("Change"))
    def change(self, flag: Discrepancy) -> str:
        if flag.reason:
            return badge(_("in progress"), "busy")
        return "" if flag.after is None else f"{signed(flag.after - flag.before)}\xa0zł"

    def has_clerk_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return redirect(admin_url(self.find(request, object_id).invoice, "correct"))

    @action(description=_("Look for changes now"), icon="refresh", permissions=["clerk"])
    def search_now(self, request: HttpRequest) -> HttpResponse:
        if request.method == "POST":
            transaction.on_commit(tasks.review_invoices.delay, robust=True)
            messages.info(request, _("The search has begun. Open the list again in a moment."))
            return redirect(admin_url(Discrepancy, "changelist"))
        intro = _(
            "Invoices that a changed reading, term, price or tariff touches are also found by themselves, every minute."
        )
        return self.form_page(request, _("Look for changes now"), forms.Form(), intro=intro)

    @admin.action(description=_("Issue the corrections"), permissions=["clerk"])
    def correct_many(self, request: HttpRequest, chosen: QuerySet[Discrepancy]) -> HttpResponse:
        customers = visible(chosen, staff_user(request), Role.CLERK).values("invoice__customer")
        flags = Discrepancy.objects.filter(invoice__customer__in=customers, after__isnull=False)
        count = flags.count()
        change = flags.aggregate(total=Sum(F("after") - F("before"), default=0))["total"]
        form = CorrectionForm(request.POST if "seen" in request.POST else None, initial={"seen": f"{count} {change}"})
        if form.is_valid() and form.cleaned_data["seen"] == f"{count} {change}":
            flags.update(reason=form.cleaned_data["reason"], requested_by=staff_user(request))
            transaction.on_commit(tasks.issue_corrections.delay, robust=True)
            messages.success(request, _("The corrections are being issued. Each leaves this list when it is done."))
            return redirect(admin_url(Discrepancy, "changelist"))
        if form.is_valid():
            form = CorrectionForm(initial={"seen": f"{count} {change}", "reason": form.cleaned_data["reason"]})
        kept = [
            (name, value)
            for name in ("action", "select_across", "_selected_action")
            for value in request.POST.getlist(name)
        ]
        intro = _(
            "Corrections: %(count)s, together %(change)s zł to pay. "
            "A customer's changed invoices are all corrected together."
        )
        return self.form_page(
            request,
            _("Issue the corrections"),
            form,
            kept=kept,
            intro=intro % {"count": count, "change": signed(change)},
        )
