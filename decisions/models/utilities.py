"""A utility, with the details and settings that its invoices need."""

import secrets
from pathlib import PurePath

from django.core.exceptions import ValidationError
from django.core.validators import FileExtensionValidator, MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models.fields.files import FieldFile, ImageFieldFile
from django.utils.translation import gettext_lazy as _

from common.messages import Refusal
from common.tables.decoding import MEGABYTE, check_size
from common.web.display import as_validation_error
from common.web.fields import BankAccountField, NipField
from decisions.history.records import Audited

LARGEST_LOGO = 1 * MEGABYTE
LARGEST_LOGO_SIDE = 4000
LARGEST_DOCUMENT = 50 * MEGABYTE


def stored_path(record: models.Model, name: str) -> str:
    """Return the path for an upload, in a folder of its own so that no later upload replaces it."""
    return f"{record._meta.model_name}/{secrets.token_hex(8)}/{PurePath(name).stem[:80]}{PurePath(name).suffix[:10]}"


def _check_size(file: FieldFile, limit: int) -> None:
    try:
        check_size(file.name or "", file.size, limit)
    except Refusal as refusal:
        raise as_validation_error(refusal) from None


def validate_logo(file: ImageFieldFile) -> None:
    _check_size(file, LARGEST_LOGO)
    if max(file.width or 0, file.height or 0) > LARGEST_LOGO_SIDE:
        raise ValidationError(_("A logo may be at most %(side)s pixels wide and high.") % {"side": LARGEST_LOGO_SIDE})


def validate_document(file: FieldFile) -> None:
    _check_size(file, LARGEST_DOCUMENT)


class Utility(Audited):
    utility_path = "id"

    slug = models.SlugField(_("short name"), unique=True, help_text=_("Files and commands name the utility by this."))
    name = models.CharField(_("name"), max_length=250)
    address = models.CharField(_("address"), max_length=250)
    nip = NipField("NIP", max_length=10)
    concession = models.CharField(_("concession"), max_length=250, blank=True)
    contact = models.CharField(
        _("contact"), max_length=250, blank=True, help_text=_("A telephone or e-mail address, printed on invoices.")
    )
    bank_account = BankAccountField(_("bank account"), max_length=26)
    logo = models.ImageField(
        _("logo"),
        upload_to=stored_path,
        max_length=200,
        blank=True,
        validators=[FileExtensionValidator(["png", "jpg", "jpeg"]), validate_logo],
        help_text=_("PNG or JPEG, up to 1 MB."),
    )
    invoice_prefix = models.CharField(
        _("invoice series"),
        max_length=12,
        default="FV",
        validators=[RegexValidator(r"^[A-Za-z][A-Za-z0-9-]*\Z", _("Start with a letter; use letters, digits and -."))],
        help_text=_("With FV, invoices are numbered FV/2026/00001, FV/2026/00002…"),
    )
    numbers_restart_yearly = models.BooleanField(_("numbers restart each year"), default=True)
    first_invoice_number = models.PositiveIntegerField(
        _("start number"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(999_999_999)],
        help_text=_("The number of the series' first invoice. It has no effect once the series is in use."),
    )
    payment_days = models.PositiveSmallIntegerField(
        _("payment term in days"), default=14, validators=[MaxValueValidator(365)]
    )
    billing_day = models.PositiveSmallIntegerField(
        _("bill by itself on this day of the month"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
        help_text=_("For periods that ended by the month before. If the day has passed, this month's run starts now."),
    )
    reminder_days = models.PositiveSmallIntegerField(
        _("issue reminders this many days after the due date"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(365)],
        help_text=_("A customer gets at most one in 30 days."),
    )
    requires_code = models.BooleanField(
        _("staff must use sign-in codes"), default=False, help_text=_("From an authenticator app, after the password.")
    )
    is_sample = models.BooleanField(_("sample"), default=False, help_text=_("Its invoices are marked WZÓR."))

    class Meta:
        verbose_name = _("utility")
        verbose_name_plural = _("utilities")
        ordering = ["slug"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def named(cls, slug: str) -> "Utility":
        utilities = {utility.slug.lower(): utility for utility in cls.objects.all()}
        if slug.lower() not in utilities:
            raise Refusal("There is no utility “%(slug)s”. Add it, or load its tariff file.", slug=slug[:60])
        return utilities[slug.lower()]
