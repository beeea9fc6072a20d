"""How many frames each GOOSE stream can send in a while.

Its curve bounds the retransmissions. New states come of the timeline, which can be read, or of
machines. Those are explored, with a counter that watches the stream's members.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import ClassVar, NamedTuple

from goose.basic_types import BASIC_TYPES
from goose.message import Encoder
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.network_bounds import Load
from goosesim.engines.verification.refusals import require_explorable
from goosesim.engines.verification.stand_ins.substitution import wire, with_nodes
from goosesim.errors import InputError
from goosesim.model.circuit import Settled
from goosesim.model.model import Attribute, Node, System
from goosesim.model.stamps import state_causes, swayed_by_stamps
from plant import Event, Input, Machine, Step, Timeout
from plant.units import format_duration

_MOST_CHANGES = 16  # in one window
_FEW = 4  # timeline entries, which may as well be taken to come at once

Changes = int | str
"""The most new states that machines can give a stream within its shortest gap, or why not known."""


class _Tally(NamedTuple):
    changes: int = 0
    is_changed: bool = False  # in the step that is under way


class _Counter(Machine[_Tally]):
    """Counts the steps that change its inputs, for a `window` from the first of them."""

    window: int

    watches_steps: ClassVar[bool] = True

    def initial(self) -> _Tally:
        return _Tally()

    def react(self, state: _Tally, event: Event) -> Step[_Tally] | None:
        if isinstance(event, Timeout):
            return Step(_Tally(), {"changes": 0})
        if isinstance(event, Input) and event.name != "changes":
            changes = min(state.changes + (not state.is_changed), _MOST_CHANGES)
            window = {} if state.changes else {"window": self.window}
            return Step(_Tally(changes, True), {"changes": changes}, start=window)
        return Step(_Tally(state.changes)) if isinstance(event, Settled) else None


def is_driven(system: System, causes: Collection[str]) -> bool:
    return any(system.attributes[ref].driver for ref in causes)


def stream_load(system: System, name: str, causes: Collection[str], changes: Changes) -> Load:
    stream = system.streams[name]
    size = max(Encoder(stream.block).max_frame_size(), 60)
    if isinstance(changes, str):
        return Load(size, unbounded=changes)
    window = min(stream.block.curve.gaps)
    # The counter of a driven stream sees what the timeline sets.
    touched = {name, stream.ied, *(() if is_driven(system, causes) else causes)}
    entries = [
        action
        for action in system.timeline
        if action.kind not in ("disable", "simulation_mode")
        and not touched.isdisjoint((action.target, *action.values))
    ]
    times = sorted([0, *(action.at for action in entries if not action.every)])
    peak = max(bisect_right(times, time + window) - index for index, time in enumerate(times))
    once, often = (len(times), 0) if len(times) <= peak + _FEW else (0, peak)
    periods = [action.every for action in entries if action.every]
    rate = Fraction(often + changes, window) + sum(Fraction(1, every) for every in periods)
    sending = system.ieds[stream.ied].output_delay
    burst = once + often + changes + len(periods) + rate * (sending.high - sending.low)
    # A retransmission comes a whole gap after the stream's last frame.
    return Load(size, burst + 1, rate + Fraction(1, window))


def count_changes(
    system: System, streams: Collection[str], explore: Callable[[System], Explorer]
) -> dict[str, Changes]:
    """For streams that machines drive. `explore` goes through every state of a system."""
    found: dict[str, Changes] = {}
    causes, influence, swayed = state_causes(system), Influence(system), swayed_by_stamps(system)
    cones = {name: influence.cone(causes[name]) for name in streams}
    for name in sorted(cones, key=lambda name: (-len(cones[name].nodes), name)):
        if name in found:
            continue
        cone = cones[name]
        # The smaller parts are explored along with this one.
        within = [other for other in cones if cones[other].nodes <= cone.nodes]
        counters = {n: _counter(system, n, causes[n]) for n in within if n not in found}
        part = with_nodes(replace(cone.part_of(system), expectations=()), counters.values())
        try:
            if stamp := next((swayed[n.ref] for n in cone.nodes if n.ref in swayed), None):
                raise InputError(f"they depend on the time stamp {stamp}")
            require_explorable(part)
            found |= _most_changes(explore(part), counters)
        except (InputError, LimitReached) as error:
            cause = error.cause if isinstance(error, InputError) else str(error)
            cause = cause.partition(", so it cannot be")[0].partition(". So it cannot be")[0]
            found[name] = f"its new states cannot be counted: {cause.partition('. Use `')[0]}"
    return found


def _counter(system: System, name: str, causes: Collection[str]) -> Node:
    stream = system.streams[name]
    ref = f"the counter of {name}"
    count = Attribute(f"{ref}.changes", BASIC_TYPES["INT8"], 0, None, driver=ref)
    # It reads its own count, since a state holds only what is read.
    inputs = (wire("changes", count), *(wire(c, system.attributes[c]) for c in causes))
    machine = _Counter(window=min(stream.block.curve.gaps))
    return Node(ref, None, machine, inputs, {"changes": count}, stream.place)


def _most_changes(
    explorer: Explorer, counters: Mapping[str, Node]
) -> Iterator[tuple[str, Changes]]:
    for name, counter in counters.items():
        ref, world = counter.outputs["changes"].ref, explorer.world
        index, island = next((i, each) for i, each in enumerate(world.islands) if ref in each.refs)
        reached = {state.locals[index] for state in explorer.states} - island.failures.keys()
        counts = [island.values[local][ref] for local in reached]
        most = max((count for count in counts if isinstance(count, int)), default=0)
        window = format_duration(min(world.system.streams[name].block.curve.gaps))
        if most == _MOST_CHANGES:
            yield name, f"it can have {most} new states or more in {window}"
        else:  # any window overlaps two of the counter's, and lacks the first change of one
            yield name, max(2 * most - 1, 0)
