"""A decision that moves an earlier one's dates changes what is billed, so a second person confirms it."""

from django.db import IntegrityError, transaction

from common.messages import Message, Refusal
from common.web.display import show_period
from common.web.locks import locked
from decisions.models import Decision, User, Utility


def _amended_earlier(decision: Decision) -> Decision:
    """Return the earlier decision as this one will change it, without saving it."""
    earlier = Decision.objects.get(pk=decision.earlier_id or 0)
    match decision.kind:
        case Decision.Kind.EXTENDS:
            earlier.extended_to = max(day for day in (decision.expiry_date, earlier.extended_to) if day)
        case Decision.Kind.REVOKES:
            earlier.revoked_from = min(day for day in (decision.introduction_date, earlier.revoked_from) if day)
        case Decision.Kind.CORRECTS:
            earlier.introduction_date = decision.introduction_date
            earlier.expiry_date = decision.expiry_date
            earlier.extended_to = earlier.revoked_from = None
    return earlier


def effects(decision: Decision) -> list[Message]:
    before = Decision.objects.get(pk=decision.earlier_id or 0)
    after = _amended_earlier(decision)
    found = [
        Message(
            "The validity of %(decision)s: %(before)s → %(after)s. Issued invoices stay as they are.",
            decision=before.case_number,
            before=before.validity_in_words,
            after=after.validity_in_words,
        )
    ]
    for tariff in after.tariffs.filter(status="approved"):
        days = show_period(tariff.validity.first, tariff.last_date) if tariff.validity else Message("no day")
        found.append(Message("“%(tariff)s” will then price: %(days)s.", tariff=str(tariff), days=days))
    return found


def confirm(decision: Decision, approver: User) -> None:
    try:
        with transaction.atomic():
            locked(Utility, decision.utility_id)
            decision = locked(Decision, decision.pk)
            if not decision.awaits_confirmation:
                raise Refusal("This decision needs no confirmation, or already has one.")
            if decision.history.filter(history_user=approver).exists():
                raise Refusal("You entered or changed this decision, so another approver must confirm it.")
            if decision.unstated_end:
                raise Refusal.of([decision.unstated_end])
            locked(Decision, decision.earlier_id or 0)
            _amended_earlier(decision).save()
            decision.confirmed_by = approver
            decision.save()
    except IntegrityError:
        raise Refusal("Two approved tariffs would then price one group on the same day. Check the dates.") from None
