"""The page on which a clerk says what an unknown table's columns hold."""

from collections.abc import Sequence
from statistics import median
from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from billing.accounts import tasks
from billing.accounts.admin.uploads import clerks_utilities, own_upload
from billing.accounts.models import Upload
from billing.metering.models import ColumnMapping
from billing.metering.readers.stamps import Marks
from common.messages import Refusal
from common.tables.reader import HEADER_WITHIN_ROWS, folded
from common.tables.sheets import sheets_of, tidy
from common.web.forms import StyledForm, style
from common.web.pages import posted
from decisions.admin.base import ScopedAdmin, UtilityFilter

SERIES_NAMES = {
    "kwh": _("energy taken"),
    "export_kwh": _("energy exported"),
    "inductive_kvarh": _("inductive reactive energy"),
    "capacitive_kvarh": _("capacitive reactive energy"),
}
ROLES = {"stamp": _("date, or date and time"), "time": _("time or hour"), "point": _("delivery point"), **SERIES_NAMES}
_SETTINGS = ("marks", "unit", "clock", "date_order", "name")
ROWS_SHOWN = 8
MOST_MAPPED_COLUMNS = 40
Rows = list[tuple[int, list[str]]]


@admin.register(ColumnMapping)
class ColumnMappingAdmin(ScopedAdmin):
    list_display = ["name", "utility", "marks", "unit"]
    list_filter = [("utility", UtilityFilter)]
    fields = ["name", "in_words", "marks", "unit", "clock", "date_order"]
    readonly_fields = ["in_words"]

    @admin.display(description=_("columns"))
    def in_words(self, mapping: ColumnMapping) -> str:
        names = dict(enumerate(mapping.header))
        return "\n".join(f"{place + 1}. {names.get(place, '')}: {ROLES[key]}" for key, place in mapping.columns.items())

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False


def first_rows(upload: Upload) -> Rows:
    """Return the file's header and first rows.

    The header is the last row without digits before the data. Of the ways to split the file into cells, the one that
    gives the most even rows is taken.
    """
    with upload.file.open("rb") as file:
        heads = [sheet.head(HEADER_WITHIN_ROWS) for sheet in sheets_of(upload.name, file)]

    def evenness(rows: Rows) -> tuple[bool, float]:
        widths = [len(cells) for _, cells in rows] or [0]
        return median(widths) > 1 and widths.count(widths[-1]) > 1 and len(set(widths[-9:])) == 1, median(widths)

    # A decimal comma splits rows evenly too, but not the header above them.
    rows = max(heads, key=lambda rows: (bool(_from_header(rows)), evenness(_from_header(rows) or rows)))
    rows = _from_header(rows)
    if not rows:
        raise Refusal("%(file)s needs a row of column names above its data. Add one.", file=upload.name)
    return [(number, list(map(tidy, cells))[:MOST_MAPPED_COLUMNS]) for number, cells in rows[: ROWS_SHOWN + 1]]


def _from_header(rows: Rows) -> Rows:
    def is_data(cells: Sequence[str]) -> bool:
        return sum(tidy(cell)[:1].isdigit() for cell in cells) > 1

    first = next((index for index, (_, cells) in enumerate(rows) if is_data(cells)), 0)
    return rows[first - 1 :] if first and len(rows[first - 1][1]) >= len(folded(rows[first][1])) else []


class MappingForm(StyledForm):
    def __init__(self, data: Any, header: Sequence[str], upload: Upload, utilities: Any) -> None:
        known = ColumnMapping.objects.filter(utility__in=utilities, header=list(folded(header))).order_by("pk").last()
        initial = {"name": upload.name[:100], "point": upload.options["point"], "utility": upload.options["utility"]}
        if known:
            initial |= {name: getattr(known, name) for name in (*_SETTINGS, "utility")}
            initial |= {f"column_{place}": key for key, place in known.columns.items()}
        if len(utilities) == 1:
            initial["utility"] = utilities[0]
        super().__init__(data, initial=initial)
        self.column_names = [f"column_{place}" for place in range(len(header))]
        for name in self.column_names:
            self.fields[name] = forms.ChoiceField(choices=[("", "—"), *ROLES.items()], required=False)
            self.fields[name].widget.attrs |= {"class": "t-select", "aria-label": header[self.column_names.index(name)]}
        for name in _SETTINGS:
            model_field: Any = ColumnMapping._meta.get_field(name)
            options = {"choices": model_field.get_choices(blank_choice=[("", "—")])} if model_field.choices else {}
            self.fields[name] = style(model_field.formfield(label=capfirst(model_field.verbose_name), **options))
        self.fields["utility"] = style(forms.ModelChoiceField(utilities, label=_("Save it for the utility")))
        help_text = _("Its code, if the file has no column for it.")
        self.fields["point"] = style(forms.CharField(label=_("Delivery point"), required=False, help_text=help_text))

    def clean(self) -> dict[str, Any]:
        roles = [self.cleaned_data.get(name) for name in self.column_names]
        self.places = {role: place for place, role in enumerate(roles) if role}
        if len(self.places) < sum(map(bool, roles)):
            raise forms.ValidationError(_("Two columns have the same meaning."))
        if "stamp" not in self.places or not self.places.keys() & SERIES_NAMES.keys():
            raise forms.ValidationError(_("Choose the column of dates, and at least one of values."))
        if self.cleaned_data.get("marks") == Marks.DAY and not self.cleaned_data.get("unit", "h").endswith("h"):
            raise forms.ValidationError({"unit": _("A daily total is energy, not power.")})
        return self.cleaned_data


def mapping_page(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = own_upload(request, upload_id)
    if upload.kind != "readings" or upload.status not in (Upload.Status.REFUSED, Upload.Status.READY):
        return redirect("upload", upload.pk)
    context = admin.site.each_context(request) | {
        "title": _("Map the columns"),
        "back": reverse("upload", args=[upload.pk]),
    }
    try:
        (_number, header), *rows = first_rows(upload)
    except Refusal as refusal:
        return render(request, "admin/metering/mapping.html", context | {"problems": refusal.messages})
    form = MappingForm(posted(request), header, upload, clerks_utilities(request))
    if form.is_valid():
        chosen = form.cleaned_data
        with transaction.atomic():
            places = {"stamp": form.places["stamp"]} | form.places
            ColumnMapping.objects.update_or_create(
                utility=chosen["utility"],
                header=list(folded(header)),
                defaults={"columns": places, **{name: chosen[name] for name in _SETTINGS}},
            )
            upload.options |= {"utility": chosen["utility"].pk, "point": chosen["point"]}
            upload.status = Upload.Status.CHECKING
            upload.save()
        tasks.start(upload)
        return redirect("upload", upload.pk)
    columns = [(title, form[name]) for title, name in zip(header, form.column_names, strict=True)]
    settings = [field for field in form if field.name not in form.column_names]
    return render(
        request,
        "admin/metering/mapping.html",
        context | {"form": form, "columns": columns, "rows": rows, "settings": settings},
    )
