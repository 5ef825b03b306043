"""A rule's form is built from the parameters of its kind, so a new kind needs no page of its own."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from common.messages import Refusal
from common.validation import parse
from common.web.display import as_validation_error
from common.web.forms import style
from decisions.admin.base import UtilityFilter
from decisions.audit.forms import RecordForm
from tariffs.admin.parameters import SymbolsField, form_field
from tariffs.admin.parts import PartAdmin
from tariffs.models import Rule
from tariffs.models.parts import rule_kinds
from tariffs.publishing.presentation import describe, parameter_infos
from tariffs.rating import rules
from tariffs.storage import parameters_of


class RuleForm(RecordForm):
    kind: str
    groups = style(SymbolsField(label=_("Groups"), required=False, help_text=Rule._meta.get_field("groups").help_text))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial |= self.instance.parameters
        self.instance.kind = self.kind

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            values = {name: self.cleaned_data[name] for name in parameter_infos(self.kind)}
            given = {name: value for name, value in values.items() if value is not None}
            try:
                rule = parse(rules.RULE_KINDS[self.kind], {"kind": self.kind, "clause": "", **given})
            except Refusal as refusal:
                raise as_validation_error(refusal) from None
            self.instance.parameters = parameters_of(rule)
        return self.cleaned_data


@admin.register(Rule)
class RuleAdmin(PartAdmin):
    list_display = ["kind", "tariff", "clause"]
    list_filter = [("tariff__decision__utility", UtilityFilter), "kind"]

    def _kind(self, request: HttpRequest, rule: Rule | None) -> str:
        return rule.kind if rule else request.GET["kind"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if obj and not self.has_change_permission(request, obj):
            return ["tariff", "kind", "clause", "groups", "in_words"]
        return ["tariff", "kind", "clause", "groups", *parameter_infos(self._kind(request, obj))]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        kind = self._kind(request, obj)
        fields = {name: style(form_field(info)) for name, info in parameter_infos(kind).items()}
        options["form"] = type("RuleForm", (RuleForm,), {"kind": kind, **fields})
        return super().get_form(request, obj, change, **options)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["kind", "in_words"]

    @admin.display(description=_("parameters"))
    def in_words(self, rule: Rule) -> str:
        value = parse(rules.RULE_KINDS[rule.kind], {"kind": rule.kind, "clause": rule.clause, **rule.parameters})
        return "\n".join(f"{label}: {text}" for label, text in describe(value))

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if request.GET.get("kind") in rules.RULE_KINDS or not self.has_add_permission(request):
            response: HttpResponse = super().add_view(request, *args, **options)
            return response
        return self.page(request, "admin/tariffs/choose_rule.html", _("Choose the kind of rule"), kinds=rule_kinds())
