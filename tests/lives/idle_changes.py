"""Changes that alter no price."""

import random
from copy import deepcopy

from tests.lives.days import DAY, days_of
from tests.lives.generator import FIRMS, pools_reactive
from tests.lives.life import Version


def with_idle_changes(life, seed):
    life, dice = deepcopy(life), random.Random(f"idle {seed}")
    taken = {version.day for version in life.versions}
    life.versions.append(Version(dice.choice([day for day in life.days[1:] if day not in taken])))
    for contract in life.contracts:
        for fuse_a in (25, 32):
            _change(dice, contract, fuse_a=fuse_a)
    for point in life.points:
        # A pool's tg φ would change with this point's kWh.
        if life.tariff == FIRMS and not pools_reactive(life) and not _ever_pays_for_reactive(point):
            _stop_reactive_registers(point)
            for contract in point.contracts:
                _change(dice, contract, reactive=True)
    return life


def _change(dice, contract, **cells):
    day = dice.choice(days_of(min(contract.start + DAY, contract.end), contract.end))
    contract.terms[day] = contract.terms.get(day, {}) | cells


def _ever_pays_for_reactive(point):
    return any(terms.get("reactive") for contract in point.contracts for terms in contract.terms.values())


def _stop_reactive_registers(point):
    for meter in point.meters:
        for visit in meter.visits:
            visit.states |= {"inductive:all_day": 500, "capacitive:all_day": 500}
