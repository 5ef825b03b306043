"""One form for each kind of request. Their fields are named as the request's are."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract
from billing.accounts.models.reported_changes import LARGEST_ANNUAL_KWH
from billing.advice import groups
from billing.desk import checks
from billing.desk.models import Request
from billing.invoices.models import Invoice
from billing.metering import rounds
from billing.metering.readers.registers import LARGEST_STATE
from common.identifiers import clean_bank_account
from common.messages import Refusal
from common.period import DAY, month_end
from common.web.display import as_validation_error, money, say, show, show_period
from common.web.fields import DAY_VALIDATORS, TypedDecimalField, cleaned
from tariffs.catalogue import Catalogue

Kind = Request.Kind


def _day(label: Any) -> forms.Field:
    return forms.DateField(label=label, validators=DAY_VALIDATORS, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


def _text(label: Any, required: bool) -> forms.Field:
    return forms.CharField(label=label, required=required, max_length=4000, widget=forms.Textarea({"rows": 4}))


class RequestForm(forms.Form):
    kind: Kind
    intro: Any = ""
    obstacle: Any = ""  # Why this request cannot be made. It is shown in place of the form.

    form_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)

    def __init__(self, data: Any, initial: dict[str, Any], contract: Contract, today: date) -> None:
        super().__init__(data, initial=initial)
        self.contract = contract
        self.today = today
        self.request = Request(customer=contract.customer, contract=contract, kind=self.kind, received_date=today)
        self.prepare()

    def prepare(self) -> None:
        pass

    def is_repeated(self) -> bool:
        with suppress(forms.ValidationError):
            return self.contract.customer.requests.filter(form_key=self.data.get("form_key", "")).exists()
        return False

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        for name, value in self.cleaned_data.items():
            if name.startswith("state:"):
                if value is not None:
                    self.request.states[name.removeprefix("state:")] = f"{value:f}"
            elif name != "sure":
                setattr(self.request, name, value)
        try:
            doubts = checks.doubts(self.request, self.today)
        except Refusal as refusal:
            raise as_validation_error(refusal) from None
        if doubts and "sure" not in self.data:
            self.fields["sure"] = forms.BooleanField(label=_("Send it all the same"), required=False)
            raise forms.ValidationError(list(map(say, doubts)))
        return self.cleaned_data


class ReadingForm(RequestForm):
    kind = Kind.READING
    intro = _("Copy the digits before the decimal mark. A reading of a period's last day can go on the invoice.")

    date = _day(_("Day of the reading"))

    def prepare(self) -> None:
        last = min(self.today, self.contract.period.last)
        self.initial["date"] = last
        for slot in rounds.slots([self.contract], last + DAY):
            previous = slot.previous
            help_text = ""
            if previous and previous.date + DAY >= self.contract.start_date:
                help_text = f"{_('Previous reading')}: {show(previous.value)} ({show(previous.date)})"
            self.fields[f"state:{slot.register}"] = TypedDecimalField(
                label=capfirst(say(slot.label)),
                min_value=0,
                max_value=LARGEST_STATE,
                decimal_places=3,
                help_text=help_text,
            )
        if not any(name.startswith("state:") for name in self.fields):
            self.obstacle = _("This point has no meter.")
        elif checks.is_recorded(self.contract, last):
            self.obstacle = _("This meter is read remotely, so you need not send readings.")


class TermsForm(RequestForm):
    kind = Kind.TERMS

    group = forms.ChoiceField(label=_("tariff group"))
    power_kw = TypedDecimalField(
        label=_("contracted power (kW)"), min_value=Decimal("0.1"), max_value=10**6, decimal_places=3, required=False
    )
    date = _day(_("From"))
    text = _text(_("Remarks"), required=False)

    def prepare(self) -> None:
        contract = self.contract
        terms = self.contract.terms.last()
        tariffs = Catalogue().tariffs(contract.distributor_id or contract.customer.utility_id)
        offers = {
            code: offer for each in tariffs if each.validity.last >= self.today for code, offer in each.offers.items()
        }
        if not (terms and terms.group in offers and self.today < contract.period.last):
            self.obstacle = _("This contract has ended, or no tariff in force has its group.")
            return
        # The power may change with the group, so its limits are checked once both are known.
        facts = terms.as_value().model_copy(update={"power_kw": None, "fuse_a": None})
        allowed = dict.fromkeys([offers[terms.group], *groups.open_to(offers[terms.group], facts, offers.values())])
        choices = [(offer.group.code, f"{offer.group.code}: {offer.group.description}") for offer in allowed]
        self.fields["group"].choices = choices  # type: ignore[attr-defined]
        self.initial = {
            "group": terms.group,
            "power_kw": terms.power_kw,
            "date": month_end(self.today) + DAY,
            **self.initial,
        }
        if not terms.power_kw and offers[terms.group].group.households_only:
            del self.fields["power_kw"]

    def clean_date(self) -> Any:
        if self.cleaned_data["date"] <= self.today:
            raise forms.ValidationError(_("Choose a day in the future."))
        return self.cleaned_data["date"]


class UseForm(RequestForm):
    kind = Kind.USE
    intro = _("Tell us if you will use much more or much less than last year. Your next forecasts will allow for it.")

    date = _day(_("From"))
    annual_kwh = forms.IntegerField(label=_("expected yearly use (kWh)"), min_value=0, max_value=LARGEST_ANNUAL_KWH)
    text = _text(_("What changes"), required=True)

    def prepare(self) -> None:
        self.initial["date"] = self.today
        if not self.contract.forecast_months:
            self.obstacle = _("This contract has no forecasts: you pay for what the meter shows.")


class RefundForm(RequestForm):
    kind = Kind.REFUND
    intro = _("Unless you ask for it back, an overpayment goes to your next invoice.")

    amount = TypedDecimalField(label=_("Amount"), min_value=Decimal("0.01"), max_value=10**12, decimal_places=2)
    account = forms.CharField(label=_("Your bank account"), max_length=60)

    def prepare(self) -> None:
        overpaid = checks.refundable(self.request)
        if not overpaid:
            self.obstacle = _("There is no overpayment that you have not already asked for.")
        self.initial["amount"] = overpaid or None
        self.request.contract = None
        self.fields["amount"].help_text = f"{_('Overpaid')}: {money(overpaid)}"

    def clean_account(self) -> Any:
        return cleaned(clean_bank_account, self.cleaned_data["account"])


class ComplaintForm(RequestForm):
    kind = Kind.COMPLAINT

    invoice = forms.ModelChoiceField(Invoice.objects.none(), label=_("invoice"), empty_label=None)
    text = _text(_("What is wrong"), required=True)

    def prepare(self) -> None:
        field: Any = self.fields["invoice"]
        field.queryset = self.contract.customer.invoices.order_by("-last_date", "-pk")
        self.request.contract = None
        if not field.queryset.exists():
            self.obstacle = _("There are no invoices yet. Each will appear here as soon as it is issued.")
        field.label_from_instance = lambda each: f"{each.number}, {show_period(each.first_date, each.last_date)}"


class BonusForm(RequestForm):
    kind = Kind.BONUS
    intro = _("The tariff grants a bonus for an outage, a wrong voltage or poor service. It lowers your next invoice.")

    date = _day(_("Day of the event"))
    text = _text(_("What happened, and for how long"), required=True)


FORMS: dict[str, type[RequestForm]] = {
    each.kind: each for each in (ReadingForm, TermsForm, UseForm, RefundForm, ComplaintForm, BonusForm)
}
