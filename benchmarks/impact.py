"""A draft's impact on 2,000 customer-years of quarter-hours, through the workers, against PySAM."""

import time
from datetime import date
from decimal import Decimal

from benchmarks import made_up, rating
from benchmarks.scene import report, seconds
from billing.impact import simulation, tasks
from config.celery import app
from config.operations import processes
from tariffs.editing import versions
from tariffs.models import Tariff

CUSTOMERS = 2000


def main() -> None:
    utility = made_up.utility()
    made_up.quarter_hours(made_up.contracts(utility, CUSTOMERS, [rating.GROUP]))
    present = Tariff.objects.get(decision__utility=utility, groups__code=rating.GROUP)
    draft = Tariff(decision=present.decision, name="Nowa", valid_from=date(2026, 12, 1))
    versions.draft_from(present, draft, versions.Rise(Decimal(5), ["energy"]))
    impact = simulation.start(draft, date(2027, 1, 1))

    def work() -> None:
        for _ in range(2):
            tasks.price_customers.delay(impact.pk)
        while impact.customers.filter(is_done=False).exists():
            time.sleep(0.1)

    with processes.Children() as children:
        children.start(processes.worker_command())
        while not app.control.ping(timeout=1, limit=1):
            children.watch()
        before = rating.peer_seconds(200)
        ours = seconds(work)
        after = rating.peer_seconds(200)
    if impact.customers.filter(amounts=[]).exists() or impact.customers.exclude(problem=None).exists():
        raise SystemExit("Some customers were not priced.")
    peer = (before + after) / 2 * CUSTOMERS
    figures = f"{ours:.1f} s on two workers; PySAM would need {peer:.0f} s for each tariff, in one process"
    report(f"Impact on {CUSTOMERS} customer-years, under two tariffs", 2 * peer / ours, "≥ 5", figures)
