"""The page on which all of a draft's rates are typed or pasted, and its spreadsheet."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from common.messages import Message, Refusal, located
from common.web.display import number, say
from common.web.downloads import attachment
from common.web.forms import SeenForm
from common.web.pages import add_refusal, admin_url, posted
from decisions.admin.base import ScopedAdmin
from decisions.admin.uploads import UploadForm
from decisions.audit import events, revisions
from decisions.history.context import Source, recorded_as
from tariffs import storage
from tariffs.admin.editing import telling_of_reopening
from tariffs.editing import grid, grid_file
from tariffs.editing.grid import Cell, Grid
from tariffs.models import Tariff

SPLIT_NAMES = {
    "season": _("season"),
    "phases": _("phases"),
    "price_set": _("price set"),
    "remote": _("read remotely"),
    "utilisation": _("use of contracted power"),
    "prepaid": _("prepaid meter"),
    "area": _("area"),
    "months": _("months"),
    "billing_months": _("billing period in months"),
}


class Sheet:
    """The grid with whatever has been typed into it, which is kept until it is saved."""

    def __init__(self, version: Tariff, data: Any) -> None:
        self.grid = Grid(storage.read(version))
        self.data = data
        self.added_columns: list[str] = data.getlist("column") if data else []
        self.splits: list[str] = data.getlist("split") if data else []
        self.texts: dict[str, str] = data.dict() if data else {}
        self.faults: dict[Cell, Refusal] = {}

    def split_by_typed_values(self) -> None:
        """Turn a chosen split such as “C21|area” into one for each value that was typed beside it."""
        for split in list(self.splits):
            name = split.partition("|")[2]
            if name not in grid.TYPED_SPLITS:
                continue
            self.splits.remove(split)
            typed = self.texts.get("split_values", "")
            if name != "months":  # There a comma joins the months of one row.
                typed = typed.replace(",", ";")
            texts = [text for text in typed.split(";") if text.strip()]
            if not texts:
                raise Refusal("Type the values to split by, with semicolons between them.")
            self.splits += [f"{split}|{grid.typed_value(name, text)}" for text in texts]

    def take(self, values: Mapping[Cell, Decimal | None]) -> int:
        """Type imported values into the sheet, and return how many cells they change."""
        changes = self.grid.changes(values)
        for cell, value in changes.items():
            self.texts[cell.key] = number(value)
            self.added_columns.append(cell.column.key)
            for name, values_of_split in grid.SPLITS.items():
                if getattr(cell.row.conditions, name) in values_of_split:
                    self.splits.append(f"{cell.row.group}|{name}")
        return len(changes)

    @property
    def columns(self) -> list[grid.Column]:
        return self.grid.columns(self.added_columns, with_usual=True)

    @property
    def rows(self) -> list[grid.Row]:
        return self.grid.rows(self.splits, with_empty=True)

    @property
    def priced(self) -> list[str]:
        return self.data.getlist("priced") if self.data else [g.code for g in self.grid.tariff.groups if g.priced]

    def clause(self, column: grid.Column) -> str:
        return self.texts.get(f"clause|{column.key}", self.grid.usual_clause(column.charge)).replace("\0", "").strip()

    def values(self) -> dict[Cell, Decimal | None]:
        values = {}
        columns = self.columns
        for cell in (Cell(row, column) for row in self.rows for column in columns):
            if cell.key in self.texts:
                try:
                    values[cell] = grid.parse_rate(self.texts[cell.key])
                except Refusal as refusal:
                    self.faults[cell] = refusal
        if self.faults:
            raise Refusal.of(located(cell.place, refusal.messages[0]) for cell, refusal in self.faults.items())
        return values

    def _shown(self, cell: Cell) -> dict[str, Any]:
        rate = self.grid.rates.get(cell)
        stored = number(rate.value if rate else None)
        return {
            "key": cell.key,
            "rate": rate,
            "is_open": not rate.national if rate else cell.can_be_priced,
            "label": Message("%(text)s", text=[*cell.place, cell.column.unit.label]),
            "stored": stored,
            "text": self.texts.get(cell.key, stored),
            "is_wrong": cell in self.faults,
        }

    def context(self) -> dict[str, Any]:
        columns = self.columns
        return {
            "columns": [(column, self.clause(column)) for column in columns],
            "groups": [
                (code, code in self.priced, [(row, [self._shown(Cell(row, each)) for each in columns]) for row in rows])
                for code, rows in groupby(self.rows, lambda row: row.group)
            ],
            "more_columns": [column for column in self.grid.possible_columns if column not in columns],
            "split_names": SPLIT_NAMES,
            "kept": [("column", key) for key in {*self.added_columns}] + [("split", key) for key in {*self.splits}],
        }


class GridPages(ScopedAdmin):
    def has_edit_permission(self, request: HttpRequest, object_id: str) -> bool:
        version = self.get_object(request, object_id)
        return bool(version and self.may_write(request, version))

    def _grid_page(self, request: HttpRequest, version: Tariff, sheet: Sheet, form: SeenForm) -> HttpResponse:
        title = _("Grid of rates")
        return self.form_page(request, title, form, version, template="admin/tariffs/grid.html", **sheet.context())

    @action(description=_("Grid of rates"), icon="table", permissions=["edit"])
    def grid(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        seen = request.POST.get("seen") or revisions.revision(version, depth=2)
        sheet = Sheet(version, posted(request))
        try:
            sheet.split_by_typed_values()
        except Refusal as refusal:
            messages.error(request, say(refusal.messages[0]))
        is_saving = request.method == "POST" and "widen" not in request.POST
        form = SeenForm(
            request.POST if is_saving else None, initial={"seen": seen, "reason": request.POST.get("reason")}
        )
        if form.is_valid():
            source = Source.IMPORT if request.POST.get("imported") else Source.FORM
            clauses = {column: sheet.clause(column) for column in sheet.columns}
            try:
                with (
                    recorded_as(reason=form.cleaned_data["reason"], source=source),
                    telling_of_reopening(request, version),
                ):
                    count = grid.save(version, seen, sheet.values(), clauses, sheet.priced)
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, gettext("Changes saved: %(count)s.") % {"count": count})
                return redirect(admin_url(version))
        return self._grid_page(request, version, sheet, form)

    @action(description=_("Export rates to XLSX"), icon="download")
    def export_rates(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        name = f"{version.decision.utility.slug}-{version.valid_from}.xlsx"
        events.log_export(name, version.owner_id)
        return attachment(name, grid_file.export(Grid(storage.read(version))))

    @action(description=_("Import rates from XLSX"), icon="upload", permissions=["edit"])
    def import_rates(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        upload = UploadForm(request, grid_file.MAX_BYTES)
        if upload.is_valid():
            seen = revisions.revision(version, depth=2)
            sheet = Sheet(version, None)
            try:
                name, content = upload.name_and_content()
                values, warnings = grid_file.read(sheet.grid, name, content)
            except Refusal as refusal:
                add_refusal(upload, refusal)
            else:
                text = gettext("Cells that the file changes: %(count)s. Nothing is stored until you press Save.")
                count = sheet.take(values)
                messages.info(request, text % {"count": count})
                for warning in warnings[:10]:
                    messages.warning(request, say(warning))
                request.is_imported = True  # type: ignore[attr-defined]
                return self._grid_page(request, version, sheet, SeenForm(initial={"seen": seen, "reason": name}))
        intro = _("A file as “Export rates to XLSX” writes it, or the same as CSV. An empty cell removes its rate.")
        return self.form_page(request, _("Import rates from XLSX"), upload, version, intro=intro)
