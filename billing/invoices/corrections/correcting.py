"""Correcting invoices. Each starts from the last, and states the difference."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from billing.accounts import parties
from billing.accounts.contracts import hand_over
from billing.accounts.models import Contract, Customer
from billing.invoices.corrections import review
from billing.invoices.corrections.recalculation import Recalculated
from billing.invoices.drafting import forecasts, marks
from billing.invoices.drafting.drafts import Draft
from billing.invoices.issuing.issue import Correcting, issue
from billing.invoices.issuing.one_offs import invoice_alone
from billing.invoices.models import Discrepancy, Invoice, OneOff
from billing.invoices.runs import bill_runs
from common.messages import Refusal
from common.period import Period
from common.web.locks import locked
from decisions.history.context import Source, recorded_as
from tariffs.catalogue import Catalogue


def fingerprint(found: Sequence[Recalculated]) -> str:
    """Return a text that changes with the amounts, so that staff issue only what they saw."""
    return ";".join(f"{each.standing.pk}={each.after}" for each in found if each.needs_attention)


@transaction.atomic
def correct_amounts(customer: Customer, reason: str, today: date, seen: str | None = None) -> list[Invoice]:
    """Correct all of a customer's changed invoices together, since one reading closes a period and opens the next."""
    found = review.review(customer.pk)
    if seen not in (None, fingerprint(found)):
        raise Refusal("The facts changed while you were reading. Check the figures again.")
    changed = [each for each in found if each.differs]
    for stuck in (each for each in found if each.problem):
        if any(_are_neighbours(stuck.standing, each.standing) for each in changed):
            raise Refusal(
                "%(number)s cannot be priced again, so its neighbour must wait: %(cause)s",
                number=stuck.standing.original.number,
                cause=stuck.problem,
            )
    issued = []
    for each in sorted(changed, key=lambda each: difference([each]) > 0):  # Refunds first: they pay the rest.
        if each.draft:
            correcting = Correcting(each.standing, Invoice.Correction.AMOUNTS, reason)
            issued.append(issue(each.draft, today, each.catalogue, correcting=correcting))
    Discrepancy.objects.filter(invoice__in=[each.corrects for each in issued]).delete()
    return issued


def _are_neighbours(one: Invoice, other: Invoice) -> bool:
    """Say whether a reading closes a point's period on one, and opens it on the other."""
    return any(
        first.point_id and first.point_id == second.point_id and len(Period.merged([first.period, second.period])) == 1
        for first in one.sections.all()
        for second in other.sections.all()
    )


def issue_requested(today: date, limit: int) -> bool:
    """Issue the corrections that staff asked for in bulk. Return whether any may be left."""
    for _ in range(limit):
        flag = Discrepancy.objects.exclude(reason="").select_related("invoice__customer").first()
        if not flag:
            return False
        customer = flag.invoice.customer
        with transaction.atomic(), recorded_as(user_id=flag.requested_by_id, source=Source.TASK, reason=flag.reason):
            found = review.review(customer.pk)
            flags = Discrepancy.objects.filter(invoice__customer=customer)
            try:
                if flags.filter(reason="", after__isnull=False).exists():
                    raise Refusal("Not issued, because the figures changed meanwhile. Check them, and ask again.")
                correct_amounts(customer, flag.reason, today, fingerprint(found))
            except Refusal as refusal:
                flags.filter(problem__isnull=True).update(problem=refusal.messages[0].to_json())
            flags.update(reason="", requested_by=None)
    return True


def _standing(invoice: Invoice) -> Invoice:
    if locked(Customer, invoice.customer_id).anonymised_at:
        raise Refusal("This customer has been anonymised.")
    standing = invoice.original.standing
    if standing.correction == Invoice.Correction.ZERO:
        raise Refusal("This invoice has been corrected to zero.")
    return standing


@transaction.atomic
def correct_buyer(invoice: Invoice, reason: str, today: date) -> list[Invoice]:
    """Give the invoice the customer's present details. Another NIP is another taxpayer, and needs a new invoice."""
    standing = _standing(invoice)
    customer = Customer.objects.get(pk=invoice.customer_id)
    now = parties.buyer(customer)
    if all(standing.buyer[key] == now[key] for key in ("name", "nip", "address")):
        raise Refusal("The invoice already has the customer's present details. Change those first.")
    if standing.buyer["nip"] != now["nip"]:
        return correct_to_zero(invoice, reason, today, customer)
    marks.mark(customer.pk)  # The correction takes over its days, and nothing is known of them until a review.
    draft = Draft(customer, standing.priced_as, kept=list(standing.sections.prefetch_related("lines")))
    return [issue(draft, today, Catalogue(), correcting=Correcting(standing, Invoice.Correction.BUYER, reason))]


