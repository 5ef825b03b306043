"""Background tasks: integrity checks, and the periodic sweep."""

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from decisions.audit import verification
from decisions.history import chain
from decisions.models import Inspection, Link, Tally


@shared_task
def inspect(inspection_id: int) -> None:
    chain.seal()  # Outside the long transaction, which would hold up everyone else's sealing.
    with transaction.atomic():
        waiting = Inspection.objects.filter(pk=inspection_id, finished_at=None)
        inspection = waiting.select_for_update(skip_locked=True).first()
        if not inspection:
            return
        heads = Link.heads().filter(chain__in=[inspection.utility_id, chain.NATIONAL])
        inspection.heads = [{"chain": link.chain, "number": link.number, "hash": link.hash} for link in heads]
        found = verification.problems(inspection.utility_id, inspection.noted_heads)
        inspection.problems = [problem.to_json() for problem in found]
        inspection.finished_at = timezone.now()
        inspection.verdict = "faulty" if inspection.problems else "clean"
        inspection.save()
        chain.enter({inspection: inspection.utility_id})


@shared_task
def sweep() -> None:
    """Take up what a killed process or a lost message left undone."""
    chain.seal()
    Tally.objects.filter(until__lt=timezone.now()).delete()
    for inspection_id in Inspection.objects.filter(finished_at=None).values_list("pk", flat=True):
        inspect.delay(inspection_id)
