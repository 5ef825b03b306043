"""What a request must meet. It is checked when it is sent, and again when it is granted."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Sum

from billing.accounts.contracts import settle_terms
from billing.accounts.models import Contract, ContractTerms
from billing.desk.models import Request
from billing.ledger import entries
from billing.metering.checks import SMALLEST_SPIKE_KWH, SPIKE_FACTOR
from billing.metering.meters import Difference, Meters
from billing.metering.models import Reading
from billing.metering.past_use import PastUse
from billing.metering.registers import LABELS, MAX_KW
from billing.metering.timeline.records import READINGS_REMEMBERED
from common.messages import Message, Refusal, located
from common.period import DAY, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.arithmetic import rounded
from tariffs.rating.charges.energy import MarketPrices
from tariffs.rating.lines import NO_MONEY

RECENTLY = timedelta(days=92)
USUAL_KWH_A_DAY = 20  # Where the contract gives neither a power nor a yearly use.


def doubts(request: Request, today: date) -> list[Message]:
    """Return what speaks against granting the request. Raise a `Refusal` if it cannot be granted at all."""
    contract = request.contract
    day = request.date
    if request.kind == Request.Kind.REFUND:
        overpaid = refundable(request)
        if (request.amount or 0) > overpaid:
            raise Refusal("Only an overpayment can be refunded, and it is %(amount)s zł.", amount=overpaid)
        return []
    if not (contract and day):
        return []
    if day not in contract.period:
        raise Refusal("This day lies outside the contract.")
    if request.kind == Request.Kind.USE:
        return []
    if request.kind != Request.Kind.TERMS and day > today:
        raise Refusal("This cannot be in the future.")
    if request.kind == Request.Kind.BONUS:
        return []
    if contract.billed.filter(last_date__gte=day).exists() or day < contract.first_day_here:
        raise Refusal("This day has been invoiced. Give a later one, or complain about that invoice.")
    if request.kind == Request.Kind.TERMS:
        return new_terms(request, contract, day)[1]
    return list(_about_states(request, contract, day))


def refundable(request: Request) -> Decimal:
    """Return the overpayment that can be refunded. For a new request, deduct what open requests have asked for."""
    earlier = request.customer.requests.filter(kind=Request.Kind.REFUND, status=Request.Status.OPEN)
    asked = 0 if request.pk else earlier.aggregate(total=Sum("amount", default=0))["total"]
    return Decimal(max(-entries.balance_of(request.customer) - asked, NO_MONEY))


def is_recorded(contract: Contract, day: date) -> bool:
    """Return whether the point has had interval data recently, under this contract."""
    return contract.point.interval_days.filter(date__gte=max(day - RECENTLY, contract.start_date)).exists()


def new_terms(request: Request, contract: Contract, day: date) -> tuple[ContractTerms, list[Message]]:
    """Return the requested terms, not yet saved, and the tariff's objections to them."""
    history = contract.terms_by_date()
    terms = contract.terms.last()
    if terms is None or day <= terms.valid_from:
        raise Refusal("The terms already change on that day or later. Choose a later day.")
    if (request.group, request.power_kw or terms.power_kw) == (terms.group, terms.power_kw):
        raise Refusal("These are the present group and power.")
    terms.zone_variant = terms.zone_variant if request.group == terms.group else ""
    terms.pk = None
    terms.valid_from = day
    terms.requested_date = request.received_date
    terms.override_reason = ""
    terms.group = request.group
    terms.power_kw = request.power_kw or terms.power_kw
    catalogue = Catalogue()
    try:
        objections = settle_terms(contract, terms, catalogue, history)
    except ValidationError as error:
        raise Refusal("%(text)s", text=error.messages) from None
    offer = catalogue.offers(contract.customer.utility_id, terms.group, Period(day, day))[0]
    if offer.rule(MarketPrices) and not is_recorded(contract, request.received_date):
        objections.append(Message("This group needs a meter that records every hour, and this point has none."))
    return terms, objections


def _own_readings(contract: Contract, day: date) -> list[Reading]:
    """Return the point's readings during this contract. The customer may not learn those of other customers."""
    days = (max(day - READINGS_REMEMBERED, contract.start_date - DAY), contract.period.last)
    return list(contract.point.readings.filter(date__range=days).order_by("date", "is_initial"))


def _uses(request: Request, contract: Contract, day: date) -> Iterator[tuple[str, Reading, Decimal, list[Reading]]]:
    """Yield each register that was read before, with that reading, the kWh since, and its real readings."""
    meters = Meters(contract.point.meters.all())
    stored = _own_readings(contract, day)
    for register, text in request.states.items():
        new = Reading(value=Decimal(text))
        meter = meters.on(day)
        meters.check_state(day, False, register, new.value)
        own = [each for each in stored if each.register == register and meters.on(each.date, each.is_initial) is meter]
        if any(each.date == day and each.kind in (Reading.Kind.PHYSICAL, Reading.Kind.REMOTE) for each in own):
            raise Refusal("The meter has already been read for this day.")
        real = [each for each in own if each.kind != Reading.Kind.ESTIMATED and register != MAX_KW]
        if any(each.date > day and Difference(new, each, meter).quantity < 0 for each in real):
            cause = Message("This is more than the meter showed later. Check the digits.")
            raise Refusal.of([located(LABELS[register], cause)])
        if before := next((each for each in reversed(real) if each.date < day), None):
            yield register, before, Difference(before, new, meter).quantity, real


def implied_use(request: Request) -> list[Message]:
    """Say how many kWh the customer's reading implies for each register."""
    if not (request.contract and request.date):
        return []
    return [
        located(
            LABELS[register],
            Message("%(kwh)s kWh since %(value)s on %(day)s.", kwh=kwh, value=before.value, day=before.date),
        )
        for register, before, kwh, _ in _uses(request, request.contract, request.date)
    ]


def _about_states(request: Request, contract: Contract, day: date) -> Iterator[Message]:
    terms = contract.terms.last()
    meters = Meters(contract.point.meters.all())
    agreed = terms and ((terms.annual_kwh or 0) / 365 or (terms.power_kw or 0) * 8)  # Eight hours a day.
    for register, before, kwh, real in _uses(request, contract, day):
        if kwh < 0:
            cause = Message("This is less than the last reading, %(value)s. Check the digits.", value=before.value)
            raise Refusal.of([located(LABELS[register], cause)])
        if any(each.date == day for each in real):
            yield located(LABELS[register], Message("It replaces a reading that was given for the same day."))
        rates = [use / span.days for span, use in PastUse(real, meters).spans[register]]
        usual = rounded(Decimal(max(rates, default=agreed or USUAL_KWH_A_DAY)) * (day - before.date).days)
        if kwh > max(usual * SPIKE_FACTOR, usual + SMALLEST_SPIKE_KWH):
            cause = Message(
                "That means %(kwh)s kWh, far above the %(usual)s kWh that we would expect. Check the digits.",
                kwh=kwh,
                usual=usual,
            )
            yield located(LABELS[register], cause)
