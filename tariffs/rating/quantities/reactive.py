"""The figures on which reactive energy is settled."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import ByZone, Measurement, Quantity, Recorded, add_up, as_one_zone, in_zone
from tariffs.rating.quantities.zoning import by_zone
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Service, Zone


@dataclass(frozen=True)
class ReactiveFigures:
    """In whole kWh and kvarh. Those of several points can be added, to settle them jointly."""

    # Active energy counts only for the days and zones whose inductive energy was metered, or it would lower tg φ.
    billed_by_point: Sequence[Sequence[tuple[Segment, ByZone]]] = ()
    inductive: ByZone = field(default_factory=dict)
    working_kwh: ByZone = field(default_factory=dict)
    working_inductive: ByZone = field(default_factory=dict)
    capacitive: ByZone = field(default_factory=dict)
    excess: Decimal | None = None

    @property
    def kwh(self) -> ByZone:
        return add_up(kwh for billed in self.billed_by_point for _, kwh in billed)

    @property
    def days_metered(self) -> int:
        return sum(segment.period.days for billed in self.billed_by_point for segment, _ in billed)

    def __add__(self, other: "ReactiveFigures") -> "ReactiveFigures":
        return replace(
            self,
            billed_by_point=[*self.billed_by_point, *other.billed_by_point],
            inductive=_one_shape([self.inductive, other.inductive]),
            working_kwh=add_up([self.working_kwh, other.working_kwh]),
            working_inductive=_one_shape([self.working_inductive, other.working_inductive]),
            capacitive=_one_shape([self.capacitive, other.capacitive]),
        )


def reactive_figures(energy: Energy, segments: Sequence[Segment]) -> ReactiveFigures:
    metered = [
        (segment.during(measurement.period), measurement)
        for segment in segments
        for measurement in energy.measurements(segment, Quantity.INDUCTIVE)
    ]
    excess = add_up(energy.measured(segment, Quantity.EXCESS_INDUCTIVE) for segment in segments)
    if excess:
        billed = [(segment, energy.billed(segment, Service.DISTRIBUTION)) for segment in segments]
    else:
        billed = [(segment, _billed_beside(energy, segment, measurement)) for segment, measurement in metered]
    inductive = [_inductive(energy, segment, measurement, False) for segment, measurement in metered]
    working_inductive = []
    working_kwh: list[ByZone] = []
    for segment, measurement in metered:
        both = [measurement, *energy.measurements(segment)]
        tells_days_apart = all(isinstance(each, Recorded) for each in both)
        working_inductive.append(_inductive(energy, segment, measurement, tells_days_apart))
        if tells_days_apart:
            factor = 1 + energy.losses(segment).energy
            working_kwh.append({zone: kwh * factor for zone, kwh in _active(energy, segment, True).items()})
        else:
            working_kwh.append(energy.billed(segment, Service.DISTRIBUTION))
    return ReactiveFigures(
        billed_by_point=[billed],
        inductive=_whole(_one_shape(inductive)),
        working_kwh=_whole(add_up(working_kwh)),
        working_inductive=_whole(_one_shape(working_inductive)),
        capacitive=_whole(_one_shape([energy.measured(segment, Quantity.CAPACITIVE) for segment in segments])),
        excess=excess.get(Zone.ALL_DAY),
    )


def _billed_beside(energy: Energy, segment: Segment, inductive: Measurement) -> ByZone:
    billed = energy.billed(segment, Service.DISTRIBUTION)
    if isinstance(inductive, Recorded) or Zone.ALL_DAY in inductive.by_zone:
        return billed
    return {zone: kwh for zone, kwh in billed.items() if zone in inductive.by_zone}


def _active(energy: Energy, segment: Segment, working_days: bool) -> ByZone:
    return add_up(by_zone(each, segment, segment.main_offer, working_days) for each in energy.measurements(segment))


def _inductive(energy: Energy, segment: Segment, measurement: Measurement, working_days: bool) -> ByZone:
    """With the transformer's own, which is a share of the measured kWh."""
    measured = by_zone(measurement, segment, segment.main_offer, working_days)
    if idle_kvarh := energy.idle_losses(segment, Quantity.REACTIVE_LOSSES):
        return {zone: kvarh + idle_kvarh / len(measured) for zone, kvarh in measured.items()}
    share_lost = energy.losses(segment).inductive
    if not share_lost:
        return measured
    active = _active(energy, segment, working_days)
    return {zone: kvarh + share_lost * in_zone(active, zone) for zone, kvarh in measured.items()}


def _one_shape(figures: Sequence[ByZone]) -> ByZone:
    """Add them up by zone, or as one total if any is known only as a total."""
    sums = add_up(figures)
    return as_one_zone(sums) if Zone.ALL_DAY in sums else sums


def _whole(figures: ByZone) -> ByZone:
    return {zone: max(rounded(value), ZERO) for zone, value in figures.items()}
