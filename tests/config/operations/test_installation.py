"""The commands as outside scripts call them: real processes, servers, broker and workers."""

import json
import os
import subprocess
import sys
import sysconfig
import urllib.request
from pathlib import Path
from urllib.parse import quote

import pytest

from config.operations.embedded.lease import need
from config.operations.embedded.servers import Postgres, Valkey
from tests.installation import Installation, expected_figures, figures, wait_until
from tests.support import CASES, ROOT, bill, command, outside_file, pdf_text


def test_a_killed_bill_leaves_no_process_and_two_racing_ones_finish_it(installation, tmp_path):
    installation.import_run_case()
    with installation.start("bill", "--to", "2009-12-31", "--utility", "energa") as process:
        next(line for line in process.stderr if "PDFs" in line and "0/0" not in line)
        process.kill()
    wait_until(lambda: not installation.processes())
    racers = [installation.start("bill", "--to", "2009-12-31") for _ in range(2)]
    for racer in racers:
        out, errors = racer.communicate(timeout=180)
        assert (racer.returncode, "P00009" in out, "P00010" in out, "PDFs" in errors) == (0, True, True, True), errors
    assert "Invoices checked: 16" in installation.run("verify")
    invoices = installation.invoices("--pdf-dir", tmp_path / "pdf")
    assert figures(invoices) == expected_figures()
    assert all(each["number"] in pdf_text((tmp_path / "pdf" / each["pdf"]).read_bytes()) for each in invoices)
    assert installation.processes() == []


def test_a_real_plants_year(db):
    folder = outside_file("cases/steelworks")
    command("import_contracts", folder / "contracts.csv")
    command("import_readings", folder / "intervals.csv", "--point", "P00020")
    bill("2001-12-31")
    assert figures(json.loads(command("export_invoices"))) == expected_figures(folder)


@pytest.fixture
def outside_servers(prepared_home, tmp_path_factory):
    """To the installation under test these are somebody else's servers, known only by their addresses."""
    home = tmp_path_factory.mktemp("servers")
    database, broker = Postgres(home), Valkey(home)
    need(database)
    need(broker)
    host = quote(str(database.socket_folder), safe="")
    return {"DATABASE_URL": f"postgresql://{database.USER}@{host}/postgres", "REDIS_URL": f"unix://{broker.socket}"}


@pytest.fixture
def installed_command(tmp_path):
    """The wheel in an environment of its own, which borrows only the dependencies."""
    environment = tmp_path / "environment"
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", environment], check=True)
    next(environment.glob("lib/*/site-packages")).joinpath("borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [environment / "bin/python", "-m", "pip", "install", "--quiet", "--no-deps", "--no-index"]
    subprocess.run([*pip, next(tmp_path.glob("*.whl"))], check=True)
    return [str(environment / "bin/taryfa")]


def test_the_wheel_does_the_whole_job_on_outside_servers(installed_command, outside_servers, tmp_path):
    installation = Installation(tmp_path / "home", installed_command, **outside_servers)
    status, _, errors = installation.attempt("load_tariffs")
    assert (status, "Run `migrate` first" in errors) == (1, True)
    installation.run("migrate")
    installation.run("load_tariffs")
    installation.run("import_contracts", CASES / "run/contracts.csv")
    with installation.serving() as (address, greeting):
        assert "createsuperuser" in greeting
        assert "Invoices issued: 1" in installation.run("bill", "--to", "2009-12-31")
        assert json.load(urllib.request.urlopen(f"{address}/healthz")) == {"database": "ok", "broker": "ok"}
        assert "Zaloguj się" in urllib.request.urlopen(f"{address}/portal/").read().decode()
        assert urllib.request.urlopen(f"{address}/static/portal.css").status == 200
        status, _, errors = installation.attempt("serve")
        assert (status, "Set PORT" in errors) == (1, True)
    assert "Invoices checked: 1" in installation.run("verify")
    assert (installation.processes(), (installation.home / "postgres").exists()) == ([], False)


@pytest.mark.skipif(os.geteuid() != 0, reason="the other tests already run without root")
@pytest.mark.processes
def test_embedded_servers_without_root(tmp_path):
    (home := tmp_path / "a home").mkdir()
    # The capability only lets this user read an interpreter and a checkout that lie below root's folders.
    reading = ["--securebits=+no_setuid_fixup", "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    program = ["setpriv", "--reuid=1", "--regid=1", "--clear-groups", *reading, sys.executable, str(ROOT / "manage.py")]
    os.chown(home, 1, 1)
    installation = Installation(home, program, HOME=str(home))
    asking = "from config.operations import health; health.ask_database(); health.ask_broker()"
    installation.run("shell", "--command", asking)
    assert (Path(home / "postgres").stat().st_uid, installation.processes()) == (1, [])


@pytest.mark.parametrize(
    ("variable", "cause"),
    [
        ({"DATABASE_URL": "sqlite:///db"}, "needs PostgreSQL"),
        ({"DATABASE_URL": "postgresql://x@%2Fnonexistent/x"}, "The database cannot be used"),
        ({"REDIS_URL": "unix:///nonexistent/redis.sock"}, "Redis cannot be reached"),
    ],
)
def test_a_wrong_address_is_explained(installation, variable, cause):
    installation.environment |= variable
    status, _, errors = installation.attempt("bill", "--to", "2009-12-31")
    assert (status, cause in errors, "Traceback" in errors) == (1, True, False), errors