def followers(invoice: Invoice) -> list[Invoice]:
    """Return this invoice and the later ones of its contracts, as originals."""
    from_its_days = Q(pk__in=[])
    for section in invoice.original.sections.exclude(contract=None):
        from_its_days |= Q(sections__contract=section.contract_id, sections__last_date__gte=section.first_date)
    later = Invoice.objects.filter(from_its_days, corrects=None)
    later = later.exclude(corrections__correction=Invoice.Correction.ZERO).distinct().order_by("pk")
    return list(later) or [invoice.original]


def _with_forecasts(original: Invoice) -> list[Invoice]:
    """Return a settlement with the forecasts that it deducts, since they go to a new buyer together."""
    together = {original}
    for contract in Contract.objects.filter(sections__invoice=original).distinct():
        sections = contract.sections.filter(invoice__corrects=None).select_related("invoice")
        sections = sections.exclude(invoice__corrections__correction=Invoice.Correction.ZERO)
        instalments = [each for each in sections if not each.point_id]
        for settlement in (each for each in sections if each.point_id):
            deducted = [each for each in instalments if forecasts.settled_on(contract, each) in settlement.period]
            invoices = {each.invoice for each in [settlement, *deducted]}
            if original in invoices:
                together |= invoices
    return sorted(together, key=lambda each: each.pk)


@transaction.atomic
def correct_to_zero(invoice: Invoice, reason: str, today: date, buyer: Customer | None = None) -> list[Invoice]:
    """Cancel an invoice. With a buyer, invoice its days again at once; another buyer also takes over the contract."""
    customer = _standing(invoice).customer
    originals = _cancelled_together(invoice.original, customer, buyer)
    contracts = list(Contract.objects.filter(sections__invoice=invoice.original).distinct())
    issued = []
    for original in originals:
        standing = original.standing
        correcting = Correcting(standing, Invoice.Correction.ZERO, reason)
        issued.append(issue(Draft(customer, standing.priced_as), today, Catalogue(), correcting=correcting))
    Discrepancy.objects.filter(invoice__in=originals).delete()
    marks.mark(customer.pk)
    if buyer:
        return issued + _invoice_again(originals, contracts, buyer, today)
    if contracts:  # Their one-off items wait for the invoice that bills those days again.
        for one_off in OneOff.objects.filter(invoice__in=originals):
            one_off.invoice = None
            one_off.save()
    return issued


def _cancelled_together(original: Invoice, customer: Customer, buyer: Customer | None) -> list[Invoice]:
    if buyer is None:
        if original.kind == Invoice.Kind.FORECAST and forecasts.is_settled(original):
            raise Refusal("This forecast has been settled. Correct the settlement instead.")
        return [original]
    originals = _with_forecasts(original)
    if buyer == customer:
        return originals
    return sorted({later for each in originals for later in followers(each)}, key=lambda each: each.pk)


def _invoice_again(originals: list[Invoice], contracts: list[Contract], buyer: Customer, today: date) -> list[Invoice]:
    """Invoice what the cancelled invoices held, with these contracts now under the buyer."""
    last_date = max(each.last_date for each in originals)
    one_offs = list(OneOff.objects.filter(invoice__in=originals).order_by("invoice", "pk"))
    for one_off in one_offs:
        one_off.invoice = None
        if not contracts:
            one_off.customer = buyer
            one_off.contract = None
        one_off.save()
    successors = {each.pk: each for each in contracts}
    if buyer.pk != originals[0].customer_id:
        for contract in contracts:
            first_date = min(contract.sections.filter(invoice__in=originals).values_list("first_date", flat=True))
            successors[contract.pk] = hand_over(contract, first_date, buyer, with_agreements=True)
    others = Contract.objects.filter(sections__invoice__in=originals).exclude(pk__in=successors).distinct()
    issued = []
    for contract in [*successors.values(), *others]:
        issued += bill_runs.bill_now(contract, last_date, today)
    alone = OneOff.objects.filter(pk__in=[each.pk for each in one_offs], invoice=None).order_by("pk")
    if contracts:  # Items of earlier days stay with a contract that has ended, and so has no invoice to come.
        alone = alone.filter(contract__in=[pk for pk, following in successors.items() if following.pk != pk])
    return issued + [invoice_alone(each, today) for each in alone]


def difference(found: Sequence[Recalculated]) -> Decimal:
    return sum((each.after - each.before for each in found if each.after is not None), Decimal("0.00"))
