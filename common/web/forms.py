"""Plain forms in the admin's look, and the field that asks for a change's reason."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from unfold import widgets

_WIDGETS: list[tuple[type[forms.Field], Any]] = [
    (forms.NullBooleanField, widgets.UnfoldAdminNullBooleanSelectWidget),
    (forms.BooleanField, widgets.UnfoldBooleanSwitchWidget),
    (forms.FileField, widgets.UnfoldAdminFileFieldWidget),
    (forms.DateField, widgets.UnfoldAdminSingleDateWidget),
    (forms.MultipleChoiceField, widgets.UnfoldAdminCheckboxSelectMultipleWidget),
    (forms.ChoiceField, widgets.UnfoldAdminSelectWidget),
    (forms.Field, widgets.UnfoldAdminTextInputWidget),
]


def style(field: forms.Field) -> forms.Field:
    """Give a plain field the admin's look."""
    if isinstance(field.widget, forms.Textarea):
        field.widget = widgets.UnfoldAdminTextareaWidget({"rows": field.widget.attrs.get("rows")})
    elif not field.widget.is_hidden:
        field.widget = next(widget for kind, widget in _WIDGETS if isinstance(field, kind))()
    if isinstance(field, forms.ChoiceField):
        field.widget.choices = field.choices
    field.widget.is_required = field.required
    return field


class StyledForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            style(field)


def reason_field(required: bool = True) -> forms.Field:
    help_text = _("Kept in the history, where auditors read it.")
    return style(forms.CharField(label=_("Reason"), max_length=500, required=required, help_text=help_text))


class ReasonForm(forms.Form):
    reason = reason_field()


class SeenForm(ReasonForm):
    """Also carries a fingerprint of what the person was shown, so that a change made meanwhile is noticed."""

    seen = forms.CharField(widget=forms.HiddenInput)
