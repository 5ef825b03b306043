import re
import tomllib
from datetime import UTC, date, datetime

from django.contrib import admin
from django.utils import timezone
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from common.web import clock
from scripts import translations
from tests.support import ROOT


def test_every_text_has_polish_with_the_same_placeholders():
    polish = {message.id: message.string for message in translations.read_catalogue()}
    texts = translations.own_texts() | translations.stored_texts()
    assert sorted(text for text in texts if not polish.get(text)) == []
    placeholders = re.compile(r"%\(\w+\)s|%%").findall
    assert [text for text in texts if sorted(placeholders(text)) != sorted(placeholders(polish[text]))] == []


def test_the_pins_satisfy_the_package():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = {
        canonicalize_name(name): version for name, version in (line.split("==") for line in lines if line[0] != "#")
    }
    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    assert [each.name for each in wanted if pins[canonicalize_name(each.name)] not in each.specifier] == []


def test_today_is_warsaws(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 12, 31, 23, 30, tzinfo=UTC))
    assert clock.today() == date(2027, 1, 1)


def test_no_field_hides_an_admins_own_column():
    hidden = [
        (model.__name__, name)
        for model, page in admin.site._registry.items()
        for name in page.list_display
        if name in {field.name for field in model._meta.fields} and hasattr(page, name)
    ]
    assert hidden == []
