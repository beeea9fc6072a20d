"""The widest context of a part: it may read any values at any time. That needs no proof."""

import itertools
from dataclasses import replace
from typing import Any

from goosesim.engines.verification.unconstrained import domain
from goosesim.errors import InputError
from goosesim.model.model import Node, StandIn, System
from plant import Choice, Event, Machine, Span, Step
from plant.units import LONGEST

_MOST_COMBINATIONS = 256


class _AnyInputs(Machine[None]):
    combinations: Any

    environment = True

    def react(self, state: None, event: Event) -> Choice[None]:
        timers = {"change": Span(0, LONGEST)}
        return Choice([Step(None, outputs, start=timers) for outputs in self.combinations])


def any_inputs_of(system: System, stand_in: StandIn) -> StandIn:
    """A stand-in for all the rest. Raises InputError if the inputs have too many values."""
    place, ref = stand_in.node.place, f"{stand_in.node.ref}_inputs"
    part = [node for node in system.nodes if node.ref in stand_in.part]
    rest = frozenset(node.ref for node in system.nodes) - stand_in.part
    read = (
        system.attributes[c.source] for n in (*part, stand_in.node) for c in n.inputs if c.source
    )
    sources = {
        f"in{n}": a for n, a in enumerate({a.ref: a for a in read if a.driver in rest}.values())
    }
    for source in sources.values():
        if not domain(source.type):
            raise InputError(f"{source.ref} has too many values for `any_inputs`", place)
    every = itertools.product(*(domain(source.type) for source in sources.values()))
    combinations = [
        dict(zip(sources, values, strict=True))
        for values in itertools.islice(every, _MOST_COMBINATIONS + 1)
    ]
    if len(combinations) > _MOST_COMBINATIONS:
        cause = f"the inputs have over {_MOST_COMBINATIONS} combinations, too many for `any_inputs`"
        raise InputError(cause, place)
    outputs = {n: replace(a, ref=f"{ref}.{n}", ied=None, driver=ref) for n, a in sources.items()}
    node = Node(ref, None, _AnyInputs(combinations=combinations), (), outputs, place)
    gives = {name: source.ref for name, source in sources.items()}
    return StandIn(name=f"{stand_in.name}_inputs", replaces=(), part=rest, node=node, gives=gives)
