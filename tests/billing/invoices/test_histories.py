"""Messy histories, played through the commands. Their answers were worked out apart from the product."""

import json
import shutil
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from common.period import Period
from tests.support import ROOT, bill, command, hourly_file

pytestmark = pytest.mark.django_db
LATER = date(2027, 1, 5)


def write_hours(path, series):
    def kwh(start):
        return series.get("except", {}).get(f"{start:%Y-%m-%d %H:%M}", series["kwh"][start.hour])

    days = Period(date.fromisoformat(series["from"]), date.fromisoformat(series["to"]))
    rows = hourly_file(days, point=lambda start: series["point"], kwh=kwh).splitlines()
    path.write_bytes(b"\n".join(row for row in rows if not row.endswith(b"None")))


def play(name, *arguments):
    if name == "bill":  # The command would start workers, which cannot see a test's transaction.
        bill(arguments[1], LATER)
    else:
        command(name, *arguments)


@pytest.mark.parametrize("source", sorted((ROOT / "tests" / "histories").iterdir()), ids=lambda path: path.name)
def test_history(source, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(source, tmp_path / "case"))
    case = json.loads((source / "case.json").read_text())
    for name, series in case.get("hourly", {}).items():
        write_hours(tmp_path / "case" / name, series)
    for first, *rest in case["steps"]:
        if first == "must_refuse" or first == "may_refuse":
            try:
                play(*rest)
            except CommandError:
                continue
            assert first == "may_refuse"
        else:
            play(first, *rest)

    expected = case["expected"]
    invoices = json.loads(command("export_invoices"))
    accounts = json.loads(command("export_accounts", "--on", expected.get("on", LATER)))
    for key in expected.keys() - {"on"}:
        rows = invoices if key in ("gross", "to_pay") else accounts
        sums = {code: sum(Decimal(row[key]) for row in rows if row["customer"] == code) for code in expected[key]}
        assert sums == {code: Decimal(amount) for code, amount in expected[key].items()}, key
    assert "awaiting correction" not in command("verify")
