"""Runs the supervisors that `goosesim synthesize` computes, or any written by hand."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from plant import Event, Input, Machine, Port, Start, Step, Timeout

_OWN_OUTPUTS = {
    "Alm.stVal": Port("BOOLEAN", "An event came that the automata hold to be impossible"),
    "Unexpected.stVal": Port("Unicode255", "That event"),
}


class SupervisorAutomaton(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    controllable: tuple[str, ...] = Field((), description="Its events that can be disabled")
    uncontrollable: tuple[str, ...] = Field((), description="Its other events")
    states: dict[str, dict[str, str]] = Field(
        min_length=1, description="For each state, the next by event. The first is the initial one"
    )

    @model_validator(mode="after")
    def _is_closed(self) -> Self:
        for state, moves in self.states.items():
            for event, target in moves.items():
                if not self.knows(event):
                    raise ValueError(f"{event!r} is neither controllable nor uncontrollable")
                if target not in self.states:
                    raise ValueError(f"state {state!r} leads to {target!r}, which is not a state")
        return self

    def knows(self, event: str) -> bool:
        return event in self.controllable or event in self.uncontrollable


class Supervision(NamedTuple):
    states: tuple[str, ...]
    waiting: tuple[str, ...] = ()  # commands, in the order that they were asked for
    granted: frozenset[str] = frozenset()
    unexpected: str = ""


class Supervisor(Machine[Supervision]):
    """Enables and disables commands as its automata say. Each of their events is an input.

    An event happens when its input becomes true. A command is only asked for by that. It happens
    once every automaton allows it, and its output is then true until its input is false again.
    After an event that the automata hold to be impossible, every command is disabled for good.
    """

    automata: tuple[SupervisorAutomaton, ...] = Field(
        min_length=1, description="They run together, as `synthesize --supervisors` stores them"
    )
    commands: tuple[str, ...] = Field(
        description="The controllable events that this node grants. It observes all others"
    )

    @model_validator(mode="after")
    def _can_grant_its_commands(self) -> Self:
        controllable = {event for each in self.automata for event in each.controllable}
        for command in self.commands:
            if command not in controllable:
                choices = ", ".join(sorted(controllable))
                raise ValueError(f"the command {command!r} is not one of: {choices}")
            if not re.fullmatch(r"[A-Za-z]\w*", command, re.A) or _output(command) in _OWN_OUTPUTS:
                raise ValueError(f"the command {command!r} cannot name an attribute: rename it")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        events = (e for each in self.automata for e in (*each.controllable, *each.uncontrollable))
        ports = dict.fromkeys(self.commands, Port("BOOLEAN", "Asks for the command"))
        seen = Port("BOOLEAN", "Becomes true when the event happens")
        return ports | {event: seen for event in events if event not in ports}

    def output_ports(self) -> Mapping[str, Port]:
        granted = Port("BOOLEAN", "The command is granted")
        return {**dict.fromkeys(map(_output, self.commands), granted), **_OWN_OUTPUTS}

    def initial(self) -> Supervision:
        return Supervision(tuple(next(iter(each.states)) for each in self.automata))

    def react(self, state: Supervision, event: Event) -> Step[Supervision] | None:
        match event:
            case Start():
                # Commands that stand from the start wait until the events of that step are in.
                return Step(state, start={"settle": 0})
            case Timeout():
                for command in self.commands:
                    state = _asked(state, command, event.inputs[command])
            case Input(name, value) if name in self.commands:
                state = _asked(state, name, value)
            case Input(name, True) if not state.unexpected:
                states = self._after(state.states, name)
                state = (
                    state._replace(states=states) if states else Supervision((), unexpected=name)
                )
            case _:
                return None
        while not state.unexpected and (following := self._grant_one(state)):
            state = following
        outputs: dict[str, Any] = {_output(c): c in state.granted for c in self.commands}
        outputs |= {"Alm.stVal": bool(state.unexpected), "Unexpected.stVal": state.unexpected}
        return Step(state, outputs)

    def _grant_one(self, state: Supervision) -> Supervision | None:
        for command in state.waiting:
            if states := self._after(state.states, command):
                waiting = tuple(other for other in state.waiting if other != command)
                return Supervision(states, waiting, state.granted | {command})
        return None

    def _after(self, states: tuple[str, ...], event: str) -> tuple[str, ...] | None:
        """None if some automaton does not allow the event."""
        following = []
        for automaton, state in zip(self.automata, states, strict=True):
            moves = automaton.states[state]
            if event not in moves and automaton.knows(event):
                return None
            following.append(moves.get(event, state))
        return tuple(following)


def _asked(state: Supervision, command: str, wanted: bool) -> Supervision:
    if not wanted:
        waiting = tuple(other for other in state.waiting if other != command)
        return state._replace(waiting=waiting, granted=state.granted - {command})
    if command in state.waiting or command in state.granted:
        return state
    return state._replace(waiting=(*state.waiting, command))


def _output(command: str) -> str:
    return f"{command}.stVal"
