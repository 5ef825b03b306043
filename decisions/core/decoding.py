"""The bytes of a text file as people save it, turned into text."""

import codecs
import re
import unicodedata
from pathlib import Path

from decisions.core.messages import Refusal

MEGABYTE = 1024 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DAMAGE = re.compile("[\0\ufffd]")
_ANOTHER_CODE_PAGE = re.compile("[\x80-\x9fˇ˘˛˝˙¸¨¤†‡]")
_POLISH_LETTERS = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise Refusal("%(file)s is larger than the limit of %(limit)s MB.", file=name, limit=limit // MEGABYTE)


def read_file(path: Path, limit: int) -> bytes:
    try:
        check_size(path.name, path.stat().st_size, limit)
        with path.open("rb") as file:
            content = file.read(limit + 1)  # A pipe reports no size.
    except (OSError, ValueError) as error:
        raise Refusal("%(file)s cannot be read: %(cause)s", file=str(path), cause=str(error)) from None
    check_size(path.name, len(content), limit)
    return content


def decode(name: str, content: bytes) -> str:
    text = _decode(content)
    if fault := _DAMAGE.search(text):
        raise Refusal(
            "%(file)s, row %(row)s: the file is damaged, or is not text in one encoding. Save it again as UTF-8.",
            file=name,
            row=text.count("\n", 0, fault.start()) + 1,
        )
    return unicodedata.normalize("NFC", text).lstrip("\ufeff").rstrip("\x1a")


def _decode(content: bytes) -> str:
    """What cannot be read comes out as a replacement character."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    head = content[:200]
    if head.count(0) > len(head) // 3:
        return content.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace")
    text = content.decode("utf-8", "replace")
    if "\ufffd" not in text or _polish_score(text):  # Read as a code page, damaged UTF-8 would garble every name.
        return text
    # The two Polish code pages differ in ą, ś and ź; the right one yields more Polish letters.
    texts = [content.decode(encoding, "replace") for encoding in ("cp1250", "iso-8859-2")]
    return _ANOTHER_CODE_PAGE.sub("\ufffd", max(texts, key=lambda text: _polish_score(text) - text.count("\ufffd")))


def _polish_score(text: str) -> int:
    return sum(map(text.count, _POLISH_LETTERS))
