"""The `correct` command."""

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.accounts.models import Customer
from billing.invoices import delivery, tasks
from billing.invoices.corrections import correcting, review
from billing.invoices.corrections.recalculation import Recalculated, recalculate_all
from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice, InvoicePdf
from common.messages import Refusal
from common.web import clock
from decisions import commands
from decisions.history.context import recorded_as

LONGEST_REASON = 250


class Command(commands.Command):
    help = "Corrects each invoice that the stored facts no longer support, and returns when the PDFs exist."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--reason", metavar="TEXT", required=True, help="it is printed on the corrections")
        parser.add_argument("--utility", metavar="SLUG")
        parser.add_argument("--customer", metavar="CODE")
        parser.add_argument("--dry-run", action="store_true", help="list what would be issued, and store nothing")

    def handle(self, reason: str, utility: str | None, customer: str | None, dry_run: bool, **_: Any) -> None:
        reason = " ".join(reason.split())
        if not 0 < len(reason) <= LONGEST_REASON or not reason.isprintable():
            raise Refusal("Give a reason of 1 to %(count)s printable characters.", count=LONGEST_REASON)
        customers = Customer.objects.filter(utility__in=commands.utilities_named(utility))
        if customer is not None:
            customers = customers.filter(code=customer)
            if customers.count() != 1:
                raise Refusal("No customer has this number, or several utilities' do.")
        invoiced = set(Invoice.objects.filter(customer__in=customers).order_by().values_list("customer", flat=True))
        found = [each for batch in recalculate_all(invoiced) for each in batch if each.needs_attention]
        for each in found:
            if each.problem:
                self.stdout.write(f"held {_where(each.standing)}: {each.standing.original}: {each.problem}")
        if dry_run:
            self._list([each for each in found if each.differs])
            return
        pdfs.check_right_storage()
        issued = self._issue({each.standing.customer_id for each in found}, reason)
        self._finish(issued)

    def _list(self, found: Sequence[Recalculated]) -> None:
        for each in found:
            self.stdout.write(f"due {_where(each.standing)}: {each.standing.original}, {each.before} → {each.after} zł")
        self.stdout.write(f"Dry run, nothing stored. Corrections due: {len(found)}.")

    def _issue(self, customer_ids: set[int], reason: str) -> list[Invoice]:
        issued = []
        for customer in Customer.objects.filter(pk__in=customer_ids).select_related("utility").order_by("pk"):
            try:
                with recorded_as(reason=reason):
                    corrections = correcting.correct_amounts(customer, reason, clock.today())
            except Refusal as refusal:
                review.review(customer.pk)  # Puts them on the clerk's list.
                self.stdout.write(f"held {customer.utility.slug} {customer.code}: {refusal}")
                continue
            for each in corrections:
                self.stdout.write(f"issued {_where(each)}: {each} for {each.corrects}, {each.gross} zł")
            issued += corrections
        return issued

    def _finish(self, issued: Sequence[Invoice]) -> None:
        """Make the corrections' PDFs, send the mail and report the count.

        This includes PDFs that an interrupted call left unmade, since its corrections are no longer due.
        """
        unmade = InvoicePdf.objects.filter(invoice__kind=Invoice.Kind.CORRECTION, sha256="", awaits_ksef=False)
        failures = []
        for pdf in unmade.select_related("invoice__utility"):
            try:
                pdfs.content_of(pdf.invoice)
            except Refusal:
                failures.append(f"The PDF of {pdf.invoice} could not be made: {pdf.invoice.pdf.error}")
        while delivery.mail_some(timezone.now(), tasks.MAILS_A_TASK):
            self.progress("Mailing invoices…")
        self.stdout.write(f"Corrections issued: {len(issued)}.")
        if failures:
            raise CommandError("\n".join(failures))


def _where(invoice: Invoice) -> str:
    return f"{invoice.utility.slug} {invoice.buyer['code']} {invoice.first_date} {invoice.last_date}"
