"""Goals: what the explorer looks for. Every verdict comes down to which goals can be reached."""

from dataclasses import dataclass

from goosesim.format.conditions.terms import Condition
from goosesim.model.model import (
    Always,
    Expectation,
    Node,
    Reachable,
    Response,
    System,
    expectation_refs,
)
from plant import Machine


@dataclass(frozen=True, eq=False)
class Goal:
    """A state in which `condition` is true, an `overdue` response, a crash, or a deadlock."""

    name: str
    is_failure: bool
    condition: Condition | None = None
    overdue: Response | None = None
    is_crash: bool = False  # a machine raises an exception

    @property
    def refs(self) -> tuple[str, ...]:
        if self.overdue:
            return expectation_refs(self.overdue)
        return self.condition.refs if self.condition else ()

    @property
    def is_deadlock(self) -> bool:
        return self.condition is None and self.overdue is None and not self.is_crash


def waiting_nodes(system: System) -> list[Node]:
    """The machines that can be in a deadlock."""
    return [node for node in system.nodes if type(node.machine).waits is not Machine.waits]


def goals_of(expectation: Expectation) -> tuple[Goal | None, Goal | None]:
    """What must be out of reach for it to hold, and what must be within reach."""
    name = expectation.name
    match expectation:
        case Always(condition=condition):
            premise = condition.premise()
            example = Goal(name, False, premise) if premise else None
            return Goal(name, True, condition.negated()), example
        case Reachable(condition=condition):
            return None, Goal(name, False, condition)
        case Response():
            return Goal(name, True, overdue=expectation), Goal(name, False, expectation.when)
    return None, None
