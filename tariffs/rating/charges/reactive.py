"""Inductive energy beyond tg φ₀, and capacitive energy, at the rates of the period's last day."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, grosze, rounded, trimmed
from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.parts import Part, span_of
from tariffs.rating.quantities import Quantities, add_up, in_zone
from tariffs.rating.rules import Reactive, ReactiveFormula, ReactivePrice, ReactiveTable
from tariffs.rating.tariff import Price
from tariffs.rating.usage import ByZone, Registers
from tariffs.rating.vocabulary import Charge, RateUnit, Service, Unit, Zone


def settles_with(last: Part, following: Part) -> bool:
    """Whether two pieces of a period have one tg φ. Zones that differ are judged apart, where zones count."""
    rule = following.reactive_rule
    same_zones = last.main_offer.zones == following.main_offer.zones
    return type(rule) is type(last.reactive_rule) and (same_zones or isinstance(rule, ReactivePrice))


@dataclass(frozen=True)
class ReactiveFigures:
    """What reactive energy is settled on. Those of several points can be added, to settle them jointly."""

    period: Period
    last: Part
    kwh: ByZone
    inductive: ByZone
    working_kwh: ByZone
    working_inductive: ByZone
    capacitive: ByZone
    excess: Decimal | None
    variable_lines: Sequence[Line]

    @property
    def basis(self) -> Hashable:
        """Figures can be added where this is equal."""
        shape = (tuple(self.inductive), tuple(self.capacitive), self.excess is None)
        return self.period, self.last.main_offer, self.last.terms.tg_phi0, tuple(self.last.special), shape

    def __add__(self, other: "ReactiveFigures") -> "ReactiveFigures":
        names = ("kwh", "inductive", "working_kwh", "working_inductive", "capacitive")
        sums: dict[str, Any] = {name: add_up([getattr(self, name), getattr(other, name)]) for name in names}
        excess = None if self.excess is None else self.excess + (other.excess or ZERO)
        return replace(self, excess=excess, variable_lines=[*self.variable_lines, *other.variable_lines], **sums)

    def after(self, earlier: "ReactiveFigures | None") -> "ReactiveFigures":
        """With the period's earlier piece. Days without inductive figures must not lower its tg φ."""
        if not earlier:
            return self
        own = self if self.inductive else replace(self, kwh={}, working_kwh={}, variable_lines=())
        return replace(own + earlier, period=Period(earlier.period.first, self.period.last))


def reactive_figures(quantities: Quantities, energy_lines: Sequence[Line]) -> ReactiveFigures | None:
    usage, last = quantities.usage, quantities.parts[-1]
    if not last.reactive_rule:
        return None
    return ReactiveFigures(
        period=span_of(quantities.parts),
        last=last,
        kwh=quantities.kwh(Service.DISTRIBUTION),
        inductive=quantities.inductive_kvarh(),
        working_kwh=quantities.working_day_kwh(),
        working_inductive=quantities.inductive_kvarh(working_days=True),
        capacitive=quantities.capacitive_kvarh(),
        excess=usage.excess_kvarh if isinstance(usage, Registers) else None,
        variable_lines=[line for line in energy_lines if line.charge is Charge.NETWORK_VARIABLE],
    )


def _as_one(figures: ByZone) -> ByZone:
    return {Zone.ALL_DAY: in_zone(figures, Zone.ALL_DAY)} if figures else {}


def reactive_energy(figures: ReactiveFigures | None) -> Iterator[Line]:
    if not (figures and (rule := figures.last.reactive_rule)):
        return
    if isinstance(rule, ReactivePrice):  # One price for all zones, and one tg φ for the whole day.
        figures = replace(figures, kwh=_as_one(figures.kwh), inductive=_as_one(figures.inductive))
    settlement = _Settlement(rule, figures, figures.last, agreed_tg_phi0(rule, figures.last.terms.tg_phi0))
    yield from settlement.by_table(rule) if isinstance(rule, ReactiveTable) else settlement.by_formula()
    capacitive = figures.capacitive if isinstance(rule, ReactiveFormula) else _as_one(figures.capacitive)
    for zone, kvarh in capacitive.items():
        yield from settlement.per_kvarh(Charge.CAPACITIVE, zone, kvarh)


def agreed_tg_phi0(rule: Reactive, agreed: Decimal | None) -> Decimal:
    if agreed is None:
        return rule.tg_phi0
    lowest, highest = rule.lowest_tg_phi0 or ZERO, rule.highest_tg_phi0
    if agreed < lowest or (highest is not None and agreed > highest):
        raise Refusal(
            "The contract's tg φ₀ of %(value)s is outside the tariff's range, %(lowest)s – %(highest)s.",
            value=agreed,
            lowest=lowest,
            highest="∞" if highest is None else highest,
        )
    return agreed


