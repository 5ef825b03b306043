"""Receiving a request, and answering it. Granting one makes the change."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Contract, Customer
from billing.desk import checks
from billing.desk.models import Request
from billing.invoices import tasks
from billing.invoices.corrections import correcting
from billing.invoices.drafting.one_off_prices import price_one_off
from billing.invoices.issuing import one_offs
from billing.invoices.models import OneOff
from billing.ledger import entries
from billing.metering.meters import store_state
from billing.metering.models import Reading
from common.messages import Refusal
from common.web.locks import locked
from decisions.history.context import recorded_as
from tariffs.catalogue import Catalogue
from tariffs.rating.one_off.items import item_of
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import FeeUnit

DAYS_TO_ANSWER = 14
DAYS_FOR_A_BONUS = 30
MOST_OPEN = 20


@transaction.atomic
def receive(request: Request) -> None:
    own = locked(Customer, request.customer_id).requests
    if Request.objects.filter(form_key=request.form_key).exists():
        return
    if own.filter(status=Request.Status.OPEN).count() >= MOST_OPEN:
        raise Refusal("You have %(count)s requests that await an answer. Wait for those first.", count=MOST_OPEN)
    days = DAYS_FOR_A_BONUS if request.kind == Request.Kind.BONUS else DAYS_TO_ANSWER
    request.deadline = request.received_date + timedelta(days=days)
    request.save()


def _locked_request(request: Request) -> Request:
    locked(Customer, request.customer_id)
    return locked(Request, request.pk)


@transaction.atomic
def answer(request: Request, grants: bool, text: str, today: date, bonus: OneOff | None = None) -> None:
    request = _locked_request(request)
    if request.status != Request.Status.OPEN:
        raise Refusal("Someone has just settled this.")
    with recorded_as(reason=f"Wniosek #{request.pk}"):
        if grants:
            checks.doubts(request, today)
            _grant(request, text, today, bonus)
        request.status = Request.Status.ACCEPTED if grants else Request.Status.DECLINED
        request.answer = text
        request.answered_date = today
        request.save()


def _grant(request: Request, text: str, today: date, bonus: OneOff | None) -> None:
    contract = request.contract
    day = request.date
    if request.kind == Request.Kind.READING and contract and day:
        for register, value in request.states.items():
            store_state(contract.point, day, register, Decimal(value), Reading.Kind.CUSTOMER)
    elif request.kind == Request.Kind.TERMS and contract and day:
        terms, objections = checks.new_terms(request, locked(Contract, contract.pk), day)
        terms.override_reason = text[:500] if objections else ""
        terms.save(force_insert=True)
    elif request.kind == Request.Kind.USE and contract and day:
        figures = {"annual_kwh": request.annual_kwh, "percent": None}
        contract.reported_changes.update_or_create(valid_from=day, defaults=figures)
    elif request.kind == Request.Kind.REFUND:
        entries.refund(request.customer, today, request.amount or Decimal())
    elif request.kind == Request.Kind.COMPLAINT:
        if correcting.correct_amounts(request.customer, f"Reklamacja nr {request.pk}", today):
            tasks.follow_up(request.customer.utility_id)
    elif bonus:
        one_offs.record(bonus)
        request.bonus = bonus
    else:
        raise Refusal("Choose the bonus, and enter its facts.")


def tariffs_for(request: Request, day: date, catalogue: Catalogue) -> list[Tariff]:
    """Return the tariffs that hold on that day: only those with the customer's group, if there are any."""
    contract = request.contract or request.customer.contracts.last()
    providers = dict.fromkeys([request.customer.utility_id, contract.distributor_id if contract else None])
    groups = {terms.group for terms in contract.terms.all()} if contract else set()
    tariffs = [each for pk in providers if pk for each in catalogue.tariffs(pk) if day in each.validity]
    return [each for each in tariffs if groups & set(each.offers)] or tariffs


def one_off_for(request: Request, day: date, tariff: Tariff, key: str, catalogue: Catalogue) -> OneOff:
    about = {"customer": request.customer, "contract": request.contract, "date": day}
    return OneOff(tariff=catalogue.versions[tariff.id], item=key, title=item_of(tariff, key).title.to_json(), **about)


def late_bonus(request: Request) -> OneOff | None:
    """Return the bonus that the tariff owes for a late answer, priced but not saved."""
    day = request.answered_date
    if not day or request.late_bonus_id:
        return None
    days = request.days_late(day)
    if not days:
        return None
    catalogue = Catalogue()
    for tariff in tariffs_for(request, day, catalogue):
        for index, fee in enumerate(tariff.fees):
            if fee.late_answer:
                bonus = one_off_for(request, day, tariff, f"fee-{index}", catalogue)
                bonus.facts = {"count": str(days if fee.unit in (FeeUnit.PER_DAY, FeeUnit.OF_WAGE_PER_DAY) else 1)}
                bonus.gross = price_one_off(bonus, catalogue).totals.gross
                return bonus
    return None


@transaction.atomic
def grant_late_bonus(request: Request) -> None:
    request = _locked_request(request)
    bonus = late_bonus(request)
    if not bonus:
        raise Refusal("Someone has just settled this.")
    with recorded_as(reason=f"Wniosek #{request.pk}"):
        one_offs.record(bonus)
        request.late_bonus = bonus
        request.save()
