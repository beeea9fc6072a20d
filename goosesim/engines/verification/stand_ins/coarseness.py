"""Tests that coarse values lose nothing.

A proof shows the rest of the system one value in the place of many. So in each test run, a twin of
every node that meets such a value is given the coarse ones, and must behave as the node does.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from goose.values import Value
from goosesim.engines.verification.stand_ins.following import Parting
from goosesim.engines.verification.stand_ins.substitution import wire
from goosesim.engines.verification.stand_ins.watching import Coarsen, coarsenings
from goosesim.format.conditions.terms import Condition
from goosesim.model.circuit import Settled
from goosesim.model.model import Always, Node, Reachable, Response, StandIn, System
from goosesim.wording import show_value
from plant import Choice, Event, Input, Machine, Span, Start, Step, Timeout
from plant.units import format_duration

Partings = dict[str, Parting]  # by the stand-in's name


class Coarseness:
    """`models` are the systems that the proof explores."""

    def __init__(self, system: System, models: Sequence[System]) -> None:
        self._system = system
        self._kept = {node for model in models for node in model.nodes}
        self._coarse: dict[str, Coarsen] = {}
        self._owners: dict[str, list[StandIn]] = {}
        for stand_in in system.stand_ins:
            refs = {c.name: c.source for c in stand_in.node.inputs} | dict(stand_in.gives)
            for name, coarsen in coarsenings(stand_in).items():
                if ref := refs.get(name):
                    self._coarse.setdefault(ref, coarsen)
                    self._owners.setdefault(ref, []).append(stand_in)
        self._read = {c.source for node in self._kept for c in node.inputs}
        self._conditions: list[tuple[str, Condition]] = []
        for expectation in dict.fromkeys(e for model in models for e in model.expectations):
            match expectation:
                case Always(name, condition) | Reachable(name, condition):
                    self._conditions.append((name, condition))
                case Response(name, when, then):
                    self._conditions += [(name, when), (name, then)]
        self._read.update(ref for _, condition in self._conditions for ref in condition.refs)

    def nodes(self, partings: Partings) -> list[Node]:
        """The real nodes, with twins where they are needed. They serve one run."""
        nodes = [self._twinned(n, partings) if n in self._kept else n for n in self._system.nodes]
        for index, (name, condition) in enumerate(self._conditions):
            if coarse := {r: self._coarse[r] for r in condition.refs if r in self._coarse}:
                report = self._reporter(f"the expectation {name!r}", coarse, partings)
                machine = _Judge(holds=condition.compile(), coarse=coarse, report=report)
                inputs = tuple(wire(ref, self._system.attributes[ref]) for ref in condition.refs)
                nodes.append(
                    Node(f"judge/{index}", None, machine, inputs, {}, self._system.document.place)
                )
        return nodes

    def _twinned(self, node: Node, partings: Partings) -> Node:
        read = {name: out.ref for name, out in node.outputs.items() if out.ref in self._read}
        inputs = {c.name: c.source for c in node.inputs if c.source in self._coarse}
        outputs = {name: ref for name, ref in read.items() if ref in self._coarse}
        if not inputs and not outputs:
            return node
        refs = [str(ref) for ref in (*inputs.values(), *outputs.values())]
        machine = _Twinned(
            node=node,
            coarse_inputs={name: self._coarse[str(ref)] for name, ref in inputs.items()},
            compared={
                name: self._coarse.get(ref, lambda value: value) for name, ref in read.items()
            },
            report=self._reporter(node.ref, refs, partings),
        )
        return replace(node, machine=machine)

    def _reporter(
        self, reader: str, refs: Iterable[str], partings: Partings
    ) -> Callable[[int, str], None]:
        def report(time: int, difference: str) -> None:
            detail = f"at {format_duration(time)}, {reader} tells coarse values from real ones"
            for stand_in in (owner for ref in refs for owner in self._owners[ref]):
                partings.setdefault(stand_in.name, Parting(time, f"{detail}: {difference}", {}))

        return report


@dataclass
class _Side:
    """The real node, or its twin."""

    state: Any
    outputs: dict[str, Value]
    timers: dict[str, tuple[Span, int]] = field(default_factory=dict)  # each, and when it started

    def take(self, node: Node, step: Step[Any] | None, now: int) -> None:
        if step:
            self.state = step.state
            for name, value in step.outputs.items():
                if name in self.outputs:
                    self.outputs[name] = node.outputs[name].type.coerce(value)
            for name in step.cancel:
                self.timers.pop(name, None)
            self.timers |= {name: (Span.of(span), now) for name, span in step.start.items()}


@dataclass
class _Pair:
    real: _Side
    twin: _Side
    told: dict[str, Value] = field(default_factory=dict)
    now: int = 0
    reacted_at: int = 0
    has_reacted: bool = False
    # What is left to do once the circuit has picked a step of the real node's choice.
    options: list[tuple[Step[Any] | None, Step[Any] | None]] = field(default_factory=list)


class _Twinned(Machine[Any]):
    """Behaves as `node` does. Its state is the pair, and the option that was last taken."""

    watches_steps: ClassVar[bool] = True
    continuous = True

    node: Any
    coarse_inputs: Mapping[str, Coarsen]
    compared: Mapping[str, Coarsen]
    report: Callable[[int, str], None]

    def initial(self) -> tuple[_Pair, int]:
        machine, outputs = (
            self.node.machine,
            {n: self.node.outputs[n].initial for n in self.compared},
        )
        return _Pair(_Side(machine.initial(), outputs), _Side(machine.initial(), dict(outputs))), 0

    def waits(self, state: tuple[_Pair, int]) -> bool:
        return bool(self.node.machine.waits(state[0].real.state))

    def react(self, state: tuple[_Pair, int], event: Event) -> Step[Any] | Choice[Any] | None:
        pair, taken = state
        if pair.options:
            real_step, twin_step = pair.options[taken]
            pair.real.take(self.node, real_step, pair.now)
            pair.twin.take(self.node, twin_step, pair.now)
            pair.options = []
        pair.now += event.elapsed
        if isinstance(event, Settled):
            if pair.has_reacted:
                self._compare(pair)
            return None
        event.timed = self.node.machine.integrates()
        event.elapsed, pair.reacted_at = (pair.now - pair.reacted_at) * event.timed, pair.now
        if isinstance(event, Timeout):
            for side in (pair.real, pair.twin):
                side.timers.pop(event.name, None)
        real = self.node.machine.react(pair.real.state, event)
        coarse = self._coarse(pair, event)
        twin = self.node.machine.react(pair.twin.state, coarse) if coarse else None
        reals, twins = _options(real), _options(twin)
        if len(twins) == 1:
            twins *= len(reals)
        if len(twins) != len(reals):
            self.report(pair.now, "it has other choices")
            twins = reals
        pair.options, pair.has_reacted = list(zip(reals, twins, strict=True)), True
        steps = [replace(s or Step(None), state=(pair, i)) for i, s in enumerate(reals)]
        return Choice(steps, real.weights) if isinstance(real, Choice) else steps[0]

    def _coarse(self, pair: _Pair, event: Event) -> Event | None:
        """The event that a proof would give the node, if any."""
        coarse = {name: coarsen(event.inputs[name]) for name, coarsen in self.coarse_inputs.items()}
        event = replace(event, inputs={**event.inputs, **coarse})
        if isinstance(event, Start):
            pair.told = coarse
        elif isinstance(event, Input) and event.name in coarse:
            event.value = self.coarse_inputs[event.name](event.value)
            if pair.told[event.name] == event.value:
                return None
            pair.told[event.name] = event.value
        return event

    def _compare(self, pair: _Pair) -> None:
        pair.has_reacted = False
        for name, coarsen in self.compared.items():
            real, twin = coarsen(pair.real.outputs[name]), pair.twin.outputs[name]
            if real != twin:
                self.report(
                    pair.now, f"{name} would be {show_value(twin)}, and is {show_value(real)}"
                )
        if pair.real.timers != pair.twin.timers:
            self.report(pair.now, "its timers would differ")


def _options(reaction: Step[Any] | Choice[Any] | None) -> list[Step[Any] | None]:
    return list(reaction.steps) if isinstance(reaction, Choice) else [reaction]


class _Judge(Machine[tuple[int, bool]]):
    """Reports when a condition is not the same on coarse values. It looks if an input changed."""

    watches_steps: ClassVar[bool] = True
    continuous = True

    holds: Callable[[Mapping[str, Value]], bool]
    coarse: Mapping[str, Coarsen]
    report: Callable[[int, str], None]

    def initial(self) -> tuple[int, bool]:
        return 0, False

    def react(self, state: tuple[int, bool], event: Event) -> Step[tuple[int, bool]]:
        now, has_changed = state[0] + event.elapsed, state[1]
        if isinstance(event, Settled) and has_changed:
            values = {ref: coarsen(event.inputs[ref]) for ref, coarsen in self.coarse.items()}
            if (real := self.holds(event.inputs)) != self.holds({**event.inputs, **values}):
                shown = ", ".join(f"{ref} = {show_value(event.inputs[ref])}" for ref in values)
                self.report(now, f"its condition is {show_value(real)} with {shown}")
        return Step((now, not isinstance(event, Settled)))
