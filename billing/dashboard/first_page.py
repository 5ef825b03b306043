"""The admin's first page: what needs a person."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.accounts.models import Contract, ContractTerms, Upload
from billing.dashboard import new_year
from billing.desk.models import Request
from billing.invoices.models import BillRun, Delivery, Discrepancy, Invoice, RunItem
from billing.invoices.runs.bill_runs import progress
from billing.ksef.models import Submission
from billing.ledger.models import Transfer
from billing.metering.models import Finding, IntervalDay, Reading
from common.period import LATEST_DATE, Period, months_later
from common.web import clock
from common.web.lists import capped_count, in_figures
from common.web.pages import admin_url
from decisions.access.roles import staff_user, visible
from decisions.models import Decision, Inspection, Role, Utility
from tariffs import outlook
from tariffs.editing import national, versions
from tariffs.models import Group, Tariff

_WIDTH = 1000


def context(request: HttpRequest, page: dict[str, Any]) -> dict[str, Any]:
    user = staff_user(request)
    today = clock.today()
    utilities = list(visible(Utility.objects.prefetch_related("decisions"), user))
    tariffs = visible(Tariff.objects.select_related("decision__utility"), user)
    approved = list(tariffs.filter(status=Tariff.Status.APPROVED).prefetch_related("groups"))
    decisions = [decision for utility in utilities for decision in utility.decisions.all()]
    expiries = [
        expiry
        for utility in utilities
        for expiry in outlook.expiries(
            [each for each in approved if each.owner_id == utility.pk], today, _groups_in_use(utility, today)
        )
    ]
    latest_checks = (
        visible(Inspection.objects.exclude(verdict=""), user).order_by("utility_id", "-pk").distinct("utility_id")
    )
    checklists = {utility: _checklist(utility) for utility in utilities}
    timelines = [_timeline(utility, today) for utility in utilities]
    unfinished_uploads = Upload.objects.filter(user=user).exclude(status=Upload.Status.DONE)
    queues = []
    for name, rows, query in _queues():
        if count := capped_count(visible(rows, user)):
            queues.append((name, in_figures(count), admin_url(rows.model, "changelist") + query))
    return page | {
        "title": _("Overview"),
        "is_clerk": user.holds(Role.CLERK),
        "has_utility": bool(utilities) or not user.is_superuser,
        "checklists": [(utility, steps) for utility, steps in checklists.items() if steps],
        "held_count": visible(RunItem.objects.still_held(), user).count(),
        "finding_count": visible(Finding.objects.filter(status=Finding.Status.OPEN), user).count(),
        "uploads": unfinished_uploads.defer("result").order_by("-pk")[:5],
        "queues": queues,
        "invoice_count": in_figures(capped_count(visible(Invoice.objects.all(), user))),
        "submitted": tariffs.filter(status=Tariff.Status.SUBMITTED),
        "drafts": [(draft, _last_move(draft)) for draft in tariffs.filter(status=Tariff.Status.DRAFT)],
        "faulty_checks": [each for each in latest_checks if each.verdict == "faulty"],
        "unconfirmed": [decision for decision in decisions if decision.awaits_confirmation],
        "appealed": [decision for decision in decisions if decision.appeal == Decision.Appeal.PENDING],
        "endless": [decision for decision in decisions if decision.unstated_end],
        "national_drafts": national.batches() if user.keeps_national_rates else (),
        "national_expiries": outlook.national_expiries(today),
        "expiries": expiries,
        "new_year": new_year.card(user, approved, expiries, today),
        "timelines": [timeline for timeline in timelines if timeline],
        "runs": [(run, progress([run])) for run in visible(BillRun.objects.select_related("utility"), user)[:6]],
    }


def _last_move(draft: Tariff) -> list[Any]:
    """Return the history row of the draft's latest change of status, in a list that is empty if there is none."""
    return [row for _before, row in versions.moves(draft)[-1:]]


