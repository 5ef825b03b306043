"""The page on which a whole round of readings is typed."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts.admin.uploads import clerks_utilities
from billing.metering import rounds
from billing.metering.meters import store_state
from billing.metering.models import Reading
from billing.metering.readers.registers import parse_state
from common.messages import Refusal
from common.period import month_end
from common.web import clock
from common.web.display import number, sentences
from common.web.fields import DAY_VALIDATORS
from common.web.forms import StyledForm
from common.web.locks import locked
from decisions.admin.base import ScopedAdmin
from decisions.history.context import recorded_as
from decisions.models import Utility

POINTS_A_PAGE = 100


class RoundForm(StyledForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"))
    date = forms.DateField(label=_("Day of the readings"), validators=DAY_VALIDATORS)
    kind = forms.ChoiceField(label=_("Kind"), choices=Reading.Kind.choices)

    def clean_date(self) -> Any:
        if self.cleaned_data["date"] > month_end(clock.today()):
            raise forms.ValidationError(_("This cannot be in the future."))
        return self.cleaned_data["date"]


def _typed(slot: rounds.Slot, data: Any) -> Decimal | None:
    """Return the state that the clerk typed in this slot, or None if they changed nothing."""
    text = data.get(slot.key, "").strip()
    was = data.get(f"was|{slot.key}", "")
    if not text or text == was:
        return None
    value = parse_state(text)
    stored = slot.stored.value if slot.stored else None
    if stored not in (value, parse_state(was) if was else None):
        raise Refusal("Someone has just stored %(value)s here. Save again to replace it.", value=stored)
    slot.meters.check_state(slot.day, False, slot.register, value)
    if slot.goes_down(value) and f"lower|{slot.key}" not in data:
        raise Refusal("This is below the previous state.")
    return value


class RoundPage(ScopedAdmin):
    @action(description=_("Type a round of readings"), icon="keyboard", permissions=["add"])
    def round(self, request: HttpRequest) -> HttpResponse:
        utilities = clerks_utilities(request)
        initial = {"date": month_end(clock.today(), -1), "utility": utilities[0] if len(utilities) == 1 else None}
        form = RoundForm(request.GET or None, initial=initial)
        form.fields["utility"].queryset = utilities  # type: ignore[attr-defined]
        context: dict[str, Any] = {"form": form}
        if form.is_valid():
            utility = form.cleaned_data["utility"]
            day = form.cleaned_data["date"]
            page = Paginator(rounds.contracts_to_read(utility.pk, day), POINTS_A_PAGE).get_page(request.GET.get("page"))
            with transaction.atomic():
                if request.method == "POST":
                    locked(Utility, utility.pk)
                rows = [self._row(slot, request.POST) for slot in rounds.slots(list(page), day)]
                if request.method == "POST" and not any(row["errors"] for row in rows):
                    return self._store(request, rows, form.cleaned_data["kind"], page)
            context |= {"page": page, "rows": rows, "has_errors": any(row["errors"] for row in rows)}
        return self.page(request, "admin/metering/round.html", _("Type a round of readings"), **context)

    @staticmethod
    def _row(slot: rounds.Slot, data: Any) -> dict[str, Any]:
        stored = number(slot.stored.value if slot.stored else None)
        value = None
        errors = []
        try:
            value = _typed(slot, data)
        except Refusal as refusal:
            errors = sentences(refusal)
        is_typed = data.get(slot.key, "") != data.get(f"was|{slot.key}", "")
        return {
            "slot": slot,
            "meter": slot.meters.on(slot.day),
            "stored": stored,
            "text": data.get(slot.key, "") if is_typed else stored,
            "value": value,
            "errors": errors,
            "may_be_lower": (bool(errors) and slot.opening is not None) or f"lower|{slot.key}" in data,
            "is_lower": f"lower|{slot.key}" in data,
        }

    @staticmethod
    def _store(request: HttpRequest, rows: list[dict[str, Any]], kind: str, page: Any) -> HttpResponse:
        typed = [row for row in rows if row["value"] is not None]
        with recorded_as(reason="Obchód liczników"):
            for row in typed:
                store_state(row["slot"].contract.point, row["slot"].day, row["slot"].register, row["value"], kind)
        messages.success(request, gettext("Readings stored: %(count)s.") % {"count": len(typed)})
        query = request.GET.copy()
        query["page"] = page.next_page_number() if page.has_next() else page.number
        return redirect(f"{request.path}?{query.urlencode()}")
