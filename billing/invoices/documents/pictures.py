"""The pictures on an invoice, as PNG: WeasyPrint places one many times faster than it lays out an SVG."""

import base64
import io
from collections.abc import Sequence
from datetime import date
from functools import cache

import segno
from django.contrib.staticfiles import finders
from PIL import Image, ImageDraw, ImageFont

MONTHS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
# In pixels.
_COLUMN = 64
_HEIGHT = 230
_TEXT = 30


def _data_address(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def qr_code(text: str) -> str:
    """Return a QR code as a data URL."""
    # A fixed mask spares the search for the best one, and scans as well.
    rows = segno.make_qr(text, error="m", mask=2, encoding="utf-8").matrix
    # One pixel for each module, enlarged at the end.
    code = Image.frombytes("L", (len(rows),) * 2, b"".join(rows)).point([255, 0] + [0] * 254)
    framed = Image.new("L", (len(rows) + 8,) * 2, 255)
    framed.paste(code, (4, 4))
    return _data_address(framed.resize((framed.width * 4,) * 2, Image.Resampling.NEAREST))


@cache
def _font() -> ImageFont.FreeTypeFont:
    path = finders.find("fonts/Inter-Regular-Latin.ttf") or ""
    return ImageFont.truetype(path, 21, layout_engine=ImageFont.Layout.BASIC)


@cache
def _frame(last_month: int) -> Image.Image:
    image = Image.new("L", (_COLUMN * 12, _HEIGHT), 255)
    draw = ImageDraw.Draw(image)
    draw.line((0, _HEIGHT - _TEXT, image.width, _HEIGHT - _TEXT), 170, 2)
    for place in range(12):
        draw.text(((place + 0.5) * _COLUMN, _HEIGHT - 3), MONTHS[(last_month + place) % 12], 70, _font(), "ms")
    return image


def use_chart(kwh: Sequence[int | None], last: date) -> tuple[str, str]:
    """Return a chart of the twelve months that end with `last`, as a data URL, and the unit of its figures."""
    image = _frame(last.month).copy()
    highest = max([1, *filter(None, kwh)])
    unit = "kWh" if highest < 10_000 else "MWh"
    size = 1 if unit == "kWh" else 1000
    draw = ImageDraw.Draw(image)
    foot = _HEIGHT - _TEXT
    for place, value in enumerate(kwh):
        if value is not None:
            left = place * _COLUMN
            top = foot - value * (foot - _TEXT) // highest
            draw.rectangle((left + 10, top, left + _COLUMN - 10, foot), 80 if place == 11 else 175)
            draw.text((left + _COLUMN / 2, top - 6), str((value + size // 2) // size), 30, _font(), "ms")
    return _data_address(image), unit
