"""The rules that a contract must meet, whether it comes from the admin or from a file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, Min, QuerySet
from django.utils.translation import gettext as _

from billing.accounts.models import Circumstance, Contract, ContractTerms, Customer, SpecialRate
from common.messages import Message, Refusal
from common.period import DAY, Period, month_end
from common.web.display import as_validation_error, show
from tariffs.catalogue import Catalogue, offered_services
from tariffs.rating.charges.reactive import Reactive, agreed_tg_phi0
from tariffs.rating.circumstances import WAIVERS, during
from tariffs.rating.eligibility import change_objections, check_area, check_network_terms, objections
from tariffs.rating.quantities.zoning import check_variant
from tariffs.rating.registry import charge_named
from tariffs.rating.tariff import Offer
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Service, Services, Settlement


@contextmanager
def _about(field: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise as_validation_error(refusal, field) from None


def settle_terms(
    contract: Contract, terms: ContractTerms, catalogue: Catalogue, earlier: Mapping[date, Terms]
) -> list[Message]:
    """Check terms against the tariffs, and return the tariff's objections to them, which staff may override.

    Fields that were left to the tariff are filled in, so that a later tariff cannot change them. Errors that staff
    cannot override are raised as a `ValidationError` on their field.
    """
    terms.valid_from = terms.valid_from or contract.start_date
    period = Period.open_ended(terms.valid_from, None)
    period = period.overlap(contract.period) or period
    with _about("group"):
        offers = catalogue.offers(contract.customer.utility_id, terms.group, period)
        terms.group = offers[0].group.code
        contract.services = contract.services or (
            Services.BOTH if contract.distributor_id else offered_services(offers)
        )
        by_service = {
            service: _earliest(catalogue.offers(contract.provider_id(service), terms.group, period), service)
            for service in Services(contract.services).each
        }
    offer = by_service.get(Service.DISTRIBUTION) or by_service[Service.SALE]
    terms.billing_months = terms.billing_months or offer.group.billing_months
    with _about("zone_variant"):
        check_variant(offer, terms.zone_variant)
    if rule := offer.rule(Reactive):
        with _about("tg_phi0"):
            agreed_tg_phi0(rule, terms.tg_phi0)
    value = terms.as_value()
    with _about("area"):
        check_area(by_service.values(), value.area)
    if Service.DISTRIBUTION in by_service:
        with _about("group"):
            check_network_terms(offer, value)
    history = {**earlier, terms.valid_from: value}
    versions = [catalogue.tariffs(contract.provider_id(service)) for service in Services(contract.services).each]
    about_change = change_objections(offer, history, terms.valid_from, terms.requested_date, versions)
    return [*objections(offer, value), *about_change]


def _earliest(offers: Sequence[Offer], service: Service) -> Offer:
    for offer in reversed(offers):
        if service in offer.tariff.services.each:
            return offer
    raise Refusal(
        "No approved tariff prices %(service)s for group %(group)s.", service=service.label, group=offers[0].group.code
    )


def special_rate_problem(
    contract: Contract, rate: SpecialRate, others: Sequence[SpecialRate], catalogue: Catalogue
) -> Message | None:
    """Return why the rate cannot be saved: it overlaps one of `others`, or no group of the contract has its charge."""
    days = rate.as_value().validity
    for other in others:
        # An empty zone or season stands for all of them.
        pairs = [(getattr(rate, name), getattr(other, name)) for name in ("charge", "zone", "season")]
        if any(ours and theirs and ours != theirs for ours, theirs in pairs):
            continue
        if shared := days.overlap(other.as_value().validity):
            return Message("Another special rate covers this on %(day)s.", day=shared.first)
    # The terms may be changing in the same form, so this asks only whether any of the contract's groups could fit.
    groups = {terms.group for terms in contract.terms.all()} if contract.pk else set()
    providers = {contract.customer.utility_id, contract.distributor_id or contract.customer.utility_id}
    offers = [
        each.offers[code] for pk in providers for each in catalogue.tariffs(pk) for code in groups & set(each.offers)
    ]
    fitting = (offer for offer in offers if rate.zone in ("", *offer.zones))
    if offers and not any(
        offer.group.rates_of(charge_named(rate.charge)) or not offer.group.priced for offer in fitting
    ):
        return Message("The contract's group has no such charge or zone. Save a change of group first.")
    return None


def circumstance_problem(circumstance: Circumstance, others: Sequence[Circumstance]) -> Message | None:
    """Return why it cannot stand beside the others. Orders and faults of the network may overlap; the rest may not."""
    value = circumstance.as_value()
    if value.kind in WAIVERS:
        return None
    for other in during((each.as_value() for each in others), value.days, value.kind):
        return Message("Another circumstance of this kind covers %(day)s.", day=max(value.first, other.first))
    return None


def check_billed_days(contract: Contract) -> None:
    """Raise a `ValidationError` if a change would drop invoiced days, bill earlier ones, or cut them anew."""
    if contract.pk is None:
        return
    billed: dict[str, date | None] = Contract.objects.filter(pk=contract.pk).aggregate(
        first=Min("billed__first_date"), last=Max("billed__last_date")
    )
    first = billed["first"]
    last = billed["last"]
    if first and last:
        message = _("The days %(first)s – %(last)s have been invoiced.") % {"first": show(first), "last": show(last)}
        if contract.start_date > first:
            raise ValidationError({"start_date": message})
        if contract.period.last < last:
            raise ValidationError({"end_date": message})
        stored = Contract.objects.get(pk=contract.pk)
        # Days that were invoiced here and then corrected away may be billed again.
        ever_billed = Contract.objects.filter(pk=contract.pk).aggregate(first=Min("sections__first_date"))["first"]
        if contract.first_day_here < min(stored.first_day_here, ever_billed):
            field = "billed_until" if stored.billed_until else "start_date"
            raise ValidationError({field: _("Invoices exist, so billing cannot be moved back to earlier days.")})
        if stored.by_readings and not contract.by_readings and _has_periods_ending_mid_month(stored):
            # The setting has no date, so the past would be settled again by calendar months.
            message = _("It has been invoiced from reading to reading. To bill by months, end it and start another.")
            raise ValidationError({"by_readings": message})


def _has_periods_ending_mid_month(contract: Contract) -> bool:
    last_days = contract.billed.values_list("last_date", flat=True)
    return any(day not in (month_end(day), contract.end_date) for day in last_days)


def about_invoiced_days(contract: Contract, first_day: date) -> Message | None:
    """Return a warning if terms, rates or balances that change from this day have been invoiced."""
    return _about_invoiced(Contract.objects.filter(pk=contract.pk), first_day)


def about_invoiced_ending(contract: Contract) -> Message | None:
    """Return a warning, for when staff change whether it ends by a change of seller, if a refund hangs on that."""
    is_prosumer = contract.terms.filter(settlement__in=[Settlement.NET_BILLING, Settlement.NET_BILLING_HOURLY]).exists()
    return about_invoiced_days(contract, contract.period.last) if is_prosumer else None


def about_customers_invoiced_days(customer: Customer, first_day: date) -> Message | None:
    """Return a warning if any of the customer's contracts has been invoiced for this day or a later one."""
    return _about_invoiced(customer.contracts.all(), first_day)


