"""Field types that the parts of the scenario format share."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    WithJsonSchema,
)

from goose.frame import parse_mac
from goose.values import parse_instant
from plant.units import parse_duration, positive

FORMAT_VERSION = 1

T = TypeVar("T")


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def _is_blank(value: Any) -> bool:
    return value in ("", "null", "~")


def _known_version(version: int) -> int:
    if version != FORMAT_VERSION:
        raise ValueError(f"this release reads format version {FORMAT_VERSION}, not {version}")
    return version


def _matching(pattern: str, advice: str) -> AfterValidator:
    compiled = re.compile(pattern)

    def check(name: str) -> str:
        if not compiled.fullmatch(name):
            raise ValueError(f"{name!r} is not a valid name: {advice}")
        return name

    return AfterValidator(check)


def _appid(value: Any) -> int:
    if not isinstance(value, str) or not re.fullmatch(r"(0[xX])?0*[0-9A-Fa-f]{1,4}", value):
        raise ValueError(f"{value!r} is out of range or not hexadecimal: use 0000 to FFFF")
    return int(value, 16)


def _instant(value: Any) -> int:
    ns = parse_instant(str(value))
    if not 0 <= ns < 2**32 * 10**9:
        raise ValueError(f"{value} is out of range: frames carry the years 1970 to 2106")
    return ns


# A key with nothing after it, as is left when all its entries are commented out, is empty.
Items = Annotated[list[T], BeforeValidator(lambda value: [] if _is_blank(value) else value)]
Table = Annotated[dict[str, T], BeforeValidator(lambda value: {} if _is_blank(value) else value)]

Version = Annotated[int, AfterValidator(_known_version)]
Name = Annotated[str, _matching(r"[A-Za-z0-9_-]{1,64}", "use up to 64 letters, digits, _ and -")]
AttributeName = Annotated[
    str,
    _matching(
        r"[A-Za-z_][\w-]*(\([0-9]{1,5}\))*(\.[A-Za-z_][\w-]*(\([0-9]{1,5}\))*){0,11}",
        "use up to twelve words joined by dots, as in Pos.stVal or har(0).mag.f",
    ),
]
VisibleText = Annotated[str, _matching(r"[ -~]{0,129}", "use up to 129 printable ASCII characters")]
Milliseconds = Annotated[
    int,
    PlainValidator(lambda value: positive(parse_duration(value, bare_unit="ms"))),
    WithJsonSchema(
        {"title": "duration or ms", "type": ["string", "number"], "examples": ["2 ms", 2]}
    ),
]
Instant = Annotated[
    int, PlainValidator(_instant), WithJsonSchema({"title": "UTC time", "type": "string"})
]
Appid = Annotated[
    int,
    PlainValidator(_appid),
    WithJsonSchema({"title": "hexadecimal", "type": ["string", "number"]}),
]
Mac = Annotated[
    bytes,
    PlainValidator(lambda value: parse_mac(str(value))),
    WithJsonSchema({"title": "MAC address", "type": "string"}),
]
VlanId = Annotated[int, Field(ge=0, le=4095)]
Priority = Annotated[int, Field(ge=0, le=7)]
Counter32 = Annotated[int, Field(ge=0, le=2**32 - 1)]
Probability = Annotated[float, Field(ge=0, le=1)]
Condition = Annotated[str, WithJsonSchema({"title": "condition", "type": ["string", "boolean"]})]
