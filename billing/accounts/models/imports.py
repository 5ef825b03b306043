"""Files that have been imported, and uploads that wait for it."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from decisions.history.records import Owned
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


class Upload(models.Model):
    """A file between its upload and its import. Only its sender sees it, and it is soon discarded."""

    class Status(models.TextChoices):
        CHECKING = "checking", _("being checked")
        REFUSED = "refused", _("refused")
        READY = "ready", _("preview: nothing is stored yet")
        STORING = "storing", _("being stored")
        DONE = "done", _("imported")

    BUSY = (Status.CHECKING, Status.STORING)

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=stored_path, max_length=200)
    options = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.CHECKING)
    percent = models.PositiveSmallIntegerField(default=0)
    result = models.JSONField(default=dict)
    uploaded_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    @property
    def is_busy(self) -> bool:
        return self.status in self.BUSY
