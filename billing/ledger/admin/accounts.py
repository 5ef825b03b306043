"""Customers' accounts, and the notes and reminders that follow from them."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts.admin.uploads import import_page
from billing.accounts.models import Customer
from billing.ledger import entries, notices
from billing.ledger.account import Account
from billing.ledger.models import CustomerAccount, Entry, Notice
from common.messages import Refusal
from common.tables.reader import MAX_BYTES
from common.web import clock
from common.web.display import money, sentences
from common.web.downloads import attachment
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import StyledForm, reason_field
from common.web.locks import locked
from common.web.pages import add_refusal, admin_url, badge, is_id, posted
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.audit import events
from decisions.history.context import recorded_as
from decisions.models import Role
from tariffs.catalogue import Catalogue

MOST_AT_ONCE = 300


class BalanceFilter(admin.SimpleListFilter):
    title = _("balance")
    parameter_name = "balance"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("gt", _("owes")), ("lt", _("has overpaid"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(**{f"balance__{self.value()}": 0}) if self.value() in ("gt", "lt") else queryset


class EntryForm(StyledForm):
    amount = TypedDecimalField(
        label=_("Amount"), min_value=Decimal("0.01"), max_value=10**12, decimal_places=2, required=False
    )
    date = forms.DateField(label=_("Date"), validators=DAY_VALIDATORS, initial=clock.today)
    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput)  # The count of entries, so that a form sent twice adds one.


def _listed(request: HttpRequest, chosen: QuerySet[Any]) -> list[Any]:
    records = list(chosen[: MOST_AT_ONCE + 1])
    if len(records) > MOST_AT_ONCE:
        messages.error(request, _("Choose at most %(count)s at once.") % {"count": MOST_AT_ONCE})
        return []
    return records


@admin.register(CustomerAccount)
class AccountAdmin(ReadOnlyAdmin):
    list_display = ["code", "name", "total"]
    list_display_links = ["code", "name"]
    list_filter = [BalanceFilter, ("utility", UtilityFilter)]
    search_fields = ["code", "name", "nip"]
    actions = ["remind", "charge_interest"]
    actions_list = ["upload"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        last = Entry.objects.filter(customer=OuterRef("pk")).order_by("-pk").values("balance")[:1]
        accounts: QuerySet[Any] = (
            super().get_queryset(request).annotate(balance=Coalesce(Subquery(last), Decimal("0.00")))
        )
        return accounts

    @admin.display(description=_("balance"), ordering="balance")
    def total(self, customer: Any) -> str:
        return money(customer.balance)

    def has_clerk_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return redirect(admin_url(self.find(request, object_id)))

    @action(description=_("Import opening balances"), icon="upload", permissions=["clerk"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        intro = _(
            "Columns customer,amount,date, and optionally document and utility. "
            "An overpayment is negative; the date is when it fell due."
        )
        return import_page(
            self, request, UploadForm(request, MAX_BYTES), "debts", title=_("Import opening balances"), intro=intro
        )

    @admin.action(description=_("Issue reminders"), permissions=["clerk"])
    def remind(self, request: HttpRequest, chosen: QuerySet[Any]) -> HttpResponse:
        return self._issue(
            request, _listed(request, visible(chosen, staff_user(request), Role.CLERK)), notices.issue_reminder
        )

    @admin.action(description=_("Issue interest notes"), permissions=["clerk"])
    def charge_interest(self, request: HttpRequest, chosen: QuerySet[Any]) -> HttpResponse:
        return self._issue(
            request, _listed(request, visible(chosen, staff_user(request), Role.CLERK)), notices.issue_interest_note
        )

    @staticmethod
    def _issue(request: HttpRequest, customers: Iterable[Customer], issue: Callable[..., Notice]) -> HttpResponse:
        national = Catalogue().national
        count = 0
        causes: dict[str, list[str]] = {}
        for customer in customers:
            try:
                if issue(customer, clock.today(), national):
                    count += 1
            except Refusal as refusal:
                causes.setdefault(sentences(refusal)[0], []).append(customer.code)
        for cause, codes in causes.items():
            more = "…" if len(codes) > 10 else ""
            messages.warning(request, f"{', '.join(codes[:10])}{more}: {cause}")
        messages.info(request, _("Issued: %(count)s.") % {"count": count})
        return redirect(admin_url(Notice, "changelist"))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        customer = self.find(request, object_id)
        way = request.POST.get("do", "")
        editable = holds(request, Role.CLERK, customer.utility_id)
        if request.method == "POST" and not editable:
            raise PermissionDenied
        if way in ("remind", "interest"):
            return self._issue(
                request, [customer], notices.issue_reminder if way == "remind" else notices.issue_interest_note
            )
        account = Account(customer.entries.select_related("entered_by", "transfer"))
        form = EntryForm(posted(request), initial={"seen": len(account.entries)})
        form.fields["amount"].required = way in ("payment", "refund")
        if form.is_valid():
            try:
                self._enter(customer, way, form.cleaned_data)
                return redirect(request.path)
            except Refusal as refusal:
                add_refusal(form, refusal)
        rows = [
            (entry, account.debts.get(entry.pk), entry.kind in entries.REVERSIBLE and entry.pk not in account.reversed)
            for entry in reversed(account.entries)
        ]
        context = {"account": account, "rows": rows, "editable": editable, "today": clock.today()}
        return self.form_page(request, str(customer), form, customer, template="admin/ledger/account.html", **context)

    @staticmethod
    @transaction.atomic
    def _enter(customer: Customer, way: str, given: dict[str, Any]) -> None:
        if locked(Customer, customer.pk).entries.count() != given["seen"]:
            raise Refusal("The account changed while you had it open. Open it again.")
        if given["date"] > clock.today():
            raise Refusal("This cannot be in the future.")
        with recorded_as(reason=given["reason"]):
            if way == "payment":
                entries.add(customer, Entry.Kind.PAYMENT, given["date"], -given["amount"])
            elif way == "refund":
                entries.refund(customer, given["date"], given["amount"])
            elif is_id(way):
                entry = customer.entries.filter(pk=int(way)).first()
                if entry:
                    entries.reverse(entry, given["date"])


@admin.register(Notice)
class NoticeAdmin(ReadOnlyAdmin):
    list_display = ["number", "kind", "customer", "date", "total"]
    list_filter = ["kind", ("customer__utility", UtilityFilter)]
    search_fields = ["number", "customer__code", "customer__name"]
    list_select_related = ["customer", "entry__reversal"]
    actions = ["print_many"]

    @admin.display(description=_("amount"), ordering="amount")
    def total(self, notice: Notice) -> str:
        return badge(_("reversal"), "quiet") if notice.is_cancelled else money(notice.amount)

    @admin.action(description=_("Print as one PDF"))
    def print_many(self, request: HttpRequest, chosen: QuerySet[Notice]) -> HttpResponse | None:
        records = _listed(request, chosen.order_by("pk"))
        return self._pdf(records, "pisma.pdf") if records else None

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        notice = self.find(request, object_id)
        return self._pdf([notice], f"{notice.number.replace('/', '_')}.pdf")

    @staticmethod
    def _pdf(records: list[Notice], name: str) -> HttpResponse:
        events.log_export(name, *{notice.owner_id for notice in records})
        return attachment(name, notices.render_pdf(records))
