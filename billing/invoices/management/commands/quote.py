"""The `quote` command."""

import json
import sys
from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from billing.invoices.quotes import Quoter
from common.messages import Refusal
from common.tables.decoding import MEGABYTE, check_size, decode, read_file
from decisions import commands

MAX_BYTES = 20 * MEGABYTE


class Command(commands.Command):
    help = "Prices a JSON request, or an array of them, and stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path, help="- is standard input")

    def handle(self, path: Path, **_: Any) -> None:
        requests = _read(path)
        quoter = Quoter(path.parent)
        if isinstance(requests, list):
            self.print_json([_answer_or_error(quoter, request) for request in requests])
        else:
            self.print_json(quoter.answer(requests))
        self.warn(quoter.warnings)


def _read(path: Path) -> object:
    if str(path) == "-":
        name = "standard input"
        content = sys.stdin.buffer.read(MAX_BYTES + 1)
        check_size(name, len(content), MAX_BYTES)
    else:
        name = path.name
        content = read_file(path, MAX_BYTES)
    try:
        return json.loads(decode(name, content), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise Refusal("%(file)s is not valid JSON: %(cause)s", file=name, cause=str(error)) from None


def _answer_or_error(quoter: Quoter, request: object) -> dict[str, Any]:
    try:
        return quoter.answer(request)
    except Refusal as refusal:
        return {"error": str(refusal)}
