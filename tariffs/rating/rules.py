"""The kinds of rule that a tariff may pick, each with its parameters. The admin builds its forms from these.

A rule that serves one kind of charge stands in that charge's file instead.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, get_args

from pydantic import BaseModel, BeforeValidator, Field, SerializeAsAny

from common.messages import Message, Refusal, translatable
from common.validation import Day, Figure, PositiveFigure, Strict
from tariffs.rating.registry import Charge
from tariffs.rating.vocabulary import Prices, Term

if TYPE_CHECKING:
    from tariffs.rating.tariff import Offer

RULE_KINDS: dict[str, type["Rule"]] = {}


class Rule(Strict):
    """A subclass that fixes its `kind` registers itself."""

    title: ClassVar[str]
    replaces_rates_of: ClassVar[tuple[str, ...]] = ()  # Charges that need no rate in a group that has this rule.
    governs: ClassVar[tuple[str, ...]] = ()  # Charges whose rates are billed only under this rule.
    kind: str
    clause: str
    groups: tuple[str, ...] = Field((), description="Empty: every group.")

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for kind in get_args(cls.model_fields["kind"].annotation):
            RULE_KINDS[kind] = cls

    @property
    def purpose(self) -> str:
        """A group may have only one rule for each purpose."""
        return self.kind

    @property
    def groups_named(self) -> set[str]:
        return set(self.groups)

    def problems(self, offer: "Offer") -> Iterator[Message]:
        """Yield what keeps this rule from working in that group. A tariff with any cannot be approved."""
        yield from ()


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


class TransformerLosses(Rule):
    title = translatable("Transformer losses")
    kind: Literal["transformer_losses"]
    energy_percent: Figure = Field(le=100, title=translatable("active energy, percent"))
    power_percent: Figure = Field(le=100, title=translatable("power, percent"))
    inductive_percent: Figure = Field(le=100, title=translatable("inductive energy, percent of the measured kWh"))


class LineLosses(Rule):
    title = translatable("Measured or agreed losses in a line")
    kind: Literal["line_losses"]


class SpecialContracts(Rule):
    title = translatable("Special contracts may set their own rates")
    kind: Literal["special_contracts"]


class Storage(Rule):
    title = translatable("Energy storage pays on its net energy and a reduced power")
    kind: Literal["storage"]
    also_due: tuple[Charge, ...] = Field(
        (), title=translatable("the distributor's charges that it pays besides the fixed and the variable one")
    )

    def keeps(self, charge: Charge) -> bool:
        return charge.is_required or charge in self.also_due


class SharedPower(Rule):
    title = translatable("Several metered places may share one contracted power")
    kind: Literal["shared_power"]


class EndUsers(Rule):
    title = translatable("Networks and generators pay on their end users' energy")
    kind: Literal["end_users"]
    with_support_fees: bool = Field(False, title=translatable("the OZE and cogeneration fees too, not only quality"))


class GroupChange(Rule):
    title = translatable("How long a chosen group holds")
    kind: Literal["group_change"]
    months: int = Field(ge=1, le=120, title=translatable("months"))
    days_after_new_rates: int | None = Field(
        None, ge=1, le=366, title=translatable("days after new rates in which it may change sooner")
    )
    first_change_is_free: bool = Field(False, title=translatable("a contract's first group may be left at any time"))


class PowerNotice(Rule):
    title = translatable("Notice for a change of power")
    kind: Literal["power_notice"]
    months: int = Field(ge=1, le=120, title=translatable("months"))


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
    # The default is the act's day, so that a tariff which was approved before the act needs no new version.
    seller_change_from: Day = Field(date(2027, 1, 17), title=translatable("refunded on a change of seller from"))


class NetMetering(Rule):
    title = translatable("Prosumers: net-metering")
    kind: Literal["net_metering"]
    small_up_to_kw: Figure = Field(title=translatable("a small installation is up to (kW)"))
    small_factor: Figure = Field(le=1, title=translatable("kWh back for a small installation"))
    large_factor: Figure = Field(le=1, title=translatable("kWh back for a larger one"))
    months: int = Field(12, ge=1, le=120, title=translatable("months for which it can be used"))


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


class OutlayRow(Strict):
    connection_group: str = Field(title=translatable("connection group"))
    percent: PositiveFigure = Field(le=100, title=translatable("percent of the outlay"))


class ConnectionOutlay(Rule):
    title = translatable("Connection fees as a share of the outlay")
    kind: Literal["connection_outlay"]
    table: tuple[OutlayRow, ...] = Field(min_length=1, title=translatable("table"))


class PricedByUre(Rule):
    """Without either parameter, energy is valued at the group's own price."""

    price: Figure | None = Field(None, title=translatable("price in zł/MWh, if not the group's"))
    national_price: bool = Field(False, title=translatable("take URE's price of the event's day from national rates"))

    def problems(self, offer: "Offer") -> Iterator[Message]:
        if self.national_price and self.price is not None:
            yield Message("Give either a value or a national rate.")
        if self.national_price and offer.tariff.prices is Prices.GROSS:
            yield Message("National rates are net, so a tariff with gross prices cannot follow them.")


class IllegalConsumption(PricedByUre):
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


class IllegalEntered(PricedByUre):
    title = translatable("Illegal consumption, with figures that staff enter")
    kind: Literal["illegal_entered"]


class FuseIncrease(Rule):
    title = translatable("A fuse enlarged without consent")
    kind: Literal["fuse_increase"]
    multiplier: PositiveFigure = Field(title=translatable("multiple of the rate"))


class SupplyBonuses(PricedByUre):
    title = translatable("Bonuses for voltage and outages")
    kind: Literal["supply_bonuses"]
    per_hour: Figure = Field(title=translatable("zł for an hour of wrong voltage"))
    deviation_percent: PositiveFigure = Field(
        Decimal(10), title=translatable("full bonus above a deviation of, percent")
    )
    low_voltage_multiplier: Figure = Field(title=translatable("undelivered energy up to 1 kV, multiple of the price"))
    high_voltage_multiplier: Figure = Field(title=translatable("above 1 kV, multiple of the price"))


class _Kind(BaseModel):
    kind: str


def _parse_rule(data: object) -> Rule:
    if isinstance(data, Rule):
        return data
    kind = _Kind.model_validate(data).kind
    if kind not in RULE_KINDS:
        cause = Refusal("“%(value)s” is not one of: %(allowed)s.", value=kind[:60], allowed=sorted(RULE_KINDS))
        raise ValueError(cause)
    return RULE_KINDS[kind].model_validate(data)


AnyRule = Annotated[SerializeAsAny[Rule], BeforeValidator(_parse_rule)]
