"""The three ways to settle a finding: accept, correct or estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.db import transaction

from billing.metering import day_store, estimates
from billing.metering.estimates import RegisterEstimator, State
from billing.metering.meters import Meters, store_state
from billing.metering.models import Finding, Reading
from billing.metering.registers import MAX_KW
from billing.metering.rounds import zones_of
from billing.metering.timeline import records
from billing.metering.timeline.point import Timeline
from common.messages import Message, Refusal
from common.period import DAY, Period
from common.web.locks import locked
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tariffs.rating.vocabulary import Zone

Kind = Finding.Kind


@dataclass(frozen=True)
class Proposal:
    states: Sequence[State] = ()
    days: Sequence[day_store.Merged] = field(default_factory=list)


def _zones(finding: Finding) -> list[str]:
    return zones_of(finding.contract, finding.last_date, Catalogue())


def registers_of(finding: Finding) -> list[str]:
    """Return the registers that the finding concerns. For a missing reading, these are all that the day lacks."""
    if finding.kind != Kind.NO_READING:
        return [finding.register] if finding.register else []
    readings = finding.contract.point.readings.exclude(register__in=[MAX_KW, *Zone])
    others = readings.filter(date__range=(finding.first_date - DAY, finding.last_date)).values_list(
        "register", flat=True
    )
    is_initial = _is_initial(finding)
    read = finding.contract.point.readings.filter(date=finding.date, is_initial=is_initial).values_list(
        "register", flat=True
    )
    return [each for each in dict.fromkeys([finding.register, *_zones(finding), *others]) if each not in set(read)]


def _is_initial(finding: Finding) -> bool:
    """Return whether the missing state is a new meter's first, on the day of an exchange."""
    point = finding.contract.point
    if finding.kind != Kind.NO_READING or not Meters(point.meters.all()).is_exchange(finding.date):
        return False
    return (
        finding.date < finding.first_date
        or point.readings.filter(date=finding.date, register=finding.register, is_initial=False).exists()
    )


def _estimator(finding: Finding) -> RegisterEstimator:
    if _is_initial(finding):
        raise Refusal("A new meter's first state cannot be estimated. Enter it.")
    return RegisterEstimator(finding.contract.point, finding.date, registers_of(finding), _zones(finding))


def propose(finding: Finding) -> Proposal:
    point = finding.contract.point
    if finding.kind == Kind.AHEAD:
        raise Refusal("An estimate cannot mend a wrong date. Import the right data.")
    if finding.register:
        return Proposal(states=list(_estimator(finding).states()))
    redo = []
    if not finding.holds:
        last = finding.message["values"].get("last", {}).get("date") if finding.kind == Kind.ZEROS else None
        last_day = finding.date.fromisoformat(last) if last else finding.date
        redo = list(Period(finding.date, last_day))
    return Proposal(days=estimates.fill_gaps(point, finding.period, redo=redo))


def is_invoiced(finding: Finding) -> bool:
    return finding.contract.billed.filter(last_date__gte=finding.last_date).exists()


def _locked_open_finding(finding: Finding) -> Finding:
    locked(Utility, finding.contract.customer.utility_id)  # As an import does.
    finding = locked(Finding, finding.pk)
    if finding.status != Finding.Status.OPEN:
        raise Refusal("Someone has just settled this.")
    return finding


def _close(finding: Finding, status: str, proposal: Proposal) -> None:
    point = finding.contract.point
    for state in proposal.states:
        store_state(
            point, finding.date, state.register, state.value, Reading.Kind.ESTIMATED, basis=state.basis.to_json()
        )
    day_store.store(proposal.days, {point.utility_id: None})
    finding.status = status
    finding.save()


@transaction.atomic
def estimate(finding: Finding, error_percent: Decimal | None = None) -> None:
    finding = _locked_open_finding(finding)
    if error_percent:
        _record_error(finding, error_percent)
        _close(finding, Finding.Status.CORRECTED, Proposal())
    else:
        _close(finding, Finding.Status.ESTIMATED, propose(finding))


def _record_error(finding: Finding, error_percent: Decimal) -> None:
    """Note the meter's error on the register's readings of the period, from where it holds for the whole meter.

    They keep the states that were shown, so the next period opens on those and bills nothing back.
    """
    if finding.holds or not finding.register:
        raise Refusal("A meter's error can correct only a reading that exists and does not go down.")
    point = finding.contract.point
    timeline = Timeline(records.load({point.pk: finding.period})[point.pk])
    dates = [span.closing.date for span in timeline.register(finding.register).overlapping(finding.period)]
    for reading in point.readings.filter(register=finding.register, date__in=dates, is_initial=False):
        reading.error_percent = error_percent
        reading.save()


@transaction.atomic
def accept(finding: Finding, as_rollover: bool = False) -> None:
    """Accept the data as it is. A warning is just closed; a hold is accepted as no use, or as a rollover."""
    finding = _locked_open_finding(finding)
    point = finding.contract.point
    proposal = Proposal()
    if as_rollover:
        if finding.kind != Kind.GOES_DOWN or not Meters(point.meters.all()).on(finding.date).digits:
            raise Refusal("A rollover needs the meter's number of digits. Enter it under “Meters”.")
        for reading in point.readings.filter(date=finding.date, register=finding.register, is_initial=False):
            reading.rolled_over = True
            reading.save()
    elif finding.kind == Kind.GAP:
        proposal = Proposal(days=estimates.fill_gaps(point, finding.period, with_zeros=True))
    elif finding.holds:
        proposal = Proposal(states=[_unchanged(finding, register) for register in registers_of(finding)])
    _close(finding, Finding.Status.ACCEPTED, proposal)


def _unchanged(finding: Finding, register: str) -> State:
    """Return the state that means no use: the one the period opens on, which an earlier invoice may have fixed."""
    if finding.kind == Kind.GOES_DOWN:
        value = Decimal(finding.message["values"]["opening"]["decimal"])
    elif opening := _estimator(finding).opening(register):
        value = opening.value
    else:
        raise Refusal("There is no earlier state to keep. Enter the reading.")
    return State(register, value, Message("accepted as no use"))


@transaction.atomic
def correct(finding: Finding, values: Mapping[str, Decimal], kind: str) -> None:
    finding = _locked_open_finding(finding)
    point = finding.contract.point
    is_initial = _is_initial(finding)
    for register, value in values.items():
        Meters(point.meters.all()).check_state(finding.date, is_initial, register, value)
        store_state(point, finding.date, register, value, kind, is_initial)
    _close(finding, Finding.Status.CORRECTED, Proposal())
