"""The days on which a customer's points are billed jointly."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from billing.accounts.models import Customer, JointBilling
from common.messages import Message
from common.period import EARLIEST_DATE, Period


@dataclass(frozen=True)
class JointDays:
    invoice: tuple[Period, ...] = ()
    reactive: tuple[Period, ...] = ()  # Always within `invoice`.

    def shares_invoice_on(self, day: date) -> bool:
        return any(day in days for days in self.invoice)


def joint_days(customer: Customer, changes: Iterable[JointBilling]) -> JointDays:
    """Apply the customer's dated changes to the flags that they started with."""
    by_date = {change.valid_from: change for change in changes}
    shares_invoice = customer.joint_invoice
    shares_reactive = customer.joint_reactive
    if not (by_date or shares_invoice):
        return JointDays()
    invoice: list[Period] = []
    reactive: list[Period] = []
    for days in Period.open_ended(EARLIEST_DATE, None).cut_before(by_date):
        change = by_date.get(days.first)
        if change and change.joint_invoice is not None:
            shares_invoice = change.joint_invoice
        if change and change.joint_reactive is not None:
            shares_reactive = change.joint_reactive
        if shares_invoice:
            invoice.append(days)
        if shares_invoice and shares_reactive:
            reactive.append(days)
    return JointDays(tuple(Period.merged(invoice)), tuple(Period.merged(reactive)))


def ever_joint(customers: QuerySet[Customer]) -> set[int]:
    """Return the ids of those who have a joint invoice on any day."""
    joint = customers.filter(Q(joint_invoice=True) | Q(joint_billing__joint_invoice=True))
    return set(joint.order_by().values_list("pk", flat=True))


def joint_problem(customer: Customer, changes: Sequence[JointBilling]) -> Message | None:
    """Object to a change that settles reactive energy jointly from a day that has no joint invoice."""
    days = joint_days(customer, changes)
    for change in changes:
        if change.joint_reactive and not days.shares_invoice_on(change.valid_from):
            return Message(
                "Joint reactive energy from %(day)s needs one invoice for all points on that day.",
                day=change.valid_from,
            )
    return None
