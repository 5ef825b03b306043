"""Compiles the Polish catalogue into the installation's folder, so that there is no build step."""

import hashlib
import os
from pathlib import Path

from config.home import PACKAGE

POLISH = PACKAGE / "locale" / "pl.po"


def compiled_locale_folder(home: Path) -> Path:
    folder = home / "cache" / f"locale-{hashlib.sha256(POLISH.read_bytes()).hexdigest()[:12]}"
    target = folder / "pl" / "LC_MESSAGES" / "django.mo"
    if not target.exists():
        from babel.messages import mofile, pofile

        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_suffix(f".{os.getpid()}")
        with POLISH.open("rb") as source, draft.open("wb") as compiled:
            mofile.write_mo(compiled, pofile.read_po(source))
        draft.replace(target)
    return folder
