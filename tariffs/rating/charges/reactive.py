"""Inductive energy beyond tg φ₀, and capacitive energy, at the rates of the period's last day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, grosze, rounded, trimmed
from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.quantities import Quantities, in_zone
from tariffs.rating.rules import Reactive, ReactiveTable
from tariffs.rating.supply import Part
from tariffs.rating.tariff import Rate
from tariffs.rating.usage import Registers
from tariffs.rating.vocabulary import Charge, Service, Unit, Zone


def settling_rule(part: Part) -> Reactive | None:
    """The rule under which this contract pays for reactive energy, if it does."""
    rule = part.network_rule(Reactive)
    if rule is None:
        return None
    agreed = part.terms.reactive
    return rule if (part.terms.group in rule.default_groups if agreed is None else agreed) else None


def reactive_energy(quantities: Quantities, energy_lines: Sequence[Line]) -> Iterator[Line]:
    last = quantities.parts[-1]
    if not (rule := settling_rule(last)):
        return
    settlement = _Settlement(rule, quantities, last, agreed_tg_phi0(rule, last.terms.tg_phi0))
    capacitive = quantities.capacitive_kvarh()
    if isinstance(rule, ReactiveTable):
        yield from settlement.by_table(rule, energy_lines)
        capacitive = {Zone.ALL_DAY: in_zone(capacitive, Zone.ALL_DAY)}
    else:
        yield from settlement.by_formula()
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


def _per_kwh(rate: Rate) -> Decimal:
    return rate.value.scaleb(-3) if rate.unit.is_mega else rate.value


@dataclass(frozen=True)
class _Settlement:
    rule: Reactive
    quantities: Quantities
    last: Part
    tg_phi0: Decimal

    @property
    def period(self) -> Period:
        return Period(self.quantities.parts[0].period.first, self.last.period.last)

    @property
    def measured_excess(self) -> Decimal | None:
        usage = self.quantities.usage
        return usage.excess_kvarh if isinstance(usage, Registers) else None

    def variable_rate(self, zone: Zone) -> Rate:
        """The zone's rate, or the group's lowest for a figure that covers all zones."""
        offer = self.last.main_offer
        zones = offer.zones if zone is Zone.ALL_DAY else [zone]
        return min((self.last.rate(offer, Charge.NETWORK_VARIABLE, each) for each in zones), key=_per_kwh)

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
            clause=self.rule.capacitive_clause if charge is Charge.CAPACITIVE else self.rule.idle_clause,
            explanation=Message(
                "%(multiplier)s × variable network rate %(rate)s", multiplier=self.rule.multiplier, rate=rate.value
            ),
            sources=[rate],
        )

    def by_formula(self) -> Iterator[Line]:
        kwh = self.quantities.kwh(Service.DISTRIBUTION)
        excess = self.measured_excess
        measured = self.quantities.inductive_kvarh() if excess is None else {Zone.ALL_DAY: rounded(excess)}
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
            period=self.period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=grosze(self.rule.multiplier * _per_kwh(rate) * factor * kwh),
            vat_percent=self.last.vat_percent,
            clause=self.rule.clause,
            explanation=Message(
                "%(multiplier)s × %(rate)s zł/kWh × (√((1 + tg²φ) / (1 + %(tg_phi0)s²)) − 1) × %(kwh)s kWh; "
                "tg φ = %(ratio)s",
                multiplier=self.rule.multiplier,
                rate=_per_kwh(rate),
                tg_phi0=self.tg_phi0,
                kwh=kwh,
                ratio=ratio,
            ),
            sources=[rate],
        )

    def by_table(self, rule: ReactiveTable, energy_lines: Sequence[Line]) -> Iterator[Line]:
        if self.measured_excess is not None:
            raise Refusal("Clause %(clause)s needs the inductive energy, not its excess alone.", clause=rule.clause)
        kwh = self.quantities.kwh(Service.DISTRIBUTION)
        working_kwh = self.quantities.working_day_kwh()
        working_kvarh = self.quantities.inductive_kvarh(working_days=True)
        for zone, kvarh in self.quantities.inductive_kvarh().items():
            if not in_zone(kwh, zone):
                yield from self.per_kvarh(Charge.REACTIVE, zone, kvarh)
            elif zone not in rule.free_zones and (active := in_zone(working_kwh, zone)):
                variable = [
                    line
                    for line in energy_lines
                    if line.charge is Charge.NETWORK_VARIABLE and zone in (line.zone, Zone.ALL_DAY)
                ]
                yield from self._table_line(rule, zone, working_kvarh[zone], active, variable)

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
