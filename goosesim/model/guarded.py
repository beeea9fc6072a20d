"""Quality and modes at work: a machine around a node's own, which needs to know of neither.

It is pure like any other, and all that sways it is one of its inputs. So runs, proofs and replays
treat it as they treat the rest.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from copy import copy
from types import MappingProxyType
from typing import Any, NamedTuple

from goose.values import Quality, Value
from goosesim.model.model import Ignored
from goosesim.model.modes import TEST_BIT, Mode, combined, marked
from plant import Choice, Event, Input, Lost, Machine, Restored, Span, Start, Step, Timeout

BEH_OUTPUT = "(Beh)"


class Guard(NamedTuple):
    """How one input is judged. `quality` and `modes` name further inputs of the same node."""

    name: str
    source: str
    default: Value
    supervised: bool
    quality: str | None = None
    modes: tuple[str, ...] = ()  # of the node that a wire comes from
    heeds_quality: bool = True
    substitute: Value | None = None  # stands in for an invalid value. None keeps the last valid one
    moves_plant: bool = False  # it is an output to the process, for the node that it comes from
    is_command: bool = False  # to equipment, which takes none while it is blocked

    @property
    def note(self) -> str:
        """The output that says why this input's value is not taken."""
        return f"{self.name} (ignored)"


class Held(NamedTuple):
    """What is remembered of one input."""

    given: Value  # as it arrives
    shown: Value  # to the machine
    valid: Value  # the last that was taken
    in_service: Value  # the last that was valid with no test flag
    is_lost: bool = False
    reason: str = ""  # why it is not being taken
    is_pending: bool = False  # it has changed in this step, and the event for that is yet to come
    is_told: bool = False  # the machine has had that change already


class GuardedState(NamedTuple):
    inner: Any
    inputs: tuple[Held, ...]
    mode: Mode = Mode.ON
    timers: tuple[str, ...] = ()  # that run, for `off` to cancel
    unseen: int = 0  # nanoseconds that the machine has not been told of


