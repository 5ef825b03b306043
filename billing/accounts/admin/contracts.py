"""The admin page of a contract, with its dated terms and special rates."""

from datetime import date
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.forms import PaginationInlineFormSet

from billing.accounts.admin.uploads import import_page
from billing.accounts.contracts import (
    about_invoiced_days,
    about_invoiced_ending,
    check_billed_days,
    circumstance_problem,
    settle_terms,
    special_rate_problem,
)
from billing.accounts.models import Circumstance, Contract, ContractTerms, SpecialRate
from common.tables.reader import MAX_BYTES
from common.web.display import say, show_period
from decisions.admin.base import ScopedAdmin, StackedInline, TabularInline, UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.audit.forms import RecordForm
from tariffs.catalogue import Catalogue
from tariffs.rating.terms import Terms


class ContractForm(RecordForm):
    def clean(self) -> dict[str, Any]:
        if not self.errors:
            names = ("start_date", "end_date", "billed_until", "by_readings")
            check_billed_days(Contract(pk=self.instance.pk, **{name: self.cleaned_data[name] for name in names}))
        return self.cleaned_data

    def _get_validation_exclusions(self) -> set[str]:
        # Services that are left empty are filled in when the terms are checked.
        return super()._get_validation_exclusions() | {"services"}  # type: ignore[misc,no-any-return]


class TermsFormSet(PaginationInlineFormSet):
    @property
    def empty_form(self) -> Any:
        """Return a form for new terms, filled in from the latest so that changing one field keeps the others."""
        form = super().empty_form
        latest = self.instance.terms.last() if self.instance.pk else None
        if latest:
            form.initial |= {name: getattr(latest, name) for name in Terms.model_fields}
        return form

    def clean(self) -> None:
        contract = self.instance
        catalogue = Catalogue()
        if any(self.errors) or not (contract.customer_id and contract.start_date):
            return
        kept = [form for form in self.forms if form.instance.group and not self._should_delete_form(form)]
        earlier: dict[date, Terms] = {}
        for form in sorted(kept, key=lambda form: form.instance.valid_from or contract.start_date):
            terms = form.instance
            try:
                objections = settle_terms(contract, terms, catalogue, earlier)
            except ValidationError as error:
                form.add_error(None, error)
                continue
            earlier[terms.valid_from] = terms.as_value()
            if objections and form.has_changed() and not terms.override_reason:
                form.add_error("override_reason", [*map(say, objections), _("To save it anyway, give a reason.")])
        days = [form.instance.valid_from for form in kept]
        if not days or min(days) > contract.start_date:
            raise ValidationError(_("The contract needs terms that hold from its first day."))
        if len(set(days)) < len(days):
            raise ValidationError(_("Two sets of terms hold from the same day."))


class TermsInline(StackedInline):
    model = ContractTerms
    formset = TermsFormSet
    min_num = 1
    fieldsets = [
        (
            None,
            {
                "fields": [
                    ("group", "valid_from"),
                    ("power_kw", "billing_months"),
                    ("phases", "fuse_a"),
                    ("annual_kwh", "requested_date"),
                    "override_reason",
                ]
            },
        ),
        (
            _("More terms"),
            {
                "classes": ["collapse"],
                "fields": [
                    ("settlement", "installation_kw"),
                    ("clock", "zone_variant"),
                    ("days_off", "remote"),
                    ("reactive", "tg_phi0"),
                    ("losses", "losses_percent"),
                    ("voltage_kv", "meter_a"),
                    ("summation", "power_reduced"),
                    ("reliability_percent", "price_set"),
                    ("hours", "sirens"),
                    ("household", "prepaid"),
                    ("area", "connections"),
                    ("storage", "supplies_others"),
                    ("base_annual_kwh", "mean_power_kw"),
                ],
            },
        ),
    ]


