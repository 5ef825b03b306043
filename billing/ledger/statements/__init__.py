"""One reader for each kind of bank statement. They check a file, and store nothing."""

import re

from billing.ledger.statements import camt, collect, swift
from billing.ledger.statements.credits import Statements
from common.messages import Refusal, located
from common.tables.decoding import MEGABYTE, check_size, decode_any_polish

MAX_BYTES = 20 * MEGABYTE


def read(name: str, content: bytes) -> Statements:
    check_size(name, len(content), MAX_BYTES)
    text = decode_any_polish(name, content).strip()
    try:
        if text.startswith("<"):
            return camt.read(text)
        if re.match(r'"?01"?[,;\t]', text):
            return collect.read(text)
        if re.search(r"(^|\r)\W{0,9}:25:", text, re.MULTILINE):
            return swift.read(text)
    except Refusal as refusal:
        raise Refusal.of(located(name, cause) for cause in refusal.messages) from None
    raise Refusal("%(file)s is not an MT940, MT942, camt.053 or Pekao Collect statement.", file=name)