def _about_invoiced(contracts: QuerySet[Contract], first_day: date) -> Message | None:
    if contracts.filter(billed__last_date__gte=first_day).exists():
        return Message(
            "The change reaches days that have been invoiced. "
            "Those invoices will be listed under “Invoices to correct”."
        )
    return None


def end(contract: Contract, last_day: date, *, changes_seller: bool = False) -> None:
    if contract.billed.filter(last_date__gt=last_day).exists():
        raise Refusal("Later days have been invoiced. Correct those invoices to zero first.")
    contract.end_date = last_day
    contract.changes_seller = changes_seller
    contract.save()


def hand_over(
    contract: Contract,
    first_day: date,
    successor: Customer,
    *,
    with_agreements: bool = False,
    annual_kwh: Decimal | None = None,
) -> Contract:
    """Give the point to the successor from that day on, on the same terms but with their own declared use.

    One-off items that wait for an invoice go too, if they are of the successor's days.
    `with_agreements` is for days that were invoiced to the wrong buyer: the declared use, special rates,
    circumstances and opening balances go too.
    """
    if successor == contract.customer or first_day > contract.period.last:
        raise Refusal("The next customer must be another one, and must start within the contract.")
    waiting = contract.customer.one_offs.filter(contract=contract, invoice=None)
    if first_day <= contract.start_date:
        contract.customer = successor
        contract.save()
        _pass_one_offs(waiting, contract)
        return contract
    names = ("point", "end_date", "services", "distributor", "forecast_months", "by_readings")
    copied = {name: getattr(contract, name) for name in names}
    copied["changes_seller"] = contract.changes_seller and with_agreements
    end(contract, first_day - DAY)
    if contract.first_day_here > first_day:
        copied["billed_until"] = contract.billed_until
    following = Contract.objects.create(customer=successor, start_date=first_day, **copied)
    _pass_one_offs(waiting.filter(date__gte=first_day), following)
    passed_on = list(contract.terms.filter(valid_from__gt=first_day))
    if first_terms := contract.terms.filter(valid_from__lte=first_day).last():
        first_terms.inherited = []  # Nothing comes before a contract's first terms.
        passed_on.insert(0, first_terms)
    for terms in passed_on:
        if not with_agreements:
            terms.annual_kwh = annual_kwh
            terms.base_annual_kwh = None
            terms.power_reduced = False  # The surcharge is for the last customer's own request.
        _copy_to(following, terms)
    if with_agreements:
        for rate in contract.special_rates.exclude(valid_to__lt=first_day):
            _copy_to(following, rate)
        for circumstance in contract.circumstances.exclude(valid_to__lt=first_day):
            circumstance.pk = None  # It keeps its days, by which its energy and its free months are counted.
            circumstance.contract = following
            circumstance.save(force_insert=True)
        for balance in contract.opening_balances.filter(date__gte=first_day):
            balance.contract = following
            balance.save()
    return following


def _pass_one_offs(one_offs: Iterable[Any], contract: Contract) -> None:
    for one_off in one_offs:
        one_off.contract = contract
        one_off.customer = contract.customer
        one_off.save()


def _copy_to(contract: Contract, row: ContractTerms | SpecialRate) -> None:
    row.pk = None
    row.contract = contract
    row.valid_from = max(row.valid_from, contract.start_date)
    row.save(force_insert=True)