class SpecialRateFormSet(PaginationInlineFormSet):
    def clean(self) -> None:
        contract = self.instance
        catalogue = Catalogue()
        if any(self.errors) or not (contract.customer_id and contract.start_date and self.has_changed()):
            return
        kept = [form for form in self.forms if form.instance.charge and not self._should_delete_form(form)]
        for index, form in enumerate(kept):
            earlier = [each.instance for each in kept[:index]]
            if problem := special_rate_problem(contract, form.instance, earlier, catalogue):
                form.add_error("charge", say(problem))


class SpecialRateInline(TabularInline):
    model = SpecialRate
    formset = SpecialRateFormSet
    fields = ["charge", "zone", "season", "value", "unit", "valid_from", "valid_to"]


class CircumstanceFormSet(PaginationInlineFormSet):
    def clean(self) -> None:
        if any(self.errors):
            return
        kept = [form for form in self.forms if form.instance.kind and not self._should_delete_form(form)]
        for index, form in enumerate(kept):
            earlier = [each.instance for each in kept[:index]]
            if form.has_changed() and self._is_outside_contract(form.instance):
                form.add_error("valid_from", _("These days lie outside the contract."))
            elif problem := circumstance_problem(form.instance, earlier):
                form.add_error("valid_from", say(problem))

    def _is_outside_contract(self, circumstance: Circumstance) -> bool:
        contract = self.instance
        if not contract.start_date:
            return False
        days = circumstance.as_value().days
        return bool(days.last < contract.start_date or (contract.end_date and contract.end_date < days.first))


class CircumstanceInline(StackedInline):
    model = Circumstance
    formset = CircumstanceFormSet
    fields = ["kind", ("valid_from", "valid_to"), ("hours", "power_kw"), "kwh"]


@admin.register(Contract)
class ContractAdmin(ScopedAdmin):
    form = ContractForm
    list_display = ["point", "customer", "utility", "groups", "days"]
    list_display_links = ["point", "customer"]
    list_filter = [("customer__utility", UtilityFilter)]
    list_select_related = ["point", "customer__utility"]
    search_fields = ["point__code", "customer__code", "customer__name"]
    autocomplete_fields = ["customer", "point"]
    fields = [
        ("customer", "point"),
        ("start_date", "end_date"),
        ("services", "distributor"),
        ("billed_until", "forecast_months"),
        ("by_readings", "changes_seller"),
    ]
    fixed_fields = ["customer", "point"]
    inlines = [TermsInline, SpecialRateInline, CircumstanceInline]
    actions_list = ["upload"]
    change_form_before_template = "admin/accounts/contract_links.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("terms")

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        field = form.base_fields.get("distributor")
        if field and obj and obj.distributor_id:
            # A clerk who does not work for the distributor must not lose it by saving the contract.
            field.queryset = field.queryset | field.queryset.model.objects.filter(pk=obj.distributor_id)
        return form

    @admin.display(description=_("utility"), ordering="customer__utility__slug")
    def utility(self, contract: Contract) -> str:
        return contract.customer.utility.slug

    @admin.display(description=_("tariff group"))
    def groups(self, contract: Contract) -> str:
        return " → ".join(dict.fromkeys(terms.group for terms in contract.terms.all()))

    @admin.display(description=_("validity"), ordering="start_date")
    def days(self, contract: Contract) -> str:
        return show_period(contract.start_date, contract.end_date)

    def save_model(self, request: HttpRequest, obj: Contract, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if "changes_seller" in form.changed_data and (warning := about_invoiced_ending(obj)):
            messages.warning(request, say(warning))

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        rows = [*formset.new_objects, *formset.deleted_objects, *(row for row, _fields in formset.changed_objects)]
        if not rows:
            return
        first_day = min(row.valid_from for row in rows)
        if warning := about_invoiced_days(form.instance, first_day):
            messages.warning(request, say(warning))

    @action(description=_("Import a file"), icon="upload", permissions=["add"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return import_page(
            self,
            request,
            UploadForm(request, MAX_BYTES),
            "contracts",
            title=_("Import contracts"),
            template="admin/accounts/import_contracts.html",
        )
