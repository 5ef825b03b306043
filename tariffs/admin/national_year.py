"""The page on which a whole year's national rates are typed, or read from a file."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Message, Refusal
from common.tables.decoding import check_size
from common.web import clock
from common.web.display import say
from common.web.downloads import attachment
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import StyledForm
from common.web.pages import add_refusal, asked_year, posted
from decisions.access.roles import staff_user
from decisions.admin.base import ScopedAdmin
from decisions.history.context import Source, recorded_as
from tariffs import outlook
from tariffs.editing import national, national_file, national_year
from tariffs.models import NationalRate


class EntryForm(forms.Form):
    """One kind's rates from one day. If no value is typed, it gives none."""

    valid_from = forms.DateField(label=_("Valid from"), required=False, validators=DAY_VALIDATORS)
    valid_to = forms.DateField(label=_("Valid to"), required=False, validators=DAY_VALIDATORS)

    def __init__(self, data: Any, year: int, entry: national_year.Entry) -> None:
        initial: dict[str, Any] = {"valid_from": entry.valid_from, "valid_to": entry.valid_to}
        initial |= {str(draft.annual_kwh_from): draft.value for draft in entry.drafts}
        prefix = f"{entry.kind}-{entry.valid_from}" if entry.drafts else entry.kind.value
        super().__init__(data, initial=initial, prefix=prefix)
        self.year = year
        self.entry = entry
        self.rates: list[NationalRate] = []
        for bracket in entry.brackets:
            self.fields[str(bracket)] = TypedDecimalField(label=self._label(bracket), required=False)
        for name, field in self.fields.items():
            label = field.label if name.isdigit() else f"{say(entry.kind.label)}: {field.label}"
            field.widget.attrs |= {"aria-label": label, "autocomplete": "off"}

    def _label(self, bracket: int) -> str:
        label = say(self.entry.kind.label)
        if len(self.entry.brackets) == 1:
            return label
        return f"{label}, {say(Message('from %(kwh)s kWh a year', kwh=bracket))}"

    def rows(self) -> Iterator[tuple[forms.BoundField, NationalRate | None, list[NationalRate]]]:
        """Yield each bracket's field, with last year's rate and those that are approved for this year."""
        for bracket in self.entry.brackets:
            approved = [rate for rate in self.entry.approved if rate.annual_kwh_from == bracket]
            yield self[str(bracket)], self.entry.last_rate(bracket), approved

    def clean(self) -> None:
        given = self.cleaned_data
        values = {bracket: given.get(str(bracket)) for bracket in self.entry.brackets}
        if self.errors or all(value is None for value in values.values()):
            return
        if not given["valid_from"]:
            raise ValidationError({"valid_from": _("A value is required.")})
        days = (given["valid_from"], given["valid_to"])
        for bracket, value in values.items():
            if value is None:
                self.add_error(str(bracket), _("Give a rate for every bracket, or for none."))
                continue
            try:
                self.rates.append(national_year.new_rate(self.year, self.entry.kind, bracket, value, *days))
            except ValidationError as error:
                for name, causes in error.message_dict.items():
                    if name not in self.errors:
                        self.add_error(name if name in self.fields else str(bracket), ValidationError(causes))


class YearForm(StyledForm):
    file = forms.FileField(
        label=_("Or a file"),
        required=False,
        allow_empty_file=True,
        help_text=_("XLSX or CSV, up to 1 MB. For the kinds that it lists, it is used instead of the fields above."),
    )
    source = forms.CharField(
        label=_("Source"), max_length=250, help_text=_("The acts or notices that give these rates. Auditors read it.")
    )
    seen = forms.CharField(widget=forms.HiddenInput)


def waiting_batches(request: HttpRequest) -> list[dict[str, Any]]:
    user = staff_user(request)
    return [
        {
            "rates": batch,
            "may_approve": user.keeps_national_rates and not national.has_entered(user, batch),
            "doubts": list(national.doubts(batch, clock.today())),
        }
        for batch in national.batches()
    ]


class YearPages(ScopedAdmin):
    @action(description=_("A year's rates"), icon="calendar_month", variant=ActionVariant.PRIMARY)
    def year(self, request: HttpRequest) -> HttpResponse:
        user = staff_user(request)
        if request.method == "POST" and not self.may_write(request):
            raise PermissionDenied
        year = asked_year(request) or outlook.year_to_enter(clock.today())
        if "blank" in request.GET:
            return attachment(f"stawki-krajowe-{year}.xlsx", national_file.blank(year))
        drafts = national_year.drafts_of(year)
        own_source = next((draft.basis for draft in drafts if national.has_entered(user, [draft])), "")
        initial = {"seen": national.fingerprint(drafts), "source": own_source}
        form = YearForm(posted(request), request.FILES or None, initial=initial)
        entries = [EntryForm(posted(request), year, entry) for entry in national_year.entries(year)]
        if all(each.is_valid() for each in (form, *entries)):
            try:
                self._save(request, year, [rate for entry in entries for rate in entry.rates], form.cleaned_data)
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, _("The rates are saved as drafts. Another keeper can now approve them."))
                return redirect(f"{request.path}?year={year}")
        return self.form_page(
            request,
            _("National rates for %(year)s") % {"year": year},
            form,
            template="admin/tariffs/national_year.html",
            years=[str(year + step) for step in (-1, 0, 1)],
            entries=entries,
            has_errors=any(entry.errors for entry in entries),
            batches=waiting_batches(request),
            is_keeper=self.may_write(request),
        )

    def _save(self, request: HttpRequest, year: int, rates: list[NationalRate], given: dict[str, Any]) -> None:
        file = given["file"]
        warnings: list[Message] = []
        if file:
            check_size(file.name, file.size, national_file.MAX_BYTES)
            from_file, warnings = national_file.read(year, file.name, file.read())
            listed = {rate.kind for rate in from_file}
            rates = [*from_file, *(rate for rate in rates if rate.kind not in listed)]
        with recorded_as(reason=given["source"], source=Source.IMPORT if file else Source.FORM):
            national_year.save(year, rates, given["source"], given["seen"])
        for warning in warnings[:10]:
            messages.warning(request, say(warning))
