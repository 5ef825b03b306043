"""What a clerk and an approver are told about a version that is not yet approved."""

from collections.abc import Iterator

from django.db.models import QuerySet

from common.messages import Message
from common.period import DAY, LATEST_DATE, Period
from decisions.models import Decision
from tariffs import storage
from tariffs.editing.differences import suspicious_rates
from tariffs.models import Tariff
from tariffs.rating import completeness
from tariffs.rating.vocabulary import Services


def _own_days(version: Tariff) -> Period:
    last = version.valid_to or version.decision.last_date
    return Period.open_ended(version.valid_from, last and max(last, version.valid_from))


def _priced_groups(version: Tariff) -> set[str]:
    return {group.code for group in version.groups.all() if group.priced}


def _others(version: Tariff) -> QuerySet[Tariff]:
    approved = Tariff.objects.filter(decision__utility=version.decision.utility_id, status=Tariff.Status.APPROVED)
    return approved.exclude(pk=version.pk)


def _share_a_service(one: Tariff, other: Tariff) -> bool:
    return bool(set(Services(one.services).each) & set(Services(other.services).each))


def predecessors(version: Tariff) -> list[Tariff]:
    """Return the versions to compare this one with, the best first.

    That is the one that it replaces, then others that have some of its groups: earlier ones from the latest back, then
    later ones.
    """
    akin = _others(version).filter(groups__code__in=version.groups.values("code")).distinct()
    ordered = [
        *akin.filter(valid_from__lte=version.valid_from),
        *akin.filter(valid_from__gt=version.valid_from).reverse(),
    ]
    found = [version.replaces, *(each for each in ordered if _share_a_service(version, each))]
    return [each for each in dict.fromkeys(found) if each]


def displaced(version: Tariff) -> Tariff | None:
    """Return the version that approval of this one would close or supersede."""
    old = version.replaces
    return old if old and old.status == Tariff.Status.APPROVED and _own_days(old).overlap(_own_days(version)) else None


def effects(version: Tariff) -> list[Message]:
    old = displaced(version)
    if not old:
        return []
    if old.valid_from < version.valid_from:
        fate = Message("“%(tariff)s” will end on %(day)s.", tariff=str(old), day=version.valid_from - DAY)
    else:
        fate = Message("“%(tariff)s” will be superseded whole. Its issued invoices stay as they are.", tariff=str(old))
    found = [fate]
    last = _own_days(version).last
    if last < _own_days(old).last:
        found.append(Message("The days after %(day)s will be left without a tariff.", day=last))
    if last == LATEST_DATE and old.last_date:
        found.append(Message("It was to end on %(day)s, but this version has no end.", day=old.last_date))
    if dropped := sorted(_priced_groups(old) - _priced_groups(version)):
        found.append(Message("These groups will no longer have prices: %(groups)s.", groups=dropped))
    return found


def obstacles(version: Tariff) -> list[Message]:
    """Return the problems that stop both a submission and an approval."""
    found = completeness.problems(storage.read(version))
    decision = version.decision
    if decision.validity is None or _own_days(version).without([decision.validity]):
        found.append(
            Message(
                "The tariff's dates reach outside the validity of its decision: %(days)s.",
                days=decision.validity_in_words,
            )
        )
    if decision.kind not in Decision.CARRY_TARIFFS:
        found.append(Message("A tariff cannot stand under an extension or a revocation."))
    elif decision.awaits_confirmation:
        found.append(Message("Its decision has not been confirmed yet."))
    if decision.unstated_end and not decision.is_in_use:
        found.append(decision.unstated_end)
    return [*found, *_clashes(version)]


def _clashes(version: Tariff) -> Iterator[Message]:
    """Yield the approved versions that price the same groups on the same days, as messages.

    The database would refuse such a clash too, but without naming the other version.
    """
    for other in _others(version).exclude(pk=version.replaces_id or 0):
        days = other.validity and other.validity.overlap(_own_days(version))
        groups = sorted(_priced_groups(other) & _priced_groups(version))
        if _share_a_service(version, other) and days and groups:
            yield Message(
                "“%(tariff)s” already prices %(groups)s on %(day)s. Change the dates, or name it as the one replaced.",
                tariff=str(other),
                groups=groups,
                day=days.first,
            )


def doubts(version: Tariff) -> list[Message]:
    """Return the warnings that stop a submission until the clerk vouches for them. The approver sees them again."""
    earlier = [storage.read(each) for each in predecessors(version)[:5]]
    found = list(suspicious_rates(storage.read(version), earlier))
    decision = version.decision
    if _keeps_an_old_wage(version):
        found.append(
            Message("The average wage is still that of the last approval: %(wage)s zł.", wage=version.average_wage)
        )
    if decision.has_introduction_limits and not (decision.publication_date or decision.dates_assumed):
        found.append(Message("The decision has no date of publication, so its introduction cannot be checked."))
    if decision.appeal == Decision.Appeal.PENDING:
        found.append(Message("An appeal against the decision is pending."))
    return found


def _keeps_an_old_wage(version: Tariff) -> bool:
    """Bonuses follow the wage of the year before the approval, so a later year's approval brings a new one."""
    old = version.replaces
    if not (old and version.average_wage and version.average_wage == old.average_wage):
        return False
    is_approved_anew = version.decision.kind == Decision.Kind.APPROVES and version.decision != old.decision
    return is_approved_anew and version.decision.introduction_date.year > old.decision.introduction_date.year
