"""The machine contract: the one way to write a controller or a piece of plant.

A machine is pure. It is given its state and an event, and returns its next state, the outputs
that it sets and the timers that it starts or cancels. So the same code can be simulated,
verified and run on a real network.
"""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from plant.units import Span

S = TypeVar("S", bound=Hashable)

ANY = "any"


@dataclass(frozen=True)
class Port:
    """An input or an output.

    `type` is an SCL basic type's name, or a StrEnum, which travels as an Enum numbered from 0.
    An input of type ANY takes any attribute, and an output that is `like` it has the same type.
    A port holds `default`, or its type's, until it is given a value. An `optional` input may be
    left unconnected. Only for a `supervised` input is the machine told when its stream is lost.
    A `settable` input that is left unconnected becomes data of the node, which the timeline sets.
    `numbers` gives a StrEnum's members other numbers. `unit`, such as "kV", labels it in reports.
    """

    type: str | type[StrEnum]
    doc: str = ""
    _: KW_ONLY
    default: Any = None
    optional: bool = False
    supervised: bool = False
    like: str | None = None
    settable: bool = False
    numbers: tuple[int, ...] | None = None
    unit: str = ""


@dataclass(slots=True, kw_only=True)
class Event:
    """Every event also shows how things stand.

    `inputs` has each input's present value, with all the changes of one frame already made.
    `lost` names the supervised inputs whose stream is lost. `elapsed` is the nanoseconds since the
    machine's previous event, if `timed` is true. It is for a `continuous` machine, and outside a
    proof for one that `integrates`.
    """

    inputs: Mapping[str, Any] = field(default_factory=dict, repr=False)
    lost: Set[str] = field(default=frozenset(), repr=False)
    elapsed: int = field(default=0, repr=False)
    timed: bool = field(default=False, repr=False)


@dataclass(slots=True)
class Start(Event):
    """The first event, and the first again after the machine's IED restarts."""


@dataclass(slots=True)
class Input(Event):
    """An input has changed."""

    name: str
    value: Any


@dataclass(slots=True)
class Timeout(Event):
    name: str


@dataclass(slots=True)
class Lost(Event):
    """The stream behind a supervised input has gone silent. The input keeps its last value."""

    name: str


@dataclass(slots=True)
class Restored(Event):
    name: str


@dataclass(frozen=True, slots=True)
class Step(Generic[S]):
    """A reaction. Outputs not named keep their value. Starting a running timer starts it anew."""

    state: S
    outputs: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    start: Mapping[str, Span | int] = field(default_factory=dict)
    cancel: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Choice(Generic[S]):
    """Several possible reactions. A run draws one, by weight; the verifier tries all of them."""

    steps: Sequence[Step[S]]
    weights: Sequence[float] | None = None


class Machine(BaseModel, Generic[S]):
    """Subclass this. The fields are the machine's settings, and `S` is its hashable state."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False, validate_default=True
    )

    inputs: ClassVar[Mapping[str, Port]] = {}
    outputs: ClassVar[Mapping[str, Port]] = {}
    other_inputs: ClassVar[Port | None] = None
    """If set, a scenario may connect any number of such inputs, under names of its own."""

    continuous: ClassVar[bool] = False
    """It needs `event.elapsed`, or has states without end, so it cannot be verified."""
    environment: ClassVar[bool] = False
    """It stands for the outside world, whose activity does not get a system out of a deadlock."""

    def __class_getitem__(cls, _: Any) -> Any:
        # S is for type checkers. pydantic would build a class for each, which slows start-up.
        return cls

    @classmethod
    def type_name(cls) -> str:
        """What a scenario's `type` calls this machine: `ValveController` is `valve_controller`."""
        return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", cls.__name__).lower()

    def input_ports(self) -> Mapping[str, Port]:
        """Override this if the inputs depend on the settings."""
        return self.inputs

    def output_ports(self) -> Mapping[str, Port]:
        """Override this if the outputs depend on the settings."""
        return self.outputs

    def integrates(self) -> bool:
        """Whether it uses `event.elapsed`, but allows for any value when an event is not `timed`.

        A proof has no clock, so it holds only if the machine's reactions then cover all others.
        """
        return False

    def initial(self) -> S:
        """The state in which `Start` finds the machine. None, unless overridden."""
        return None  # type: ignore[return-value]

    def react(self, state: S, event: Event) -> Step[S] | Choice[S] | None:
        """The reaction to `event`, or None to let it pass."""
        raise NotImplementedError

    def waits(self, state: S) -> bool:
        """Whether it expects an answer from another machine. If none can come, that is deadlock."""
        return False

    def coarse_ports(self) -> Mapping[str, Callable[[Any], Any]]:
        """Of a stand-in: for a port with few values, the one that stands for each real value."""
        return {}
