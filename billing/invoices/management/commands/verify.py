from typing import Any

from billing.invoices.models import Invoice
from billing.invoices.verification import problems
from decisions import commands
from decisions.core.messages import Refusal


class Command(commands.Command):
    help = "Checks the numbering, totals and stored PDFs of all invoices. Exits non-zero if anything is off."

    def handle(self, **_: Any) -> None:
        if found := list(problems()):
            raise Refusal.of(found)
        self.stdout.write(f"Numbering, totals and PDFs are in order. Invoices checked: {Invoice.objects.count()}.")
