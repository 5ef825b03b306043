"""This app's importers, as the upload pages call them."""

from typing import IO, Any

from billing.accounts.imports import Outcome
from billing.metering.balance_file import import_balances
from billing.metering.imports import MeterFile, import_readings, mappings_of
from billing.metering.price_file import import_prices
from common.messages import Refusal
from decisions.models import Utility


def readings(name: str, file: IO[bytes], utilities: list[Utility], options: dict[str, Any], dry_run: bool) -> Outcome:
    return import_readings(MeterFile(name, file, options["point"], mappings_of(utilities)), utilities, dry_run)


def prices(name: str, file: IO[bytes], utilities: list[Utility], options: dict[str, Any], dry_run: bool) -> Outcome:
    if not utilities:
        raise Refusal("You are no longer a clerk of that utility.")
    return import_prices(name, file, utilities[0], options["series"], dry_run)


def balances(name: str, file: IO[bytes], utilities: list[Utility], options: dict[str, Any], dry_run: bool) -> Outcome:
    return import_balances(name, file, utilities, dry_run)
