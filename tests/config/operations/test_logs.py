import logging
import re

import pytest
from celery import shared_task
from django.db import IntegrityError, transaction

from common.messages import Refusal
from config.operations.logs.formatter import PrivateFormatter
from decisions.models import User

# Tracebacks quote lines of code, so what must not be logged stands apart from those that raise.
NAME, EMAIL, TOKEN = "Żaneta Próbna", "zaneta@example.com", "s3cr3t-t0ken"
logger = logging.getLogger(__name__)


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(PrivateFormatter())
    yield caplog
    assert [each for each in (NAME, EMAIL, TOKEN) if each in caplog.text] == []


def test_an_error_has_its_time_level_kind_and_place_but_not_its_words(log):
    try:
        try:
            raise KeyError(NAME)
        except KeyError as error:
            raise ValueError(NAME) from error
    except ValueError as error:
        logger.exception("Run %s could not bill contract %s.", 7, 12)
        logger.exception(f"Failed: {error}")
        logger.error("Failed: %s", error)
    assert re.match(r"\d{4}-\d\d-\d\dT[\d:]{8}[+-]\d\d:\d\d ERROR \S+: Run 7 could not bill contract 12.\n", log.text)
    assert re.search(r"(?s)test_logs.py\", line \d+.*\nKeyError\n.*\nValueError\n", log.text)


def test_a_database_error_names_the_constraint_and_not_the_row(db, log):
    user = User.objects.create_user(EMAIL)
    with pytest.raises(IntegrityError, match=EMAIL) as caught, transaction.atomic():
        User.objects.bulk_create([User(email=EMAIL)])
    logger.error("With %s", user, exc_info=caught.value)
    assert f"With decisions.User {user.pk}" in log.text
    assert "UniqueViolation: SQLSTATE 23505 decisions_user" in log.text


def test_a_refusal_keeps_its_wording_without_its_values(log):
    logger.error("%s", Refusal("%(name)s has no contract.", name=NAME))
    assert "*** has no contract." in log.text


def test_a_failed_request_is_logged_by_its_route(db, log, client, monkeypatch):
    def fail(_, token, __):
        raise RuntimeError(token)

    monkeypatch.setattr("decisions.access.invitations.open_invitations", fail)
    client.raise_request_exception = False
    assert client.get(f"/portal/invitation/{TOKEN}/", {"q": EMAIL}).status_code == 500
    assert "ERROR django.request: 500 GET /portal/invitation/<token>/\n" in log.text


def test_wrong_passwords_name_nobody_even_at_a_lower_level(db, log, client):
    log.set_level(logging.INFO, "axes")
    client.post("/portal/login/", {"username": TOKEN, "password": NAME})
    assert ("AXES" in log.text, "127.0.0.1" in log.text) == (True, False)


def test_a_failed_task_is_named_without_its_arguments(log):
    @shared_task
    def fail(name):
        raise ValueError(name)

    fail.apply([NAME])
    assert re.search(r"Task \S+fail\[[\w-]{36}\] raised unexpected: \*\*\*\n", log.text)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Cannot connect to redis://:a/b@c@queue:6379/0", "Cannot connect to redis://***@queue:6379/0"),
        ("smtp+tls://me:pw@mail:587", "smtp+tls://***@mail:587"),
        ("host=db password=pw port=1", "host=db password=*** port=1"),
        ("It is long/password, or long%2Fpassword", "It is ***, or ***"),
        (f"GET /invitation/{TOKEN}/", "GET /invitation/***"),
        ("GET /admin/?q=Kowalska failed", "GET /admin/?*** failed"),
        (f"To {EMAIL}", "To ***"),
        ("From PL61 1090 1014 0000 0712 1981 2874, NIP 5260250995", "From ***, NIP ***"),
        (f"duplicate key\nDETAIL: Key (name)=({NAME})", "duplicate key\n  DETAIL: ***"),
        (f"Invalid request from ip=127.0.0.1: {TOKEN}", "Invalid request ***"),
        ("Run 12, invoice FV/2026/00001, 2026-01-31", "Run 12, invoice FV/2026/00001, 2026-01-31"),
    ],
)
def test_what_looks_private_is_masked(log, monkeypatch, text, shown):
    monkeypatch.setenv("EMAIL_URL", "smtp://me:long%2Fpassword@mail")
    logger.error(text)
    assert log.text.endswith(f": {shown}\n")


def test_the_secret_key_and_a_faulty_call_give_nothing_away(settings):
    record = logging.makeLogRecord({"name": "x", "msg": f"{settings.SECRET_KEY} %d", "args": (NAME,)})
    assert PrivateFormatter().format(record).endswith(": *** %d")
