"""An invoice holds its own copy of all that it prints. Triggers in the database refuse any later change."""

import re
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract, Customer, DeliveryPoint
from billing.invoices.models.runs import BillRun
from billing.ledger.models import money_field
from common.period import Period
from common.web import lists
from common.web.fields import ExactDecimalField, choices
from decisions.history.records import Issued, Owned
from decisions.models import Utility
from tariffs.models.parts import charge_choices
from tariffs.rating.lines import NO_MONEY, Totals, totals
from tariffs.rating.vocabulary import Prices, Unit, Zone


class NumberSeries(Owned):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    prefix = models.CharField(max_length=16)
    year = models.PositiveSmallIntegerField(null=True)  # None where numbers do not restart.
    first_number = models.PositiveIntegerField()
    next_number = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["utility", "prefix", "year"], nulls_distinct=False, name="series_once")
        ]

    def __str__(self) -> str:
        return f"{self.prefix}/{self.year}" if self.year else self.prefix

    def number(self, sequence: int) -> str:
        return f"{self}/{sequence:05}"


class Invoice(Issued):
    class Kind(models.TextChoices):
        SETTLEMENT = "settlement", _("settlement")
        ONE_OFF = "one_off", _("one-off")
        FORECAST = "forecast", _("forecast")
        CORRECTION = "correction", _("correcting invoice")

    class Correction(models.TextChoices):
        AMOUNTS = "amounts", _("of the amounts")
        BUYER = "buyer", _("of the buyer's details")
        ZERO = "zero", _("to zero")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="invoices", verbose_name=_("customer"))
    run = models.ForeignKey(BillRun, models.PROTECT, null=True, related_name="invoices", verbose_name=_("bill run"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.SETTLEMENT)
    series = models.ForeignKey(NumberSeries, models.PROTECT, related_name="invoices")
    sequence = models.PositiveIntegerField()
    number = models.CharField(_("number"), max_length=40)
    issue_date = models.DateField(_("date of issue"))
    due_date = models.DateField(_("due date"))
    issued_at = models.DateTimeField(auto_now_add=True)
    first_date = models.DateField()  # With last_date, the days that its sections cover.
    last_date = models.DateField()
    seller = models.JSONField()
    buyer = models.JSONField()
    is_sample = models.BooleanField()
    prices = models.CharField(max_length=10, choices=choices(Prices))
    vat_rows = models.JSONField()
    net = money_field(_("net"))
    vat = money_field("VAT")
    gross = money_field(_("gross"))
    credits = models.JSONField(default=list)  # From a prosumer's deposit.
    to_pay = money_field(_("to pay"))  # What it adds to the customer's account.
    balance_before = money_field(_("balance brought forward"))
    is_final = models.BooleanField(default=False)
    offers_sign_up = models.BooleanField(default=False)  # It prints a code for the portal.
    disclosures = models.JSONField(default=list, db_default=[])  # What the law adds, as titles with texts.
    # A correction's sections show the whole invoice as it should be. Its totals are the difference from `previous`.
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="+")
    correction = models.CharField(max_length=10, choices=Correction, blank=True)
    reason = models.TextField(blank=True)

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["series", "sequence"], name="invoice_sequence_once"),
            models.UniqueConstraint(fields=["utility", "number"], name="invoice_number_once"),
            models.CheckConstraint(condition=Q(gross=F("net") + F("vat")), name="invoice_adds_up"),
        ]
        indexes = [
            models.Index(fields=["sequence"]),
            models.Index(fields=["issue_date"]),
            models.Index(fields=["kind", "id"], condition=~Q(kind="settlement"), name="rarer_invoices"),
        ]

    def __str__(self) -> str:
        return self.number

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("buyer", "reason")

    @classmethod
    def matching(cls, word: str) -> Q:
        """Return a filter for invoices whose customer, point or number matches the word.

        A number may be given whole, or by the digits after its last slash. Each way of matching has an index.
        """
        found = lists.among("customer", Customer.objects.filter(lists.containing(["code", "name"], word)))
        sections = Section.objects.filter(lists.among("point", DeliveryPoint.objects.filter(code__icontains=word)))
        found |= lists.among("pk", sections, "invoice")
        last = word.rpartition("/")[2]
        if re.fullmatch(r"[0-9]{1,9}", last):
            found |= Q(sequence=int(last), number__icontains=word)
        if "/" in word:
            series = [each.pk for each in NumberSeries.objects.all() if word.lower() in f"{each}/".lower()]
            found |= Q(series__in=series)
        return found

    @property
    def is_erased(self) -> bool:
        """Whether its customer was anonymised, which also deleted its PDF."""
        return not self.buyer

    @property
    def original(self) -> "Invoice":
        return self.corrects or self

    @property
    def standing(self) -> "Invoice":
        """The document that now stands for this original invoice: its last correction, or itself."""
        return self.corrections.order_by("pk").last() or self

    @property
    def priced_as(self) -> Prices:
        return Prices(self.prices)

    @property
    def lines(self) -> list["Line"]:
        return [line for section in self.sections.all() for line in section.lines.all()]

    @property
    def signed_lines(self) -> list[tuple[int, "Line"]]:
        """The lines that add up to its totals, each with its sign. A correction counts the lines it replaces as -1."""
        replaced = self.previous.lines if self.previous else []
        return [(-1, line) for line in replaced] + [(1, line) for line in self.lines]

    @property
    def standing_totals(self) -> Totals:
        return totals(self.lines, self.priced_as)  # type: ignore[arg-type]

    @property
    def standing_gross(self) -> Decimal:
        return self.standing_totals.gross

    @property
    def credited(self) -> Decimal:
        return sum((Decimal(each["amount"]) for each in self.credits), NO_MONEY)

    @property
    def overpayment_used(self) -> Decimal:
        return Decimal(max(min(-self.balance_before, self.to_pay), NO_MONEY))

    @property
    def to_transfer(self) -> Decimal:
        return Decimal(self.to_pay - self.overpayment_used)

    @property
    def balance_after(self) -> Decimal:
        return Decimal(self.balance_before + self.to_pay)

    @property
    def point_codes(self) -> list[str]:
        return list(dict.fromkeys(section.point_code for section in self.sections.all() if section.point_code))

    @property
    def file_name(self) -> str:
        return f"{self.utility.slug}_{self.number.replace('/', '_')}.pdf"

    @property
    def portal_path(self) -> str:
        return reverse("portal:invoice_pdf", args=[self.pk])


