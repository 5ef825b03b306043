"""Field types for JSON and YAML input, and pydantic's complaints as our own messages."""

from datetime import date
from decimal import Decimal
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from common.messages import Message, Refusal, located, translatable
from common.period import EARLIEST_DATE, LATEST_DATE
from common.tables.cells import parse_date


def _date_from_text(value: object) -> object:
    # pydantic would take a bare number for a Unix time.
    if isinstance(value, date):
        return value
    try:
        return parse_date(str(value))
    except Refusal as refusal:
        raise ValueError(refusal) from None


Day = Annotated[date, BeforeValidator(_date_from_text), Field(ge=EARLIEST_DATE, le=LATEST_DATE)]
Quantity = Annotated[Decimal, Field(ge=0, lt=10**11, decimal_places=20)]
Figure = Annotated[Decimal, Field(ge=0, lt=10**7, decimal_places=8)]
PositiveFigure = Annotated[Decimal, Field(gt=0, lt=10**7, decimal_places=8)]


class Strict(BaseModel):
    """Immutable, and a misspelt key is an error rather than a silent default."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


Model = TypeVar("Model", bound=BaseModel)


def parse(model: type[Model], data: object) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise Refusal.of(_described(problem) for problem in error.errors()) from None


def _described(problem: ErrorDetails) -> Message:
    place = ".".join(str(step + 1 if isinstance(step, int) else step) for step in problem["loc"])
    return located(place, cause_of(problem)) if place else cause_of(problem)


def cause_of(problem: ErrorDetails) -> Message:
    error = problem.get("ctx", {}).get("error")
    if isinstance(error, ValueError) and error.args and isinstance(error.args[0], Refusal):
        return error.args[0].messages[0]
    match problem["type"]:
        case "missing":
            return Message("A value is required.")
        case "extra_forbidden":
            return Message("This key is not known.")
        case "model_type" | "dict_type":
            return Message("Keys with values are expected here.")
    limits = {
        "gt": translatable("This must be above %(limit)s."),
        "ge": translatable("This must be at least %(limit)s."),
        "lt": translatable("This must be below %(limit)s."),
        "le": translatable("This must be at most %(limit)s."),
    }
    for name, limit in problem.get("ctx", {}).items():
        if name in limits:
            return Message(limits[name], limit=limit)
    return Message("“%(value)s” is not allowed (%(why)s).", value=str(problem["input"])[:60], why=problem["msg"])
