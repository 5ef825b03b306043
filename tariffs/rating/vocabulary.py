"""The keys that tariffs, files and invoices share, each with the words that people see."""

from enum import StrEnum
from functools import cached_property
from typing import Self

from common.messages import Message, translatable


class Term(StrEnum):
    words: str

    def __new__(cls, key: str, words: str = "") -> Self:
        member = str.__new__(cls, key)
        member._value_ = key
        member.words = words
        return member

    @property
    def label(self) -> Message:
        return Message(self.words)


class Service(Term):
    SALE = "sale", translatable("sale")
    DISTRIBUTION = "distribution", translatable("distribution")


class Services(Term):
    BOTH = "both", translatable("sale and distribution")
    SALE = "sale", translatable("sale")
    DISTRIBUTION = "distribution", translatable("distribution")

    @cached_property
    def each(self) -> tuple[Service, ...]:
        return tuple(Service) if self is Services.BOTH else (Service(self.value),)


class Prices(Term):
    NET = "net", translatable("net")
    GROSS = "gross", translatable("gross")


class Zone(Term):
    ALL_DAY = "all_day", translatable("all day")
    PEAK = "peak", translatable("peak")
    OFF_PEAK = "off_peak", translatable("off-peak")
    DAY = "day", translatable("daytime")
    NIGHT = "night", translatable("night")
    MORNING_PEAK = "morning_peak", translatable("morning peak")
    AFTERNOON_PEAK = "afternoon_peak", translatable("afternoon peak")
    REST = "rest", translatable("rest of the day")
    MIDDAY = "midday", translatable("midday")
    DAY_OFF_MIDDAY = "day_off_midday", translatable("midday of a day off")
    DAY_OFF_DAY = "day_off_day", translatable("daytime of a day off")


class Season(Term):
    SUMMER = "summer", translatable("summer")
    WINTER = "winter", translatable("winter")


class Clock(Term):
    LOCAL = "local", translatable("local time")
    WINTER = "winter", translatable("winter time all year")


class DaysOff(Term):
    NONE = "none", translatable("none")
    WEEKENDS = "weekends", translatable("Saturdays and Sundays")
    WEEKENDS_AND_HOLIDAYS = "weekends_and_holidays", translatable("Saturdays, Sundays and public holidays")


class DayKind(Term):
    ORDINARY = "ordinary", translatable("ordinary days")
    OFF = "off", translatable("days off")


class Voltage(Term):
    LOW = "low", translatable("low (up to 1 kV)")
    MEDIUM = "medium", translatable("medium")
    HIGH = "high", translatable("high")


class Losses(Term):
    ADD = "add", translatable("added")
    SUBTRACT = "subtract", translatable("subtracted")


class PriceSet(Term):
    END_USER = "end_user", translatable("for own use")
    RESALE = "resale", translatable("for resale")


class Utilisation(Term):
    LOW = "low", translatable("low use of power")
    HIGH = "high", translatable("high use of power")


class Settlement(Term):
    NET_BILLING = "net_billing", translatable("net-billing at monthly prices")
    NET_BILLING_HOURLY = "net_billing_hourly", translatable("net-billing at hourly prices")
    NET_METERING = "net_metering", translatable("net-metering")


class National(Term):
    VAT = "vat", translatable("VAT on electricity, percent")
    EXCISE = "excise", translatable("excise, zł/MWh")
    QUALITY_LOW = "quality_low", translatable("quality fee at low voltage, zł/MWh")
    QUALITY_HIGH = "quality_high", translatable("quality fee at medium and high voltage, zł/MWh")
    OZE = "oze", translatable("OZE fee, zł/MWh")
    COGENERATION = "cogeneration", translatable("cogeneration fee, zł/MWh")
    CAPACITY_KWH = "capacity_kwh", translatable("capacity fee, zł/MWh")
    CAPACITY_FLAT = "capacity_flat", translatable("flat capacity fee, zł/month")
    ENERGY_PRICE = "energy_price", translatable("URE's price of energy, zł/MWh")
    INTEREST_CIVIL = "interest_civil", translatable("statutory interest for delay, percent a year")
    INTEREST_COMMERCIAL = "interest_commercial", translatable("interest in commercial transactions, percent a year")


class Unit(Term):
    """What a line's quantity counts."""

    KWH = "kWh", "kWh"
    MWH = "MWh", "MWh"
    KVARH = "kvarh", "kvarh"
    MVARH = "Mvarh", "Mvarh"
    KW = "kW", "kW"
    MW = "MW", "MW"
    KW_MONTH = "kW-month", translatable("kW·month")
    MW_MONTH = "MW-month", translatable("MW·month")
    MONTH = "month", translatable("mo.")
    ITEM = "item", translatable("item")
    METRE = "m", "m"
    KM = "km", "km"
    HOUR = "hour", translatable("h")
    DAY = "day", translatable("days")
    ZLOTY = "PLN", "zł"


class RateUnit(Term):
    PER_KWH = "zł/kWh", "zł/kWh"
    PER_MWH = "zł/MWh", "zł/MWh"
    PER_KW_MONTH = "zł/kW/month", translatable("zł/kW/month")
    PER_MW_MONTH = "zł/MW/month", translatable("zł/MW/month")
    PER_MONTH = "zł/month", translatable("zł/month")
    PER_INVOICE = "zł/invoice", translatable("zł/invoice")

    @cached_property
    def is_mega(self) -> bool:
        return self in (RateUnit.PER_MWH, RateUnit.PER_MW_MONTH)


ENERGY_UNITS = (RateUnit.PER_KWH, RateUnit.PER_MWH)
POWER_UNITS = (RateUnit.PER_KW_MONTH, RateUnit.PER_MW_MONTH)


class FeeKind(Term):
    SERVICE = "service", translatable("service fee")
    BONUS = "bonus", translatable("bonus")
    CONNECTION_ELEMENT = "connection_element", translatable("connection element")


class FeeUnit(Term):
    PER_EVENT = "zł", "zł"
    PER_HOUR = "zł/hour", translatable("zł/hour")
    PER_DAY = "zł/day", translatable("zł/day")
    PER_KM = "zł/km", "zł/km"
    PLUS_COST = "zł+cost", translatable("zł, plus the actual cost")
    PERCENT_OF_FIXED = "%fixed", translatable("percent of the fixed network charge")
    OF_WAGE = "wage", translatable("of the average wage")
    OF_WAGE_PER_DAY = "wage/day", translatable("of the average wage, per day")


WAGE_UNITS = (FeeUnit.OF_WAGE, FeeUnit.OF_WAGE_PER_DAY)
