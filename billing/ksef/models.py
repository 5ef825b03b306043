"""A utility's connection to KSeF, and the state of each invoice that is sent there."""

import base64
import hashlib
from datetime import date

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.invoices.models import Invoice
from common import warsaw
from common.messages import Refusal
from common.period import DAY
from decisions.history.records import Audited, Owned
from decisions.models import Utility


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(f"ksef {settings.SECRET_KEY}".encode()).digest()))


class Connection(Audited):
    class Environment(models.TextChoices):
        TEST = "test", _("test")
        DEMO = "demo", _("pre-production (demo)")
        PRODUCTION = "production", _("production")

    utility = models.OneToOneField(Utility, models.PROTECT, related_name="ksef", verbose_name=_("utility"))
    environment = models.CharField(_("environment"), max_length=20, choices=Environment, default=Environment.TEST)
    is_on = models.BooleanField(_("send business invoices"), default=False, help_text=_("Those issued from now on."))
    encrypted_token = models.BinaryField(default=bytes)

    class Meta:
        verbose_name = _("KSeF connection")
        verbose_name_plural = _("KSeF connections")
        ordering = ["utility__slug"]

    def __str__(self) -> str:
        return f"KSeF ({self.utility.slug})"

    def clean(self) -> None:
        if self.is_on and self.utility_id and self.utility.is_sample:
            raise ValidationError({"is_on": _("A sample utility's invoices are never sent.")})

    def address(self, service: str) -> str:
        """Return the URL of KSeF's "api" or "qr" service in this connection's environment."""
        suffix = "" if self.environment == self.Environment.PRODUCTION else f"-{self.environment}"
        return f"https://{service}{suffix}.ksef.mf.gov.pl"

    def set_token(self, token: str) -> None:
        self.encrypted_token = _cipher().encrypt(token.encode())

    def token(self) -> str:
        try:
            return _cipher().decrypt(bytes(self.encrypted_token)).decode()
        except InvalidToken:
            raise Refusal("The token cannot be read, since the secret key has changed. Enter it again.") from None


class Pace(Owned):
    """What keeps one utility within KSeF's limits, across workers."""

    utility = models.OneToOneField(Utility, models.PROTECT, related_name="+")
    not_before = models.DateTimeField()
    sent_at = ArrayField(models.DateTimeField(), default=list)  # Within the last hour.

    def __str__(self) -> str:
        return str(self.not_before)


class Submission(Owned):
    utility_path = "invoice__utility"

    class Status(models.TextChoices):
        WAITING = "waiting", _("to be sent")
        SENT = "sent", _("sent, awaiting an answer")
        ACCEPTED = "accepted", _("accepted by KSeF")
        REJECTED = "rejected", _("rejected by KSeF")
        WITHHELD = "withheld", _("issued outside KSeF")

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="submission", verbose_name=_("invoice"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    xml = models.BinaryField(default=bytes)  # Fixed before the first attempt, so that every attempt sends the same.
    sessions = ArrayField(models.TextField(), default=list)  # In which it was sent, or may have been.
    reference = models.TextField(blank=True)
    ksef_number = models.CharField(_("KSeF number"), max_length=40, blank=True)
    receipt = models.BinaryField(default=bytes)  # The UPO.
    error = models.TextField(_("Error"), blank=True)

    class Meta:
        verbose_name = _("invoice in KSeF")
        verbose_name_plural = _("invoices in KSeF")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.invoice)

    @property
    def deadline(self) -> date:
        day = self.invoice.issue_date + DAY
        while not warsaw.is_working_day(day):
            day += DAY
        return day
