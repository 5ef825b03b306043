from django.db import models
from django.utils.translation import gettext_lazy as _

from decisions.audit.history import Owned
from decisions.models import User, Utility
from decisions.models.utilities import stored_path


class ImportedFile(Owned):
    """The record of an import that changed something."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    name = models.CharField(_("name"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    # Empty where the file also held another utility's rows, which this one's staff must not see.
    file = models.FileField(_("file"), upload_to=stored_path, max_length=200, blank=True)
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("imported by"))
    imported_at = models.DateTimeField(_("imported on"), auto_now_add=True)

    class Meta:
        verbose_name = _("imported file")
        verbose_name_plural = _("imported files")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
