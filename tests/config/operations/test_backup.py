import gzip
import io
import json
import sys
import tarfile
import tracemalloc
from contextlib import nullcontext
from datetime import date

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.core.management.base import CommandError
from django.db import IntegrityError, connection, transaction

from billing.invoices.corrections import review
from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice
from billing.ksef.models import Connection
from config.operations.backup import archive, tables
from decisions.models import Event, User, Utility
from scripts.make_release_backup import KSEF_TOKEN, LOGIN, PASSWORD
from tariffs.editing.national_bundle import load_bundled_rates
from tariffs.models import NationalRate
from tests.config.conftest import SAMPLE
from tests.support import ROOT, bill, command

RELEASED = sorted((ROOT / "tests" / "backups").glob("*.tar.gz"))
GUARDS = """SELECT tgrelid::regclass::text, tgname::text, tgenabled::text FROM pg_trigger WHERE NOT tgisinternal
    UNION SELECT conrelid::regclass::text, conname, convalidated::text FROM pg_constraint WHERE contype = 'f'
    ORDER BY 1, 2"""


@pytest.fixture(autouse=True)
def forget_content_types():
    yield
    ContentType.objects.clear_cache()  # Their ids were the backup's.


def contents(backup=SAMPLE):
    with tarfile.open(backup) as tar:
        return {each.name: tar.extractfile(each).read() for each in tar if each.name != archive.CHECKSUM}


def rewritten(members=None, backup=SAMPLE, **manifest):
    """The sample with changes, and a checksum that fits them."""
    changed = contents(backup) | (members or {})
    changed[archive.MANIFEST] = json.dumps(json.loads(changed[archive.MANIFEST]) | manifest).encode()
    with archive.writing(file := io.BytesIO()) as writer:
        for name, content in changed.items():
            writer.add_bytes(name, content)
    return file.getvalue()


def repacked(without="", extra="", link_to=""):
    """As tar would do it: the checksum stays."""
    with tarfile.open(SAMPLE) as old, tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as new:
        for each in old:
            if extra and each.name == archive.CHECKSUM:
                new.addfile(_link(extra, link_to) if link_to else tarfile.TarInfo(extra))
            if each.name != without:
                new.addfile(each, old.extractfile(each))
    return file.getvalue()


def _link(name, to):
    link = tarfile.TarInfo(name)
    link.type, link.linkname = tarfile.SYMTYPE, to
    return link


def flipped(place):
    content = bytearray(SAMPLE.read_bytes())
    content[place] ^= 1
    return bytes(content)


