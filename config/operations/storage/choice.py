"""Chooses between the home's folder and an S3 bucket."""

import re
from collections.abc import Mapping
from typing import Any

_NEEDED = {
    "TARYFA_S3_ENDPOINT": "endpoint_url",
    "TARYFA_S3_BUCKET": "bucket_name",
    # Without these two, boto3 would search the machine and its metadata service for somebody's keys.
    "TARYFA_S3_ACCESS_KEY": "access_key",
    "TARYFA_S3_SECRET_KEY": "secret_key",
}


def storages(environment: Mapping[str, str]) -> dict[str, Any]:
    """Return Django's setting STORAGES."""
    default: dict[str, Any] = {"BACKEND": "config.operations.storage.folder.FolderStorage"}
    if any(environment.get(name) for name in _NEEDED):
        default = {"BACKEND": "config.operations.storage.bucket.BucketStorage", "OPTIONS": _bucket_options(environment)}
    return {"default": default, "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}}


def _bucket_options(environment: Mapping[str, str]) -> dict[str, str]:
    options = {option: environment.get(name, "").strip() for name, option in _NEEDED.items()}
    if missing := [name for name, option in _NEEDED.items() if not options[option]]:
        raise SystemExit(f"S3 storage also needs {', '.join(missing)}.")
    if not re.fullmatch(r"https?://[^/@\s]+(/\S*)?", options["endpoint_url"]):
        raise SystemExit("Write TARYFA_S3_ENDPOINT as https://host or https://host:port.")
    options["bucket_name"], _, options["location"] = options["bucket_name"].strip("/").partition("/")
    return options | {"region_name": environment.get("TARYFA_S3_REGION") or "us-east-1"}
