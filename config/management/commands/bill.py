import math
import time
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Exists, OuterRef
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from billing.accounts.models import Contract
from billing.invoices import delivery, foresight, pdfs, runs, tasks
from billing.invoices.drafts import due_invoices
from billing.invoices.models import BillRun, Invoice, InvoicePdf, RunItem, Section
from billing.metering.models import Finding
from config import processes
from config.celery import app
from decisions import clock, commands
from decisions.audit.chain import seal_own
from decisions.core.cells import parse_date
from decisions.core.messages import Message, located
from decisions.models import Utility
from tariffs.catalogue import Catalogue

POLL_SECONDS = 0.2
PATIENCE_SECONDS = 5
SWEEP_SECONDS = 60


class Command(commands.Command):
    help = "Issues every invoice due for periods that end by DATE, and returns when their PDFs exist."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--to", metavar="DATE", required=True)
        parser.add_argument("--utility", metavar="SLUG")
        parser.add_argument("--dry-run", action="store_true", help="list what would be issued, and store nothing")

    def handle(self, to: str, utility: str | None, dry_run: bool, **_: Any) -> None:
        to_date, today = parse_date(to), clock.today()
        utilities = [
            each for each in commands.utilities_named(utility) if runs.contracts_to_bill(each, to_date).exists()
        ]
        if to_date > today:
            self.progress("Warning: periods that have not begun are not billed.")
        if dry_run:
            self._dry_run(utilities, to_date, today)
            return
        processes.check_broker()
        new_runs = [runs.create_run(each, to_date, today) for each in utilities]
        seal_own()
        self._see_through(new_runs, commands.utilities_named(utility))
        while delivery.mail_some(timezone.now(), tasks.MAILS_A_TASK):
            self.progress("Mailing invoices…")
        self._report(new_runs)
        if failed := InvoicePdf.objects.filter(invoice__utility__in=utilities).exclude(error=""):
            raise CommandError("\n".join(f"The PDF of {pdf.invoice} could not be made: {pdf.error}" for pdf in failed))

    def _see_through(self, new_runs: Sequence[BillRun], utilities: Sequence[Utility]) -> None:
        """Runs that were interrupted, or that race with these, are seen through too."""
        unfinished = runs.unfinished_runs().filter(utility__in=utilities)
        unmade = pdfs.waiting().filter(invoice__utility__in=utilities)
        watched = {*new_runs, *unfinished.all(), *BillRun.objects.filter(pk__in=unmade.values("invoice__run"))}
        shown, stalled_since, queued_at = None, -math.inf, -math.inf
        with processes.Children() as children:
            while unfinished.exists() or unmade.exists():
                if time.monotonic() > min(stalled_since + PATIENCE_SECONDS, queued_at + SWEEP_SECONDS):
                    # At the start; or the workers, which may be another command's, or the queue are gone.
                    with suppress(BrokerError):
                        if not children.running and not app.control.ping(timeout=0.3, limit=1):
                            children.start(processes.worker_command())
                        tasks.queue_unfinished(utilities)
                    stalled_since = queued_at = time.monotonic()
                children.watch(min(POLL_SECONDS + (shown.contracts / 2000 if shown else 0), 2))
                if (now := runs.progress(watched)) != shown:
                    self.progress(
                        f"contracts {now.checked}/{now.contracts}, held {now.held}, PDFs {now.pdfs}/{now.invoices}"
                    )
                    shown, stalled_since = now, time.monotonic()

    def _report(self, new_runs: Sequence[BillRun]) -> None:
        invoices = (
            Invoice.objects.filter(run__in=new_runs).select_related("utility", "pdf").prefetch_related("sections")
        )
        for invoice in invoices.order_by("run", "pk"):
            where = f"{invoice.utility.slug} {invoice.buyer['code']} {','.join(invoice.point_codes)}"
            awaits = ", awaiting KSeF" if invoice.pdf.awaits_ksef else ""
            self.stdout.write(
                f"issued {where} {invoice.first_date} {invoice.last_date}: {invoice}, {invoice.gross} zł{awaits}"
            )
        held = RunItem.objects.filter(run__in=new_runs, status=RunItem.Status.HELD)
        for item in held.select_related("contract__customer__utility", "contract__point"):
            self._held(item.contract, item.held_from, item.held_to, [Message.from_json(each) for each in item.reasons])
        sections = Section.objects.filter(
            invoice__run__in=new_runs, contract=OuterRef("contract"), last_date=OuterRef("last_date")
        )
        self._warn_of(Finding.objects.filter(Exists(sections), status=Finding.Status.OPEN))
        self.stdout.write(f"Invoices issued: {invoices.count()}. Contracts held: {held.count()}.")

    def _dry_run(self, utilities: Sequence[Utility], to_date: date, today: date) -> None:
        catalogue, invoices, held = Catalogue(), 0, 0
        for groups in (each for utility in utilities for each in runs.in_batches(utility, to_date)):
            due = due_invoices(groups, to_date, today, catalogue)
            for draft, usual in zip(due.drafts, foresight.usual_if_far(due.drafts), strict=True):
                where = _where(*(section.contract for section in draft.sections))
                self.stdout.write(f"due {where} {draft.period.first} {draft.period.last}: {draft.totals.gross} zł")
                if usual:
                    self.progress(f"Warning: {where}: far from this customer's usual, {usual} zł.")
            self._warn_of(finding for finding in due.findings() if not finding.holds)
            for pk, hold in due.holds.items():
                self._held(due.dossiers[pk].contract, hold.period.first, hold.period.last, hold.reasons)
            invoices, held = invoices + len(due.drafts), held + len(due.holds)
        self.stdout.write(f"Dry run, nothing stored. Invoices due: {invoices}. Contracts held: {held}.")

    def _warn_of(self, findings: Iterable[Finding]) -> None:
        self.warn(located(_where(each.contract), Message.from_json(each.message)) for each in findings)

    def _held(self, contract: Contract, first: date | None, last: date | None, reasons: Sequence[Message]) -> None:
        self.stdout.write(f"held {_where(contract)} {first} {last}: {' '.join(self.say(reasons))}")


def _where(*contracts: Contract) -> str:
    customer = contracts[0].customer
    return f"{customer.utility.slug} {customer.code} {','.join(dict.fromkeys(each.point.code for each in contracts))}"
