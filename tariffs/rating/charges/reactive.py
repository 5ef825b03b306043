"""Inductive energy beyond tg φ₀, and capacitive energy, at the rates of the last day on which they are settled."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Literal

from pydantic import Field

from common.messages import Message, Refusal, translatable
from common.period import Period
from common.validation import Figure, PositiveFigure, Strict
from tariffs.rating.arithmetic import ZERO, grosze, rounded, trimmed
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE, network_lines
from tariffs.rating.charges.shared.pools import Member, payer_of, pool_of, stands_alone
from tariffs.rating.circumstances import CircumstanceKind, during
from tariffs.rating.lines import Line, in_units_of, one_line_per_price
from tariffs.rating.quantities.reactive import ReactiveFigures, reactive_figures
from tariffs.rating.quantities.usage import ByZone, Quantity, as_one_zone, in_zone
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment, days_of, within
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Price
from tariffs.rating.vocabulary import RateUnit, Unit, Zone

REACTIVE = Charge(
    "reactive",
    translatable("Inductive reactive energy"),
    order=150,
    meaning=translatable("Reactive energy above the allowed share. Motors and transformers draw it."),
)
CAPACITIVE = Charge(
    "capacitive",
    translatable("Capacitive reactive energy"),
    order=160,
    meaning=translatable("Reactive energy sent into the network, as by LED lamps and idle capacitors."),
)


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

    @property
    def purpose(self) -> str:
        return "reactive"

    @property
    def groups_named(self) -> set[str]:
        return {*self.groups, *self.default_groups}


class ReactiveFormula(Reactive):
    title = translatable("Reactive energy, by formula")
    kind: Literal["reactive_formula"]


class ReactivePrice(Reactive):
    title = translatable("Reactive energy, by k × Crk")
    kind: Literal["reactive_price"]
    price: PositiveFigure = Field(title="Crk, zł/MWh")
    controlled_zones: tuple[Zone, ...] = Field((), title=translatable("zones under control, if not the whole day"))


class PercentRow(Strict):
    up_to: Figure = Field(title=translatable("tg φ − tg φ₀ up to"))
    percent: Figure = Field(title=translatable("percent"))


class ReactiveTable(Reactive):
    title = translatable("Reactive energy, by a table of percentages")
    kind: Literal["reactive_table"]
    table: tuple[PercentRow, ...] = Field(min_length=1, title=translatable("table"))
    percent_beyond_table: Figure = Field(title=translatable("beyond the table: percent for each 1 of difference"))
    free_zones: tuple[Zone, ...] = Field((), title=translatable("zones that are not charged"))


def reactive_rule(segment: Segment) -> Reactive | None:
    """Return the rule under which the contract pays for reactive energy on these days, if it does."""
    rule = segment.network_rule(Reactive)
    if not rule:
        return None
    agreed = segment.terms.reactive
    pays = segment.terms.group in rule.default_groups if agreed is None else agreed
    return rule if pays else None


def _needs(segment: Segment) -> list[Quantity]:
    return [Quantity.INDUCTIVE, Quantity.CAPACITIVE] if reactive_rule(segment) else []


@settles(REACTIVE, CAPACITIVE, over=Scope.POINTS, needs=_needs)
def reactive_energy(window: Window) -> Iterator[Line | Message]:
    bill = window.bill
    for segments in _with_one_tg_phi(_not_ordered(bill.supply, window.segments)):
        members = _members(window, segments)
        is_joint = bool(members) and not stands_alone(members[0], members)
        apart = within(segments, window.period.without(bill.supply.joint_reactive_days)) if is_joint else segments
        if apart:
            figures = reactive_figures(bill.energy, apart)
            yield from _lines(figures, apart)
            yield from _unread(figures, apart)
        if is_joint:
            yield from _jointly(members[0], members)
    paying = [segment.period for segment in window.segments if reactive_rule(segment)]
    for days in _ordered_days(bill.supply):
        if any(map(days.overlap, paying)):
            yield Message(
                "Reactive energy of %(first)s – %(last)s is left out, because of the operator's order.",
                first=days.first,
                last=days.last,
            )


def _ordered_days(supply: Supply) -> list[Period]:
    return [each.days for each in during(supply.circumstances, supply.period, CircumstanceKind.OPERATOR_ORDER)]


def _not_ordered(supply: Supply, segments: Sequence[Segment]) -> Sequence[Segment]:
    """Leave out every day on which the point followed an order of the operator."""
    ordered = _ordered_days(supply)
    return within(segments, supply.period.without(ordered)) if ordered else segments


def _with_one_tg_phi(segments: Sequence[Segment]) -> list[list[Segment]]:
    """Group the days that pay. Groups with different zones are judged apart, where the rule goes by zone."""
    alike: dict[Hashable, list[Segment]] = {}
    for segment in segments:
        rule = reactive_rule(segment)
        if rule:
            zones = None if isinstance(rule, ReactivePrice) else segment.main_offer.zones
            alike.setdefault((rule.kind, zones), []).append(segment)
    return list(alike.values())


def _lines(figures: ReactiveFigures, segments: Sequence[Segment]) -> Iterator[Line]:
    last = segments[-1]
    rule = last.main_offer.rules(Reactive)[0]
    return _ReactiveLines(rule, figures, days_of(segments), last, agreed_tg_phi0(rule, last.terms.tg_phi0)).lines()


def _unread(figures: ReactiveFigures, segments: Sequence[Segment]) -> Iterator[Message]:
    """What a meter does not record is not charged, but never silently."""
    unread_days = sum(segment.period.days for segment in segments) - figures.days_metered
    if not (figures.days_metered or figures.capacitive):
        yield Message("Reactive energy was not read, so it is not charged.")
    elif figures.days_metered and unread_days:
        yield Message("Reactive energy was not read for %(count)s of the days, which are left out.", count=unread_days)


def _members(window: Window, segments: Sequence[Segment]) -> list[Member]:
    """Return the periods that could share one tg φ with these days, this one first."""
    own = within(segments, window.bill.supply.joint_reactive_days)
    if not own:
        return []
    members = [Member(window.bill, own)]
    for point in window.other_points:
        try:
            alike = _with_one_tg_phi(_not_ordered(point.supply, point.supply.segments))
        except Refusal:  # That point has no tariff on these days.
            continue
        joint = [within(each, point.supply.joint_reactive_days) for each in alike]
        members += [Member(point, each) for each in joint if each and _basis(each[-1]) == _basis(own[-1])]
    return members


def _basis(segment: Segment) -> object:
    """Points can be settled as one where this is equal.

    Prices are left out. A new Crk comes to all points at once, but their periods may end on either side of it.
    """
    rule = segment.main_offer.rules(Reactive)[0]
    tg_phi0 = rule.tg_phi0 if segment.terms.tg_phi0 is None else segment.terms.tg_phi0
    if isinstance(rule, ReactivePrice):
        return rule.multiplier, tg_phi0, rule.controlled_zones
    agreed_rates = [rate for rate in segment.special if rate.charge is NETWORK_VARIABLE]
    return rule.kind, segment.terms.group, tg_phi0, agreed_rates


def _jointly(own: Member, members: Sequence[Member]) -> Iterator[Line | Message]:
    """Charge the periods for which this one pays. It waits until those, and others that end no later, are read."""
    paid_for = pool_of(own, members)
    shared_with = pool_of(payer_of(own, members), members)
    needed = [own, *paid_for, *(each for each in shared_with if each.period.last <= own.period.last)]
    figures = {each: _figures_of(each.bill, each.segments, is_own=each is own) for each in needed}
    if paid_for:
        yield from _lines(reduce(add, (figures[each] for each in paid_for)), own.segments)
    yield from _unread(figures[own], own.segments)
    points = {each.bill.supply.rank for each in [*paid_for, *shared_with]}
    yield Message("Reactive energy is settled jointly for %(count)s points.", count=len(points))


def _figures_of(point: Bill, segments: Sequence[Segment], is_own: bool) -> ReactiveFigures:
    try:
        point.energy.total()
        return reactive_figures(point.energy, segments)
    except Refusal as refusal:
        if is_own or not point.supply.joint:
            raise
        raise Refusal(
            "Reactive energy is settled jointly with %(point)s, which is not ready: %(cause)s",
            point=point.supply.joint.code,
            cause=refusal.messages[0],
        ) from None


def agreed_tg_phi0(rule: Reactive, agreed: Decimal | None) -> Decimal:
    if agreed is None:
        return rule.tg_phi0
    lowest = rule.lowest_tg_phi0 or ZERO
    highest = rule.highest_tg_phi0
    if agreed < lowest or (highest is not None and agreed > highest):
        raise Refusal(
            "The contract's tg φ₀ of %(value)s is outside the tariff's range, %(lowest)s – %(highest)s.",
            value=agreed,
            lowest=lowest,
            highest="∞" if highest is None else highest,
        )
    return agreed


@dataclass(frozen=True)
class _ReactiveLines:
    """Prices one set of figures, at the rates of its last segment."""

    rule: Reactive
    figures: ReactiveFigures
    period: Period
    last: Segment
    tg_phi0: Decimal

    def lines(self) -> Iterator[Line]:
        rule = self.rule
        if isinstance(rule, ReactiveTable):
            yield from self.by_table(rule)
        else:
            yield from self.by_formula()
        capacitive = self.figures.capacitive
        if not isinstance(rule, ReactiveFormula):
            capacitive = as_one_zone(self.controlled(capacitive, capacitive))
        for zone, kvarh in capacitive.items():
            yield from self.per_kvarh(CAPACITIVE, zone, kvarh)

    def controlled(self, figures: ByZone, reactive: ByZone) -> ByZone:
        """Return the figures of the zones under control, where the meter tells reactive energy by zone."""
        zones = self.rule.controlled_zones if isinstance(self.rule, ReactivePrice) else ()
        if Zone.ALL_DAY in reactive or not set(zones) & set(self.last.main_offer.zones):
            return figures
        return {zone: value for zone, value in figures.items() if zone in zones}

    def variable_rate(self, zone: Zone) -> Price:
        """Return Crk, or the zone's variable rate. A figure that covers all zones takes the group's lowest."""
        if isinstance(self.rule, ReactivePrice):
            return Price(self.rule.price, RateUnit.PER_MWH, self.rule.clause)
        offer = self.last.main_offer
        zones = offer.zones if zone is Zone.ALL_DAY else [zone]
        return min((self.last.rate(offer, NETWORK_VARIABLE, each) for each in zones), key=lambda rate: rate.per_kilo)

    def per_kvarh(self, charge: Charge, zone: Zone, kvarh: Decimal) -> Iterator[Line]:
        if not kvarh:
            return
        rate = self.variable_rate(Zone.ALL_DAY if isinstance(self.rule, ReactiveTable) else zone)
        quantity, unit = in_units_of(rate, kvarh, Unit.KVARH, Unit.MVARH)
        yield Line(
            charge=charge,
            zone=zone,
            period=self.period,
            quantity=quantity,
            unit=unit,
            rate=self.rule.multiplier * rate.value,
            vat_percent=self.last.vat_percent,
            clause=self.rule.capacitive_clause if charge is CAPACITIVE else self.rule.idle_clause,
            explanation=Message("%(multiplier)s × rate %(rate)s", multiplier=self.rule.multiplier, rate=rate.value),
            sources=[rate],
        )

    def by_formula(self) -> Iterator[Line]:
        kwh = self.figures.kwh
        excess = self.figures.excess
        measured = self.figures.inductive if excess is None else {Zone.ALL_DAY: rounded(excess)}
        if isinstance(self.rule, ReactivePrice):  # One price for all zones, and one tg φ for all that are controlled.
            kwh = as_one_zone(self.controlled(kwh, measured))
            measured = as_one_zone(self.controlled(measured, measured))
        for zone, kvarh in measured.items():
            active = in_zone(kwh, zone)
            if not active:
                yield from self.per_kvarh(REACTIVE, zone, kvarh)
                continue
            tg_phi = kvarh / active
            ratio = Message("%(kvarh)s kvarh / %(kwh)s kWh", kvarh=kvarh, kwh=active)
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
            charge=REACTIVE,
            zone=zone,
            period=self.period,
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
            active = in_zone(figures.working_kwh, zone)
            if not in_zone(figures.kwh, zone):
                yield from self.per_kvarh(REACTIVE, zone, kvarh)
            elif zone not in rule.free_zones and active:
                variable = [line for line in self._variable_lines() if zone in (line.zone, Zone.ALL_DAY)]
                yield from self._table_line(rule, zone, figures.working_inductive.get(zone, ZERO), active, variable)

    def _variable_lines(self) -> list[Line]:
        """Return the variable network charge as it is billed, so with each point's lines rounded apart."""
        lines = []
        for billed in self.figures.billed_by_point:
            own = (line for segment, kwh in billed for line in network_lines(segment, kwh))
            lines += one_line_per_price(line for line in own if line.charge is NETWORK_VARIABLE)
        return lines

    def _table_line(
        self, rule: ReactiveTable, zone: Zone, kvarh: Decimal, kwh: Decimal, variable: Sequence[Line]
    ) -> Iterator[Line]:
        tg_phi = rounded(Fraction(kvarh) / Fraction(kwh), 2)
        difference = tg_phi - self.tg_phi0
        if difference <= 0:
            return
        rows = sorted((row.up_to, row.percent) for row in rule.table if difference <= row.up_to)
        percent = trimmed(rows[0][1] if rows else rule.percent_beyond_table * difference)
        yield Line(
            charge=REACTIVE,
            zone=zone,
            period=self.period,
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
