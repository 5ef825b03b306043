from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from common.validation import Figure, PositiveFigure, Quantity, Strict
from tariffs.rating.vocabulary import Clock, Losses, PriceSet, Settlement

HOURS_IN_LONGEST_MONTH = 745


def _digit(value: object) -> object:
    return int(value) if isinstance(value, str) and value in ("1", "3") else value


class Terms(Strict):
    """What a contract agrees, besides its parties and dates. None leaves the choice to the tariff."""

    group: str
    power_kw: PositiveFigure | None = None
    fuse_a: int | None = Field(None, gt=0, le=32767)
    phases: Annotated[Literal[1, 3] | None, BeforeValidator(_digit)] = None
    clock: Clock | None = None
    days_off: bool = True
    zone_variant: str | None = None
    reactive: bool | None = None
    tg_phi0: Figure | None = None
    losses: Losses | None = None
    summation: bool = False
    power_reduced: bool = False
    hours: Figure | None = Field(None, le=HOURS_IN_LONGEST_MONTH)
    sirens: int | None = Field(None, ge=0, le=32767)
    billing_months: int | None = Field(None, ge=1, le=12)
    annual_kwh: Quantity | None = None
    voltage_kv: PositiveFigure | None = None
    household: bool | None = None
    remote: bool = False
    price_set: PriceSet = PriceSet.END_USER
    meter_a: PositiveFigure | None = None
    losses_percent: Figure | None = Field(None, le=100)
    reliability_percent: Figure | None = None
    settlement: Settlement | None = None
    installation_kw: PositiveFigure | None = None
    area: str | None = Field(None, max_length=50)
    prepaid: bool = False
    connections: int | None = Field(None, ge=1, le=32767)  # The metered places that share the contracted power.
    storage: bool = False
    supplies_others: bool = False
    mean_power_kw: PositiveFigure | None = None
    base_annual_kwh: Quantity | None = None
