"""The form that uploads one file of limited size."""

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.tables.decoding import MEGABYTE, check_size
from common.web.forms import StyledForm
from common.web.pages import posted


class UploadForm(StyledForm):
    file = forms.FileField(label=_("File"), allow_empty_file=True)

    def __init__(self, request: HttpRequest, limit: int) -> None:
        super().__init__(posted(request), request.FILES or None)
        self.limit = limit
        self.fields["file"].help_text = _("Up to %(limit)s MB.") % {"limit": limit // MEGABYTE}

    def name_and_content(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        check_size(file.name, file.size, self.limit)
        return file.name, file.read()
