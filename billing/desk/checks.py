"""What a request must meet. It is checked when it is sent, and again when it is granted."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from billing.accounts.contracts import settle_terms
from billing.accounts.models import Contract, ContractTerms
from billing.desk.models import Request
from billing.ledger import entries
from billing.metering.checks import SMALLEST_SPIKE_KWH, SPIKE_FACTOR
from billing.metering.meters import Difference, Meters
from billing.metering.models import Reading
from billing.metering.past_use import PastUse
from billing.metering.records import READINGS_REMEMBERED
from billing.metering.registers import LABELS, MAX_KW
from decisions.core.messages import Message, Refusal, located
from decisions.core.period import DAY
from tariffs.catalogue import Catalogue
from tariffs.rating.arithmetic import rounded


def doubts(request: Request, today: date) -> list[Message]:
    """Refuses what cannot be granted. Gives what speaks against the rest."""
    contract, day = request.contract, request.date
    if request.kind == Request.Kind.REFUND:
        if (request.amount or 0) > (overpaid := max(-entries.balance_of(request.customer), Decimal("0.00"))):
            raise Refusal("Only an overpayment can be refunded, and it is %(amount)s zł.", amount=overpaid)
        return []
    if not (contract and day):
        return []
    if day not in contract.period:
        raise Refusal("This day lies outside the contract.")
    if request.kind != Request.Kind.TERMS and day > today:
        raise Refusal("This cannot be in the future.")
    if request.kind == Request.Kind.BONUS:
        return []
    if contract.billed.filter(last_date__gte=day).exists() or day < contract.first_day_here:
        raise Refusal("This day has been invoiced. Give a later one, or complain about that invoice.")
    if request.kind == Request.Kind.TERMS:
        return new_terms(request, contract, day)[1]
    return list(_about_states(request, contract, day))


def new_terms(request: Request, contract: Contract, day: date) -> tuple[ContractTerms, list[Message]]:
    """Not yet saved, with what the tariff has against them."""
    history, terms = contract.terms_by_date(), contract.terms.last()
    if terms is None or day <= terms.valid_from:
        raise Refusal("The terms already change on that day or later. Choose a later day.")
    if (request.group, request.power_kw or terms.power_kw) == (terms.group, terms.power_kw):
        raise Refusal("These are the present group and power.")
    terms.zone_variant = terms.zone_variant if request.group == terms.group else ""
    terms.pk, terms.valid_from, terms.requested_date, terms.override_reason = None, day, request.received_date, ""
    terms.group, terms.power_kw = request.group, request.power_kw or terms.power_kw
    try:
        return terms, settle_terms(contract, terms, Catalogue(), history)
    except ValidationError as error:
        raise Refusal("%(text)s", text=error.messages) from None


def _about_states(request: Request, contract: Contract, day: date) -> Iterator[Message]:
    meters = Meters(contract.point.meters.all())
    stored = list(contract.point.readings.filter(date__gte=day - READINGS_REMEMBERED).order_by("date", "is_initial"))
    meter, past = meters.on(day), PastUse([each for each in stored if each.date + DAY >= contract.start_date], meters)
    for register, text in request.states.items():
        new, label = Reading(value=Decimal(text)), LABELS[register]
        meters.check_state(day, False, register, new.value)
        own = [e for e in stored if e.register == register and meters.on(e.date, e.is_initial) is meter]
        if any(e.date == day and e.kind in (Reading.Kind.PHYSICAL, Reading.Kind.REMOTE) for e in own):
            raise Refusal("The meter has already been read for this day.")
        real = [each for each in own if each.kind != Reading.Kind.ESTIMATED and register != MAX_KW]
        if any(e.date > day and Difference(new, e, meter).quantity < 0 for e in real):
            raise Refusal.of([located(label, Message("This is more than the meter showed later. Check the digits."))])
        if not (before := next((each for each in reversed(real) if each.date < day), None)):
            continue
        if (kwh := Difference(before, new, meter).quantity) < 0:
            cause = Message("This is less than the last reading, %(value)s. Check the digits.", value=before.value)
            raise Refusal.of([located(label, cause)])
        rates = [use / span.days for span, use in past.spans[register]]
        usual = rounded(max(rates) * (day - before.date).days) if rates else None
        if usual is not None and kwh > max(usual * SPIKE_FACTOR, usual + SMALLEST_SPIKE_KWH):
            yield Message(
                "%(kwh)s kWh (%(register)s), where the most so far would give %(usual)s kWh.",
                register=label,
                kwh=kwh,
                usual=usual,
            )
