"""Settings for a site that is served over HTTPS."""

from typing import Any
from urllib.parse import urlsplit


def behind_proxy(site_url: str) -> dict[str, Any]:
    """Return Django's settings for a site that people reach through a reverse proxy with TLS."""
    address = urlsplit(site_url)
    if address.scheme != "https":
        return {}
    return {
        "SECURE_PROXY_SSL_HEADER": ("HTTP_X_FORWARDED_PROTO", "https"),
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": address.netloc,
        "SECURE_REDIRECT_EXEMPT": [r"^healthz$"],  # Health probes do not go through the proxy.
        "SECURE_HSTS_SECONDS": 365 * 24 * 3600,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "LANGUAGE_COOKIE_SECURE": True,
    }
