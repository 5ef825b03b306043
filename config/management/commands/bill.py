"""The command `bill`, which starts bill runs, waits for the workers to finish them, and reports."""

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

from billing.accounts.models import Contract
from billing.invoices import delivery, tasks
from billing.invoices.documents import pdfs
from billing.invoices.drafting.drafts import due_invoices
from billing.invoices.models import BillRun, Delivery, Discrepancy, Invoice, InvoicePdf, ReplayMark, RunItem, Section
from billing.invoices.runs import bill_runs, dry_runs
from billing.metering.models import Finding
from common.messages import Message, located
from common.tables.cells import parse_date
from common.web import clock
from config.celery import app
from config.operations import processes
from decisions import commands
from decisions.history.chain import seal_own
from decisions.models import Utility
from tariffs.catalogue import Catalogue

POLL_SECONDS = 0.2
PATIENCE_SECONDS = 5
SWEEP_SECONDS = 60
GIVE_UP_MINUTES = 30


class Command(commands.Command):
    help = "Issues every invoice due for periods that end by DATE, and returns when their PDFs exist."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--to", metavar="DATE", required=True)
        parser.add_argument("--utility", metavar="SLUG")
        parser.add_argument("--dry-run", action="store_true", help="list what would be issued, and store nothing")

    def handle(self, to: str, utility: str | None, dry_run: bool, **_: Any) -> None:
        to_date = parse_date(to)
        today = clock.today()
        utilities = [
            each for each in commands.utilities_named(utility) if bill_runs.contracts_to_bill(each, to_date).exists()
        ]
        if to_date > today:
            self.progress("Warning: periods that have not begun are not billed.")
        if dry_run:
            self._dry_run(utilities, to_date, today)
            return
        processes.check_broker()
        processes.check_agreement(seconds=0.3)
        with suppress(OSError):  # A storage that is down fails the PDFs only, and they are tried again.
            pdfs.check_right_storage()
        earlier = list(bill_runs.unfinished_runs().filter(utility__in=commands.utilities_named(utility)))
        new_runs = [bill_runs.create_run(each, to_date, today) for each in utilities]
        seal_own()
        self._see_through(new_runs, commands.utilities_named(utility))
        while delivery.mail_some(timezone.now(), tasks.MAILS_A_TASK):
            self.progress("Mailing invoices…")
        for run in earlier:
            self.progress(f"Run {run.pk} was still unfinished, and is done too. Its invoices: {run.invoices.count()}.")
        self._warn_of_unsent(new_runs)
        self._warn_of_changed_facts(utilities)
        self._report(new_runs)
        if failed := InvoicePdf.objects.filter(invoice__utility__in=utilities).exclude(error=""):
            raise CommandError("\n".join(f"The PDF of {pdf.invoice} could not be made: {pdf.error}" for pdf in failed))

    def _see_through(self, new_runs: Sequence[BillRun], utilities: Sequence[Utility]) -> None:
        """Wait until the utilities' runs and PDFs are done, starting workers if none answer.

        This includes runs that were interrupted earlier, and those that another command has started meanwhile.
        """
        unfinished = bill_runs.unfinished_runs().filter(utility__in=utilities)
        unmade = pdfs.waiting().filter(invoice__utility__in=utilities)
        watched = {*new_runs, *unfinished.all(), *BillRun.objects.filter(pk__in=unmade.values("invoice__run"))}
        shown = None
        stalled_since = -math.inf
        queued_at = -math.inf
        moved_at = time.monotonic()
        idle_minutes = 0
        with processes.Children() as children:
            while unfinished.exists() or unmade.exists():
                if time.monotonic() > min(stalled_since + PATIENCE_SECONDS, queued_at + SWEEP_SECONDS):
                    # Either this is the first turn, or the queue or the workers (perhaps another command's) are gone.
                    with suppress(*processes.BROKER_ERRORS):
                        if not children.running and not app.control.ping(timeout=0.3, limit=1):
                            children.start(processes.worker_command())
                        tasks.queue_unfinished(utilities)
                    stalled_since = queued_at = time.monotonic()
                contracts = shown.contracts if shown else 0
                children.watch(min(POLL_SECONDS + contracts / 2000, 2))
                now = bill_runs.progress(watched)
                if now != shown:
                    own = bill_runs.progress(new_runs)  # Earlier runs have the same contracts again.
                    made = f"PDFs {now.pdfs}/{now.invoices}"
                    if now.failed_pdfs:
                        made += f", failed {now.failed_pdfs}"
                    self.progress(f"contracts {own.checked}/{own.contracts}, held {own.held}, {made}")
                    shown = now
                    stalled_since = moved_at = time.monotonic()
                    idle_minutes = 0
                elif time.monotonic() > moved_at + 60 * (idle_minutes + 1):
                    idle_minutes += 1
                    self._complain_of_no_progress(idle_minutes)

    def _complain_of_no_progress(self, minutes: int) -> None:
        text = f"No progress for {minutes} min. Look at the workers' log, the broker and the free disk space."
        if minutes >= GIVE_UP_MINUTES:
            raise CommandError(f"{text} Nothing is lost: `serve` or the next `bill` goes on from here.")
        self.progress(f"Warning: {text}")

    def _warn_of_unsent(self, new_runs: Sequence[BillRun]) -> None:
        own = Delivery.objects.filter(invoice__run__in=new_runs)
        if own.filter(status=Delivery.Status.IN_FOLDER).exists():
            self.progress("Warning: EMAIL_URL is not set, so the invoices' mails only went to the home's mail folder.")
        if errors := list(own.exclude(error="").values_list("error", flat=True)):
            self.progress(
                f"Warning: mails not sent: {len(errors)} ({errors[0]}). `serve` or a later `bill` tries them again."
            )

    def _warn_of_changed_facts(self, utilities: Sequence[Utility]) -> None:
        """Warn if earlier invoices need correcting, because new ones already start from the changed facts."""
        marked = ReplayMark.objects.filter(customer__utility__in=utilities).exclude(stale_from=None)
        if marked.exists() or Discrepancy.objects.filter(invoice__utility__in=utilities).exists():
            self.progress(
                "Warning: facts behind earlier invoices have changed. `correct --dry-run` lists what differs."
            )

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
        catalogue = Catalogue()
        invoices = 0
        held = 0
        for groups in (each for utility in utilities for each in bill_runs.in_batches(utility, to_date)):
            due = due_invoices(groups, to_date, today, catalogue)
            for draft, usual in zip(due.drafts, dry_runs.usual_if_far(due.drafts), strict=True):
                where = _where(*(section.contract for section in draft.sections))
                self.stdout.write(f"due {where} {draft.period.first} {draft.period.last}: {draft.totals.gross} zł")
                if usual:
                    self.progress(f"Warning: {where}: far from this customer's usual, {usual} zł.")
            self._warn_of(finding for finding in due.findings() if not finding.holds)
            for hold in due.holds.values():
                self._held(hold.contract, hold.period.first, hold.period.last, hold.reasons)
            invoices += len(due.drafts)
            held += len(due.holds)
        self.stdout.write(f"Dry run, nothing stored. Invoices due: {invoices}. Contracts held: {held}.")

    def _warn_of(self, findings: Iterable[Finding]) -> None:
        self.warn(located(_where(each.contract), Message.from_json(each.message)) for each in findings)

    def _held(self, contract: Contract, first: date | None, last: date | None, reasons: Sequence[Message]) -> None:
        self.stdout.write(f"held {_where(contract)} {first} {last}: {' '.join(self.say(reasons))}")


def _where(*contracts: Contract) -> str:
    customer = contracts[0].customer
    return f"{customer.utility.slug} {customer.code} {','.join(dict.fromkeys(each.point.code for each in contracts))}"
