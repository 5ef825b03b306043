"""The form of a record that has a history."""

from typing import Any

from django import forms

from common.messages import Refusal
from common.web.display import sentences
from common.web.forms import reason_field
from decisions.audit import revisions
from decisions.history.records import Audited


class RecordForm(forms.ModelForm):  # type: ignore[type-arg]
    """A change needs a reason; a new record may have one."""

    revision_depth = 1

    reason = reason_field(required=False)
    revision = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"].required = self.instance.pk is not None
        if self.instance.pk and isinstance(self.instance, Audited) and not self.is_bound:
            self.initial["revision"] = revisions.revision(self.instance, self.revision_depth)

    @property
    def changes_the_record(self) -> bool:
        return self.instance.pk is None or bool(set(self.changed_data) - {"reason", "revision"})

    def full_clean(self) -> None:
        """Validate the form, and refuse it if someone else has changed the record since it was opened."""
        # Not in `clean`, which subclasses replace.
        super().full_clean()
        if not (self.is_bound and self.instance.pk):
            return
        if seen := self.cleaned_data.get("revision"):
            try:
                revisions.check(self.instance, seen, self.revision_depth)
            except Refusal as refusal:
                self.add_error(None, sentences(refusal))