class InvoicePart(Issued):
    class Meta:
        abstract = True

    @classmethod
    def subject_model(cls) -> type[models.Model]:
        return Invoice

    @property
    def subject_id(self) -> int:
        return int(self.serializable_value("invoice"))


class Section(InvoicePart):
    """One block of an invoice: a contract's period, a forecast or a one-off charge.

    A forecast bills no days, so it has no point. A one-off charge has neither a point nor a contract.
    """

    utility_path = "invoice__utility"

    class Metering(models.TextChoices):
        REGISTERS = "registers", _("meter readings")
        QUARTER_HOURS = "quarter_hours", _("recorded 15-minute data")
        HOURS = "hours", _("recorded hourly data")
        DAYS = "days", _("recorded daily totals")
        NONE = "none", _("no meter")

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="sections")
    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="sections")
    point = models.ForeignKey(DeliveryPoint, models.PROTECT, null=True, related_name="+")
    title = models.TextField(blank=True)  # Of a one-off charge.
    first_date = models.DateField()
    last_date = models.DateField()
    point_code = models.CharField(max_length=50)
    point_address = models.CharField(max_length=512)
    terms = models.JSONField(default=list)
    basis = models.JSONField()  # The tariffs, each with its decision.
    metering = models.CharField(max_length=20, choices=Metering)
    readings = models.JSONField(default=list)
    kwh = models.JSONField(default=dict)
    monthly_kwh = models.JSONField(default=list)  # For the chart of twelve months.
    notes = models.JSONField(default=list)
    closing = models.JSONField(default=list)  # The deposit or store that it left.

    class Meta:
        verbose_name = _("invoice section")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.invoice}, {self.point_code}"

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("point_address", "notes")

    @property
    def period(self) -> Period:
        return Period(self.first_date, self.last_date)


class Line(InvoicePart):
    utility_path = "section__invoice__utility"

    section = models.ForeignKey(Section, models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField()
    charge = models.CharField(max_length=30, choices=charge_choices)
    zone = models.CharField(max_length=30, choices=choices(Zone), blank=True)
    name = models.TextField()
    first_date = models.DateField()
    last_date = models.DateField()
    quantity = ExactDecimalField()
    unit = models.CharField(max_length=20, choices=choices(Unit))
    rate = ExactDecimalField()
    amount = money_field(None)  # Net or gross, as the invoice's prices are.
    vat_percent = ExactDecimalField(null=True)
    clause = models.TextField()
    explanation = models.JSONField(null=True)
    rate_ids = ArrayField(models.BigIntegerField())  # Rates of approved tariffs, which are never deleted.

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name

    @property
    def subject_id(self) -> int:
        return self.section.invoice_id


class InvoicePdf(InvoicePart):
    """An invoice's PDF. The row exists from the moment of issue; once it has a hash, it can never change."""

    utility_path = "invoice__utility"
    unfinished = {"sha256": ""}

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="pdf")
    file = models.FileField(max_length=250, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    awaits_ksef = models.BooleanField(default=False)
    ksef_number = models.CharField(max_length=40, blank=True)
    ksef_link = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["id"], condition=Q(sha256=""), name="unmade_pdfs")]

    def __str__(self) -> str:
        return str(self.invoice)
