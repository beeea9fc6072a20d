"""Holds users' machines to their contract, on which every proof rests.

A reaction must follow from the state and the event alone, and must change neither the state that
it was given nor anything else. A machine that is seen to break this is refused by name.
"""

import copy
import dataclasses
import datetime
import random
import sys
from collections.abc import Hashable, Iterable, Iterator
from types import FrameType
from typing import Any

from goosesim.engines.verification.state_identity import Identities, Opaque
from goosesim.engines.verification.surroundings import Surroundings, is_users
from goosesim.errors import InputError
from goosesim.model.model import Node
from plant import Choice, Event, Step

_ALWAYS_REPEATED = 2_000  # a node's first reactions; after them, one in _REPEATED_EVERY
_REPEATED_EVERY = 16
_WATCHED_PER_REACTION = 200  # things in the surroundings: more are looked at less often
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime")
_OUTSIDE = {
    **{("time", name + unit): "the clock" for name in _CLOCKS for unit in ("", "_ns")},
    **{(system, "urandom"): "random numbers" for system in ("posix", "nt")},
    ("builtins", "input"): "the keyboard",
}
_MAY_READ_THE_CLOCK = ("logging", "warnings", "rich", "importlib", "_frozen_importlib")
_BUILT_IN = Identities(sets_in_order=False)


class Impure(InputError):
    """Unlike an exception in a machine, this is no outcome of a step: it ends the proof."""


class Purity:
    """Make it before the machines first run, so that it sees all that they change."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self._watches = {n.ref: Watch(n) for n in nodes if is_users(n.machine)}

    def watch(self, node: Node) -> "Watch | None":
        return self._watches.get(node.ref)

    def identity(self, node: Node, state: Any) -> Hashable:
        watch = self._watches.get(node.ref)
        return watch.identity(state) if watch else _BUILT_IN(state)

    def require_unchanged(self) -> None:
        """Of the machines that were explored. What others share with them is seen too."""
        for watch in self._watches.values():
            if watch.reactions:
                watch.require_unchanged()


class Watch:
    """One node whose machine is the user's."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self.surroundings = Surroundings(node.machine)
        self._identities = Identities(self.surroundings.objects)
        self._looks_every = 1 + len(self.surroundings) // _WATCHED_PER_REACTION
        self.reactions = 0
        self._read: str | None = None

    def identity(self, state: Any) -> Hashable:
        try:
            hash(state)
            return self._identities(state)
        except TypeError as error:
            cause = f"must be immutable and hashable: {error}"
        except Opaque as kind:
            cause = f"holds a {kind}, so there is no telling whether two states are the same"
        except RecursionError:
            cause = "holds itself, or is nested too deeply to be compared"
        raise Impure(f"the state of {self._node.ref} {cause}", self._node.place)

    def require_unchanged(self) -> None:
        if changed := self.surroundings.changed():
            raise self._refusal(
                f"keeps state outside its state: {changed} has changed",
                "Keep all that it remembers in its state, and cache with functools.cache",
            )

    def require_same(self, state: Any, identity: Hashable) -> None:
        if self.identity(state) != identity:
            raise self._refusal("changes its state in place", "Return a new, immutable state")

    def try_reaction(self, state: Any, event: Event) -> None:
        """Has the machine react under observation. The reaction itself is not used."""
        if self.surroundings.iterators:
            what = (
                f"keeps state outside its state: {self.surroundings.iterators[0]} has an iterator"
            )
            raise self._refusal(what, "Keep all that it remembers in its state")
        self.reactions += 1
        before = self.identity(state)
        first = self._observed(state, event)
        if self._read:  # a signal's handler or a finaliser may have run just then
            self._read = None
            self._observed(state, event)
        if self._read:
            advice = "Use a timer for time, and a Choice or a timer's span for chance"
            raise self._refusal(f"reads {self._read}", advice)
        self.require_same(state, before)
        if self.reactions % self._looks_every == 0:
            self.require_unchanged()
        if self.reactions <= _ALWAYS_REPEATED or self.reactions % _REPEATED_EVERY == 0:
            self._repeat(state, event, _summary(first))

    def _repeat(self, state: Any, event: Event, first: Hashable) -> None:
        if _summary(self._reaction(state, event)) != first:
            what = f"gave two different reactions to {event} in one state"
            raise self._refusal(what, "A reaction may depend on the state and the event alone")
        lost, other_state = event.lost, _reordered(state)
        event.lost = _reordered(lost)
        is_reordered = other_state is not state or event.lost is not lost
        differs = is_reordered and _summary(self._reaction(other_state, event)) != first
        event.lost = lost
        if differs:
            what = "depends on the order of a set of names, which differs from run to run"
            raise self._refusal(what, "Use sorted()")

    def _reaction(self, state: Any, event: Event) -> Any:
        try:
            return self._node.machine.react(state, event)
        except (Exception, SystemExit) as error:  # the circuit will meet it too, and report it
            return type(error)

    def _observed(self, state: Any, event: Event) -> Any:
        if sys.getprofile():  # a profiler is at work, and could not be put back
            return self._reaction(state, event)
        sys.setprofile(self._notice)
        try:
            return self._reaction(state, event)
        finally:
            sys.setprofile(None)

    def _notice(self, frame: FrameType, what: str, called: Any) -> None:
        if what == "c_call" and (read := _outside_source(frame, called)):
            caller: FrameType | None = frame
            while caller and caller.f_code is not Watch._reaction.__code__:
                if caller.f_globals.get("__name__", "").partition(".")[0] in _MAY_READ_THE_CLOCK:
                    return
                caller = caller.f_back
            self._read = read

    def _refusal(self, what: str, advice: str) -> Impure:
        node = self._node
        cause = f"{node.ref} ({node.machine.type_name()}) {what}, so it cannot be verified"
        return Impure(f"{cause}. {advice}", node.place)


