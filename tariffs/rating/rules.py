"""The kinds of rule that a tariff may pick, each with its parameters. The admin builds its forms from these."""

from decimal import Decimal
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import Field

from decisions.core.messages import translatable
from decisions.core.validation import Figure, PositiveFigure, Strict
from tariffs.rating.vocabulary import Term, Zone


class Rule(Strict):
    title: ClassVar[str]
    kind: str
    clause: str
    groups: tuple[str, ...] = Field((), description="Empty: every group.")


class CombinedSystemRate(Rule):
    title = translatable("System rate invoiced inside the variable network charge")
    kind: Literal["combined_system_rate"]


class FuseRow(Strict):
    fuse_a: int = Field(gt=0, title=translatable("fuse (A)"))
    phases: int = Field(ge=1, le=3, title=translatable("phases"))
    power_kw: PositiveFigure = Field(title=translatable("power (kW)"))


class FusePower(Rule):
    title = translatable("Contracted power taken from the fuse")
    kind: Literal["fuse_power"]
    table: tuple[FuseRow, ...] = Field(min_length=1, title=translatable("table"))


class Sirens(Rule):
    title = translatable("Alarm sirens")
    kind: Literal["sirens"]
    kwh_per_motor: Figure = Field(title=translatable("kWh a month for each motor"))


class SurchargeCause(Term):
    SUMMATION = "summation", translatable("summation metering")
    POWER_REDUCED = "power_reduced", translatable("contracted power was reduced")


class FixedSurcharge(Rule):
    title = translatable("Surcharge on the fixed network rate")
    kind: Literal["fixed_surcharge"]
    when: SurchargeCause = Field(title=translatable("when"))
    percent: Figure = Field(title=translatable("percent"))


class TransformerLosses(Rule):
    title = translatable("Transformer losses")
    kind: Literal["transformer_losses"]
    energy_percent: Figure = Field(le=100, title=translatable("active energy, percent"))
    power_percent: Figure = Field(le=100, title=translatable("power, percent"))
    inductive_percent: Figure = Field(le=100, title=translatable("inductive energy, percent of the measured kWh"))


class LineLosses(Rule):
    title = translatable("Measured or agreed losses in a line")
    kind: Literal["line_losses"]


class AgreedSurcharge(Rule):
    title = translatable("Agreed surcharge for higher reliability")
    kind: Literal["agreed_surcharge"]


class MinimumPower(Rule):
    title = translatable("Lowest power for the fixed network charge")
    kind: Literal["minimum_power"]
    percent: Figure = Field(le=100, title=translatable("percent of the meter's rated current"))
    power_factor: PositiveFigure = Field(le=1, title="cos φ")


class SpecialContracts(Rule):
    title = translatable("Special contracts may set their own rates")
    kind: Literal["special_contracts"]


class SubscriptionPerCustomer(Rule):
    title = translatable("One subscription for all the points on an invoice")
    kind: Literal["subscription_per_customer"]


class GroupChange(Rule):
    title = translatable("How long a chosen group holds")
    kind: Literal["group_change"]
    months: int = Field(ge=1, le=120, title=translatable("months"))


class PowerNotice(Rule):
    title = translatable("Notice for a change of power")
    kind: Literal["power_notice"]
    months: int = Field(ge=1, le=120, title=translatable("months"))


class ExciseInPrice(Rule):
    title = translatable("Excise is inside the energy price, and shown as a footnote")
    kind: Literal["excise_in_price"]


class CoefficientRow(Strict):
    below_percent: Figure = Field(title=translatable("difference below, percent"))
    coefficient: Figure = Field(title=translatable("coefficient"))


class CapacityHours(Rule):
    title = translatable("Capacity fee per kWh: hours and coefficients")
    kind: Literal["capacity_hours"]
    hours: str = Field(title=translatable("hours of working days"))
    flat_up_to_kw: Figure | None = Field(None, title=translatable("the flat fee applies up to (kW)"))
    table: tuple[CoefficientRow, ...] = Field((), title=translatable("table"))


class MarketPrices(Rule):
    title = translatable("Energy at hourly market prices")
    kind: Literal["market_prices"]
    series: str = Field(title=translatable("price series"))


class NetBilling(Rule):
    title = translatable("Prosumers: net-billing")
    kind: Literal["net_billing"]
    monthly_series: str = Field(title=translatable("series of monthly prices"))
    hourly_series: str = Field(title=translatable("series of hourly prices"))
    factor: PositiveFigure = Field(title=translatable("the export's value is multiplied by"))
    months: int = Field(12, ge=1, le=120, title=translatable("months for which it can be used"))
    monthly_refund_percent: Figure = Field(le=100, title=translatable("refund at monthly prices, percent"))
    hourly_refund_percent: Figure = Field(le=100, title=translatable("refund at hourly prices, percent"))
    usable_at_once: bool = Field(False, title=translatable("usable in the month of export"))


class NetMetering(Rule):
    title = translatable("Prosumers: net-metering")
    kind: Literal["net_metering"]
    small_up_to_kw: Figure = Field(title=translatable("a small installation is up to (kW)"))
    small_factor: Figure = Field(le=1, title=translatable("kWh back for a small installation"))
    large_factor: Figure = Field(le=1, title=translatable("kWh back for a larger one"))
    months: int = Field(12, ge=1, le=120, title=translatable("months for which it can be used"))


class ExcessMethod(Term):
    LARGEST = "largest", translatable("the one largest excess")
    HOURLY_SUM = "hourly_sum", translatable("the sum of each hour's largest excess")
    TEN_LARGEST = "ten_largest", translatable("the ten largest hourly excesses of each month")


class ExcessPower(Rule):
    title = translatable("Excess power")
    kind: Literal["excess_power"]
    method: ExcessMethod = Field(title=translatable("method"))
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))


