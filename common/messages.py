"""Sentences that are made in one place and shown, perhaps much later, in the reader's language.

A stored message carries a key, which outlives its wording. `message_keys.tsv` lists each key's wordings, oldest first.
"""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, Self

KEYS_FILE = Path(__file__).with_name("message_keys.tsv")


def read_keys() -> list[tuple[str, str]]:
    """Return each key with one of its wordings, in the order of the file."""
    rows = (line.partition("\t") for line in KEYS_FILE.read_text(encoding="utf-8").splitlines())
    return [(key, wording) for key, _, wording in rows]


@cache
def _key_of() -> dict[str, str]:
    return {wording: key for key, wording in read_keys()}


@cache
def _present_wording() -> dict[str, str]:
    return dict(read_keys())


def translatable(text: str) -> str:
    """Mark a text for the catalogue, without translating it yet."""
    return text


def plain_value(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


class Message:
    """An English template and its values, which may be numbers, dates, messages or lists of them."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, translate: Callable[[str], str] = str, show: Callable[[object], str] = plain_value) -> str:
        def text(value: object) -> str:
            if isinstance(value, Message):
                return value.render(translate, show)
            if isinstance(value, list | tuple):
                return ", ".join(map(text, value))
            return show(value)

        template = translate(self.template)
        return template % {name: text(value) for name, value in self.values.items()} if self.values else template

    @property
    def wordings(self) -> list[str]:
        """Return every template under which this message may have been stored."""
        own_key = _key_of().get(self.template)
        return [wording for wording, key in _key_of().items() if key == own_key] or [self.template]

    def to_json(self) -> dict[str, Any]:
        """Return the message in the form in which it is stored.

        The template is stored beside the key, because one that is put together at run time has no key.
        """
        values = {name: _encode(value) for name, value in self.values.items()}
        return {"key": _key_of().get(self.template), "template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        key = data.get("key") or _key_of().get(data["template"], "")  # The first release stored no keys.
        template = _present_wording().get(key, data["template"])
        return cls(template, **{name: _decode(value) for name, value in data["values"].items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"


def located(place: object, cause: Message | str) -> Message:
    return Message("%(place)s: %(cause)s", place=place, cause=cause)


def both(first: Message | None, second: Message | None) -> Message | None:
    """Join two messages into one. If either is missing, return the other."""
    return Message("%(first)s; %(second)s", first=first, second=second) if first and second else first or second


def _encode(value: object) -> object:
    match value:
        case Message():
            return value.to_json()
        case Decimal():
            return {"decimal": f"{value:f}"}
        case date():
            return {"date": value.isoformat()}
        case list() | tuple():
            return [_encode(item) for item in value]
    return str(value)


def _decode(value: Any) -> object:
    match value:
        case {"template": _}:
            return Message.from_json(value)
        case {"decimal": str(number)}:
            return Decimal(number)
        case {"date": str(day)}:
            return date.fromisoformat(day)
        case list():
            return [_decode(item) for item in value]
    return value


class Refusal(Exception):
    """The input does not allow the job to be done. The messages name each cause."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__()
        self.messages = [Message(template, **values)]

    @classmethod
    def of(cls, messages: Iterable[Message]) -> Self:
        refusal = cls.__new__(cls)
        refusal.messages = list(messages)
        return refusal

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))