def _outside_source(frame: FrameType, called: Any) -> str | None:
    """What a call of a built-in function reads, if its result differs from call to call."""
    owner, name = getattr(called, "__self__", None), called.__name__
    if isinstance(owner, random.Random):
        is_unseeded = name == "seed" and frame.f_locals.get("a") is None
        is_shared = owner is random.random.__self__  # type: ignore[attr-defined]
        return "random numbers" if is_shared or is_unseeded else None
    if isinstance(owner, type) and issubclass(owner, datetime.date):
        return "the clock" if name in ("now", "utcnow", "today") else None
    return _OUTSIDE.get((called.__module__, name))


class _Backwards(frozenset[Any]):
    def __iter__(self) -> Iterator[Any]:
        return iter(list(super().__iter__())[::-1])


def _reordered(value: Any) -> Any:
    """With its sets of text the other way round, as another process may well have them."""
    if type(value) is frozenset:
        is_unsteady = len(value) > 1 and any(isinstance(item, str | bytes) for item in value)
        return _Backwards(value) if is_unsteady else value
    if isinstance(value, tuple) and not hasattr(value, "__dict__"):
        items = [_reordered(item) for item in value]
        if any(new is not old for new, old in zip(items, value, strict=True)):
            return tuple.__new__(type(value), items)
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        for field in dataclasses.fields(value):
            old = getattr(value, field.name, None)
            if (new := _reordered(old)) is not old:
                value = copy.copy(value)
                object.__setattr__(value, field.name, new)
    return value


class _Unordered(Identities):
    def _of(self, value: Any, met: dict[int, int]) -> Hashable:
        if isinstance(value, frozenset | set):
            return frozenset(self._of(item, {}) for item in value)
        return super()._of(value, met)


def _summary(reaction: Any) -> Hashable:
    """What a reaction does, to be compared with another. None if it is no valid reaction."""
    identity = _Unordered()
    try:
        steps: Iterable[Step[Any]] = reaction.steps if isinstance(reaction, Choice) else [reaction]
        return frozenset(
            identity((s.state, frozenset(s.outputs.items()), frozenset(s.start.items())))
            if isinstance(s, Step)
            else identity(s)
            for s in steps
        )
    except (Opaque, RecursionError, TypeError, AttributeError):
        return None
