"""What every statement reader returns, and the helpers that they share."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from common.messages import Message, Refusal
from common.tables.cells import parse_decimal

ZLOTY = "PLN"


@dataclass(frozen=True, kw_only=True)
class Credit:
    account: str  # The bank account that the statement is for.
    statement: str
    layout: str
    date: date
    amount: Decimal
    currency: str
    payer: str = ""
    payer_account: str = ""
    virtual_account: str = ""
    title: str = ""
    reference: str = ""
    doubt: Message | None = None


@dataclass
class Statements:
    credits: list[Credit] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def one_line(text: str) -> str:
    return " ".join(text.split())[:1000]


def account_digits(text: str) -> str:
    return re.sub(r"[\s/-]", "", text).removeprefix("PL")[:60]


def parse_amount(text: str) -> Decimal:
    amount = parse_decimal(text.strip())
    if not 0 <= amount < 10**13 or amount != round(amount, 2):
        raise Refusal("“%(value)s” is not an amount of money.", value=text[:60])
    return round(amount, 2)
