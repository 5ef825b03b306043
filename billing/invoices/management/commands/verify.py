"""The `verify` command."""

from argparse import ArgumentParser
from typing import Any

from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice
from common.messages import Refusal
from decisions import commands
from decisions.audit import verification
from decisions.history import chain
from decisions.models import Link, Utility


class Command(commands.Command):
    help = "Checks the history, its chain and the invoices, which it also prices again. Fails if anything is off."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--head", metavar="HASH", action="append", help="a head that an earlier check printed")

    def handle(self, head: list[str] | None, **_: Any) -> None:
        chain.seal()
        heads = list(Link.heads())
        faults = []
        for finding in verification.findings(noted_heads=[each.strip().lower() for each in head or ()]):
            if isinstance(finding, verification.Remark):
                self.stdout.write(str(finding))
            else:
                faults.append(finding)
        if faults:
            raise Refusal.of(faults)
        self.stdout.write(
            f"History, numbering, totals, balances and PDFs are in order. Invoices checked: {Invoice.objects.count()}."
        )
        if queued := pdfs.waiting().count():
            self.progress(f"Warning: PDFs not made yet: {queued}. `serve` or the next `bill` makes them.")
        slugs = dict(Utility.objects.values_list("pk", "slug"))
        for link in heads:
            self.stdout.write(f"head {link.hash} {slugs.get(link.chain, 'shared data')} #{link.number}")