def restore(tmp_path, content):
    (path := tmp_path / "given").write_bytes(content)
    return command("restore", path)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_every_released_backup_opens(emptied, path, settings, client):
    """Never remove a file from tests/backups/, and never make one again after its release."""
    settings.PASSWORD_HASHERS = [*settings.PASSWORD_HASHERS, "django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    load_bundled_rates()
    tables.run("SET CONSTRAINTS ALL IMMEDIATE")
    guards = tables.run(GUARDS)
    command("restore", path)
    assert "Invoices checked: 4" in command("verify")
    assert tables.run(GUARDS) == guards
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        tables.run("DELETE FROM decisions_event")
    assert Event.objects.filter(kind=Event.Kind.EXPORT, history_label__contains="backup").exists()

    key = settings.TARYFA_HOME / "secret-key"
    settings.SECRET_KEY = key.read_text()
    assert (Connection.objects.get().token(), key.stat().st_mode & 0o777) == (KSEF_TOKEN, 0o600)
    assert User.objects.get(email=LOGIN).check_password(PASSWORD)

    tables.run("SET CONSTRAINTS ALL DEFERRED")
    day = max(date.today(), Invoice.objects.latest("pk").issued_at.date())
    assert len(bill("2009-03-31", day)[0]) == 2
    pdfs.make_some(Utility.objects.get().pk, 10)
    assert "Invoices checked: 6" in command("verify")


def test_a_later_release_loads_the_rows_first_and_migrates_after(
    emptied, fresh_backup, settings, tmp_path, monkeypatch
):
    (package := tmp_path / "later_migrations").mkdir()
    (package / "__init__.py").touch()
    (package / "0001_initial.py").write_text(
        "from django.db import migrations\n"
        "class Migration(migrations.Migration):\n"
        "    dependencies = [('decisions', '0001_initial')]\n"
        "    operations = [migrations.RunSQL(\n"
        "        'ALTER TABLE decisions_user ADD later text; UPDATE decisions_user SET later = email',\n"
        "        'ALTER TABLE decisions_user DROP later')]\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "later_migrations", raising=False)
    settings.MIGRATION_MODULES = {"portal": "later_migrations"}
    tables.run("SET CONSTRAINTS ALL IMMEDIATE")
    command("migrate")
    command("restore", fresh_backup)
    assert tables.run("SELECT later FROM decisions_user") == [(LOGIN,)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "not a backup"),
        (lambda: b"point,date\n", "not a backup"),
        (lambda: gzip.compress(b"PGDMP" * 1000), "not a backup"),
        (lambda: repacked(without=archive.MANIFEST), "not a backup"),
        (lambda: SAMPLE.read_bytes()[:30_000], "damaged or cut short"),
        (lambda: SAMPLE.read_bytes()[:-1], "damaged or cut short"),
        (lambda: flipped(-5000), "damaged or cut short"),
        (lambda: repacked(without="tables/decisions_user/1"), "damaged or cut short"),
        (lambda: repacked(without=archive.CHECKSUM), "damaged or cut short"),
        (lambda: rewritten(tables=7), "damaged or cut short"),
        (lambda: rewritten(format=archive.FORMAT + 1), "newer release"),
        (lambda: rewritten(migrations=[["invoices", "0099_later"]]), "lacks invoices.0099_later"),
        (lambda: rewritten({"tables/pg_authid/1": b""}), "belongs in none"),
        (lambda: repacked(extra="files/../escaped"), "belongs in none"),
        (lambda: repacked(extra="files//escaped"), "belongs in none"),
        (lambda: repacked(extra="files/link", link_to=".."), "belongs in none"),
    ],
)
def test_a_bad_file_is_refused_before_the_database_is_touched(tmp_path, make, cause):
    with pytest.raises(CommandError, match=f"Nothing was restored.*{cause}"):
        restore(tmp_path, make())
    assert [each.name for each in tmp_path.iterdir()] == ["given"]


def test_a_failure_at_the_very_end_leaves_nothing(emptied, fresh_backup, tmp_path):
    load_bundled_rates()
    rates = NationalRate.objects.count()
    with pytest.raises(CommandError, match="Nothing was restored.*foreign key"):
        restore(tmp_path, rewritten({"tables/decisions_utility/1": b""}, fresh_backup))
    assert (NationalRate.objects.count(), User.objects.count(), list(default_storage.names())) == (rates, 0, [])
    assert not (tmp_path / "secret-key").exists()


def test_a_stored_file_is_never_replaced(emptied, fresh_backup):
    *_, same, other = (name.removeprefix(archive.FILES) for name in contents(fresh_backup))
    default_storage.save(same, io.BytesIO(contents(fresh_backup)[archive.FILES + same]))
    default_storage.save(other, io.BytesIO(b"another installation's"))
    with pytest.raises(CommandError, match=f"already holds a different {other}"):
        command("restore", fresh_backup)
    assert sorted(default_storage.names()) == sorted([same, other])


def test_only_an_empty_installation_is_filled(emptied):
    load_bundled_rates()
    with transaction.atomic():
        User.objects.create_user("first@example.com")
        with pytest.raises(CommandError, match="not empty"):
            command("restore", SAMPLE)
        transaction.set_rollback(True)
    NationalRate.objects.first().save()  # No longer only the work of `migrate`.
    with pytest.raises(CommandError, match="not empty"):
        command("restore", SAMPLE)


def test_another_key_in_the_environment_is_refused(monkeypatch):
    monkeypatch.setenv("TARYFA_SECRET_KEY", "another")
    with pytest.raises(CommandError, match="not the backup's key"):
        command("restore", SAMPLE)


def test_every_table_belongs_to_a_model_and_so_is_backed_up(db):
    assert set(tables.columns()) == set(connection.introspection.django_table_names(include_views=False))


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "not a plain file"), ("no/such", "No such file"), ("files/a", "among the files")]
)
def test_a_wrong_place_for_a_backup_is_explained(db, tmp_path, name, cause):
    with pytest.raises(CommandError, match=cause):
        command("backup", tmp_path / name)


