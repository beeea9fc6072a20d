from typing import NamedTuple

from plant import Input, Machine, Port, Step


class Ready(NamedTuple):
    shots: int


class LockedOut(NamedTuple):
    shots: int


class Latch(Machine[tuple]):
    """Pure, with immutable, hashable states. Bug: a close command works while locked out."""

    inputs = {"trip": Port("BOOLEAN"), "close": Port("BOOLEAN")}
    outputs = {"Bad.stVal": Port("BOOLEAN")}

    def initial(self):
        return Ready(0)

    def react(self, state, event):
        match state, event:
            case Ready(n), Input("trip", True):
                return Step(LockedOut(n))
            case LockedOut(), Input("close", True):
                return Step(state, {"Bad.stVal": True})
        return None
