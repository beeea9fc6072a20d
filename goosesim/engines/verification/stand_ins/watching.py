"""What passes between a part and the rest of the system, step by step."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from goose.basic_types import BasicType
from goose.values import Value
from goosesim.engines.verification.stand_ins.substitution import wire
from goosesim.model.circuit import Settled
from goosesim.model.model import Attribute, Node, StandIn, System
from plant import Event, Input, Lost, Machine, Restored, Start, Step

Coarsen = Callable[[Any], Value]
_OUTPUT = "="  # before the name of a watcher's input that is the stand-in's output


class Inputs(NamedTuple):
    values: tuple[tuple[str, Value], ...] = ()
    lost: frozenset[str] = frozenset()


class Heard(NamedTuple):
    """An event as the stand-in would have got it."""

    kind: str  # the name of its class
    arguments: tuple[Any, ...]
    inputs: Inputs


class Seen(NamedTuple):
    """One step of the real system, at the edge of a part."""

    before: Inputs = Inputs()
    outputs: tuple[Value, ...] = ()  # after the step, in the order of the stand-in's `gives`
    heard: tuple[Heard, ...] = ()
    changes: tuple[tuple[str, Value], ...] = ()  # of the outputs, in order
    unprompted: bool = False  # an output changed before any input did

    @property
    def is_start(self) -> bool:
        return bool(self.heard) and self.heard[0].kind == Start.__name__


class Watch(NamedTuple):
    seen: Seen = Seen()
    told: tuple[tuple[str, Value], ...] = ()  # the latest value of each port
    memory: Any = None  # the subclass's


def coarsenings(stand_in: StandIn) -> dict[str, Coarsen]:
    """By the name of the port."""
    types = {connection.name: connection.type for connection in stand_in.node.inputs}
    types |= {name: attribute.type for name, attribute in stand_in.node.outputs.items()}
    ports = stand_in.node.machine.coarse_ports()
    return {name: _typed(coarsen, types[name]) for name, coarsen in ports.items()}


def _typed(coarsen: Coarsen, basic: BasicType) -> Coarsen:
    return lambda value: basic.coerce(coarsen(value))


class Watcher(Machine[Watch]):
    """A node beside the real part. It hears what the stand-in would, and sees the part answer."""

    watches_steps: ClassVar[bool] = True

    heard_ports: tuple[str, ...]
    given_ports: tuple[str, ...]  # as its inputs are named
    coarse: Mapping[str, Coarsen]

    @classmethod
    def ref(cls, stand_in: StandIn) -> str:
        return f"{stand_in.node.ref}:{cls.type_name()}"

    @classmethod
    def beside(
        cls, system: System, stand_in: StandIn, outputs: Mapping[str, Attribute], **settings: Any
    ) -> Node:
        node, coarse = stand_in.node, coarsenings(stand_in)
        wires = [wire(_OUTPUT + n, system.attributes[ref]) for n, ref in stand_in.gives.items()]
        machine = cls(
            heard_ports=tuple(connection.name for connection in node.inputs),
            given_ports=tuple(connection.name for connection in wires),
            coarse=coarse | {_OUTPUT + name: coarsen for name, coarsen in coarse.items()},
            **settings,
        )
        inputs = (*node.inputs, *wires)
        return replace(node, ref=cls.ref(stand_in), machine=machine, inputs=inputs, outputs=outputs)

    def initial(self) -> Watch:
        return Watch()

    def react(self, state: Watch, event: Event) -> Step[Watch] | None:
        seen = state.seen
        match event:
            case Settled() if seen.heard or seen.changes:
                outputs = tuple(self._value(name, event) for name in self.given_ports)
                step = self.follow(state.memory, seen._replace(outputs=outputs), event)
                return replace(step, state=Watch(Seen(self._inputs(event)), state.told, step.state))
            case Start():
                told = tuple(
                    (name, self._value(name, event)) for name in self.coarse if name in event.inputs
                )
                return Step(Watch(self._hear(seen, event), told, state.memory))
            case Input(name, value):
                if name in self.coarse:
                    value, latest = self.coarse[name](value), dict(state.told)
                    if value == latest[name]:
                        return None
                    state = state._replace(told=tuple((latest | {name: value}).items()))
                if name in self.heard_ports:
                    return Step(state._replace(seen=self._hear(seen, event, name, value)))
                changes = (*seen.changes, (name.removeprefix(_OUTPUT), value))
                seen = seen._replace(changes=changes, unprompted=seen.unprompted or not seen.heard)
                return Step(state._replace(seen=seen))
            case Lost(name) | Restored(name):
                return Step(state._replace(seen=self._hear(seen, event, name)))
        return None

    def follow(self, memory: Any, seen: Seen, event: Event) -> Step[Any]:
        """Called at the end of each step in which something passed the edge."""
        raise NotImplementedError

    def _hear(self, seen: Seen, event: Event, *arguments: Any) -> Seen:
        heard = Heard(type(event).__name__, arguments, self._inputs(event))
        return seen._replace(heard=(*seen.heard, heard))

    def _inputs(self, event: Event) -> Inputs:
        values = tuple((name, self._value(name, event)) for name in self.heard_ports)
        return Inputs(values, frozenset(event.lost))

    def _value(self, name: str, event: Event) -> Value:
        value: Value = event.inputs[name]
        return self.coarse[name](value) if name in self.coarse else value
