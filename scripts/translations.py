"""Brings config/locale/pl.po and the messages' keys up to date with the code. Run it through `make translations`."""

import ast
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count
from pathlib import Path
from typing import Any

import django
from babel.messages import pofile
from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.conf import settings
from django.utils.translation.template import templatize

from common.messages import KEYS_FILE, read_keys

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "config" / "locale" / "pl.po"
SOURCES = ("common", "config", "decisions", "tariffs", "billing", "templates")
# The texts of these may be stored, so they get keys.
MESSAGE_KEYWORDS = dict.fromkeys(("translatable", "Message", "Refusal", "MissingIntervals", "Unpriced", "Remark"))
KEYWORDS = {**DEFAULT_KEYWORDS, "gettext_lazy": None, **MESSAGE_KEYWORDS}
# Entries with this comment are kept: django-unfold has no Polish, and some of Django's reads badly.
FOREIGN = "admin"
WORDS_IN_A_KEY = 6


def texts_in(path: Path, keywords: Mapping[str, Any]) -> Iterator[str]:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        source = "\n".join(line.strip() for line in templatize(source).splitlines())
    else:  # Babel does not look inside f-strings.
        parts = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FormattedValue))
        source += "\n" + "\n".join(map(ast.unparse, parts))
    for _, text, _, _ in extract("python", io.BytesIO(source.encode()), keywords):
        if isinstance(text, str) and text:
            yield text


def own_texts(keywords: Mapping[str, Any] = KEYWORDS) -> set[str]:
    paths = [path for folder in SOURCES for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".html")]
    return {text for path in paths for text in texts_in(path, keywords)}


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return pofile.read_po(file)


def stored_texts() -> set[str]:
    """Return each key's present wording. Records may hold it even when the code no longer says it."""
    return set(dict(read_keys()).values())


def add_keys(texts: Iterable[str]) -> None:
    """Give each new wording a key, made of its first words. No line is ever removed."""
    rows = read_keys()
    keys = {key for key, _ in rows}
    for text in sorted(set(texts) - {wording for _, wording in rows}):
        words = re.findall("[a-z0-9]+", re.sub(r"\)s", "", text).lower())
        stem = "_".join(words[:WORDS_IN_A_KEY]) or "text"
        candidates = chain([stem], (f"{stem}_{number}" for number in count(2)))
        key = next(each for each in candidates if each not in keys)
        keys.add(key)
        rows.append((key, text))
        print(f"New key {key}. If this only rewords a message, give it that one's key, on the line below it.")
    rows.sort(key=lambda row: row[0])
    KEYS_FILE.write_text("".join(f"{key}\t{wording}\n" for key, wording in rows), encoding="utf-8")


def update() -> None:
    add_keys(own_texts(MESSAGE_KEYWORDS))
    catalogue = read_catalogue()
    texts = own_texts() | stored_texts()
    for message in list(catalogue):
        if message.id and message.id not in texts and FOREIGN not in message.user_comments:
            del catalogue[message.id]
    for text in sorted(texts):
        if text not in catalogue:
            catalogue.add(text)
            print(f"To translate: {text}")
    with CATALOGUE.open("wb") as file:
        pofile.write_po(file, catalogue, width=120, no_location=True, sort_output=True)


if __name__ == "__main__":
    settings.configure(USE_I18N=True)
    django.setup()
    update()
