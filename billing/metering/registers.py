"""The names of a meter's registers."""

from collections.abc import Sequence
from functools import cache

from common.messages import Message, Refusal
from common.tables.cells import fold, parse_choice
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.vocabulary import Zone

MAX_KW = "max_kw"
INDUCTIVE = "inductive:"
CAPACITIVE = "capacitive:"
EXPORT = "export:"
METERED = "metered:"
CAPACITY_KWH = "capacity_kwh"
LOSS_KWH = "loss_kwh"
LOSS_KVARH = "loss_kvarh"

LABELS: dict[str, Message] = {
    **{zone.value: zone.label for zone in Zone},
    MAX_KW: Message("highest power (kW)"),
    **{INDUCTIVE + zone: Message("inductive, %(zone)s", zone=zone.label) for zone in Zone},
    **{CAPACITIVE + zone: Message("capacitive, %(zone)s", zone=zone.label) for zone in Zone},
    **{EXPORT + zone: Message("export, %(zone)s", zone=zone.label) for zone in Zone},
    **{METERED + zone: Message("import before netting, %(zone)s", zone=zone.label) for zone in Zone},
    CAPACITY_KWH: Message("hours of the capacity fee"),
    LOSS_KWH: Message("active losses"),
    LOSS_KVARH: Message("reactive losses"),
}

_BY_ZONE = {
    Quantity.ACTIVE: "",
    Quantity.EXPORT: EXPORT,
    Quantity.METERED: METERED,
    Quantity.INDUCTIVE: INDUCTIVE,
    Quantity.CAPACITIVE: CAPACITIVE,
}
_FOR_ALL_ZONES = {
    Quantity.CAPACITY_HOURS: CAPACITY_KWH,
    Quantity.ACTIVE_LOSSES: LOSS_KWH,
    Quantity.REACTIVE_LOSSES: LOSS_KVARH,
    Quantity.PEAK: MAX_KW,
}


def registers_for(quantity: Quantity, zones: Sequence[Zone]) -> list[dict[Zone, str]]:
    """Return the ways in which a meter may count a quantity: a register for each zone, or one for all."""
    if quantity in _FOR_ALL_ZONES:
        return [{Zone.ALL_DAY: _FOR_ALL_ZONES[quantity]}]
    if quantity not in _BY_ZONE:
        return []
    ways = [zones, [Zone.ALL_DAY]] if len(zones) > 1 else [zones]
    return [{zone: _BY_ZONE[quantity] + zone.value for zone in way} for way in ways]


@cache
def zone_registers(quantity: Quantity) -> dict[Zone, str]:
    """Return the name of each zone's register, if the quantity is counted by zone."""
    return {zone: _BY_ZONE[quantity] + zone.value for zone in Zone} if quantity in _BY_ZONE else {}


_POLISH_ZONES = {
    Zone.ALL_DAY: ("calodobowa", "calodobowy", "calodobowo", "cala_doba"),
    Zone.PEAK: ("szczyt", "szczytowa", "szczytowy"),
    Zone.OFF_PEAK: ("pozaszczyt", "pozaszczytowa", "pozaszczytowy", "poza_szczytem", "offpeak"),
    Zone.DAY: ("dzien", "dzienna", "dzienny"),
    Zone.NIGHT: ("noc", "nocna", "nocny"),
    Zone.MORNING_PEAK: ("szczyt_przedpoludniowy", "przedpoludniowy", "przedpoludniowa"),
    Zone.AFTERNOON_PEAK: ("szczyt_popoludniowy", "popoludniowy", "popoludniowa"),
    Zone.MIDDAY: ("poludniowa",),
    Zone.REST: ("reszta_doby", "reszta", "pozostale", "pozostale_godziny", "pozostale_godziny_doby"),
}
_PREFIXES = {
    "": ("",),
    INDUCTIVE: ("inductive_", "indukcyjna_", "bierna_indukcyjna_"),
    CAPACITIVE: ("capacitive_", "pojemnosciowa_", "bierna_pojemnosciowa_"),
    EXPORT: ("export_", "oddanie_", "oddana_"),
    METERED: ("metered_", "przed_bilansowaniem_"),
}
_SPELLINGS = {
    **{name: name for name in (CAPACITY_KWH, LOSS_KWH, LOSS_KVARH)},
    **dict.fromkeys((MAX_KW, "moc_maksymalna", "moc_maksymalna_kw", "moc_max", "moc_pobrana"), MAX_KW),
    **{
        start + word + name: prefix + zone
        for prefix, starts in _PREFIXES.items()
        for start in starts
        for zone in Zone
        for word in ("", "strefa_")
        for name in (zone.value, *_POLISH_ZONES.get(zone, ()))
    },
}


def parse_register(text: str) -> str:
    try:
        return _SPELLINGS[fold(text)]
    except KeyError:
        allowed = [
            *Zone,
            MAX_KW,
            *(f"{prefix}ZONE" for prefix in _PREFIXES if prefix),
            CAPACITY_KWH,
            LOSS_KWH,
            LOSS_KVARH,
        ]
        raise Refusal("“%(value)s” is not one of: %(allowed)s.", value=text[:60], allowed=allowed) from None


def parse_zone(text: str) -> str:
    return parse_choice(text, {name: key for name, key in _SPELLINGS.items() if key in list(Zone)})
