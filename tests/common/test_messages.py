import re
from collections import defaultdict
from decimal import Decimal

import pytest
from django.utils import translation

from common import messages
from common.messages import Message
from common.web.display import say
from scripts import translations

OLD = "An older wording about %(kwh)s kWh"
PRESENT = "for a yearly use of %(kwh)s kWh"


def in_polish(stored):
    with translation.override("pl"):
        return say(stored)


@pytest.fixture
def reworded(monkeypatch, tmp_path):
    (tmp_path / "keys").write_text(f"yearly_use\t{OLD}\nyearly_use\t{PRESENT}\n")
    monkeypatch.setattr(messages, "KEYS_FILE", tmp_path / "keys")
    caches = (messages._key_of, messages._present_wording)
    for each in caches:
        each.cache_clear()
    yield
    for each in caches:
        each.cache_clear()


@pytest.mark.parametrize("key", [{"key": "yearly_use"}, {}], ids=["with its key", "of the first release"])
def test_a_stored_message_stays_polish_after_it_is_reworded(reworded, key):
    stored = {**key, "template": OLD, "values": {"kwh": {"decimal": "5"}}}
    assert in_polish(stored) == in_polish(Message(PRESENT, kwh=Decimal(5))) != "for a yearly use of 5 kWh"


def test_a_message_that_only_the_first_release_made_stays_polish():
    template = "The zones change on %(day)s. Price the days before it apart."
    assert in_polish({"template": template, "values": {"day": "x"}}).startswith("Strefy zmieniają się x.")


def test_every_message_is_stored_with_a_key_and_reads_back_the_same():
    stored = [Message(text).to_json() for text in translations.own_texts(translations.MESSAGE_KEYWORDS)]
    assert [each["template"] for each in stored if not each["key"]] == []
    assert [each for each in stored if Message.from_json(each).template != each["template"]] == []


def test_a_new_wording_needs_no_value_that_the_older_ones_lack():
    placeholders = defaultdict(list)
    for key, wording in messages.read_keys():
        placeholders[key].append(set(re.findall(r"%\((\w+)\)s", wording)))
    assert [key for key, each in placeholders.items() if not each[-1] <= set.intersection(*each)] == []
