"""Single values as people type them and spreadsheets save them."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from common.messages import Refusal
from common.period import EARLIEST_DATE, LATEST_DATE

Choice = TypeVar("Choice")

_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_GROUPED_NUMBER = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<gap>[ .,'])[0-9]{3}((?P=gap)[0-9]{3})*((?!(?P=gap))[.,][0-9]+)?")
_YEAR_FIRST = re.compile(r"(?P<year>[0-9]{4})[-./](?P<month>[0-9]{1,2})[-./](?P<day>[0-9]{1,2})")
_DAY_FIRST = re.compile(r"(?P<day>[0-9]{1,2})[-.](?P<month>[0-9]{1,2})[-.](?P<year>[0-9]{4})( ?r\.?)?")
_MIDNIGHT = re.compile(r"[T ]0?0:00(:00(\.0+)?)?$")
_YES_NO = {
    **dict.fromkeys(("true", "yes", "y", "1", "tak", "t", "prawda"), True),
    **dict.fromkeys(("false", "no", "n", "0", "nie", "falsz"), False),
}


def fold(text: str) -> str:
    """Return a name without case, accents or punctuation: “Moc umowna [kW]” becomes moc_umowna_kw."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return re.sub(r"[\W_]+", "_", "".join(c for c in letters if not unicodedata.combining(c))).strip("_")


def parse_decimal(text: str) -> Decimal:
    """Parse a number. A lone comma or point is the decimal mark, and thousands may be grouped."""
    digits = re.sub(r"\s", " ", text).replace("−", "-")
    if not _PLAIN_NUMBER.fullmatch(digits):
        grouped = _GROUPED_NUMBER.fullmatch(digits)
        if not grouped:
            raise Refusal("“%(value)s” is not a number.", value=text[:60])
        digits = digits.replace(grouped["gap"], "")
    return Decimal(digits.replace(",", "."))


@lru_cache(maxsize=4096)
def parse_date(text: str) -> date:
    bare = _MIDNIGHT.sub("", text)
    found = _YEAR_FIRST.fullmatch(bare) or _DAY_FIRST.fullmatch(bare)
    try:
        day = date(int(found["year"]), int(found["month"]), int(found["day"])) if found else None
    except ValueError:
        day = None
    if day is None:
        raise Refusal("“%(value)s” is not a date. Write it as 2026-01-31 or 31.01.2026.", value=text[:60])
    if not EARLIEST_DATE <= day <= LATEST_DATE:
        raise Refusal(
            "The date %(value)s is outside %(first)s – %(last)s.", value=text, first=EARLIEST_DATE, last=LATEST_DATE
        )
    return day


def parse_month(text: str) -> date:
    """Return the first day of a month that is written as 2026-07, 07.2026 or any date in it."""
    if found := re.fullmatch(r"([0-9]{4})[-./]([0-9]{1,2})|([0-9]{1,2})[-./]([0-9]{4})", text):
        text = f"{found[1] or found[4]}-{found[2] or found[3]}-01"
    return parse_date(text).replace(day=1)


def parse_choice(text: str, names: Mapping[str, Choice]) -> Choice:
    """Return the value that the text names. `names` maps each folded spelling to its value."""
    try:
        return names[fold(text)]
    except KeyError:
        allowed = [str(value).lower() for value in dict.fromkeys(names.values())]
        raise Refusal("“%(value)s” is not one of: %(allowed)s.", value=text[:60], allowed=allowed) from None


def parse_yes_no(text: str) -> bool:
    return parse_choice(text, _YES_NO)
