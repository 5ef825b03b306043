"""Makes the small backup that every later release must open: `python -m scripts.make_release_backup [FILE]`.

Once a release is out, its file in tests/backups/ is never made again. A new format gets a new file.
"""

import os
import subprocess
import sys
import tempfile
from datetime import date
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOGIN = "admin@example.com"
PASSWORD = "only for this sample"  # noqa: S105
KSEF_TOKEN = "made-up token"  # noqa: S105
CONTRACTS = """customer,name,address,point,utility,group,start
K1,Żaneta Próbna,"ul. Próbna 1, Łódź",P1,niedzica,C11,2009-01-01
K2,Warsztat,"ul. Próbna 2, Łódź",P2,niedzica,C11,2009-02-01
"""
# Those after February stay unbilled, so that a test can go on billing.
MONTH_ENDS = ["2008-12-31", "2009-01-31", "2009-02-28", "2009-03-31", "2009-04-30"]


def fill() -> None:
    """Store three invoices, a payment, a correction, a login and a KSeF token."""
    from django.utils import timezone

    from billing.accounts.contract_file import import_contracts
    from billing.invoices.corrections import correcting
    from billing.invoices.documents import pdfs
    from billing.invoices.runs import bill_runs
    from billing.ksef.models import Connection
    from billing.ledger import entries
    from billing.ledger.models import Entry
    from billing.metering.imports import MeterFile, import_readings
    from common.web import clock
    from decisions.history.context import recorded_as
    from decisions.models import User, Utility
    from tariffs.editing import files, versions

    today = clock.today()
    sample = files.LIBRARY / "niedzica.yaml"
    loaded = files.load(sample.name, files.read(sample.name, sample.read_bytes()))
    versions.approve_unattended(loaded.version, timezone.now())
    utility = Utility.named("niedzica")
    User.objects.create_superuser(LOGIN, PASSWORD)
    connection = Connection(utility=utility)
    connection.set_token(KSEF_TOKEN)
    connection.save()
    import_contracts("contracts.csv", CONTRACTS.encode(), [utility])
    rows = [
        f"{point},{day},all_day,{1000 + 300 * month}"
        for point, days in (("P1", MONTH_ENDS), ("P2", MONTH_ENDS[1:]))
        for month, day in enumerate(days)
    ]
    import_readings(MeterFile("readings.csv", "\n".join(["point,date,register,value", *rows]).encode()), [utility])
    bill_runs.bill_some(bill_runs.create_run(utility, date(2009, 2, 28), today), 10)
    with recorded_as(reason="Wpłata w kasie"):
        entries.add(utility.customers.get(code="K1"), Entry.Kind.PAYMENT, today, Decimal("-100.00"))
    with recorded_as(reason="Błąd odczytu"):
        reading = utility.points.get(code="P2").readings.get(date=date(2009, 2, 28))
        reading.value -= 100
        reading.save()
        correcting.correct_amounts(utility.customers.get(code="K2"), "Błąd odczytu", today)
    pdfs.make_some(utility.pk, 10)


def main() -> None:
    from config.operations.backup.archive import FORMAT

    target = Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT / "tests" / "backups" / f"format-{FORMAT}.tar.gz"
    target.parent.mkdir(exist_ok=True)
    # No setting of a real installation may reach the sample, least of all its key.
    ours = ("TARYFA_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    filling = ["shell", "--no-imports", "--command", "from scripts.make_release_backup import fill; fill()"]
    with tempfile.TemporaryDirectory() as home:
        for arguments in (["migrate", "--verbosity", "0"], filling, ["verify"], ["backup", str(target)]):
            command = [sys.executable, "manage.py", *arguments]
            subprocess.run(command, cwd=ROOT, env=environment | {"TARYFA_HOME": home}, check=True)


if __name__ == "__main__":
    main()
