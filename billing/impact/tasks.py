"""Background tasks that calculate a draft tariff's impact."""

from typing import Any

from celery import shared_task
from django.conf import settings
from django.db import transaction

from billing.impact import simulation
from billing.impact.models import CustomerImpact, Impact
from common.web import clock
from tariffs.models import Tariff

CUSTOMERS_A_TASK = 1000


@shared_task
def price_customers(impact_id: int) -> None:
    impact = Impact.objects.filter(pk=impact_id).first()
    if impact and simulation.price_some(impact, CUSTOMERS_A_TASK) == CUSTOMERS_A_TASK:
        price_customers.delay(impact_id)


@shared_task
def sweep() -> None:
    for impact_id in CustomerImpact.objects.filter(is_done=False).values_list("impact", flat=True).distinct():
        price_customers.delay(impact_id)


def start(version: Tariff) -> Impact:
    impact = simulation.start(version, clock.today())
    for _ in range(settings.CELERY_WORKER_CONCURRENCY):
        transaction.on_commit(lambda: price_customers.delay(impact.pk), robust=True)
    return impact


def start_for_review(version: Tariff, **_: Any) -> None:
    start(version)