def test_a_failed_backup_leaves_the_former_one(restored, tmp_path, monkeypatch):
    def fail():
        raise OSError("No space left on device")

    (folder := tmp_path / "backups").mkdir()
    (path := folder / "backup").write_bytes(SAMPLE.read_bytes())
    monkeypatch.setattr("config.operations.backup.saving._snapshot", fail)
    with pytest.raises(CommandError, match="No backup was written.*No space"):
        command("backup", path)
    assert (path.read_bytes(), list(folder.iterdir())) == (SAMPLE.read_bytes(), [path])


def test_a_backup_replaces_no_other_kind_of_file(db, tmp_path):
    (path := tmp_path / "keep.csv").write_text("point,date")
    with pytest.raises(CommandError, match="is not a backup"):
        command("backup", path)
    assert path.read_text() == "point,date"


@pytest.fixture
def restored(emptied, fresh_backup, settings, monkeypatch):
    command("restore", fresh_backup)
    settings.SECRET_KEY = (settings.TARYFA_HOME / "secret-key").read_text()
    monkeypatch.setattr(
        "config.operations.backup.saving._snapshot", lambda: nullcontext(tables.columns())
    )  # Inside the test's.


@pytest.mark.parametrize("is_only_damaged", [False, True])
def test_a_backup_that_lacks_pdfs_is_set_aside(restored, tmp_path, is_only_damaged):
    command("backup", path := tmp_path / "monday")
    whole, aside = path.read_bytes(), tmp_path / "monday.incomplete"
    default_storage.delete(name := pdfs.stored().first().file.name)
    if is_only_damaged:
        default_storage.save(name, io.BytesIO(b"%PDF"))
    with pytest.raises(CommandError, match=r"or changed: 1\..*monday.incomplete"):
        command("backup", path)
    with aside.open("rb") as file:
        assert (path.read_bytes(), archive.check(file)[0].format) == (whole, archive.FORMAT)
    aside.write_text("mine")
    with pytest.raises(CommandError, match="Nothing was written"):
        command("backup", path)
    assert aside.read_text() == "mine"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"members": {archive.SECRET_KEY: b"another"}}, "another secret key"),
        ({"sequences": {"invoices_invoice_id_seq": 10**6}}, "later invoices"),
    ],
)
def test_a_backup_replaces_only_its_own_installations_earlier_one(restored, tmp_path, changes, cause):
    (path := tmp_path / "monday").write_bytes(content := rewritten(**changes))
    with pytest.raises(CommandError, match=cause):
        command("backup", path)
    assert path.read_bytes() == content
    path.write_bytes(SAMPLE.read_bytes())
    assert "Backed up" in command("backup", path)


def test_billing_into_another_storage_is_refused(restored, settings, tmp_path, monkeypatch):
    for check in ("check_broker", "check_agreement"):
        monkeypatch.setattr(f"config.operations.processes.{check}", lambda **_: None)
    settings.MEDIA_ROOT = tmp_path / "another"
    with pytest.raises(CommandError, match="not in this storage"):
        command("bill", "--to", "2009-03-31")
    assert Invoice.objects.count() == 4


def test_a_site_that_was_only_served_is_still_empty(emptied, fresh_backup):
    review.review_some(1)
    command("restore", fresh_backup)
    assert Invoice.objects.count() == 4


def test_a_database_that_the_user_cannot_build_in_is_explained(db):
    tables.run("SET LOCAL search_path = pg_catalog; SET LOCAL ROLE pg_read_all_data")
    for arguments in (["migrate"], ["restore", SAMPLE]):
        with pytest.raises(CommandError, match="Make it the database's owner"):
            command(*arguments)


def test_a_large_table_streams_there_and_back(db, tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "PART_BYTES", 100_000)
    tables.run("CREATE TABLE large AS SELECT n, repeat(E'ż\\t\\n', 2500) AS text FROM generate_series(1, 2000) n")
    tables.run("CREATE TABLE copied (LIKE large)")
    tracemalloc.start()
    try:
        with (tmp_path / "backup").open("w+b") as file:
            with archive.writing(file) as writer:
                for part in tables.parts("large", ["n", "text"]):
                    writer.add_bytes("tables/large/1", part)
            for member in archive.members(file):
                tables.load("copied", ["n", "text"], member.chunks())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5_000_000  # The table has 30 MB.
    assert tables.run("SELECT count(*) FROM large JOIN copied USING (n, text)") == [(2000,)]
