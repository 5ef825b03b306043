"""Everything that stores a file, with the files in S3."""

import io
import socket

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.base import CommandError
from openpyxl import Workbook
from PIL import Image
from pypdf import PdfReader

from billing.accounts import uploads
from billing.accounts.models import ImportedFile, Upload
from billing.invoices.documents import pdfs
from common.messages import Refusal
from config.operations import processes
from config.operations.storage.choice import storages
from decisions.models import Utility
from tariffs.publishing.public import pdf_response
from tests.support import add_contract, add_states, bill, bundled, staff

VARIABLES = {f"TARYFA_S3_{name}": "x" for name in ("BUCKET", "ACCESS_KEY", "SECRET_KEY")}


def test_a_logo_reaches_the_pdf_and_only_our_view_serves_it(db, in_bucket, client, settings):
    Image.new("RGB", (40, 20)).save(picture := io.BytesIO(), "PNG")
    utility = Utility.named("niedzica")
    utility.logo.save("żółte logo.png", ContentFile(picture.getvalue()))
    Utility.named("niedzica").logo.field.run_validators(Utility.named("niedzica").logo)
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 100})
    (invoice,), _ = bill("2009-01-31")
    assert (40, 20) in [each.image.size for each in PdfReader(io.BytesIO(pdfs.content_of(invoice))).pages[0].images]

    assert utility.logo.url.startswith("/admin/files/utility/")
    assert client.get(utility.logo.url).status_code == 302
    client.force_login(staff("clerk"))
    assert b"".join(client.get(utility.logo.url).streaming_content) == picture.getvalue()
    assert not settings.MEDIA_ROOT.exists()

    invoice.pdf.refresh_from_db()
    default_storage.delete(invoice.pdf.file.name)
    with pytest.raises(Refusal, match="missing from storage"):
        pdfs.stored_content(invoice.pdf)


def test_an_upload_is_previewed_imported_and_kept(db, in_bucket):
    book = Workbook()
    book.active.append(["customer", "name", "address", "point", "utility", "group", "start"])
    book.active.append(["K1", "Warsztat", "ul. Próbna 1", "P1", "niedzica", "C11", "2009-01-01"])
    book.save(file := io.BytesIO())
    content = ContentFile(file.getvalue(), "umowy.xlsx")
    upload = Upload.objects.create(user=staff("clerk"), kind="contracts", name=content.name, file=content)
    for step, outcome in (("checking", "ready"), ("storing", "done")):
        Upload.objects.update(status=step)
        uploads.work(upload.pk)
        assert Upload.objects.get().status == outcome
    assert ImportedFile.objects.get().file.read() == file.getvalue()


def test_a_published_tariff_is_made_once(db, in_bucket, monkeypatch):
    monkeypatch.setattr("common.web.pdf.to_pdf", lambda *_: b"%PDF %%EOF")
    assert [pdf_response(bundled("niedzica")).content for _ in range(2)] == [b"%PDF %%EOF"] * 2
    assert len(in_bucket.writers) == 1


def test_nothing_is_overwritten_and_a_refused_write_is_an_os_error(in_bucket):
    names = [default_storage.save("a/b.txt", ContentFile(text)) for text in (b"first", b"second")]
    assert (sorted(default_storage.names()), default_storage.open("a/b.txt").read()) == (sorted(names), b"first")
    in_bucket.before_write = lambda _: "403 Forbidden"
    with pytest.raises(OSError, match="AccessDenied"):
        default_storage.save("c.txt", ContentFile(b""))


def test_a_download_that_fails_after_the_opening_is_an_os_error(in_bucket):
    file = default_storage.open(default_storage.save("a.txt", ContentFile(b"text")))
    default_storage.delete("a.txt")
    with pytest.raises(FileNotFoundError):
        file.read()


def test_a_missing_bucket_or_server_is_explained(s3, settings, monkeypatch):
    settings.STORAGES = storages(s3.variables() | {"TARYFA_S3_BUCKET": "absent"})
    with pytest.raises(CommandError, match="NoSuchBucket"):
        processes.check_storage()
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        settings.STORAGES = storages(s3.variables() | {"TARYFA_S3_ENDPOINT": address})
        with pytest.raises(CommandError, match="EndpointConnectionError"):
            processes.check_storage()


def test_only_our_own_keys_are_used(in_bucket, monkeypatch):
    def search(*_, **__):
        raise AssertionError("boto3 went looking for keys or a region.")

    monkeypatch.setattr("botocore.credentials.CredentialResolver.load_credentials", search)
    monkeypatch.setattr("botocore.utils.IMDSRegionProvider.provide", search)
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "machine")
    monkeypatch.setenv("AWS_DEFAULTS_MODE", "auto")
    default_storage.save("a.txt", ContentFile(b"text"))
    assert in_bucket.writers == ["site"]


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"TARYFA_S3_BUCKET": "x"}, "needs TARYFA_S3_ENDPOINT, TARYFA_S3_ACCESS_KEY, TARYFA_S3_SECRET_KEY"),
        (VARIABLES | {"TARYFA_S3_ENDPOINT": "http://127.0.0.1", "TARYFA_S3_SECRET_KEY": " "}, "needs TARYFA_S3_SECRET"),
        (VARIABLES | {"TARYFA_S3_ENDPOINT": "127.0.0.1"}, "Write TARYFA_S3_ENDPOINT"),
    ],
)
def test_half_a_setting_is_refused(variables, cause):
    with pytest.raises(SystemExit, match=cause):
        storages(variables)
