"""The national rates that come with a release."""

import csv
from typing import Any

from django.db import transaction
from django.db.models import Q

from common.period import DAY
from decisions.audit.guards import is_migrated
from decisions.history.chain import seal_own
from decisions.history.context import recorded_as
from tariffs.editing import national
from tariffs.editing.files import LIBRARY
from tariffs.models import NationalRate, Tariff

FILE = LIBRARY / "national-rates.csv"
SOURCE = "Stawki dołączone do nowego wydania programu"


@transaction.atomic
def load_bundled_rates(**_: Any) -> None:
    """Store the bundled rates after `migrate`: as approved in a new installation, and otherwise as drafts."""
    if not is_migrated():
        return
    is_new_installation = not NationalRate.history.exists()
    rates = _read()
    with recorded_as(reason="migrate"):
        if is_new_installation:
            for rate in rates:
                rate.status = Tariff.Status.APPROVED
                rate.save()
        else:
            for brackets in national.in_brackets(rates):
                _offer(brackets)
    seal_own()


def _read() -> list[NationalRate]:
    with FILE.open(encoding="utf-8") as file:
        rates = [NationalRate(**{key: value or None for key, value in row.items()}) for row in csv.DictReader(file)]
    for rate in rates:
        rate.clean_fields()
    return rates


def _offer(brackets: national.Brackets) -> None:
    """Store the rates as drafts, unless they tell the keepers nothing new. They stop short of any later rate."""
    first = brackets[0]
    later = national.displaced(first).filter(valid_from__gt=first.valid_from).order_by("valid_from").first()
    if later:
        for rate in brackets:
            rate.valid_to = later.valid_from - DAY
    is_being_entered = national.drafts().filter(kind=first.kind, valid_from=first.valid_from).exists()
    if is_being_entered or all(map(_was_stored, brackets)) or all(map(_holds_already, brackets)):
        return
    for rate in brackets:
        rate.basis = SOURCE
        rate.save()


def _was_stored(rate: NationalRate) -> bool:
    """Tell whether the keepers have had this rate before. If they replaced or deleted it, that was their choice."""
    same = NationalRate.history.filter(
        kind=rate.kind, annual_kwh_from=rate.annual_kwh_from, value=rate.value, valid_from=rate.valid_from
    )
    is_found: bool = same.filter(Q(valid_to=None) | Q(valid_to__gte=rate.validity.last)).exists()
    return is_found


def _holds_already(rate: NationalRate) -> bool:
    same = national.displaced(rate).filter(annual_kwh_from=rate.annual_kwh_from, value=rate.value)
    return not rate.validity.without(each.validity for each in same)
