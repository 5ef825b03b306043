"""The admin pages on which one-off charges and bonuses are added and invoiced."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Customer
from billing.invoices import tasks
from billing.invoices.admin.one_off_forms import FactsForm, SubjectForm
from billing.invoices.drafting.one_off_prices import price_one_off
from billing.invoices.issuing import one_offs
from billing.invoices.models import OneOff
from common.messages import Refusal
from common.web import clock
from common.web.display import money, say, sentences
from common.web.lists import MOST_FOUND, capped_count
from common.web.pages import add_refusal, admin_url, badge, link, posted
from decisions.access.roles import staff_user, visible
from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.models import Role
from tariffs.catalogue import Catalogue
from tariffs.rating.one_off.items import Item, items_of
from tariffs.rating.tariff import Tariff


def _invoiced(one_off: OneOff) -> HttpResponse:
    invoice = one_offs.invoice_alone(one_off, clock.today())
    tasks.follow_up(invoice.utility_id)
    return redirect(admin_url(invoice))


@admin.register(OneOff)
class OneOffAdmin(ScopedAdmin):
    list_display = ["name", "customer", "date", "total", "state"]
    list_filter = [("customer__utility", UtilityFilter), ("invoice", admin.EmptyFieldListFilter)]
    list_select_related = ["customer", "invoice"]
    search_fields = ["customer__code", "customer__name"]

    @admin.display(description=_("name"))
    def name(self, one_off: OneOff) -> str:
        return say(one_off.title)

    @admin.display(description=_("gross"), ordering="gross")
    def total(self, one_off: OneOff) -> str:
        return money(one_off.gross)

    @admin.display(description=_("invoice"), ordering="invoice")
    def state(self, one_off: OneOff) -> str:
        return link(admin_url(one_off.invoice), one_off.invoice) if one_off.invoice else badge(_("waiting"), "busy")

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return super().may_write(request, record) and not (record and record.invoice_id)

    def delete_model(self, request: HttpRequest, obj: OneOff) -> None:
        one_offs.withdraw(obj)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        """Ask in three steps: the customer and the day, then an item of that day's tariffs, then the item's facts."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        customers = visible(Customer.objects.all(), staff_user(request), Role.CLERK)
        if not any(map(request.GET.get, ("customer", "contract"))) and capped_count(customers, MOST_FOUND) > MOST_FOUND:
            messages.info(request, _("Find the customer, and add it on their page."))
            return redirect(admin_url(Customer, "changelist"))
        subject = SubjectForm(request.GET.dict(), customers)
        catalogue = Catalogue()
        choices = {}
        if subject.is_valid():
            one_off = OneOff(**subject.cleaned_data)
            providers = {one_off.customer.utility_id, one_off.contract and one_off.contract.distributor_id}
            tariffs = [
                each for pk in providers if pk for each in catalogue.tariffs(pk) if one_off.date in each.validity
            ]
            terms = one_off.contract and one_off.contract.terms.filter(valid_from__lte=one_off.date).last()
            tariffs = [each for each in tariffs if terms and terms.group in each.offers] or tariffs
            choices = {f"{each.id}:{key}": (each, item) for each in tariffs for key, item in items_of(each).items()}
            if chosen := choices.get(request.GET.get("item", "")):
                return self._facts_page(request, one_off, *chosen, catalogue)
        return self.page(
            request, "admin/invoices/choose_item.html", _("Add a charge or bonus"), form=subject, choices=choices
        )

    def _facts_page(
        self, request: HttpRequest, one_off: OneOff, tariff: Tariff, item: Item, catalogue: Catalogue
    ) -> HttpResponse:
        form = FactsForm(posted(request), item, tariff, one_off.contract, one_off.date)
        priced = None
        one_off.tariff = catalogue.versions[tariff.id]
        one_off.item = item.key
        one_off.title = item.title.to_json()
        if form.is_valid():
            one_off.facts = form.facts
            one_off.note = form.cleaned_data["note"]
            one_off.form_key = form.cleaned_data["form_key"]
            try:
                priced = price_one_off(one_off, catalogue)
                # What is saved is what was shown: after a change of the facts, the new calculation comes first.
                was_shown = request.POST.get("shown") == str(priced.totals.gross)
                if was_shown and request.POST.get("then") in ("next", "alone"):
                    return self._save(request, one_off)
            except Refusal as refusal:
                add_refusal(form, refusal)
        context = {"one_off": one_off, "item": item, "priced": priced, "shown": priced and str(priced.totals.gross)}
        return self.form_page(request, say(item.title), form, template="admin/invoices/one_off_facts.html", **context)

    @transaction.atomic
    def _save(self, request: HttpRequest, one_off: OneOff) -> HttpResponse:
        one_offs.record(one_off)
        if request.POST["then"] == "alone":
            return _invoiced(one_off)
        messages.success(request, _("It will go on the next invoice."))
        return redirect(admin_url(one_off))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        one_off = self.find(request, object_id)
        form = forms.Form(posted(request))
        priced = None
        problems = []
        if one_off.invoice and request.method != "POST":
            return redirect(admin_url(one_off.invoice))
        if request.method == "POST" and not self.may_write(request, one_off):
            raise PermissionDenied
        try:
            if form.is_valid() and request.POST.get("then") == "alone":
                return _invoiced(one_off)
            priced = price_one_off(one_off, Catalogue())
        except Refusal as refusal:
            problems = sentences(refusal)
        context = {
            "one_off": one_off,
            "priced": priced,
            "problems": problems,
            "editable": self.may_write(request, one_off),
        }
        return self.page(request, "admin/invoices/one_off.html", say(one_off.title), one_off, **context)
