"""The hash chain, the log of events, and the checks that auditors ask for."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.web.display import say
from decisions.history.records import HistoryRow, Issued
from decisions.models.people import User
from decisions.models.utilities import Utility


class Layout(models.Model):
    """The columns that some entries hash. Its id is their own hash."""

    id = models.BigIntegerField(primary_key=True)
    columns = models.JSONField()

    def __str__(self) -> str:
        return str(self.columns["table"])


class EntryQuerySet(models.QuerySet["Entry"]):
    def of(self, model: type[models.Model]) -> "EntryQuerySet":
        layouts = Layout.objects.filter(columns__table=model._meta.db_table)
        return self.filter(layout__in=list(layouts.values_list("pk", flat=True)))


class Entry(models.Model):
    """The hashes of one row of history, of the log or of an invoice."""

    chain = models.BigIntegerField()
    layout = models.BigIntegerField()
    row_id = models.BigIntegerField()
    subject_id = models.BigIntegerField()  # Names the record even when the row is gone.
    link = models.BigIntegerField(null=True)  # Its number; None until sealed.
    digest = models.BinaryField()
    personal_digest = models.BinaryField()
    salt = models.BinaryField(null=True)  # None once the personal columns are erased.

    objects = EntryQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["layout", "row_id"], name="entry_once")]
        indexes = [models.Index(fields=["chain"], condition=Q(link=None), name="unsealed_entries")]

    def __str__(self) -> str:
        return f"{self.layout}/{self.row_id}"


class Link(models.Model):
    """A batch of entries, hashed together with the link before it."""

    chain = models.BigIntegerField()
    number = models.BigIntegerField()
    sealed_at = models.DateTimeField()
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["chain", "number"], name="link_once")]

    def __str__(self) -> str:
        return self.hash

    @classmethod
    def heads(cls) -> "models.QuerySet[Link]":
        return cls.objects.order_by("chain", "-number").distinct("chain")


class Event(HistoryRow):
    """Shaped like a row of history, so that one timeline holds both."""

    class Kind(models.TextChoices):
        SIGN_IN = "sign_in", _("sign-in")
        SECURITY = "security", _("security of a login")
        EXPORT = "export", _("export")
        RUN = "run", _("bill run")
        OMISSION = "omission", _("accepted omission of a fee")
        ERASURE = "erasure", _("erasure of personal data")

    history_id = models.BigAutoField(primary_key=True)
    history_date = models.DateTimeField(db_index=True)
    history_user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    history_change_reason = models.TextField(blank=True)
    kind = models.CharField(max_length=20, choices=Kind)
    what = models.JSONField()
    erased_entries = ArrayField(models.BigIntegerField(), default=list)

    class Meta:
        verbose_name = _("event")

    def __str__(self) -> str:
        return say(self.what) or "—"

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("history_label", "history_change_reason", "what")

    @classmethod
    def subject_model(cls) -> type[models.Model]:
        return cls

    @property
    def subject_id(self) -> int:
        return self.history_id


class Inspection(Issued):
    """One run of `verify` for one utility, asked for in the admin. Its result is chained too."""

    unfinished = {"verdict": ""}

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("started by"))
    started_at = models.DateTimeField(_("started on"), auto_now_add=True)
    noted_heads = ArrayField(models.CharField(max_length=64), default=list)
    finished_at = models.DateTimeField(null=True)
    verdict = models.CharField(max_length=10, blank=True)  # "clean" or "faulty"
    problems = models.JSONField(default=list)
    heads = models.JSONField(default=list)

    class Meta:
        verbose_name = _("integrity check")
        verbose_name_plural = _("integrity checks")
        ordering = ["-pk"]

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("problems",)

    def __str__(self) -> str:
        return gettext("Check %(number)s") % {"number": self.pk}
