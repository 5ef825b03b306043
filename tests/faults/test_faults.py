"""One served installation meets one fault after another, each in the middle of a month's run. All is real processes."""

import re
import shutil
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count

import psutil
import psycopg
import pytest

from common.period import month_end
from config.operations.embedded.servers import Postgres
from tests.installation import Installation, wait_until

CONTRACTS = 6
WAITING = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND "
SCENE = f"""
from tests.support import *
from common.period import month_end
utility = Utility.named("niedzica"); utility.is_sample = False; utility.save()
for n in range({CONTRACTS}):
    add_contract(customer=n, point=f"P{{n}}", email=f"{{n}}@example.com", email_invoices="yes")
    add_states({{month_end(date(2009, 1, 1), m): 100 * (m + 1) for m in range(-1, 12)}}, point=f"P{{n}}")
bill("2009-01-31", date.today())
"""


class Site:
    def __init__(self, installation):
        self.installation, self.months = installation, count(1)

    def connect(self):
        folder = Postgres(self.installation.home).socket_folder
        return psycopg.connect(host=str(folder), user=Postgres.USER, dbname=Postgres.DATABASE)

    def ask(self, query):
        with suppress(psycopg.OperationalError), self.connect() as connection:
            return connection.execute(query).fetchone()[0]

    def kill(self, matches):
        victims = [each for each in self.installation.processes() if matches(each)]
        assert victims
        for each in victims:
            with suppress(psutil.NoSuchProcess):
                each.kill()

    @contextmanager
    def in_the_middle_of_a_run(self):
        """A worker has priced and half written the batch, and waits for the numbers. `bill` itself is killed."""
        self.month = next(self.months)
        self.last_day = month_end(date(2009, 1, 1), self.month)
        holder = self.connect()
        holder.execute("SELECT FROM invoices_numberseries FOR UPDATE")
        with self.installation.start("bill", "--to", self.last_day) as command:
            wait_until(lambda: self.ask(WAITING + "query ~ 'numberseries'"))
            command.kill()
        try:
            yield
        finally:
            holder.close()

    def finishes(self, failed=0):
        due = CONTRACTS * (self.month + 1)
        settled = "SELECT count(*) FROM invoices_invoicepdf JOIN invoices_delivery d USING (invoice_id) WHERE "
        wait_until(lambda: self.ask(settled + "d.status IN ('in_folder', 'sending')") == due - failed)
        wait_until(lambda: self.ask("SELECT count(*) FROM invoices_invoicepdf WHERE error <> ''") == failed)
        assert self.ask("SELECT ARRAY[count(*), max(sequence)] FROM invoices_invoice") == [due, due]
        mail = "".join(path.read_text() for path in (self.installation.home / "mail").iterdir())
        assert set(Counter(re.findall(r"NIE_\d+_\d+\.pdf", mail)).values()) == {1}
        assert len(list((self.installation.home / "files/invoices").rglob("*.pdf"))) >= due - failed


@pytest.fixture(scope="module")
def site(prepared_home, tmp_path_factory):
    home = shutil.copytree(prepared_home, tmp_path_factory.mktemp("faults") / "home")
    installation = Installation(home, DJANGO_SETTINGS_MODULE="tests.faults.settings", TARYFA_SWEEP_SECONDS="3")
    installation.run("shell", "--command", SCENE)
    with installation.serving(may_log_errors=True):
        yield (site := Site(installation))
        invoices = site.ask("SELECT count(*) FROM invoices_invoice")
        assert f"Invoices checked: {invoices}." in installation.run("verify")
        assert len(list((home / "files/invoices").rglob("*.pdf"))) == invoices


def command_of(process):
    with suppress(psutil.Error):
        return " ".join(process.cmdline())
    return ""


@pytest.mark.parametrize("victim", [r"celery.* worker", r"postgres", r"(valkey|redis)-server"])
def test_kill_9(site, victim):
    with site.in_the_middle_of_a_run():
        site.kill(lambda process: re.search(victim, command_of(process)) and "keeper" not in command_of(process))
    site.finishes()


def test_kill_9_of_the_workers_among_the_pdfs(site):
    with site.in_the_middle_of_a_run():
        pass
    wait_until(lambda: site.ask("SELECT count(*) FROM invoices_invoicepdf WHERE attempts > 0 AND sha256 = ''"))
    site.kill(lambda process: re.search("celery.* worker", command_of(process)))
    site.finishes()


def test_bad_pdfs_are_shown_and_the_rest_go_on(site):
    (folder := site.installation.home / "faults").mkdir()
    with site.in_the_middle_of_a_run():
        last = site.ask("SELECT last_value FROM invoices_invoice_id_seq")
        for place, fault in enumerate(("fails", "hangs", "crashes", "no room"), start=last - CONTRACTS + 1):
            (folder / str(place)).write_text(fault)
    site.finishes(failed=4)
    errors = site.ask(
        "SELECT array_agg(split_part(error, ':', 1) ORDER BY id) FROM invoices_invoicepdf WHERE error > ''"
    )
    assert errors == ["ZeroDivisionError", "SoftTimeLimitExceeded", "TimeoutError", "OSError"]
    shutil.rmtree(folder)
    site.installation.run("bill", "--to", site.last_day)
    site.finishes()


def test_facts_that_change_while_the_bill_is_made(site, tmp_path):
    with site.in_the_middle_of_a_run():
        day = site.last_day
        changes = f"""
from tests.support import *
add_states({{"{day}": {100 * site.month + 50}}}, point="P0")
approve(new_version("niedzica", "{day.replace(day=1)}", C11="0.4"))
"""
        site.installation.run("shell", "--command", changes)
        (file := tmp_path / "end.csv").write_text(
            f"customer,name,address,point,utility,group,start,end\n1,W,a,P1,niedzica,C11,2009-01-01,{day.replace(day=9)}"
        )
        ending = Installation(site.installation.home, PGAPPNAME="ending").start("import_contracts", file)
        wait_until(lambda: site.ask(WAITING + "application_name = 'ending'"))
    assert "have been invoiced" in ending.communicate()[1]
    site.finishes()
    flags = "SELECT array_agg(after::text ORDER BY after) FROM invoices_discrepancy"
    wait_until(lambda: site.ask(flags) == ["31.72", *["56.12"] * 5])  # (50 or 100 × 0,40 + 6,00) × 1,22