class Reactive(Rule):
    tg_phi0: Figure = Field(Decimal("0.4"), title=translatable("tg φ₀ unless agreed"))
    lowest_tg_phi0: Figure | None = Field(None, title=translatable("lowest tg φ₀"))
    highest_tg_phi0: Figure | None = Field(None, title=translatable("highest tg φ₀"))
    default_groups: tuple[str, ...] = Field(
        (), title=translatable("groups that pay unless the contract says otherwise")
    )
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))
    idle_clause: str = Field(title=translatable("clause on inductive energy without active energy"))
    capacitive_clause: str = Field(title=translatable("clause on capacitive energy"))


class ReactiveFormula(Reactive):
    title = translatable("Reactive energy, by formula")
    kind: Literal["reactive_formula"]


class ReactivePrice(Reactive):
    title = translatable("Reactive energy, by k × Crk")
    kind: Literal["reactive_price"]
    price: PositiveFigure = Field(title="Crk, zł/MWh")


class PercentRow(Strict):
    up_to: Figure = Field(title=translatable("tg φ − tg φ₀ up to"))
    percent: Figure = Field(title=translatable("percent"))


class ReactiveTable(Reactive):
    title = translatable("Reactive energy, by a table of percentages")
    kind: Literal["reactive_table"]
    table: tuple[PercentRow, ...] = Field(min_length=1, title=translatable("table"))
    percent_beyond_table: Figure = Field(title=translatable("beyond the table: percent for each 1 of difference"))
    free_zones: tuple[Zone, ...] = Field((), title=translatable("zones that are not charged"))


class ConnectionLine(Term):
    OVERHEAD = "overhead", translatable("overhead")
    CABLE = "cable", translatable("cable")


class ConnectionRow(Strict):
    connection_group: str = Field(title=translatable("connection group"))
    line: ConnectionLine = Field(title=translatable("line (overhead or cable)"))
    fee: Figure = Field(title=translatable("fee"))
    fee_with_meter: Figure = Field(title=translatable("fee with a meter"))
    per_metre: Figure = Field(title="zł/m")
    per_kw: Figure = Field(title="zł/kW")


class Connection(Rule):
    title = translatable("Flat connection fees")
    kind: Literal["connection"]
    included_m: Figure = Field(title=translatable("metres within the fee"))
    largest_discount_percent: Figure = Field(le=100, title=translatable("largest discount, percent"))
    outside_vat: bool = Field(False, title=translatable("outside VAT"))
    table: tuple[ConnectionRow, ...] = Field(min_length=1, title=translatable("table"))


class IllegalConsumption(Rule):
    title = translatable("Illegal consumption")
    kind: Literal["illegal_consumption"]
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))
    multiplier_without_contract: PositiveFigure = Field(title=translatable("multiple of the rate without a contract"))
    proven_multiplier_without_contract: PositiveFigure = Field(title=translatable("the same, for a proven quantity"))
    kwh_per_fuse_ampere: Figure = Field(title=translatable("kWh for each ampere of the fuse and each phase"))
    default_fuse_a: int = Field(gt=0, title=translatable("fuse where none is fitted (A)"))
    single_phase_kwh: Figure = Field(title=translatable("kWh for a single-phase meter"))
    small_meter_a: int = Field(gt=0, title=translatable("a small three-phase meter is up to (A)"))
    small_meter_kwh: Figure = Field(title=translatable("kWh for a small three-phase meter"))
    kwh_per_meter_ampere: Figure = Field(title=translatable("kWh for each ampere of other metering"))
    indirect_factor: Figure = Field(title=translatable("factor of U × I for indirect metering"))
    with_fixed_charge: bool = Field(False, title=translatable("add one month's fixed charge"))
    may_be_lowered: bool = Field(False, title=translatable("staff may lower the flat quantity"))
    by_years: bool = Field(False, title=translatable("multiply by the proven years"))


class IllegalEntered(Rule):
    title = translatable("Illegal consumption, with figures that staff enter")
    kind: Literal["illegal_entered"]


class FuseIncrease(Rule):
    title = translatable("A fuse enlarged without consent")
    kind: Literal["fuse_increase"]
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))


class SupplyBonuses(Rule):
    title = translatable("Bonuses for voltage and outages")
    kind: Literal["supply_bonuses"]
    per_hour: Figure = Field(title=translatable("zł for an hour of wrong voltage"))
    deviation_percent: PositiveFigure = Field(
        Decimal(10), title=translatable("full bonus above a deviation of, percent")
    )
    low_voltage_multiplier: Figure = Field(title=translatable("undelivered energy up to 1 kV, multiple of the price"))
    high_voltage_multiplier: Figure = Field(title=translatable("above 1 kV, multiple of the price"))
    price: Figure | None = Field(None, title=translatable("price in zł/MWh, if not the group's"))


_Kinds = (
    CombinedSystemRate
    | FusePower
    | Sirens
    | FixedSurcharge
    | AgreedSurcharge
    | MinimumPower
    | TransformerLosses
    | LineLosses
    | ExcessPower
    | ReactiveFormula
    | ReactivePrice
    | ReactiveTable
    | ExciseInPrice
    | CapacityHours
    | MarketPrices
    | NetBilling
    | NetMetering
    | SpecialContracts
    | SubscriptionPerCustomer
    | GroupChange
    | PowerNotice
    | Connection
    | IllegalConsumption
    | IllegalEntered
    | FuseIncrease
    | SupplyBonuses
)
AnyRule = Annotated[_Kinds, Field(discriminator="kind")]
RULE_KINDS: dict[str, type[Rule]] = {
    get_args(rule.model_fields["kind"].annotation)[0]: rule for rule in get_args(_Kinds)
}
