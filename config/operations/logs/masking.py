"""The last safeguard: masks whatever looks like a secret or a personal detail in any text."""

import os
import re
from urllib.parse import unquote

from django.conf import settings

MASK = "***"
SHORTEST_SECRET = 8  # Masking a shorter one everywhere would garble the log, and give it away.
_URL_PASSWORD = re.compile(r"://[^:/\s]*:(\S+)@")
_NAMED_PASSWORD = re.compile(r"password=([^\s&]+)")
_PATTERNS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"://\S*@", f"://{MASK}@"),
        (r"(?i)(password|secret|token)=\S+", rf"\1={MASK}"),
        (r"/(invitation|reset|files)/[^\s<]\S*", rf"/\1/{MASK}"),
        (r"(?<=[\w/])\?\S+", f"?{MASK}"),
        (r"(?s)\b(DETAIL|CONTEXT):.*", rf"\1: {MASK}"),  # PostgreSQL quotes the row.
        (r"[\w.+-]{1,64}(@|%40)[\w-]+(\.[\w-]+)+", MASK),
        (r"(?<![\w-])(PL)?\d( ?\d){9,}\b", MASK),  # NIP, PESEL, PPE, bank account.
    )
]


def _secrets() -> set[str]:
    found = {settings.SECRET_KEY, os.environ.get("TARYFA_S3_SECRET_KEY", "").strip()}
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        for pattern in (_URL_PASSWORD, _NAMED_PASSWORD):
            for password in pattern.findall(os.environ.get(name, "")):
                found |= {password, unquote(password)}
    return {secret for secret in found if len(secret) >= SHORTEST_SECRET}


def masked(text: str) -> str:
    for secret in sorted(_secrets(), key=len, reverse=True):
        text = text.replace(secret, MASK)
    for pattern, replacement in _PATTERNS:
        text = pattern.sub(replacement, text)
    return text
