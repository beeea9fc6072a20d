"""The ways in which a stand-in can match one step of its part. Time is left to the caller."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from goose.values import Value
from goosesim.engines.verification.stand_ins.watching import Heard, Inputs, Seen
from goosesim.errors import InputError
from goosesim.model.model import StandIn
from plant import Choice, Input, Lost, Restored, Span, Start, Step, Timeout

_EVENTS: Mapping[str, Any] = {
    kind.__name__: kind for kind in (Start, Input, Lost, Restored, Timeout)
}


class Guess(NamedTuple):
    """Where the stand-in may be."""

    state: Any
    outputs: tuple[Value, ...]


class Reaction(NamedTuple):
    guess: Guess
    timers: Mapping[str, Span | None]  # None ends one
    changes: tuple[tuple[str, Value], ...] = ()


class Imitation:
    """`wired` has the attributes whose passing values count too, as a node sees each of them."""

    def __init__(self, stand_in: StandIn, wired: Collection[str]) -> None:
        self.stand_in = stand_in
        self._node = stand_in.node
        self._ports = list(stand_in.gives)
        self._wired = [name for name, ref in stand_in.gives.items() if ref in wired]

    def first(self) -> Guess:
        outputs = tuple(self._node.outputs[name].initial for name in self._ports)
        return Guess(self._node.machine.initial(), outputs)

    def matches(self, guess: Guess, seen: Seen, timer: str | None = None) -> list[Reaction]:
        """With `timer`, the step begins with its end. That needs a step that is `unprompted`."""
        reactions = (
            [Reaction(guess, {})] if timer is None else self._expire(guess, timer, seen.before)
        )
        for heard in seen.heard:
            reactions = [after for before in reactions for after in self._react(before, heard)]
        trails = self._trails(seen.changes)
        return [
            reaction
            for reaction in reactions
            if reaction.guess.outputs == seen.outputs
            and (seen.is_start or self._trails(reaction.changes) == trails)
        ]

    def silently(self, guess: Guess, timer: str, inputs: Inputs) -> list[Reaction]:
        """What the timer's end can do that nobody would see."""
        return [r for r in self._expire(guess, timer, inputs) if not r.changes]

    def _expire(self, guess: Guess, timer: str, inputs: Inputs) -> list[Reaction]:
        heard = Heard(Timeout.__name__, (timer,), inputs)
        return list(self._react(Reaction(guess, {timer: None}), heard))

    def _trails(self, changes: Sequence[tuple[str, Value]]) -> list[list[Value]]:
        return [[value for name, value in changes if name == port] for port in self._wired]

    def _react(self, before: Reaction, heard: Heard) -> Iterator[Reaction]:
        values, lost = heard.inputs
        event = _EVENTS[heard.kind](*heard.arguments, inputs=dict(values), lost=lost)
        try:
            answer = self._node.machine.react(before.guess.state, event)
            steps = answer.steps if isinstance(answer, Choice) else [answer]
            yield from [before if step is None else self._take(before, step) for step in steps]
        except Exception as error:
            cause = f"the stand-in {self.stand_in.name} failed on {event}"
            raise InputError(
                f"{cause}: {type(error).__name__}: {error}", self._node.place
            ) from error

    def _take(self, before: Reaction, step: Step[Any]) -> Reaction:
        outputs, changes = dict(zip(self._ports, before.guess.outputs, strict=True)), before.changes
        for name, given in step.outputs.items():
            if name not in self._node.outputs:
                raise ValueError(f"it has no output {name!r}")
            value = self._node.outputs[name].type.coerce(given)
            if name in outputs and value != outputs[name]:
                outputs[name], changes = value, (*changes, (name, value))
        started = {name: Span.of(span) for name, span in step.start.items()}
        guess = Guess(step.state, tuple(outputs.values()))
        hash(guess)  # so that a state that is not hashable is blamed on the stand-in
        return Reaction(guess, {**before.timers, **dict.fromkeys(step.cancel), **started}, changes)
