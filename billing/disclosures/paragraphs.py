"""The paragraphs that an invoice carries beside its charges."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q

from billing.accounts.models import Contract
from billing.disclosures.models import CostBreakdown, CustomerInformation, FuelMix, OutageTimes
from common.messages import Message
from common.web.queries import read_together
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Service, Voltage

Paragraph = dict[str, Any]  # A stored title and text.


class Supplied(NamedTuple):
    """A point on an invoice, with the terms and tariffs of its last days there."""

    contract: Contract
    segment: Segment


def _paragraph(title: Message, text: Message) -> Paragraph:
    return {"title": title.to_json(), "text": text.to_json()}


def _in_one_line(typed: str) -> str:
    """A control character, pasted from elsewhere, would garble all the text that can be copied from the PDF."""
    return " ".join("".join(each if each.isprintable() else " " for each in typed).split())


def _typed(title: Message, text: str) -> list[Paragraph]:
    return [_paragraph(title, Message("%(text)s", text=_in_one_line(text)))] if text else []


def _listed(shares: Sequence[tuple[Message, Decimal]]) -> list[Message]:
    return [Message("%(name)s %(percent)s%%", name=name, percent=trimmed(share)) for name, share in shares]


class Disclosures:
    """What one utility's staff have entered, read once for a batch of invoices."""

    def __init__(self, utility_id: int, contract_ids: Collection[int], issue_date: date) -> None:
        entered, mixes, breakdowns, times = read_together(
            CustomerInformation.objects.filter(utility=utility_id),
            FuelMix.latest(utility_id, issue_date.year),
            CostBreakdown.objects.filter(utility=utility_id),
            OutageTimes.objects.filter(Q(contract=None) | Q(contract__in=contract_ids), utility=utility_id),
        )
        information = entered[0] if entered else CustomerInformation()
        self._typical_use = _typed(Message("Typical use in your tariff group"), information.typical_use)
        self._complaints = _typed(Message("Complaints and disputes"), information.complaints)
        self._fuel_mix = list(map(_fuel_mix, mixes))
        self._breakdowns = {each.valid_from: _cost_breakdown(each) for each in breakdowns}
        self._outages = {each.contract_id or each.voltage: _outage_times(each) for each in times}

    def paragraphs(self, points: Sequence[Supplied]) -> list[Paragraph]:
        if not points:
            return []
        sold = [each.segment for each in points if Service.SALE in each.segment.offers]
        return [
            *self._outage_paragraphs(points),
            *(self._fuel_mix if sold else ()),
            *self._breakdown([each.period.last for each in sold if _is_households(each)]),
            *self._typical_use,
            *self._complaints,
        ]

    def _outage_paragraphs(self, points: Sequence[Supplied]) -> Iterator[Paragraph]:
        """Name the points unless the times are those of them all."""
        codes: dict[Message, list[str]] = defaultdict(list)
        for contract, segment in points:
            if offer := segment.offers.get(Service.DISTRIBUTION):
                text = self._outages.get(contract.pk) or self._outages.get(offer.group.voltage or Voltage.LOW)
                if text:
                    codes[text].append(contract.point.code)
        for text, own in codes.items():
            title = Message("Permitted outages")
            if len(own) < len(points):
                title = Message("Permitted outages at %(points)s", points=list(dict.fromkeys(own)))
            yield _paragraph(title, text)

    def _breakdown(self, last_days: Sequence[date]) -> list[Paragraph]:
        if not last_days:
            return []
        day = max(last_days)
        firsts = [first for first in self._breakdowns if first.year == day.year and first <= day]
        return [self._breakdowns[max(firsts)]] if firsts else []


def _is_households(segment: Segment) -> bool:
    if segment.terms.household is not None:
        return segment.terms.household
    return any(offer.group.households_only for offer in segment.offers.values())


def _outage_times(times: OutageTimes) -> Message:
    return Message(
        "one at a time, %(planned)s h planned or %(unplanned)s h unplanned; "
        "in a year, %(all_planned)s h planned and %(all_unplanned)s h unplanned.",
        planned=trimmed(times.planned_once),
        unplanned=trimmed(times.unplanned_once),
        all_planned=trimmed(times.planned_yearly),
        all_unplanned=trimmed(times.unplanned_yearly),
    )


def _fuel_mix(mix: FuelMix) -> Paragraph:
    text = Message(
        "%(shares)s. On emissions, saving energy and efficient appliances: %(where)s",
        shares=_listed(mix.shares),
        where=_in_one_line(mix.further_reading),
    )
    return _paragraph(Message("Fuel mix in %(year)s", year=mix.year), text)


def _cost_breakdown(breakdown: CostBreakdown) -> Paragraph:
    text = Message(
        "%(shares)s. Emission allowances are an estimated %(percent)s%% of the wholesale price.",
        shares=_listed(breakdown.shares),
        percent=breakdown.allowances,
    )
    return _paragraph(Message("What the price of energy is made of"), text)
