"""The `export_invoices` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.invoices.documents import fa3, pdfs
from billing.invoices.documents.exports import invoice_as_json
from billing.invoices.models import Invoice
from common.messages import Message, Refusal
from decisions import commands
from decisions.audit import events


class Command(commands.Command):
    help = "Prints all invoices as a JSON array."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--pdf-dir", metavar="DIR", type=Path, help="also write their PDFs into this folder")
        parser.add_argument(
            "--ksef-dir", metavar="DIR", type=Path, help="also write their FA(3) files into this folder"
        )

    def handle(self, pdf_dir: Path | None, ksef_dir: Path | None, **_: Any) -> None:
        invoices = Invoice.objects.select_related("utility", "pdf").prefetch_related("sections__lines").order_by("pk")
        exported = []
        try:
            for folder in filter(None, (pdf_dir, ksef_dir)):
                folder.mkdir(parents=True, exist_ok=True)
            for invoice in invoices.iterator(chunk_size=500):
                exported.append(invoice_as_json(invoice))
                if ksef_dir and not invoice.is_erased:
                    (ksef_dir / invoice.file_name).with_suffix(".xml").write_bytes(fa3.content_of(invoice))
                if pdf_dir and not (invoice.pdf.awaits_ksef or invoice.is_erased):
                    (pdf_dir / invoice.file_name).write_bytes(pdfs.content_of(invoice))
        except OSError as error:
            raise Refusal("The files cannot be written: %(cause)s", cause=str(error)) from None
        events.log_export(
            Message("all invoices"), *Invoice.objects.order_by().values_list("utility", flat=True).distinct()
        )
        self.print_json(exported)