def _queues() -> list[tuple[str, Any, str]]:
    """Return each list of waiting work: its name, its rows, and the query string that filters the admin's list."""
    return [
        (_("Customers' requests"), Request.objects.filter(status="open"), "?status__exact=open"),
        (_("PDFs that failed"), Invoice.objects.filter(pdf__sha256="", pdf__error__gt=""), "?pdf=failed"),
        (_("Invoices to correct"), Discrepancy.objects.all(), ""),
        (_("Transfers that need a decision"), Transfer.objects.filter(status="waiting"), "?status__exact=waiting"),
        (_("Invoices to print"), Delivery.objects.filter(status="to_print"), "?status__exact=to_print"),
        (
            _("Invoices not sent, as mail is not set up"),
            Delivery.objects.filter(status="in_folder"),
            "?status__exact=in_folder",
        ),
        (_("E-mails that failed"), Delivery.objects.filter(status="failed"), "?status__exact=failed"),
        (_("Not yet in KSeF"), Submission.objects.filter(status__in=["waiting", "sent", "rejected"]), ""),
    ]


def _groups_in_use(utility: Utility, today: date) -> set[str]:
    running = ContractTerms.objects.filter(contract__customer__utility=utility).exclude(contract__end_date__lt=today)
    # One look-up for each group, which stops at its first contract.
    one = running.filter(group=OuterRef("code")).order_by().values("pk")[:1]
    groups = Group.objects.filter(tariff__decision__utility=utility).annotate(one=Subquery(one))
    return set(groups.filter(one__isnull=False).values_list("code", flat=True))


def _checklist(utility: Utility) -> Sequence[tuple[str, bool, str]]:
    """Return the steps to a first invoice, each with whether it is done and its link. Return none once there is one."""
    if Invoice.objects.filter(utility=utility).exists() or utility.is_sample:
        return []
    own = f"?utility={utility.pk}"
    tariffs = Tariff.objects.filter(decision__utility=utility)
    members = utility.memberships
    latest = tariffs.first()
    decision = utility.decisions.first()
    new_tariff = admin_url(Tariff, "add") + (
        f"?decision={decision.pk}&valid_from={decision.introduction_date:%d.%m.%Y}" if decision else ""
    )
    return [
        (
            _("Invite an approver: nobody approves a tariff that they edited"),
            members.filter(is_approver=True).exists(),
            reverse("admin:decisions_staffinvitation_add") + own,
        ),
        (_("Enter the approval decision"), decision is not None, admin_url(Decision, "add") + own),
        (
            _("Enter the tariff with its groups and rates, and submit it"),
            tariffs.exclude(status=Tariff.Status.DRAFT).exists(),
            admin_url(latest) if latest else new_tariff,
        ),
        (
            _("Have the tariff approved"),
            tariffs.filter(status=Tariff.Status.APPROVED).exists(),
            admin_url(latest) if latest else new_tariff,
        ),
        (
            _("Import or add contracts"),
            Contract.objects.filter(customer__utility=utility).exists(),
            admin_url(Contract, "changelist"),
        ),
        (
            _("Import or add readings"),
            any(model.objects.filter(point__utility=utility).exists() for model in (Reading, IntervalDay)),
            admin_url(Reading, "changelist"),
        ),
        (_("Start a bill run"), False, admin_url(BillRun, "add") + own),
    ]


def _timeline(utility: Utility, today: date) -> dict[str, Any] | None:
    """Lay out the utility's decisions as bars, on a scale from its first decision to a year ahead."""
    validities = [
        (decision, decision.validity)
        for decision in reversed(utility.decisions.all())
        if decision.kind in Decision.CARRY_TARIFFS and decision.validity
    ]
    if not validities:
        return None
    covered = [days for _decision, days in validities]
    known = [day for days in covered for day in (days.first, days.last) if day != LATEST_DATE]
    scale = Period(min(*known, today), months_later(max(*known, today), 12))

    def bar(days: Period) -> dict[str, int]:
        shown = days.overlap(scale) or scale
        start = (shown.first - scale.first).days
        length = shown.days
        return {"x": start * _WIDTH // scale.days, "width": max(length * _WIDTH // scale.days, 3)}

    gaps = outlook.gaps(covered)
    last = max(days.last for days in covered)
    return {
        "utility": utility,
        "scale": scale,
        "today": bar(Period(today, today))["x"],
        "decisions": [{"decision": decision, **bar(days)} for decision, days in validities],
        "gaps": [{"days": days, **bar(days)} for days in gaps],
        "ended": last if last < today else None,
    }
