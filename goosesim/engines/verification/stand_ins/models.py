"""The systems that a proof with stand-ins explores, and what each of them takes on trust."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.stand_ins.any_inputs import any_inputs_of
from goosesim.engines.verification.stand_ins.imitation import Imitation
from goosesim.engines.verification.stand_ins.monitor import monitor_of
from goosesim.engines.verification.stand_ins.substitution import Substituted, substitute, with_nodes
from goosesim.format.keys.verification import StandInSpec
from goosesim.model.model import Node, StandIn, System
from plant import Machine


@dataclass(frozen=True)
class PartModel:
    """A finite part as it really is, with a monitor, among other stand-ins or in its context."""

    around: Substituted
    parting: Goal

    @property
    def system(self) -> System:
        return self.around.system


class Models:
    """`whole` has every stand-in, and a monitor for each context. Raises InputError."""

    def __init__(self, real: System) -> None:
        self.real = real
        self.is_continuous = any(node.machine.continuous for node in real.nodes)
        self.whole = substitute(real, real.stand_ins)
        self.imitations = {s: Imitation(s, self.whole.wired()) for s in real.stand_ins}
        self.parts: dict[StandIn, PartModel] = {}
        self.only_tested: dict[StandIn, str] = {}  # and why
        self.context_partings: dict[StandIn, Goal] = {}
        for stand_in, spec in zip(real.stand_ins, real.spec.verify.stand_ins, strict=True):
            if reason := self._add_part(stand_in, spec):
                self.only_tested[stand_in] = reason

    def home_of(self, goal: Goal) -> Substituted | None:
        """The first model that has all that the goal reads."""
        models = (self.whole, *(part.around for part in self.parts.values()))
        return next((model for model in models if not model.lacks(goal.refs)), None)

    def trusted(self, model: Substituted, goal: Goal) -> list[StandIn]:
        """The stand-ins that must be right for a goal that the model cannot reach to be so."""
        found = list(model.stand_ins) if goal.is_deadlock else model.behind(goal.refs)
        for stand_in in found:
            owner = next((s for s in self.parts if s.context is stand_in), None)
            if owner:
                more = self.whole.behind(self.context_partings[owner].refs)
            elif part := self.parts.get(stand_in):
                more = part.around.behind(part.parting.refs)
            else:
                more = []
            found += [other for other in more if other not in found]
        return [stand_in for stand_in in found if stand_in in self.imitations]

    def deadlock_gap(self) -> str | None:
        """Why no model can show that the real system is free of deadlock, if that is so."""
        if left_out := waiting(self.whole.left_out):
            cause = self.whole.lacks(a.ref for a in left_out[0].outputs.values())
            return f"{left_out[0].ref} can wait, and depends on {cause}"
        for stand_in in self.only_tested:
            if (inside := self.waiting_in(stand_in)) and not waiting([stand_in.node]):
                return f"{inside[0].ref} can wait, but its stand-in {stand_in.name} has no `waits`"
        return None

    def waiting_in(self, stand_in: StandIn) -> list[Node]:
        return waiting(node for node in self.real.nodes if node.ref in stand_in.part)

    def _add_part(self, stand_in: StandIn, spec: StandInSpec) -> str | None:
        for node in self.real.nodes:
            if node.ref in stand_in.part and node.machine.continuous:
                return f"{node.ref} is continuous"
        if spec.only_test:
            return "it has `only_test`"
        if stand_in.node.machine.coarse_ports():
            return "it has coarse ports"
        context = stand_in.context
        others = [other for other in self.real.stand_ins if other is not stand_in]
        if spec.any_inputs:
            others = [any_inputs_of(self.real, stand_in)]
        around = substitute(self.real, [context] if context else others)
        monitor, parting = monitor_of(around.system, self.imitations[stand_in])
        if context:
            around.require(monitor, stand_in)
            self.imitations[context] = Imitation(context, around.wired())
            watch, self.context_partings[stand_in] = monitor_of(self.real, self.imitations[context])
            self.whole.require(watch, context)
            self.whole = _watched(self.whole, watch)
        elif cause := around.lacks(stand_in.gives.values()):
            return f"its part depends on {cause}"
        self.parts[stand_in] = PartModel(_watched(around, monitor), parting)
        return None


def waiting(nodes: Iterable[Node]) -> list[Node]:
    return [node for node in nodes if type(node.machine).waits is not Machine.waits]


def _watched(model: Substituted, monitor: Node) -> Substituted:
    """A monitor's wires would make one island of an unconstrained IED and its readers."""
    system = with_nodes(model.system, [monitor])
    verify = system.spec.verify.model_copy(update={"unconstrained": []})
    return replace(
        model, system=replace(system, spec=system.spec.model_copy(update={"verify": verify}))
    )
