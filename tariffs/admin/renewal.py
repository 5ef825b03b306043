"""The page that makes the next tariff: a copy under a stored or a new decision, with its new rates."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.period import DAY, month_end, months_later
from common.web import clock
from common.web.display import say
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import StyledForm, reason_field, style
from common.web.pages import add_refusal, admin_url, asked_year, posted
from decisions.access.roles import holds
from decisions.admin.base import ScopedAdmin
from decisions.history.context import recorded_as
from decisions.models import Decision, Role
from decisions.models.utilities import validate_document
from tariffs import outlook, storage
from tariffs.admin.parameters import SymbolsField
from tariffs.editing import grid_file, renewal, versions
from tariffs.editing.grid import Grid
from tariffs.models import Rate, Tariff
from tariffs.rating.registry import rated_charges

DECISION_FIELDS = ["case_number", "issuer", "kind", "decision_date", "publication_date", "expiry_date"]


def _proposal(previous: Tariff, today: date, year: int | None) -> dict[str, Any]:
    """Return the form's first values. A tariff for a new year, or after one that is ending, gets a new decision."""
    last = previous.last_date
    decisions = previous.decision.utility.decisions.filter(kind__in=Decision.CARRY_TARIFFS)
    decision: Decision | None = previous.decision
    first = month_end(today) + DAY
    newer = decisions.filter(introduction_date__gt=previous.valid_from).exclude(pk=previous.decision_id)
    if year:  # One decision may approve several of the utility's tariffs.
        decision = newer.filter(introduction_date__year=year).last()
        first = decision.introduction_date if decision else date(year, 1, 1)
    elif unused := newer.filter(tariffs=None).first():
        decision = unused
        first = unused.introduction_date
    elif last and abs(last - today) <= outlook.NOTICE:
        decision = None
        first = last + DAY
    elif last and last < first:
        first = previous.valid_from
    is_renewal = decision != previous.decision and (not decision or decision.kind == Decision.Kind.APPROVES)
    return {
        "decision": decision,
        "name": previous.name.replace(str(first.year - 1), str(first.year)) if is_renewal else previous.name,
        "valid_from": first,
        "average_wage": previous.average_wage,
        "issuer": previous.decision.issuer,
        "kind": Decision.Kind.APPROVES,
        "expiry_date": months_later(first, 12) - DAY if last and not decision else None,
    }


