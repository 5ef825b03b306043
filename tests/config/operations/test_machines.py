"""One installation on several machines: real processes that share a database, a broker and a bucket, and no folder."""

import re
import signal
import threading
from contextlib import ExitStack, contextmanager
from urllib.parse import quote

import pytest
import redis
from django.contrib.contenttypes.models import ContentType
from django.core.management.base import CommandError
from kombu import Connection

from billing.invoices.documents import pdfs
from config.celery import app
from config.operations.embedded.lease import need
from config.operations.embedded.servers import Postgres, Valkey
from decisions.models import Utility
from tests.config.conftest import SAMPLE
from tests.installation import SECONDS, Installation, wait_until
from tests.support import command


@contextmanager
def started(installation, *arguments):
    process = installation.start(*arguments)
    try:
        yield process
    finally:
        process.send_signal(signal.SIGINT)
        process.log = process.communicate(timeout=SECONDS)[1]


def send_a_task_that_fails(queue, url):
    prefix = queue.keys("*_kombu.binding.billing")[0].decode().partition("_kombu")[0]
    with Connection(url, transport_options={"global_keyprefix": prefix}) as connection:
        app.send_task("decisions.tasks.sweep", kwargs={"Kowalska": 1}, queue="billing", connection=connection)


@pytest.mark.processes
def test_a_backup_moves_to_servers_where_two_workers_bill_and_back_again(s3, emptied, tmp_path, tmp_path_factory):
    servers = tmp_path_factory.mktemp("servers")
    need(database := Postgres(servers))
    need(broker := Valkey(servers))
    shared = {
        "DATABASE_URL": f"postgresql://{database.USER}@{quote(str(database.socket_folder), safe='')}/postgres",
        "REDIS_URL": f"unix://{broker.socket}",
        "TARYFA_WORKERS": "1",
    }
    site = Installation(tmp_path / "site", **shared, **s3.variables("site"))
    site.run("restore", SAMPLE)
    shared["TARYFA_SECRET_KEY"] = (site.home / "secret-key").read_text()
    machines = [Installation(tmp_path / name, **shared, **s3.variables(name)) for name in ("one", "two")]

    # The worker that stores first is kept waiting, so the next run's PDFs fall to the other.
    s3.writers.clear()
    go_on = threading.Event()
    s3.before_write = lambda key: key == s3.writers[0] and go_on.wait(SECONDS) and None
    with ExitStack() as stack, redis.Redis(unix_socket_path=str(broker.socket)) as queue:
        workers = [stack.enter_context(started(machine, "worker")) for machine in machines]
        wait_until(lambda: sum(client["psub"] == "1" for client in queue.client_list()) == 2)
        wrong = {"TARYFA_SECRET_KEY": "another", "TARYFA_S3_BUCKET": s3.bucket, "EMAIL_URL": "smtp://127.0.0.1"}
        status, _, errors = Installation(tmp_path / "stray", **shared | s3.variables() | wrong).attempt("worker")
        assert (status, f"another {', '.join(wrong)}." in errors) == (1, True), errors
        send_a_task_that_fails(queue, f"redis+socket://{broker.socket}")
        bills = [stack.enter_context(started(site, "bill", "--to", "2009-03-31"))]
        stack.callback(go_on.set)
        wait_until(lambda: s3.writers)
        bills.append(stack.enter_context(started(site, "bill", "--to", "2009-04-30")))
        site.run("backup", backup := tmp_path / "mid-run.tar.gz")
        wait_until(lambda: len(set(s3.writers)) > 1)
        go_on.set()
        assert [each.wait(SECONDS) for each in bills] == [0, 0]
        for worker in workers:
            worker.terminate()
        assert "Invoices checked: 8" in site.run("verify")
        assert [each.wait(SECONDS) for each in workers] == [0, 0]
    assert set(s3.writers) == {"one", "two"}
    log = "".join(each.log for each in workers)
    assert re.search(r"(?m)^\d{4}-\S+ ERROR celery.app.trace: Task decisions.tasks.sweep", log), log
    assert "Kowalska" not in log
    assert [(each.processes(), (each.home / "files").exists()) for each in (site, *machines)] == [([], False)] * 3

    assert backup.stat().st_mode & 0o777 == 0o600
    command("restore", backup)
    ContentType.objects.clear_cache()
    assert "in order" in command("verify")
    assert pdfs.make_some(Utility.objects.get().pk, 10) > 0
    assert "in order" in command("verify")


def test_a_worker_that_would_keep_its_files_to_itself_is_refused():
    with pytest.raises(CommandError, match="needs the installation's.*TARYFA_S3_BUCKET"):
        command("worker")


def test_a_worker_whose_storage_lacks_the_invoices_is_refused(emptied, fresh_backup, settings, tmp_path, monkeypatch):
    command("restore", fresh_backup)
    ContentType.objects.clear_cache()
    settings.MEDIA_ROOT = tmp_path / "elsewhere"
    monkeypatch.setattr("config.management.commands.worker.SHARED", ())
    for check in ("check_broker", "check_agreement"):
        monkeypatch.setattr(f"config.operations.processes.{check}", lambda **_: None)
    with pytest.raises(CommandError, match="latest invoices are not in this storage"):
        command("worker")
