import os

import pytest

from config.operations.backup import archive, tables
from config.operations.storage.choice import storages
from tests import s3_stand_in
from tests.conftest import made_once
from tests.installation import Installation
from tests.support import ROOT

SAMPLE = ROOT / "tests" / "backups" / f"format-{archive.FORMAT}.tar.gz"


@pytest.fixture
def s3():
    with s3_stand_in.running() as stand_in:
        yield stand_in


@pytest.fixture
def in_bucket(s3, settings):
    """This process keeps its files in the stand-in."""
    settings.STORAGES = storages(s3.variables())
    return s3


@pytest.fixture
def emptied(db, settings, tmp_path, monkeypatch):
    """The test database without a row, and a home of its own. The test's rollback undoes a restore, too."""
    monkeypatch.setattr(os, "sync", lambda: None)  # It would wait for other tests' writes.
    monkeypatch.delenv("TARYFA_SECRET_KEY", raising=False)
    settings.TARYFA_HOME = tmp_path
    tables.clear(tables.columns())


@pytest.fixture(scope="session")
def fresh_backup(tmp_path_factory):
    """The released sample, upgraded and backed up again. It needs no migration, so it restores ten times as fast."""

    def make(folder):
        folder.mkdir()
        installation = Installation(folder / "home")
        installation.run("restore", SAMPLE)
        installation.run("backup", folder / "backup.tar.gz")

    return made_once(tmp_path_factory, "fresh_backup", make) / "backup.tar.gz"
