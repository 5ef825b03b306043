import fcntl
import gc
import os
import shutil

import pytest
from django.conf import settings as django_settings
from django.utils import timezone, translation
from hypothesis import settings as hypothesis_settings

from tariffs.editing import files
from tests.installation import Installation

hypothesis_settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")
PROCESS_FIXTURES = {"installation", "demo_installation", "site", "outside_servers", "fresh_backup"}


def pytest_collection_finish():
    """Django and the tests stay loaded, so the collector need not walk them again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def django_db_setup(request, django_db_blocker, prepared_home):
    """Every test finds the bundled tariffs loaded. The embedded database is a copy, which is quicker than migrating."""
    if not os.environ.get("DATABASE_URL"):
        shutil.copytree(prepared_home / "postgres", django_settings.TARYFA_HOME / "postgres")
        return
    request.getfixturevalue("django_db_setup")
    with django_db_blocker.unblock():
        files.load_library(timezone.now())


@pytest.fixture(autouse=True)
def no_sidebar(monkeypatch):
    """It takes half the time of an admin page. The browser's tests use it."""
    monkeypatch.setattr("billing.dashboard.navigation.sidebar", lambda request: [])


@pytest.fixture(autouse=True)
def english_and_private_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.LANGUAGE_CODE = "en"
    with translation.override("en"):
        yield


def made_once(factory, name, make):
    """For all the processes of one test run."""
    base = factory.getbasetemp()
    folder = (base.parent if base.name.startswith("popen-") else base) / name
    with folder.with_suffix(".lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.with_suffix(".done").exists():
            shutil.rmtree(folder, ignore_errors=True)
            make(folder)
            folder.with_suffix(".done").touch()
    return folder


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory):
    def migrate(home):
        Installation(home).run("migrate")
        # No test cuts the power, and the system keeps what a killed server has written.
        with (home / "postgres/postgresql.conf").open("a") as file:
            file.write("fsync = off\nfull_page_writes = off\n")

    return made_once(tmp_path_factory, "migrated", migrate)


@pytest.fixture(scope="session")
def prepared_home(migrated_home, tmp_path_factory):
    def load(home):
        Installation(shutil.copytree(migrated_home, home)).run("load_tariffs")

    return made_once(tmp_path_factory, "prepared", load)


@pytest.fixture
def installation(prepared_home, tmp_path):
    """Embedded servers on a path with a space, with the bundled tariffs loaded."""
    return Installation(shutil.copytree(prepared_home, tmp_path / "mój dom"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The browser's tests share one demo, and any other file its own fixtures, so each stays in one process."""
    for item in items:
        if PROCESS_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.processes)
        item.add_marker(
            pytest.mark.xdist_group("browser" if item.path.parent.name == "browser" else str(item.path.stem))
        )


@pytest.hookimpl(specname="pytest_collection_modifyitems", wrapper=True)
def pytest_slowest_first(items):
    """So that neither process is left alone with a long one at the end."""
    yield
    items.sort(key=lambda item: item.path.parent.name not in ("browser", "faults"))
