"""What every page of the admin shares: scope by utility, roles, reasons and history."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db import IntegrityError, models, transaction
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseNotAllowed, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from unfold import admin as unfold
from unfold.widgets import UnfoldAdminTextareaWidget, UnfoldAdminTextInputWidget

from common.messages import Refusal
from common.web import lists
from common.web.display import sentences
from common.web.fields import ExactDecimalField
from common.web.forms import ReasonForm
from common.web.locks import locked
from common.web.pages import admin_url, is_id
from decisions.access.roles import holds, staff_user, visible
from decisions.audit import timeline
from decisions.audit.forms import RecordForm
from decisions.history.context import recorded_as
from decisions.history.records import Audited, Owned
from decisions.models import Role

_WIDGETS = {
    ExactDecimalField: {"widget": UnfoldAdminTextInputWidget},
    models.TextField: {"widget": UnfoldAdminTextareaWidget({"rows": 3})},
}


class UtilityFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        utilities = visible(field.related_model.objects.all(), staff_user(request))
        return [(utility.pk, utility.slug) for utility in utilities]

    def has_output(self) -> bool:
        return True  # Django ignores a hidden filter's parameter, and links here rely on it.


class _ScopedFields:
    writer_role: Role | None = Role.CLERK  # None: only whoever runs the installation.
    formfield_overrides = _WIDGETS

    def formfield_for_choice_field(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.blank or not db_field.has_default():  # Or an untouched row would count as filled in.
            options["choices"] = db_field.get_choices(blank_choice=[("", "—")])
        return super().formfield_for_choice_field(db_field, request, **options)  # type: ignore[misc]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.is_relation and issubclass(db_field.related_model, Owned) and request.user.is_authenticated:
            options.setdefault(
                "queryset", visible(db_field.related_model.objects.all(), staff_user(request), self.writer_role)
            )
        field = super().formfield_for_dbfield(db_field, request, **options)  # type: ignore[misc]
        if field and isinstance(field.widget, RelatedFieldWidgetWrapper):
            field.widget = field.widget.widget  # No pop-ups that edit or delete the related record.
            if db_field.name == "utility":
                utilities = field.queryset[:2]
                if len(utilities) == 1:
                    field.initial = utilities[0].pk
        return field


class ScopedAdmin(_ScopedFields, unfold.ModelAdmin):
    """Every role reads its utilities' records. `writer_role` also changes them."""

    form = RecordForm
    fixed_fields: Sequence[str] = ()  # Chosen once, when the record is made.
    list_per_page = 50
    paginator = lists.CappedPaginator
    show_full_result_count = False
    warn_unsaved_form = True
    delete_confirmation_template = "admin/delete_with_reason.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return visible(super().get_queryset(request), staff_user(request))

    def get_paginator(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        paginator = super().get_paginator(request, *args, **options)
        if request.GET.get("q"):
            paginator.cap = lists.MOST_FOUND
        page = request.GET.get("p", "")[:9]
        if is_id(page):
            paginator.cap = max(paginator.cap, (int(page) + 10) * paginator.per_page)
        return paginator

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> tuple[Any, bool]:
        if not self.search_fields:
            return queryset, False
        own_matching = getattr(self.model, "matching", None)
        is_plain = not own_matching and not any("__" in name for name in self.search_fields)
        for word in lists.words(search_term):
            condition = own_matching(word) if own_matching else lists.matching(self.model, self.search_fields, word)
            if is_plain:
                # Searched once, rather than for the count and again for the page.
                condition = lists.among("pk", self.model._default_manager.filter(condition))
            queryset = queryset.filter(condition)
        return queryset, False

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        if self.writer_role is None:
            return getattr(request.user, "is_superuser", False)
        return holds(request, self.writer_role, record and record.owner_id)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return getattr(request.user, "is_staff", False)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        owner_id = obj and obj.owner_id
        return holds(request, None, owner_id) if owner_id else self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.may_write(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_write(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_write(request, obj)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        return super().get_object(request, object_id, from_field) if "\0" not in str(object_id) else None

    def find(self, request: HttpRequest, object_id: str, role: Role | None = None) -> Any:
        """Return the record for one of our own pages. Refuse a user who lacks that role in its utility."""
        record = self.get_object(request, object_id)
        if record is None:
            raise Http404
        if role and not holds(request, role, record.owner_id):
            raise PermissionDenied
        return record

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        is_form = self.has_add_permission(request) if obj is None else self.has_change_permission(request, obj)
        return [*fieldsets, (None, {"fields": ["reason", "revision"]})] if is_form else fieldsets

    def fixed(self, record: Any) -> Sequence[str]:
        """Return the fields of this record that can no longer be changed."""
        return self.fixed_fields

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        form.revision_depth = 1 if self.get_inlines(request, obj) else 0
        if not obj:
            return form
        for name in self.fixed(obj):
            if field := form.base_fields.get(name):
                # Disabled rather than read-only: Django checks no constraint on a field that the form lacks.
                field.disabled = True
                if isinstance(field, forms.ModelChoiceField):
                    field.queryset = field.queryset.model._default_manager.filter(pk=obj.serializable_value(name))  # type: ignore[union-attr]
        return form

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """List what a deletion takes with it, without Django's check of permissions.

        Whoever may delete a record may delete its parts. What stands in the way is then named, not blamed on roles.
        """
        deleted, counts, _lacking, protected = super().get_deleted_objects(objs, request)
        return deleted, counts, set(), protected

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if form.changes_the_record:
            super().save_model(request, obj, form, change)

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return self._writing(self._locking_changeform, request, *args, **options)

    @transaction.atomic
    def _locking_changeform(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **options: Any
    ) -> HttpResponse:
        record = self.get_object(request, object_id) if request.method == "POST" and object_id else None
        if record and self.has_change_permission(request, record):
            with suppress(ObjectDoesNotExist):
                self.lock(record)  # So that of two who save at once, the second sees the first's change.
        response: HttpResponse = super().changeform_view(request, object_id, *args, **options)
        return response

    def lock(self, record: Any) -> None:
        locked(type(record), record.pk)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        form = ReasonForm(request.POST or None)
        if request.POST and not form.is_valid():
            request.POST = QueryDict()  # Django then shows the question again.
        return self._writing(super().delete_view, request, object_id, {"reason_form": form})

    def _writing(self, view: Any, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        """Run a view that writes: record the reason given, and show a refusal or a conflict as a message."""
        try:
            with recorded_as(reason=request.POST.get("reason", "").strip()):
                response: HttpResponse = view(request, *args, **options)
                return response
        except Refusal as refusal:
            for sentence in sentences(refusal):
                messages.error(request, sentence)
        except IntegrityError:
            messages.error(request, _("Nothing was saved: this conflicts with another record. Check it and try again."))
        return redirect(request.get_full_path())

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """Show the history, read-only. simple-history's admin is not used: its form saves for anyone who may view."""
        if request.method not in ("GET", "HEAD"):
            return HttpResponseNotAllowed(["GET", "HEAD"])
        if not issubclass(self.model, Audited):
            return redirect(admin_url(self.find(request, object_id)))
        if not is_id(object_id):
            raise Http404
        histories = list(timeline.with_parts(self.model, staff_user(request), Q(id=object_id)))
        if not histories[0].exists():
            raise Http404
        page, changes = timeline.page_of(histories, request.GET.get("page"))
        record = self.get_object(request, object_id)
        context = {"page": page, "changes": changes, **(extra_context or {})}
        return self.page(request, "admin/history.html", _("History of changes"), record, **context)

    def page(
        self, request: HttpRequest, template: str, title: object, record: Any = None, **context: Any
    ) -> HttpResponse:
        common = {"title": title, "opts": self.opts, "original": record}
        return render(request, template, self.admin_site.each_context(request) | common | context)

    def form_page(
        self, request: HttpRequest, title: object, form: forms.BaseForm, record: Any = None, **context: Any
    ) -> HttpResponse:
        back = admin_url(record) if record else admin_url(self.model, "changelist")
        template = context.pop("template", "admin/action_form.html")
        return self.page(request, template, title, record, form=form, back=back, **context)


class ReadOnlyAdmin(ScopedAdmin):
    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return False


class _ScopedInline(_ScopedFields):
    """May be read and changed exactly when its parent may."""

    extra = 0
    admin_site: admin.AdminSite
    parent_model: type[models.Model]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.admin_site.get_model_admin(self.parent_model).has_view_permission(request, obj)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.admin_site.get_model_admin(self.parent_model).has_change_permission(request, obj)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)


class TabularInline(_ScopedInline, unfold.TabularInline):
    hide_title = True


class StackedInline(_ScopedInline, unfold.StackedInline):
    template_before = "admin/stacked_errors.html"
