"""S3 storage that behaves like the folder: it fails with OSError, never overwrites, and gives out no address."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from django.utils.encoding import filepath_to_uri
from storages.backends.s3 import S3File, S3Storage
from storages.utils import clean_name, safe_join

from config.operations.storage.errors import BucketError

MOST_IN_MEMORY = 8 * 1024 * 1024


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        code = error.response.get("Error", {}).get("Code")
        if code in ("404", "NoSuchKey"):
            raise FileNotFoundError("The bucket has no such file.") from None
        raise BucketError(f"S3 answered {code} to {error.operation_name}.") from None
    except (BotoCoreError, Boto3Error) as error:
        raise BucketError(f"S3 cannot be used: {type(error).__name__}.") from None


class _File(S3File):
    """A file in the bucket. It is downloaded at its first use, so that too must fail with OSError."""

    file = property(_as_os_errors()(S3File.file.fget), S3File.file.fset)


class BucketStorage(S3Storage):
    def get_default_settings(self) -> dict[str, Any]:
        client = Config(
            connect_timeout=5,
            read_timeout=30,
            retries={"mode": "standard", "total_max_attempts": 3},
            s3={"addressing_style": "path"},
            defaults_mode="standard",  # AWS_DEFAULTS_MODE=auto would ask the metadata service for the region.
            # Not every S3-compatible server knows Amazon's newer checksums.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        return {
            **super().get_default_settings(),
            **dict.fromkeys(("security_token", "session_profile")),  # Never those of the machine's AWS_* variables.
            "client_config": client,
            "transfer_config": TransferConfig(use_threads=False),
            "file_overwrite": False,
            "max_memory_size": MOST_IN_MEMORY,
        }

    @_as_os_errors()
    def open(self, name: str, mode: str = "rb") -> S3File:
        try:
            key = safe_join(self.location, clean_name(name))
        except ValueError:  # The name leads outside this installation's part of the bucket.
            raise SuspiciousOperation(f"Attempted access to '{name}' denied.") from None
        return _File(key, mode, self)

    save = _as_os_errors()(S3Storage.save)
    delete = _as_os_errors()(S3Storage.delete)
    exists = _as_os_errors()(S3Storage.exists)
    listdir = _as_os_errors()(S3Storage.listdir)
    size = _as_os_errors()(S3Storage.size)

    def url(self, name: str) -> str:
        """Return the address of our own view, which checks who is asking. A signed one would work for anyone."""
        return f"{settings.MEDIA_URL}{filepath_to_uri(name)}"

    def names(self) -> Iterator[str]:
        prefix = f"{self.location}/" if self.location else ""
        with _as_os_errors():
            for each in self.bucket.objects.filter(Prefix=prefix):
                if not each.key.endswith("/"):  # Consoles make such keys, to show a folder.
                    yield each.key.removeprefix(prefix)

    def flush(self) -> None:
        """Do nothing: S3 answers only once it has stored a file."""