class Guarded(Machine[GuardedState]):
    """Make it with `model_construct`: nothing in it comes unchecked from a file."""

    ref: str
    inner: Machine[Any]
    guards: tuple[Guard, ...]  # one for each of the inner machine's inputs
    modes: tuple[str, ...]  # the inputs that make its own Beh
    awaited: tuple[tuple[str, tuple[str, ...]], ...]  # of nodes that feed it: Beh, and its Mods
    at_rest: tuple[tuple[str, Value], ...]  # its outputs before it starts
    is_equipment: bool

    @property
    def continuous(self) -> bool:  # type: ignore[override]
        return self.inner.continuous

    @property
    def environment(self) -> bool:  # type: ignore[override]
        return self.inner.environment

    def type_name(self) -> str:  # type: ignore[override]
        return self.inner.type_name()

    def integrates(self) -> bool:
        return self.inner.integrates()

    def initial(self) -> GuardedState:
        return GuardedState(self.inner.initial(), tuple(map(_unheard, self.guards)))

    def taking_over(
        self, state: Any, inputs: Mapping[str, Value], lost: frozenset[str], timers: Iterable[str]
    ) -> GuardedState:
        """Its state, if the inner machine has run by itself until now."""
        values = [(inputs[guard.name], guard.name in lost) for guard in self.guards]
        held = [Held(value, value, value, value, is_lost) for value, is_lost in values]
        return GuardedState(state, tuple(held), Mode.ON, tuple(sorted(timers)))

    def react(self, state: GuardedState, event: Event) -> Step[GuardedState] | Choice[GuardedState]:
        pairs = list(zip(self.guards, state.inputs, strict=True))
        pending = {guard.name for guard, before in pairs if _is_pending(guard, before, event)}
        mode = self._mode(state.mode, event.inputs, bool(pending))
        held = tuple(self._judge(*pair, mode, event, pending) for pair in pairs)
        outputs = self._notes(held) | ({BEH_OUTPUT: mode.word} if self.modes else {})
        if self._is_stopped(mode):
            stopped = GuardedState(self.inner.initial(), held, mode)
            return Step(stopped, dict(self.at_rest) | outputs, cancel=state.timers)
        if isinstance(event, Start):
            events: list[Event] = [Start(), *self._news([*map(_unlost, held)], held, event)]
        elif self._is_stopped(state.mode):
            events = [Start(), *self._news([*map(_stopped, self.guards)], held, event)]
        else:
            events = self._news(state.inputs, held, event)
            if not isinstance(event, Input | Lost | Restored):
                events.append(copy(event))
        unseen = 0 if self._is_stopped(state.mode) else state.unseen + event.elapsed
        expired = event.name if isinstance(event, Timeout) else None
        timers = tuple(name for name in state.timers if name != expired)
        first = Step(GuardedState(state.inner, held, mode, timers, unseen), outputs)
        return self._run(first, events, event)

    def _is_stopped(self, mode: Mode) -> bool:
        """Equipment stays where it is, so `off` only blocks it."""
        return mode is Mode.OFF and not self.is_equipment

    def _mode(self, before: Mode, inputs: Mapping[str, Value], is_behind: bool) -> Mode:
        modes = [inputs[name] for name in self.modes]
        # A mode ends only once it has ended for the nodes that feed this one, and the machine has
        # heard what came of that, later in the same step. Or what they still show of a test would
        # be acted on for an instant.
        if is_behind or any(
            combined([inputs[beh]]) is not combined(inputs[name] for name in mods)
            for beh, mods in self.awaited
        ):
            modes.append(before.word)
        return combined(modes)

    def _judge(
        self, guard: Guard, before: Held, mode: Mode, event: Event, pending: Set[str]
    ) -> Held:
        inputs = event.inputs
        given, is_pending = inputs[guard.name], guard.name in pending
        if self._is_stopped(mode):
            return _unheard(guard)._replace(
                given=given, reason=f"{self.ref} is off", is_pending=is_pending
            )
        source_mode = combined(inputs[name] for name in guard.modes)
        quality = Quality()
        if guard.heeds_quality:
            quality = marked(inputs[guard.quality] if guard.quality else quality, source_mode)
        is_test, takes_test = bool(quality.bits & TEST_BIT), Mode.TEST in mode
        reason = ""
        if quality.validity != "good":
            reason = f"its quality is {quality.validity}"
        elif is_test and not takes_test:
            reason = f"its quality has the test flag, and {self.ref} is not in test"
        is_invalid = bool(reason)
        if source_mode is Mode.OFF and (is_invalid or guard.moves_plant):
            reason = f"{guard.source.partition('.')[0]} is off"
        elif guard.moves_plant and Mode.BLOCKED in source_mode:
            reason = f"{guard.source.partition('.')[0]} is {source_mode.word}"

        in_service = before.in_service if reason or is_test else given
        # What was taken in a test is forgotten when the test ends.
        valid = (before.valid if reason else given) if takes_test else in_service
        shown = guard.substitute if is_invalid and guard.substitute is not None else valid
        is_lost = guard.supervised and (is_invalid or guard.name in event.lost)
        if guard.is_command and mode & (Mode.BLOCKED | Mode.OFF):
            shown, is_lost, reason = before.shown, before.is_lost, f"{self.ref} is {mode.word}"

        is_told = is_pending and bool(before.is_told or before.reason or reason)
        return Held(given, shown, valid, in_service, is_lost, reason, is_pending, is_told)

    def _news(self, before: Sequence[Held], after: Sequence[Held], event: Event) -> list[Event]:
        """An input that is simply being taken has its own events, as it has with no guard."""
        events: list[Event] = []
        for guard, old, new in zip(self.guards, before, after, strict=True):
            if old.is_lost != new.is_lost:
                events.append((Lost if new.is_lost else Restored)(guard.name))
            if old.reason or new.reason:
                if _differ(old.shown, new.shown) or (old.is_pending and not old.is_told):
                    events.append(Input(guard.name, new.shown))
            elif isinstance(event, Input) and event.name == guard.name and not old.is_told:
                events.append(Input(guard.name, event.value))
        return events

    def _notes(self, held: Sequence[Held]) -> dict[str, Any]:
        return {
            guard.note: Ignored(self.ref, guard.name, guard.source, now.given, now.reason)
            if now.reason and _differ(now.given, now.shown)
            else ""
            for guard, now in zip(self.guards, held, strict=True)
            if guard.source
        }

    def _run(
        self, first: Step[GuardedState], events: Sequence[Event], cause: Event
    ) -> Step[GuardedState] | Choice[GuardedState]:
        """The inner machine's reactions to `events` in turn, as one."""
        held = list(zip(self.guards, first.state.inputs, strict=True))
        inputs = MappingProxyType({guard.name: now.shown for guard, now in held})
        lost = frozenset(guard.name for guard, now in held if now.is_lost)
        if isinstance(cause.lost, frozenset) and cause.lost == lost:
            lost = cause.lost  # a proof tries it in another order
        ways, has_chosen = [(first, 1.0)], False
        for event in events:
            event.inputs, event.lost, event.timed = inputs, lost, cause.timed
            event.elapsed = first.state.unseen if event is events[0] else 0
            further = []
            for so_far, weight in ways:
                reaction = self.inner.react(so_far.state.inner, event)
                has_chosen |= isinstance(reaction, Choice)
                further += [(_then(so_far, step), weight * w) for step, w in _options(reaction)]
            ways = further
        steps, weights = zip(*ways, strict=True)
        return Choice(steps, weights) if has_chosen else ways[0][0]


