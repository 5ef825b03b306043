"""Reads environment variables, and stops with a message that names any that is wrong."""

import os
import re
from typing import Any

import environ

LOCAL_SITE = "http://127.0.0.1:"


def positive_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text):
        raise SystemExit(f"Write {name} as a whole number, 1 or more.")
    return int(text)


def site_port() -> int:
    port = positive_number("PORT", 8000)
    if port > 65535:
        raise SystemExit("Write PORT as a whole number, up to 65535.")
    return port


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "").strip()
    if url and not re.fullmatch(r"(rediss?|unix|redis\+socket)://.+", url):
        raise SystemExit("Write REDIS_URL as redis://host:6379/0 or unix:///path.")
    return url


def site_url(port: int) -> str:
    url = os.environ.get("TARYFA_URL", "").strip().rstrip("/")
    if not url:
        return f"{LOCAL_SITE}{port}"
    if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:[0-9]+)?", url):
        raise SystemExit("Write TARYFA_URL as https://host or http://host:port, with no path.")
    return url


def mail_settings() -> dict[str, Any]:
    try:
        found: dict[str, Any] = environ.Env().email_url("EMAIL_URL")
    except (ValueError, environ.ImproperlyConfigured):
        raise SystemExit("Write EMAIL_URL as smtp+tls://user:password@host:587.") from None
    return found
