"""The admin pages on which staff answer customers' requests and anonymise former customers."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Customer
from billing.desk import anonymising, answers, checks
from billing.desk.models import Request
from billing.invoices.admin.one_off_forms import FactsForm
from billing.invoices.corrections import correcting
from billing.invoices.corrections.recalculation import recalculate
from billing.invoices.drafting.one_off_prices import price_one_off
from billing.invoices.models import OneOff
from common.messages import Message, Refusal
from common.web import clock
from common.web.display import sentences, show
from common.web.forms import ReasonForm, StyledForm
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.history.context import recorded_as
from decisions.models import Role
from tariffs.catalogue import Catalogue
from tariffs.rating.one_off.items import items_of


class AnswerForm(StyledForm):
    answer = forms.CharField(
        label=_("Answer"), max_length=4000, widget=forms.Textarea({"rows": 4}), help_text=_("The customer reads it.")
    )


@admin.register(Request)
class RequestAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "customer", "received_date", "due", "state"]
    list_filter = ["status", "kind", ("customer__utility", UtilityFilter)]
    list_select_related = ["customer"]
    search_fields = ["customer__code", "customer__name"]

    @admin.display(description=_("answer by"), ordering="deadline")
    def due(self, row: Request) -> str:
        return badge(show(row.deadline), "bad" if row.days_late(clock.today()) else "quiet")

    @admin.display(description=_("status"), ordering="status")
    def state(self, row: Request) -> str:
        return badge(row.get_status_display(), row.tone)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        asked = self.find(request, object_id)
        way = request.POST.get("do")
        is_clerk = holds(request, Role.CLERK, asked.owner_id)
        is_open = asked.status == Request.Status.OPEN
        if request.method == "POST" and not is_clerk:
            raise PermissionDenied
        form = AnswerForm(posted(request))
        bonus = _BonusChoice(request, asked)
        try:
            if way == "late":
                answers.grant_late_bonus(asked)
                return redirect(request.path)
            if form.is_valid() and (way == "decline" or (way == "grant" and bonus.is_valid())):
                one_off = bonus.one_off() if way == "grant" else None
                # A bonus is stored only once its amount has been shown.
                if one_off is None or request.POST.get("shown") == bonus.shown:
                    answers.answer(asked, way == "grant", form.cleaned_data["answer"], clock.today(), one_off)
                    return redirect(request.path)
        except Refusal as refusal:
            add_refusal(form, refusal)
        context = {"asked": asked, "is_clerk": is_clerk, "bonus": bonus, "days_late": asked.days_late(clock.today())}
        with suppress(Refusal):
            context["proposed"] = answers.late_bonus(asked)
        context["notices"] = _notices(asked) if is_open and not form.non_field_errors() else []
        return self.form_page(request, str(asked), form, asked, template="admin/desk/request.html", **context)


def _notices(asked: Request) -> list[Message]:
    if asked.kind == Request.Kind.REFUND:
        return [Message("Granting it enters the refund in the account. Make the transfer at the bank.")]
    if asked.kind == Request.Kind.COMPLAINT:
        found = [each for each in recalculate(asked.customer, Catalogue()) if each.differs]
        if not found:
            return [Message("Today's facts give the same invoices. To issue a correction, change the wrong one first.")]
        change = correcting.difference(found)
        return [Message("Granting it issues corrections: %(count)s, %(change)s zł.", count=len(found), change=change)]
    try:
        return [*checks.doubts(asked, clock.today()), *checks.implied_use(asked)]
    except Refusal as refusal:
        return refusal.messages


class _BonusChoice:
    """The bonuses that a claim can get under its day's tariff, and the form for the one that staff have picked."""

    def __init__(self, request: HttpRequest, asked: Request) -> None:
        self.asked = asked
        self.catalogue = Catalogue()
        self.day = asked.date or asked.received_date
        tariffs = answers.tariffs_for(asked, self.day, self.catalogue) if asked.kind == Request.Kind.BONUS else []
        self.items = {
            f"{tariff.id}:{key}": (tariff, item)
            for tariff in tariffs
            for key, item in items_of(tariff).items()
            if item.is_bonus
        }
        self.key = request.GET.get("item", "")
        self.form = None
        self.shown = ""
        if self.key in self.items:
            tariff, item = self.items[self.key]
            data = request.POST if request.POST.get("do") == "grant" else None
            self.form = FactsForm(data, item, tariff, asked.contract, self.day)

    def is_valid(self) -> bool:
        return self.form is None or self.form.is_valid()

    def one_off(self) -> OneOff | None:
        if self.form is None:
            return None
        tariff, item = self.items[self.key]
        one_off = answers.one_off_for(self.asked, self.day, tariff, item.key, self.catalogue)
        one_off.facts = self.form.facts
        one_off.note = self.form.cleaned_data["note"]
        self.shown = str(price_one_off(one_off, self.catalogue).totals.gross)
        return one_off


def anonymising_page(request: HttpRequest, customer_id: int) -> HttpResponse:
    customer = get_object_or_404(visible(Customer.objects.all(), staff_user(request), Role.CLERK), pk=customer_id)
    form = ReasonForm(posted(request))
    try:
        anonymising.check(customer, clock.today())
        if form.is_valid():
            with recorded_as(reason=form.cleaned_data["reason"]):
                anonymising.anonymise(customer, timezone.now())
            messages.success(request, _("This customer has been anonymised."))
            return redirect(admin_url(customer))
    except Refusal as refusal:
        messages.error(request, " ".join(sentences(refusal)))
        return redirect(admin_url(customer))
    intro = _(
        "%(customer)s. The name, addresses, logins, PDFs and the imported files that hold them are erased for good. "
        "The figures stay. Do not name the customer in the reason."
    )
    context = {
        "title": _("Anonymise"),
        "form": form,
        "back": admin_url(customer),
        "intro": intro % {"customer": customer},
    }
    return render(request, "admin/action_form.html", admin.site.each_context(request) | context)
