"""What a power network is made of, as a scenario writes it."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from plant.units import Span

_VECTOR_GROUP = re.compile(r"(YN|Y|D|ZN|Z)(yn|y|d|zn|z)(1[01]|[0-9])")


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,63}", text):
        raise ValueError(f"{text!r} is not a valid name: use a letter, then letters, digits and _")
    return text


def windings(vector_group: str) -> tuple[str, str, int]:
    """`Dyn11` is ("d", "yn", 11)."""
    parts = _VECTOR_GROUP.fullmatch(vector_group)
    if parts is None:
        raise ValueError(f"{vector_group!r} is not a vector group such as Dyn11 or YNd5")
    first, second, clock = parts[1].lower(), parts[2], int(parts[3])
    if (first[0] == "y") ^ (second[0] == "y") != clock % 2:
        wanted = "even" if clock % 2 else "odd"
        raise ValueError(f"{vector_group} cannot be built: its clock number must be {wanted}")
    return first, second, clock


def _vector_group(text: str) -> str:
    windings(text)
    return text


class Equipment(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)

    name: Annotated[str, AfterValidator(_name)] = Field(description="Unique in the network")


class Bus(Equipment):
    kv: float = Field(ge=0.1, le=2000, description="Nominal voltage, phase to phase")


class Source(Equipment):
    bus: str = Field(description="Where it feeds in")
    short_circuit_mva: float = Field(ge=0.01, le=1e6, description="For a three-phase fault there")
    r_to_x: float = Field(0.1, ge=0, le=100, description="R/X of its impedance")
    z0_to_z1: float = Field(1, ge=0.01, le=1e6, description="Zero- to positive-sequence impedance")
    per_unit: float = Field(1, gt=0, le=2, description="Its voltage at first")


class Branch(Equipment):
    start: str = Field(alias="from", description="A bus")
    end: str = Field(alias="to", description="Another bus")


class Line(Branch):
    km: float = Field(ge=0.001, le=2000, description="Length")
    r: float = Field(ge=0, le=1000, description="Ohms a kilometre")
    x: float = Field(ge=0.001, le=1000, description="Ohms a kilometre")
    c: float = Field(0, ge=0, le=1e5, description="Nanofarads a kilometre")
    r0: float | None = Field(None, ge=0, le=3000, description="Zero sequence. By default 3 `r`")
    x0: float | None = Field(None, ge=0.001, le=3000, description="By default 3 `x`")
    c0: float | None = Field(None, ge=0, le=1e5, description="By default `c`")


class Transformer(Branch):
    mva: float = Field(ge=0.001, le=1e4, description="Rated power")
    uk_percent: float = Field(ge=0.1, lt=100, description="Short-circuit voltage")
    ur_percent: float = Field(0, ge=0, description="Its resistive part")
    vector_group: Annotated[str, AfterValidator(_vector_group)] = Field(
        "Dyn11", description="The `from` winding in capitals, the `to` winding, and the clock"
    )
    from_kv: float | None = Field(None, gt=0, description="Rated voltage. By default the bus's")
    to_kv: float | None = Field(None, gt=0, description="Likewise")
    from_neutral_ohms: float = Field(0, ge=0, le=1e6, description="An earthing resistor")
    to_neutral_ohms: float = Field(0, ge=0, le=1e6, description="Likewise")

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.ur_percent >= self.uk_percent:
            raise ValueError("ur_percent is a part of uk_percent, so it must be less")
        first, second, _ = windings(self.vector_group)
        for key, winding in (("from_neutral_ohms", first), ("to_neutral_ohms", second)):
            if getattr(self, key) and "n" not in winding:
                raise ValueError(f"{key} needs a neutral, and {self.vector_group} has none there")
        return self


class Load(Equipment):
    bus: str = Field(description="Where it is")
    mw: float = Field(ge=-1e5, le=1e5, description="Active power")
    mvar: float = Field(0, ge=-1e5, le=1e5, description="Reactive power, inductive if positive")
    constant: Literal["power", "impedance"] = Field(
        "power", description="What stays the same when the voltage changes"
    )


class Switch(Equipment):
    start: str = Field(alias="from", description="A bus, or equipment that is at the bus `to`")
    end: str = Field(alias="to", description="A bus, or equipment that is at the bus `from`")


class Spot(Equipment):
    at: str = Field(description="A bus, line, load or source, or a transformer's `to` terminals")
    along: float | None = Field(
        None, ge=0, le=1, description="On a line: the share of the way from `from`, by default 0.5"
    )


class Fault(Spot):
    kind: Literal["three_phase", "earth"] = Field(
        "three_phase", description="An earth fault is from one phase"
    )
    ohms: float = Field(0, ge=0, le=1e6, description="Its resistance, in each faulted phase")
    transient: bool = Field(False, description="It goes out once its place has been dead")
    deionising_time: Span = Field(Span.of("100 ms"), description="For how long that must be")
