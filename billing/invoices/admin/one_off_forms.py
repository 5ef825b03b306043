"""Choosing an item of a tariff's list, and entering its facts."""

from datetime import date
from typing import Any
from uuid import uuid4

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract, Customer
from common.messages import plain_value
from common.web import clock
from common.web.display import number
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import StyledForm, style
from tariffs.admin.parameters import form_field
from tariffs.rating.one_off.connection import ElementFacts, elements
from tariffs.rating.one_off.items import Item
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import FeeUnit

_ELEMENT = "element_"


class SubjectForm(StyledForm):
    customer = forms.ModelChoiceField(Customer.objects.none(), label=_("Customer"))
    contract = forms.ModelChoiceField(Contract.objects.none(), label=_("Contract"), required=False, empty_label="—")
    date = forms.DateField(label=_("Day of the event"), validators=DAY_VALIDATORS)

    def __init__(self, data: dict[str, str], customers: QuerySet[Customer]) -> None:
        """Find the customer if only a contract is given.

        The reverse is not done even for a customer with one contract, because a connection fee has no contract.
        """
        contracts = Contract.objects.filter(customer__in=customers)
        if data.get("contract", "").isdecimal() and "customer" not in data:
            data["customer"] = str(contracts.filter(pk=data["contract"]).values_list("customer", flat=True).first())
        chosen = data.get("customer", "")
        super().__init__({"date": clock.today(), **data} if chosen else None, initial={"date": clock.today()})
        self.fields["customer"].queryset = customers.filter(pk=chosen) if chosen.isdecimal() else customers  # type: ignore[attr-defined]
        self.fields["contract"].queryset = contracts.filter(customer=int(chosen) if chosen.isdecimal() else 0)  # type: ignore[attr-defined]

    def clean_date(self) -> Any:
        if self.cleaned_data["date"] > clock.today():
            raise forms.ValidationError(_("This cannot be in the future."))
        return self.cleaned_data["date"]


class FactsForm(StyledForm):
    form_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)

    def __init__(self, data: Any, item: Item, tariff: Tariff, contract: Contract | None, day: date) -> None:
        terms = contract and (contract.terms.filter(valid_from__lte=day).last() or contract.terms.first())
        known = {name: getattr(terms, name, None) for name in item.facts.model_fields if name != "hours"}
        super().__init__(data, initial={name: value for name, value in known.items() if value is not None})
        for name, info in item.facts.model_fields.items():
            if name == "group":
                codes = [(code, code) for code in tariff.offers]
                self.fields[name] = style(forms.ChoiceField(label=_("Group"), choices=codes))
            elif name != "quantities":
                self.fields[name] = style(form_field(info))
        priced_elements = elements(tariff) if item.facts is ElementFacts else ()
        for index, fee in enumerate(priced_elements):
            label = "{} ({})".format(fee.name, "m" if fee.unit is FeeUnit.PER_KM else _("item"))
            field = TypedDecimalField(
                label=label, required=False, help_text=f"{number(fee.value)} {fee.unit}, {fee.clause}"
            )
            self.fields[f"{_ELEMENT}{index}"] = style(field)
        self.fields["note"] = style(forms.CharField(label=_("Note on the invoice"), max_length=500, required=False))

    @property
    def facts(self) -> dict[str, Any]:
        given = {
            name: plain_value(value)
            for name, value in self.cleaned_data.items()
            if value not in (None, "") and name not in ("note", "form_key")
        }
        quantities = {name.removeprefix(_ELEMENT): given.pop(name) for name in list(given) if name.startswith(_ELEMENT)}
        return given | ({"quantities": quantities} if quantities else {})
