from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from billing.accounts import tasks, uploads
from billing.accounts.models import Contract, ImportedFile, Upload
from billing.metering.models import ColumnMapping, IntervalDay, Reading
from common.web.pages import admin_url
from decisions.models import Utility
from tests.support import add_contract, add_states, command, staff

pytestmark = pytest.mark.django_db
STATES = "punkt;data;strefa;stan\nP1;31.01.2009;all_day;1\nP1;28.02.2009;all_day;5\nP1;31.03.2009;all_day;9"


@pytest.fixture
def upload(client):
    add_contract()
    client.force_login(staff("clerk"))

    def send(text, model=Reading, **options):
        file = SimpleUploadedFile("plik.csv", text.encode("cp1250"))
        return client.post(admin_url(model, "upload"), {"file": file, **options}).url

    return send


def test_a_preview_comes_before_anything_is_stored(client, upload):
    add_states({"2009-01-31": 1, "2009-02-28": 4})
    url, files = upload(STATES), ImportedFile.objects.count()
    page = client.get(url)
    assert page.context["upload"].result["counts"] == {"new": 1, "changed": 1, "same": 1}
    assert ("4 → 5" in page.text, Reading.objects.count(), ImportedFile.objects.count()) == (True, 2, files)
    for _ in range(2):
        client.post(url)
    assert ([each.value for each in Reading.objects.all()], ImportedFile.objects.count()) == ([9, 5, 1], files + 1)
    assert Reading.objects.first().source.file.read().decode() == STATES


def test_contracts_are_previewed_too(client, upload):
    url = upload(
        "customer,name,address,point,utility,group,start\nK1,Młyn,ul. Próbna 1,P1,niedzica,C11,2009-01-01", Contract
    )
    assert ("name Warsztat → Młyn" in client.get(url).text, Contract.objects.get().customer.name) == (True, "Warsztat")
    client.post(url)
    assert Contract.objects.get().customer.name == "Młyn"


def test_all_errors_come_at_once_and_can_be_downloaded(client, upload):
    url = upload(
        "point,start,kwh\n" + "P1,2009-01-01 00:00,=x\n" * 150 + "P1,2009-03-29 02:00,1\nP9,2009-01-01 00:00,1"
    )
    rows = client.get(url + "?errors").content.decode("utf-8-sig").splitlines()
    assert (len(rows), rows[1]) == (153, '"2";"kwh";"“=x” is not a number."')
    assert ("does not exist" in rows[-2], "no delivery point “P9”" in rows[-1]) == (True, True)
    client.post(url)
    assert not IntervalDay.objects.exists()


def test_a_large_file_waits_for_a_worker(client, upload, monkeypatch):
    monkeypatch.setattr(tasks, "SMALL_FILE_BYTES", 10)
    url = upload(STATES)
    for stored in (0, 3):
        assert "<progress" in client.get(url).text
        for _ in range(2):
            uploads.work(Upload.objects.get().pk)
        assert Reading.history.count() == stored
        client.post(url)
    uploads.discard_old(timezone.now() + timedelta(days=3))
    assert not Upload.objects.exists()


def test_an_upload_is_its_senders_alone_and_follows_their_role(client, upload):
    url = upload(STATES)
    Upload.objects.get().user.memberships.update(is_clerk=False, is_auditor=True)
    client.post(url)
    client.force_login(staff("clerk", email="other@example.com"))
    assert (client.get(url).status_code, Reading.objects.count()) == (404, 0)


def test_an_unknown_table_is_mapped_once(client, upload, tmp_path):
    text = "Raport z licznika\n\nDzień;Godz.;Uwagi;Moc czynna\n01/02/2009;23:45;ok;4,4\n01/02/2009;00:00;;8\n"
    url = upload(text) + "mapping/"
    assert [title for title, _ in client.get(url).context["columns"]] == ["Dzień", "Godz.", "Uwagi", "Moc czynna"]
    form = {
        "column_0": "stamp",
        "column_1": "time",
        "column_3": "kwh",
        "marks": "end_same_date",
        "unit": "kW",
        "clock": "warsaw",
    }
    form |= {"date_order": "dmy", "name": "Licznik", "utility": Utility.named("niedzica").pk, "point": "P1"}
    assert "same meaning" in client.post(url, form | {"column_2": "kwh"}).text
    client.post(client.post(url, form).url)
    assert IntervalDay.objects.get(date="2009-02-01").data.series["kwh"][-3:].tolist() == [-1, 1_100_000, 2_000_000]
    (tmp_path / "next.csv").write_text(text.replace("01/02", "02/02"))
    assert "1 new" in command("import_readings", tmp_path / "next.csv", "--point", "P1")
    assert ColumnMapping.objects.count() == 1
