"""Rates and zones, read straight from the bundled files."""

import csv
from fractions import Fraction
from functools import cache
from pathlib import Path

import yaml

from tests.lives.days import hours_of, is_working

FOLDER = Path(__file__).resolve().parents[2] / "tariffs" / "library"
NATIONAL = list(csv.DictReader((FOLDER / "national-rates.csv").read_text().splitlines()))


@cache
def file_of(tariff):
    """With every value as text, so that no rate passes through a float."""
    return yaml.load((FOLDER / f"{tariff}.yaml").read_text(), yaml.BaseLoader)


@cache
def group_of(tariff, group):
    return next(each for each in file_of(tariff)["tariff"]["groups"] if each["code"] == group)


def rule_of(tariff, group, kind):
    rules = file_of(tariff)["tariff"]["rules"]
    return next((each for each in rules if each["kind"] == kind and group in each.get("groups", [group])), None)


@cache
def zones_of(tariff, group):
    return tuple(each["zone"] for each in group_of(tariff, group)["rates"] if each["charge"] == "energy")


@cache
def national(kind, day, annual_kwh=0):
    rows = [
        row for row in NATIONAL if row["kind"] == kind and row["valid_from"] <= str(day) <= (row["valid_to"] or "9")
    ]
    return Fraction([row for row in rows if int(row["annual_kwh_from"]) <= annual_kwh][-1]["value"])


def rate(life, terms, day, charge, zone=None, annual_kwh=0):
    """In zł for a kWh, a month or a kW and month. None if the group has no such charge."""
    for row in group_of(life.tariff, terms["group"])["rates"]:
        months = str(terms["billing_months"])
        if (row["charge"], row.get("zone", zone), row.get("billing_months", months)) != (charge, zone, months):
            continue
        if "national" in row:
            return national(row["national"], day, annual_kwh) / (1 if row["unit"] == "zł/month" else 1000)
        value = Fraction(row["value"]) / (1000 if row["unit"] == "zł/MWh" else 1)
        for version in life.versions:
            if version.day <= day and charge in version.charges:
                value *= Fraction(version.factor)
        return value
    return None


@cache
def hourly_zones(tariff, group, day):
    """The zone of each of the day's hours, on the local clock."""
    name = group_of(tariff, group).get("schedule")
    if name is None:
        return ["all_day"] * len(hours_of(day))
    schedule = next(each for each in file_of(tariff)["tariff"]["schedules"] if each["name"] == name)
    zones = {}
    for row in schedule["hours"] if is_working(day) or "days_off" not in schedule else ():
        first, last = map(int, row.get("months", "1-12").split("-"))
        if (day.month - first) % 12 <= (last - first) % 12:
            for span in row["hours"].split(","):
                zones |= dict.fromkeys(range(*map(int, span.split("-"))), row["zone"])
    return [zones.get(start.hour, schedule["other_hours"]) for start in hours_of(day)]


def is_capacity_hour(start):
    return 7 <= start.hour < 22 and is_working(start.date())
