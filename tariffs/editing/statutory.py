"""The fees that the law sets, and which of them a tariff leaves out."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from common.messages import Message, Refusal
from common.period import DAY, Period, months_later
from decisions.audit import events
from decisions.models import Event
from tariffs import storage
from tariffs.models import NationalRate, Tariff
from tariffs.rating.charges.capacity import CAPACITY, CAPACITY_KWH
from tariffs.rating.registry import Charge, rated_charges

# A group needs only one form of a fee.
_FORM_OF = {CAPACITY_KWH: CAPACITY}


@dataclass(frozen=True)
class Omission:
    fee: Charge
    groups: Sequence[str]

    @property
    def warning(self) -> Message:
        return Message("“%(fee)s” will not be billed in: %(groups)s.", fee=self.fee.label, groups=list(self.groups))


def _judged_days(version: Tariff) -> Period:
    """Return the version's days, or its first year if it has no end: it cannot foresee the fees of later decades."""
    last = version.last_date or months_later(version.valid_from, 12) - DAY
    return Period(version.valid_from, max(last, version.valid_from))


def _kinds_due(days: Period) -> set[str]:
    """Return the kinds of national rate that are due on any of these days.

    A fee is due from its first approved rate until a rate of 0. It does not lapse because next year's is not entered.
    """
    approved = NationalRate.objects.filter(status=Tariff.Status.APPROVED, valid_from__lte=days.last)
    rates = list(approved.order_by("valid_from"))
    opening = {rate.kind: rate.valid_from for rate in rates if rate.valid_from <= days.first}
    return {rate.kind for rate in rates if rate.value and rate.valid_from >= opening.get(rate.kind, days.first)}


def omissions(version: Tariff) -> list[Omission]:
    """Return each fee that is due on the version's days, with the priced groups that have no rate for it."""
    content = storage.read(version)
    due = _kinds_due(_judged_days(version))
    forms: dict[Charge, list[Charge]] = defaultdict(list)
    for charge in rated_charges():
        if due & set(charge.national) and content.service_of(charge) in content.services.each:
            forms[_FORM_OF.get(charge, charge)].append(charge)
    priced = [group for group in content.groups if group.priced]
    found = [
        Omission(fee, [group.code for group in priced if not any(map(group.rates_of, charges))])
        for fee, charges in forms.items()
    ]
    return [omission for omission in found if omission.groups]


def accept(version: Tariff, accepted: Collection[str]) -> None:
    """Log the approver's acceptance of each omission. Refuse unless `accepted` has the key of every fee left out."""
    found = omissions(version)
    if unaccepted := [omission for omission in found if omission.fee not in accepted]:
        raise Refusal.of(
            Message("%(warning)s Accept that by name, or send the tariff back.", warning=omission.warning)
            for omission in unaccepted
        )
    for omission in found:
        what = Message(
            "“%(tariff)s” is approved without “%(fee)s” in: %(groups)s.",
            tariff=str(version),
            fee=omission.fee.label,
            groups=list(omission.groups),
            version_id=version.pk,
        )
        events.log(Event.Kind.OMISSION, what, [version.owner_id])


def acceptances(version: Tariff) -> QuerySet[Event]:
    logged = Event.objects.filter(kind=Event.Kind.OMISSION, history_utility_id=version.owner_id)
    return logged.filter(what__values__contains={"version_id": str(version.pk)}).order_by("history_id")
