"""The bytes of a text file as people save it, turned into text a block at a time."""

import codecs
import io
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from common.messages import Refusal

MEGABYTE = 1024 * 1024
Content = bytes | IO[bytes]  # A file must be seekable.
_BLOCK = MEGABYTE // 8
_LONGEST_LINE = MEGABYTE
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "iso-8859-2")
_DAMAGE = "\0\ufffd"
_ANOTHER_CODE_PAGE = "".join(map(chr, range(0x80, 0xA0))) + "ˇ˘˛˝˙¸¨¤†‡"
_POLISH_LETTERS = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"
_ASCII = bytes(range(128))


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise Refusal("%(file)s is larger than the limit of %(limit)s MB.", file=name, limit=limit // MEGABYTE)


def as_file(content: Content) -> IO[bytes]:
    return io.BytesIO(content) if isinstance(content, bytes) else content


def size_of(file: IO[bytes]) -> int:
    file.seek(0, io.SEEK_END)
    return file.tell()


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    """Yield the file's bytes in blocks, from its start. Several of these iterators may share one file."""
    place = 0
    while True:
        file.seek(place)
        chunk = file.read(_BLOCK)
        if not chunk:
            return
        place += len(chunk)
        yield chunk


@contextmanager
def opened(path: Path, limit: int) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        try:
            check_size(path.name, path.stat().st_size, limit)
            file: IO[bytes] = stack.enter_context(path.open("rb"))
            if not path.is_file():  # A pipe reports no size, and can be read only once.
                pipe = file
                file = stack.enter_context(tempfile.TemporaryFile())
                while chunk := pipe.read(_BLOCK):
                    file.write(chunk)
                    check_size(path.name, file.tell(), limit)
        except (OSError, ValueError) as error:
            raise Refusal("%(file)s cannot be read: %(cause)s", file=str(path), cause=str(error)) from None
        yield file


def read_file(path: Path, limit: int) -> bytes:
    with opened(path, limit) as file:
        return b"".join(chunks(file))


def decode(name: str, content: bytes) -> str:
    return "".join(Text(name, io.BytesIO(content)))


class Text:
    """A text file in any encoding that we know. Iterating over it gives blocks of whole lines."""

    def __init__(self, name: str, file: IO[bytes], drop_nulls: bool = False) -> None:
        self.name = name
        self.file = file
        self.drop_nulls = drop_nulls
        self.encoding = _encoding(file)

    def __iter__(self) -> Iterator[str]:
        rest = ""
        rows = 0
        for number, text in enumerate(_decoded(self.file, self.encoding)):
            text = rest + (text.replace("\0", "") if self.drop_nulls else text)
            if number == 0:
                text = text.lstrip("\ufeff")
            # A carriage return at the very end may be half of a line break.
            cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
            block = text[:cut]
            rest = text[cut:]
            yield self._checked(block, rows)
            rows += block.count("\n")
            if len(rest) > _LONGEST_LINE:
                self._checked(rest, rows)
                raise Refusal("%(file)s, row %(row)s: the row is too long.", file=self.name, row=rows + 1)
        yield self._checked(rest, rows).rstrip("\x1a")

    def _checked(self, text: str, rows_before: int) -> str:
        if text.isascii():
            damage = "\0"
        elif self.encoding in _CODE_PAGES:
            damage = _DAMAGE + _ANOTHER_CODE_PAGE
        else:
            damage = _DAMAGE
        places = [place for place in map(text.find, damage) if place >= 0]
        if places:
            raise Refusal(
                "%(file)s, row %(row)s: the file is damaged, or is not text in one encoding. Save it again as UTF-8.",
                file=self.name,
                row=rows_before + text.count("\n", 0, min(places)) + 1,
            )
        return unicodedata.normalize("NFC", text)


def _decoded(file: IO[bytes], encoding: str) -> Iterator[str]:
    """Yield the file's text in blocks, with a replacement character for whatever cannot be decoded."""
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    yield from map(decoder.decode, chunks(file))
    yield decoder.decode(b"", final=True)


def _encoding(file: IO[bytes]) -> str:
    """Guess the file's encoding from its byte order mark, its null bytes or its Polish letters."""
    head = next(chunks(file), b"")[:200]
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    is_damaged = False
    for text in _decoded(file, "utf-8"):
        if not text.isascii():
            if any(letter in text for letter in _POLISH_LETTERS):  # As a code page, every name would be garbled.
                return "utf-8"
            is_damaged |= "\ufffd" in text
    if not is_damaged:
        return "utf-8"
    # The two Polish code pages differ in ą, ś and ź; the right one yields more Polish letters.
    scores = dict.fromkeys(_CODE_PAGES, 0)
    for chunk in chunks(file):
        accented = chunk.translate(None, _ASCII)
        for encoding in scores:
            text = accented.decode(encoding, "replace")
            scores[encoding] += sum(map(text.count, _POLISH_LETTERS)) - text.count("\ufffd")
    return max(scores, key=scores.__getitem__)


def decode_any_polish(name: str, content: bytes) -> str:
    """Decode a bank's file, tolerating damaged characters.

    Banks also use the code page of DOS, and pass on whatever bytes a payer's bank sent.
    """
    encoding = _encoding(io.BytesIO(content))
    if encoding == "utf-8":
        candidates = [encoding]
    elif encoding in _CODE_PAGES:
        candidates = [*_CODE_PAGES, "cp852"]
    else:
        return decode(name, content)
    texts = (content.decode(each, "replace") for each in candidates)
    most_polish = max(texts, key=lambda text: sum(map(text.count, _POLISH_LETTERS)))
    return most_polish.replace("\0", "").rstrip("\x1a")
