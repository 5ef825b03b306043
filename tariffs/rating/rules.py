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


class ExcessMethod(Term):
    LARGEST = "largest", translatable("the one largest excess")
    HOURLY_SUM = "hourly_sum", translatable("the sum of each hour's largest excess")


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
    title = translatable("Illegal consumption, flat quantities")
    kind: Literal["illegal_consumption"]
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))
    multiplier_without_contract: PositiveFigure = Field(title=translatable("multiple of the rate without a contract"))
    kwh_per_fuse_ampere: Figure = Field(title=translatable("kWh for each ampere of the fuse and each phase"))
    default_fuse_a: int = Field(gt=0, title=translatable("fuse where none is fitted (A)"))
    single_phase_kwh: Figure = Field(title=translatable("kWh for a single-phase meter"))
    small_meter_a: int = Field(gt=0, title=translatable("a small three-phase meter is up to (A)"))
    small_meter_kwh: Figure = Field(title=translatable("kWh for a small three-phase meter"))
    kwh_per_meter_ampere: Figure = Field(title=translatable("kWh for each ampere of other metering"))
    indirect_factor: Figure = Field(title=translatable("factor of U × I for indirect metering"))
    with_fixed_charge: bool = Field(False, title=translatable("add one month's fixed charge"))
    by_years: bool = Field(False, title=translatable("multiply by the proven years"))


_Kinds = (
    CombinedSystemRate
    | FusePower
    | Sirens
    | FixedSurcharge
    | TransformerLosses
    | ExcessPower
    | ReactiveFormula
    | ReactiveTable
    | Connection
    | IllegalConsumption
)
AnyRule = Annotated[_Kinds, Field(discriminator="kind")]
RULE_KINDS: dict[str, type[Rule]] = {
    get_args(rule.model_fields["kind"].annotation)[0]: rule for rule in get_args(_Kinds)
}