class NextTariffForm(StyledForm):
    name = forms.CharField(label=_("Name"), max_length=150)
    valid_from = forms.DateField(label=_("Valid from"), validators=DAY_VALIDATORS)
    decision = forms.ModelChoiceField(
        Decision.objects.none(), label=_("Approval decision"), required=False, empty_label=_("A new decision")
    )
    document = forms.FileField(label=_("Document"), required=False, validators=[validate_document])
    table = forms.CharField(
        label=_("Paste a table of new rates"),
        required=False,
        strip=False,
        max_length=200_000,
        widget=forms.Textarea({"rows": 5}),
        help_text=_(
            "With its header. Rows and columns that it lacks keep their rates. An empty cell removes its rate."
        ),
    )
    percent = TypedDecimalField(
        label=_("Raise rates by (percent)"),
        required=False,
        min_value=-99,
        max_value=1000,
        decimal_places=4,
        help_text=_("Optional. A negative number lowers them."),
    )
    charges = forms.MultipleChoiceField(label=_("Rates to raise"), required=False)
    groups = SymbolsField(label=_("Only in these groups"), required=False, help_text=_("Empty: in every group."))
    reason = reason_field()

    def __init__(self, request: HttpRequest, previous: Tariff, today: date) -> None:
        initial = _proposal(previous, today, asked_year(request))
        super().__init__(posted(request), request.FILES or None, initial=initial)
        self.previous = previous
        self.codes = set(previous.groups.values_list("code", flat=True))
        used = set(Rate.objects.filter(group__tariff=previous, national="").values_list("charge", flat=True))
        decisions = previous.decision.utility.decisions.filter(kind__in=Decision.CARRY_TARIFFS)
        self.fields["decision"].queryset = decisions  # type: ignore[attr-defined]
        self.fields["charges"].choices = [(each.value, say(each.label)) for each in rated_charges() if each in used]  # type: ignore[attr-defined]
        if not used:
            for name in ("percent", "charges", "groups"):
                self.fields[name].widget = self.fields[name].hidden_widget()
        for name, field in forms.fields_for_model(Decision, DECISION_FIELDS).items():
            field.required = False  # Only a new decision needs them, and it checks them itself.
            self.fields[name] = style(field)
        wage = style(forms.fields_for_model(Tariff, ["average_wage"])["average_wage"])
        self.fields["average_wage"] = wage
        if previous.average_wage is None:
            wage.widget = wage.hidden_widget()
        kinds = (Decision.Kind.APPROVES, Decision.Kind.AMENDS)
        self.fields["kind"].choices = [(kind.value, capfirst(kind.label)) for kind in kinds]  # type: ignore[attr-defined]
        self.fields["expiry_date"].help_text = _("The last day. Empty: an amendment keeps the present end.")

    @property
    def sections(self) -> dict[str, list[forms.BoundField]]:
        names = {
            "tariff": ["name", "valid_from", "average_wage", "decision"],
            "decision": [*DECISION_FIELDS, "document"],
            "rates": ["table", "percent", "charges", "groups", "reason"],
        }
        return {section: [self[name] for name in own] for section, own in names.items()}

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        if not self.errors and bool(chosen["percent"]) != bool(chosen["charges"]):
            raise ValidationError({"charges": _("Give a percentage and choose the rates, or do neither.")})
        spellings = {code.casefold(): code for code in self.codes}
        chosen["groups"] = [spellings.get(each.casefold(), each) for each in chosen.get("groups", ())]
        if unknown := sorted(set(chosen["groups"]) - self.codes):
            raise ValidationError({"groups": _("Unknown groups: %(groups)s.") % {"groups": ", ".join(unknown)}})
        if chosen.get("decision"):
            chosen["document"] = None
        elif not self.errors:
            chosen["decision"] = self._new_decision()
        return chosen

    def _new_decision(self) -> Decision:
        """Return the checked decision, not yet stored. It is introduced on the tariff's first day."""
        present = self.previous.decision
        given = {name: self.cleaned_data[name] for name in DECISION_FIELDS}
        decision = Decision(utility=present.utility, introduction_date=self.cleaned_data["valid_from"], **given)
        if decision.kind == Decision.Kind.AMENDS:
            decision.earlier = present
        try:
            decision.full_clean()
        except ValidationError as error:
            places = {name: name for name in DECISION_FIELDS}
            places |= {"introduction_date": "valid_from", NON_FIELD_ERRORS: "case_number"}
            for name, causes in error.message_dict.items():
                self.add_error(places.get(name), ValidationError(causes))
        return decision


class RenewalPages(ScopedAdmin):
    def has_copy_permission(self, request: HttpRequest, object_id: str) -> bool:
        version = self.get_object(request, object_id)
        return bool(version and not version.is_open and holds(request, Role.CLERK, version.owner_id))

    @action(description=_("Next tariff"), icon="content_copy", variant=ActionVariant.PRIMARY, permissions=["copy"])
    def new_version(self, request: HttpRequest, object_id: str) -> HttpResponse:
        previous = self.find(request, object_id, Role.CLERK)
        if previous.is_open:
            raise PermissionDenied
        form = NextTariffForm(request, previous, clock.today())
        if form.is_valid():
            try:
                return self._renew(request, previous, form.cleaned_data)
            except Refusal as refusal:
                add_refusal(form, refusal)
            except IntegrityError:
                form.add_error(
                    None, _("Nothing was saved: this conflicts with another record. Check it and try again.")
                )
        present_rates = grid_file.as_text(Grid(storage.read(previous)))
        template = "admin/tariffs/next_tariff.html"
        return self.form_page(request, _("Next tariff"), form, previous, template=template, present_rates=present_rates)

    def _renew(self, request: HttpRequest, previous: Tariff, chosen: dict[str, Any]) -> HttpResponse:
        """Make the draft. If it has a new decision or new rates, go straight to its differences and its impact."""
        draft = Tariff(decision=chosen["decision"], name=chosen["name"], valid_from=chosen["valid_from"])
        draft.average_wage = chosen["average_wage"]
        rise = versions.Rise(chosen["percent"] or Decimal(0), chosen["charges"], chosen["groups"])
        is_plain_copy = draft.decision.pk and not (rise.percent or chosen["table"].strip())
        with recorded_as(reason=chosen["reason"]):
            warnings = renewal.renew(previous, draft, rise, chosen["table"], chosen["document"])
        if is_plain_copy:
            messages.success(request, _("The draft is a copy. Change its rates, then submit it."))
            return redirect(admin_url(draft))
        versions.up_for_review.send(Tariff, version=draft)
        messages.success(request, _("The draft is saved. Check its differences and its impact, then submit it."))
        for warning in warnings[:10]:
            messages.warning(request, say(warning))
        return redirect(admin_url(draft, "submit"))
