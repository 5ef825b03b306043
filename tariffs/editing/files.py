"""Tariff files: one version, with its decision and utility, as YAML."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import yaml
from django.db import models, transaction
from pydantic import BaseModel

from common.messages import Message, Refusal, located
from common.tables.decoding import MEGABYTE, check_size, decode
from common.validation import Day, Figure, Strict, parse
from common.web.locks import locked
from decisions.history.context import Source, recorded_as
from decisions.models import Decision, EfficiencyFactor, Utility
from tariffs import storage
from tariffs.editing import versions
from tariffs.models import Tariff
from tariffs.rating import tariff

LIBRARY = Path(__file__).parent.parent / "library"
MAX_BYTES = 1 * MEGABYTE


class UtilityPart(Strict):
    slug: str
    name: str
    address: str
    nip: str
    concession: str = ""
    contact: str = ""
    bank_account: str
    invoice_prefix: str = "FV"
    numbers_restart_yearly: bool = True
    first_invoice_number: int = 1
    payment_days: int = 14
    is_sample: bool = False


class FactorPart(Strict):
    activity: str
    percent: Figure | None = None
    months: int = 12


class DecisionPart(Strict):
    issuer: str
    case_number: str
    decision_date: Day | None = None
    delivery_date: Day | None = None
    publication_date: Day | None = None
    introduction_date: Day
    expiry_date: Day | None = None
    is_open_ended: bool = False
    has_latest_day: bool = True
    dates_assumed: bool = False
    discontinued: str = ""
    appeal_date: Day | None = None
    appeal: str = ""
    note: str = ""


class ChangePart(Strict):
    """What the decision does to an earlier one."""

    kind: Literal["amends", "corrects"]
    case_number: str


class TariffFile(Strict):
    format: Literal["1"]
    utility: UtilityPart
    decision: DecisionPart
    changes: ChangePart | None = None
    efficiency_factors: tuple[FactorPart, ...] = ()
    tariff: tariff.Tariff


class _TextLoader(yaml.BaseLoader):
    """Keeps every value as text, so that 0.130 is never a float, and refuses what would hide a mistake."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise yaml.MarkedYAMLError(problem="aliases are not allowed", problem_mark=self.get_mark())
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise yaml.MarkedYAMLError(problem="a key appears twice", problem_mark=node.start_mark)
        if node.flow_style and any(value.value == "" and not value.style for _, value in node.value):
            # {value: 0,130} is the value 0 and a key 130.
            raise yaml.MarkedYAMLError(
                problem="a comma splits a value; write 0.130, or quote it", problem_mark=node.start_mark
            )
        if any("\0" in value for value in mapping.values() if isinstance(value, str)):
            raise yaml.MarkedYAMLError(problem="a text holds a null character", problem_mark=node.start_mark)
        return {key: value for key, value in mapping.items() if value not in ("", "null", "~")}


def _in_file(name: str, refusal: Refusal) -> Refusal:
    return Refusal.of(located(name, cause) for cause in refusal.messages)


def read(name: str, content: bytes) -> TariffFile:
    check_size(name, len(content), MAX_BYTES)
    text = decode(name, content)
    try:
        return parse(TariffFile, yaml.load(text, _TextLoader))  # noqa: S506
    except (yaml.YAMLError, RecursionError) as error:
        raise Refusal("%(file)s is not valid YAML: %(cause)s", file=name, cause=" ".join(str(error).split())) from None
    except Refusal as refusal:
        raise _in_file(name, refusal) from None


