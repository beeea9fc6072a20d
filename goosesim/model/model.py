"""The wired system. It is plain data, never changed by a run, and can be pickled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from goose.basic_types import BasicType
from goose.client import ClientSettings
from goose.control_block import ControlBlock
from goose.values import Dbpos, Value
from goosesim.errors import Place
from goosesim.findings import Finding
from goosesim.format.conditions.terms import Condition
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.tree import Map
from goosesim.model.scl_record import SclRecord
from plant import Machine, Span


@dataclass(slots=True)
class Attribute:
    ref: str
    type: BasicType
    initial: Value
    ied: str | None  # None for plant
    fc: str | None = None
    driver: str | None = None  # the node that sets it. If None, the timeline may
    has_value: bool = False  # it is declared with one
    set_as: str | None = None  # of a quality that a mode marks: where what is set is kept
    hidden: bool = False  # it serves quality and modes, and is in no result


@dataclass(frozen=True, slots=True)
class Connection:
    """One input of a node."""

    name: str
    type: BasicType
    default: Value
    supervised: bool
    source: str | None = None  # None if it is left unconnected
    stream: str | None = None  # None for a wire
    names: frozenset[str] | None = None  # all that it can hold, if its port is a StrEnum


class Ignored(NamedTuple):
    """Why an input does not take a value. A hidden attribute holds it, for the event log."""

    node: str
    input: str
    source: str
    value: Value
    reason: str


@dataclass(frozen=True, eq=False)
class Node:
    ref: str
    ied: str | None  # None for plant
    machine: Machine[Any]
    inputs: tuple[Connection, ...]
    outputs: Mapping[str, Attribute]  # by the machine's name for them
    place: Place


@dataclass(frozen=True, eq=False)
class Stream:
    ied: str
    block: ControlBlock
    enabled: bool
    refs: tuple[str, ...]  # of the data set's leaves
    place: Place


@dataclass(frozen=True, slots=True)
class Subscription:
    ied: str
    stream: str
    lgos: str  # the reference of its supervision node


@dataclass(frozen=True, slots=True)
class Ied:
    name: str
    client_settings: ClientSettings
    simulation_mode: bool
    input_delay: Span
    output_delay: Span


@dataclass(frozen=True)
class Action:
    at: int
    every: int | None
    until: int | None
    kind: Literal["set", "toggle", "enable", "disable", "restart", "simulation_mode"]
    target: str  # an attribute, a stream or an IED. Empty for `set`
    values: Mapping[str, Value]
    place: Place
    last: bool = False  # it waits for all else that happens in its instant


def toggled(value: Value) -> Value:
    if isinstance(value, bool):
        return not value
    return Dbpos.OFF if value == Dbpos.ON else Dbpos.ON


@dataclass(frozen=True)
class Always:
    """Also stands for `never`, with the condition negated."""

    name: str
    condition: Condition


@dataclass(frozen=True)
class Reachable:
    name: str
    condition: Condition


@dataclass(frozen=True)
class Response:
    name: str
    when: Condition
    then: Condition
    within: int


@dataclass(frozen=True)
class Transfer:
    name: str
    limit: int
    subscriptions: tuple[Subscription, ...]


Expectation = Always | Reachable | Response | Transfer


@dataclass(frozen=True, eq=False, kw_only=True)
class StandIn:
    """A machine that takes the place of the nodes in `part`, in a proof."""

    name: str
    replaces: tuple[str, ...]  # as the scenario has it
    part: frozenset[str]
    node: Node  # its outputs are attributes of its own, which the system lacks
    gives: Mapping[str, str]  # for each output, the attribute of the part that it stands for
    context: "StandIn | None" = None


@dataclass(frozen=True, kw_only=True)
class System:
    name: str
    spec: ScenarioSpec
    document: Map  # what `spec` was read from: it knows the lines
    ieds: Mapping[str, Ied]
    attributes: Mapping[str, Attribute]
    nodes: tuple[Node, ...]  # plant first, so that controllers start with its outputs known
    streams: Mapping[str, Stream]
    subscriptions: tuple[Subscription, ...]
    timeline: tuple[Action, ...]
    expectations: tuple[Expectation, ...]
    report_signals: tuple[str, ...]
    findings: tuple[Finding, ...]
    stand_ins: tuple[StandIn, ...] = ()
    unguarded: "System | None" = None  # before quality and modes were wired in, if they were
    open_refs: frozenset[str] = frozenset()  # qualities and Mods that the outside may set
    scl: SclRecord = field(default_factory=SclRecord)
    # For a proof on a switched network: each subscription's delay, or why that has no bound.
    delay_bounds: Mapping[Subscription, Span | str] = field(default_factory=dict)

    def transfer_limits(self) -> tuple[int, ...]:
        return tuple(e.limit for e in self.expectations if isinstance(e, Transfer))

    def used_refs(self) -> set[str]:
        """The attributes that an input, a data set or an expectation reads."""
        refs = {ref for stream in self.streams.values() for ref in stream.refs}
        refs.update(c.source for node in self.nodes for c in node.inputs if c.source)
        return refs.union(*map(expectation_refs, self.expectations))


def expectation_refs(expectation: Expectation) -> tuple[str, ...]:
    match expectation:
        case Always() | Reachable():
            return expectation.condition.refs
        case Response():
            return tuple(dict.fromkeys(expectation.when.refs + expectation.then.refs))
    return ()