class GuardedWaiter(Guarded):
    """For a machine that defines `waits`: only then does a proof look for deadlock."""

    def waits(self, state: GuardedState) -> bool:
        return not self._is_stopped(state.mode) and self.inner.waits(state.inner)


class Marker(Machine[None]):
    """Shows a node's mode in its Beh and its qualities, each of which is an input and an output."""

    modes: tuple[str, ...]
    qualities: tuple[str, ...]
    behaviours: tuple[tuple[Mode, Value], ...]  # as its Beh spells them. Empty if it has none

    def react(self, state: None, event: Event) -> Step[None]:
        mode = combined(event.inputs[name] for name in self.modes)
        outputs: dict[str, Value] = {q: marked(event.inputs[q], mode) for q in self.qualities}
        # A Beh keeps its declared value until a Mod acts, so a later change cannot alter the past.
        has_acted = mode or (isinstance(event, Input) and event.name in self.modes)
        if self.behaviours and has_acted:
            outputs[BEH_OUTPUT] = dict(self.behaviours)[mode]
        return Step(None, outputs)


def unguarded(machine: Machine[Any]) -> Machine[Any]:
    """The machine that the scenario gave the node."""
    return machine.inner if isinstance(machine, Guarded) else machine


def _unheard(guard: Guard) -> Held:
    return Held(guard.default, guard.default, guard.default, guard.default)


def _is_pending(guard: Guard, before: Held, event: Event) -> bool:
    if isinstance(event, Start) or (isinstance(event, Input) and event.name == guard.name):
        return False
    return before.is_pending or _differ(event.inputs[guard.name], before.given)


def _stopped(guard: Guard) -> Held:
    return _unheard(guard)._replace(reason="off")


def _unlost(held: Held) -> Held:
    return held._replace(is_lost=False)


def _differ(one: Value, other: Value) -> bool:
    return one is not other and one != other  # a NaN is always the one object


def _options(reaction: object) -> list[tuple[Step[Any] | None, float]]:
    if not isinstance(reaction, Choice):
        options = [(reaction, 1.0)]
    elif not reaction.steps:
        raise ValueError("a Choice needs at least one step")
    else:
        weights = [1.0] * len(reaction.steps) if reaction.weights is None else reaction.weights
        total = sum(weights) or 1.0
        options = [(step, w / total) for step, w in zip(reaction.steps, weights, strict=True)]
    for step, _ in options:
        if step is not None and not isinstance(step, Step):
            raise TypeError(f"react must return a Step, a Choice or None, not {step!r}")
        if step and isinstance(step.cancel, str):
            raise TypeError(f"cancel takes a list of names, as in [{step.cancel!r}]")
    return options  # type: ignore[return-value]


def _then(so_far: Step[GuardedState], step: Step[Any] | None) -> Step[GuardedState]:
    state = so_far.state
    step = step or Step(state.inner)
    timers = tuple(sorted(set(state.timers).difference(step.cancel).union(step.start)))
    start: dict[str, Span | int] = {n: s for n, s in so_far.start.items() if n not in step.cancel}
    return Step(
        state._replace(inner=step.state, timers=timers, unseen=0),
        {**so_far.outputs, **step.outputs},
        start=start | dict(step.start),
        cancel=(*so_far.cancel, *step.cancel),
    )