@dataclass(frozen=True)
class _Settlement:
    rule: Reactive
    figures: ReactiveFigures
    last: Part
    tg_phi0: Decimal

    def variable_rate(self, zone: Zone) -> Price:
        """Crk; or the zone's variable rate, or the group's lowest for a figure that covers all zones."""
        if isinstance(self.rule, ReactivePrice):
            return Price(self.rule.price, RateUnit.PER_MWH, self.rule.clause)
        offer = self.last.main_offer
        zones = offer.zones if zone is Zone.ALL_DAY else [zone]
        return min(
            (self.last.rate(offer, Charge.NETWORK_VARIABLE, each) for each in zones), key=lambda rate: rate.per_kilo
        )

    def per_kvarh(self, charge: Charge, zone: Zone, kvarh: Decimal) -> Iterator[Line]:
        if not kvarh:
            return
        rate = self.variable_rate(Zone.ALL_DAY if isinstance(self.rule, ReactiveTable) else zone)
        quantity, unit = in_units_of(rate, kvarh, Unit.KVARH, Unit.MVARH)
        yield Line(
            charge=charge,
            zone=zone,
            period=self.figures.period,
            quantity=quantity,
            unit=unit,
            rate=self.rule.multiplier * rate.value,
            vat_percent=self.last.vat_percent,
            clause=self.rule.capacitive_clause if charge is Charge.CAPACITIVE else self.rule.idle_clause,
            explanation=Message("%(multiplier)s × rate %(rate)s", multiplier=self.rule.multiplier, rate=rate.value),
            sources=[rate],
        )

    def by_formula(self) -> Iterator[Line]:
        kwh, excess = self.figures.kwh, self.figures.excess
        measured = self.figures.inductive if excess is None else {Zone.ALL_DAY: rounded(excess)}
        for zone, kvarh in measured.items():
            if not (active := in_zone(kwh, zone)):
                yield from self.per_kvarh(Charge.REACTIVE, zone, kvarh)
                continue
            tg_phi, ratio = kvarh / active, Message("%(kvarh)s kvarh / %(kwh)s kWh", kvarh=kvarh, kwh=active)
            if excess is not None:
                tg_phi += self.tg_phi0
                ratio = Message("%(first)s + %(second)s", first=ratio, second=self.tg_phi0)
            if tg_phi > self.tg_phi0:
                zones = kwh if zone is Zone.ALL_DAY else [zone]
                yield from (self._formula_line(each, kwh[each], tg_phi, ratio) for each in zones if kwh[each])

    def _formula_line(self, zone: Zone, kwh: Decimal, tg_phi: Decimal, ratio: Message) -> Line:
        rate = self.variable_rate(zone)
        factor = ((1 + tg_phi**2) / (1 + self.tg_phi0**2)).sqrt() - 1
        return Line(
            charge=Charge.REACTIVE,
            zone=zone,
            period=self.figures.period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=grosze(self.rule.multiplier * rate.per_kilo * factor * kwh),
            vat_percent=self.last.vat_percent,
            clause=self.rule.clause,
            explanation=Message(
                "%(multiplier)s × %(rate)s zł/kWh × (√((1 + tg²φ) / (1 + %(tg_phi0)s²)) − 1) × %(kwh)s kWh; "
                "tg φ = %(ratio)s",
                multiplier=self.rule.multiplier,
                rate=rate.per_kilo,
                tg_phi0=self.tg_phi0,
                kwh=kwh,
                ratio=ratio,
            ),
            sources=[rate],
        )

    def by_table(self, rule: ReactiveTable) -> Iterator[Line]:
        figures = self.figures
        if figures.excess is not None:
            raise Refusal("Clause %(clause)s needs the inductive energy, not its excess alone.", clause=rule.clause)
        for zone, kvarh in figures.inductive.items():
            if not in_zone(figures.kwh, zone):
                yield from self.per_kvarh(Charge.REACTIVE, zone, kvarh)
            elif zone not in rule.free_zones and (active := in_zone(figures.working_kwh, zone)):
                variable = [line for line in figures.variable_lines if zone in (line.zone, Zone.ALL_DAY)]
                yield from self._table_line(rule, zone, figures.working_inductive[zone], active, variable)

    def _table_line(
        self, rule: ReactiveTable, zone: Zone, kvarh: Decimal, kwh: Decimal, variable: Sequence[Line]
    ) -> Iterator[Line]:
        tg_phi = rounded(Fraction(kvarh) / Fraction(kwh), 2)
        if (difference := tg_phi - self.tg_phi0) <= 0:
            return
        rows = sorted((row.up_to, row.percent) for row in rule.table if difference <= row.up_to)
        percent = trimmed(rows[0][1] if rows else rule.percent_beyond_table * difference)
        yield Line(
            charge=Charge.REACTIVE,
            zone=zone,
            period=self.figures.period,
            quantity=sum((line.amount for line in variable), ZERO),
            unit=Unit.ZLOTY,
            rate=percent.scaleb(-2),
            vat_percent=self.last.vat_percent,
            clause=rule.clause,
            explanation=Message(
                "%(percent)s%% of the variable network charge; tg φ = %(kvarh)s kvarh / %(kwh)s kWh = %(tg_phi)s; "
                "tg φ₀ = %(tg_phi0)s",
                percent=percent,
                kvarh=kvarh,
                kwh=kwh,
                tg_phi=tg_phi,
                tg_phi0=self.tg_phi0,
            ),
            sources=[rate for line in variable for rate in line.sources],
        )
