"""`bill` when nothing moves."""

import io
from itertools import count
from types import SimpleNamespace

import pytest
import redis
from django.core.management import call_command
from django.core.management.base import CommandError

from config.management.commands import bill
from config.operations import processes
from tests.support import add_contract


def test_it_outlasts_a_lost_broker_says_that_nothing_moves_and_gives_up(db, monkeypatch):
    def lost(**_):
        raise redis.ConnectionError("Connection closed by server.")

    add_contract()
    monkeypatch.setattr(bill.app.control, "ping", lost)
    monkeypatch.setattr(bill, "time", SimpleNamespace(monotonic=count(step=30).__next__))
    monkeypatch.setattr(processes.Children, "watch", lambda *_: None)
    with pytest.raises(CommandError, match="No progress for 30 min.*Nothing is lost"):
        call_command("bill", "--to", "2009-01-31", stderr=(errors := io.StringIO()))
    assert "Warning: No progress for 1 min." in errors.getvalue()
