"""The fees that the law sets, and which of them a tariff leaves out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from common.messages import Message, Refusal
from common.period import DAY, Period, months_later
from decisions.audit import events
from decisions.models import Event
from tariffs import storage
from tariffs.models import NationalRate, Tariff
from tariffs.rating.charges.capacity import CAPACITY, CAPACITY_KWH, CapacityHours
from tariffs.rating.registry import Charge, rated_charges
from tariffs.rating.tariff import Group
from tariffs.rating.vocabulary import Voltage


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
    limits = [rule.flat_up_to_kw for rule in content.rules if isinstance(rule, CapacityHours)]
    flat_up_to_kw = max(filter(None, limits), default=None)
    priced = [group for group in content.groups if group.priced]
    found = [
        Omission(fee, [group.code for group in priced if _lacks(group, fee, flat_up_to_kw)])
        for fee in rated_charges()
        if due & set(fee.national) and content.service_of(fee) in content.services.each
    ]
    return [omission for omission in found if omission.groups]


def _lacks(group: Group, fee: Charge, flat_up_to_kw: Decimal | None) -> bool:
    """A group with one form of the capacity fee lacks the other only if some of its customers should pay that."""
    if group.rates_of(fee):
        return False
    if fee is CAPACITY_KWH:
        return bool(group.rates_of(CAPACITY)) and _has_large_customers(group, flat_up_to_kw)
    if fee is CAPACITY:
        return not group.rates_of(CAPACITY_KWH) or _has_small_customers(group, flat_up_to_kw)
    return True


def _has_large_customers(group: Group, flat_up_to_kw: Decimal | None) -> bool:
    if group.households_only or not group.metered:
        return False
    if flat_up_to_kw is None:
        return group.power_above_kw is not None or group.voltage not in (None, Voltage.LOW)
    return group.power_up_to_kw is None or group.power_up_to_kw > flat_up_to_kw


def _has_small_customers(group: Group, flat_up_to_kw: Decimal | None) -> bool:
    if group.households_only:
        return True
    if flat_up_to_kw is None or group.voltage not in (None, Voltage.LOW):
        return False
    return (group.power_above_kw or 0) < flat_up_to_kw


def check_accepted(found: Sequence[Omission], accepted: Collection[str]) -> None:
    """Refuse unless `accepted` has the key of every fee left out."""
    if unaccepted := [omission for omission in found if omission.fee not in accepted]:
        raise Refusal.of(
            Message("%(warning)s Accept that by name, or send the tariff back.", warning=omission.warning)
            for omission in unaccepted
        )


def accept(version: Tariff, accepted: Collection[str]) -> None:
    """Log the approver's acceptance of each omission, which must be of them all."""
    found = omissions(version)
    check_accepted(found, accepted)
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