def export(version: Tariff) -> str:
    def part(row: models.Model, shape: type[BaseModel]) -> BaseModel:
        return shape.model_validate(row, from_attributes=True)

    decision = version.decision
    changes = None
    if decision.kind in Decision.CARRY_TARIFFS and decision.earlier:
        changes = {"kind": decision.kind, "case_number": decision.earlier.case_number}
    file = TariffFile.model_validate(
        {
            "format": "1",
            "utility": part(decision.utility, UtilityPart),
            "decision": part(decision, DecisionPart),
            "changes": changes,
            "efficiency_factors": [part(row, FactorPart) for row in decision.efficiency_factors.all()],
            "tariff": storage.read(version),
        }
    )
    data = file.model_dump(mode="json", exclude_defaults=True) | {"format": 1}
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, default_flow_style=None, width=160)


@dataclass(frozen=True)
class Loaded:
    version: Tariff
    is_new: bool
    warnings: list[Message]


@transaction.atomic
def load(name: str, file: TariffFile) -> Loaded:
    """Store the file as a draft, unless it has been loaded before. A stored utility or decision is left alone."""
    warnings: list[Message] = []
    digest = hashlib.sha256(file.tariff.model_dump_json(exclude_defaults=True).encode()).digest()
    try:
        with recorded_as(source=Source.IMPORT, reason=name):
            utility = Utility.objects.filter(slug__iexact=file.utility.slug).first() or Utility()
            _create_or_compare(utility, file.utility, "utility", warnings)
            decision = _decision(locked(Utility, utility.pk), file, warnings)
            if known := decision.tariffs.filter(file_digest=digest).first():
                return Loaded(known, False, warnings)
            version = Tariff(decision=decision, file_digest=digest)
            namesakes = Tariff.objects.filter(decision__utility=utility, name=file.tariff.name)
            version.replaces = namesakes.filter(status=Tariff.Status.APPROVED).first()
            version.version = versions.next_number(version, file.tariff.name)
            valid_to = file.tariff.valid_to or versions.kept_end(version, file.tariff.valid_from)
            storage.write(version, file.tariff.model_copy(update={"valid_to": valid_to}))
    except Refusal as refusal:
        raise _in_file(name, refusal) from None
    return Loaded(version, True, warnings)


def _decision(utility: Utility, file: TariffFile, warnings: list[Message]) -> Decision:
    decision = utility.decisions.filter(case_number=file.decision.case_number).first() or Decision(utility=utility)
    is_new = decision.pk is None
    if is_new and file.changes:
        decision.kind = file.changes.kind
        decision.earlier = utility.decisions.filter(case_number=file.changes.case_number).first()
        if decision.earlier is None:
            raise Refusal(
                "The decision changes an earlier one, %(case)s, which is not stored. "
                "Load or add that first, or remove “changes” from the file.",
                case=file.changes.case_number[:100],
            )
    _create_or_compare(decision, file.decision, "decision", warnings)
    if is_new:
        for factor in file.efficiency_factors:
            storage.fill(EfficiencyFactor(decision=decision), factor, "efficiency_factors")
    return decision


def _create_or_compare(row: models.Model, part: BaseModel, place: str, warnings: list[Message]) -> None:
    if row.pk is None:
        storage.fill(row, part, place)
    elif different := [key for key in sorted(part.model_fields_set) if getattr(part, key) != getattr(row, key)]:
        warnings.append(
            Message("“%(record)s” is already stored, and keeps its own: %(keys)s.", record=str(row), keys=different)
        )


@transaction.atomic
def load_library(now: datetime) -> list[Loaded]:
    """Load the bundled samples and approve them, so that they are ready to bill."""
    results = []
    for path in sorted(LIBRARY.glob("*.yaml")):
        file = read(path.name, path.read_bytes())
        if Utility.objects.filter(slug__iexact=file.utility.slug, is_sample=False).exists():
            raise Refusal(
                "The utility “%(slug)s” is a real one, so no sample is loaded into it.", slug=file.utility.slug
            )
        loaded = load(path.name, file)
        if loaded.is_new:
            with recorded_as(source=Source.IMPORT, reason=path.name):
                loaded = Loaded(versions.approve_unattended(loaded.version, now), True, loaded.warnings)
        results.append(loaded)
    return results
