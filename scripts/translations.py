"""Brings config/locale/pl.po up to date with the code. Run it through `make translations`."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

import django
from babel.messages import pofile
from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "config" / "locale" / "pl.po"
SOURCES = ("config", "decisions", "tariffs", "billing", "templates")
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    **dict.fromkeys(("gettext_lazy", "translatable", "Message", "Refusal", "MissingIntervals", "Unpriced")),
}
# Entries with one of these comments are kept. "admin": django-unfold has no Polish, and some of Django's reads badly.
# "stored": the code no longer says it, but invoices and runs of an earlier release do.
KEPT = {"admin", "stored"}


def texts_in(path: Path) -> Iterator[str]:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        source = "\n".join(line.strip() for line in templatize(source).splitlines())
    else:  # Babel does not look inside f-strings.
        parts = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FormattedValue))
        source += "\n" + "\n".join(map(ast.unparse, parts))
    for _, text, _, _ in extract("python", io.BytesIO(source.encode()), KEYWORDS):
        if isinstance(text, str) and text:
            yield text


def own_texts() -> set[str]:
    paths = [path for folder in SOURCES for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".html")]
    return {text for path in paths for text in texts_in(path)}


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return pofile.read_po(file)


def update() -> None:
    catalogue, texts = read_catalogue(), own_texts()
    for message in list(catalogue):
        if message.id and message.id not in texts and not KEPT.intersection(message.user_comments):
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
