"""Whether a stand-in can follow one run of its part, to the nanosecond.

All the places in which it may be are kept, each with a zone of the time left on its timers. The
zone's first clock runs until the part's next step.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from goose.values import Value
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.stand_ins.imitation import Guess, Imitation, Reaction
from goosesim.engines.verification.stand_ins.watching import Inputs, Seen, Watcher
from goosesim.engines.verification.zones import AT_ANY_TIME, NO_CLOCKS, Firing, Zone, includes
from goosesim.wording import show_value
from plant import Event, Span, Step
from plant.units import format_duration

_NEXT_STEP = 1
_MOST_PLACES = 20_000
_MOST_SHOWN = 3

Log = list[tuple[int, Seen]]


class Recorder(Watcher):
    """Writes each step, with its time, into `log`. It serves one run."""

    log: Any

    continuous = True

    def react(self, state: Any, event: Event) -> Step[Any] | None:
        state = (
            state._replace(memory=(state.memory or 0) + event.elapsed) if event.elapsed else state
        )
        return super().react(state, event) or Step(state)

    def follow(self, memory: int | None, seen: Seen, event: Event) -> Step[int | None]:
        self.log.append((memory or 0, seen))
        return Step(memory)


class Parting(NamedTuple):
    """The first moment at which a stand-in no longer allows what its part does."""

    t_ns: int
    detail: str
    values: dict[str, Value]


class _Place(NamedTuple):
    guess: Guess
    timers: tuple[str, ...]
    zone: Zone

    def clocks(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.timers, _NEXT_STEP + 1)


def first_parting(imitation: Imitation, log: Log, last_instant: int) -> Parting | None:
    places: list[_Place] = []
    times = [*(time for time, _ in log), last_instant]
    for index, (time, seen) in enumerate(log):
        wait = times[index + 1] - time
        before = places if index else [_Place(imitation.first(), (), NO_CLOCKS)]
        places = [p for place in before for p in _after_step(imitation, place, seen, wait)]
        if not places:
            return _unmatched(imitation, before, time, seen)
        inputs = seen.heard[-1].inputs if seen.heard else seen.before
        waited = _after_silence(imitation, places, inputs)
        places = [place for place in waited if Firing(place.zone).can_fire(_NEXT_STEP)]
        if not places:
            return _overdue(imitation, waited, time + wait, seen)
    return None


def _after_step(imitation: Imitation, place: _Place, seen: Seen, wait: int) -> Iterator[_Place]:
    firing, until_next = Firing(place.zone), Span(wait, wait)
    for reaction in imitation.matches(place.guess, seen):
        yield _moved(
            place, firing, AT_ANY_TIME if seen.is_start else _NEXT_STEP, reaction, until_next
        )
    if seen.unprompted:
        now = Firing(_moved(place, firing, _NEXT_STEP, Reaction(place.guess, {}), Span(0, 0)).zone)
        for clock, timer in place.clocks():
            if now.can_fire(clock):
                for reaction in imitation.matches(place.guess, seen, timer):
                    yield _moved(place, now, clock, reaction, until_next)


def _after_silence(imitation: Imitation, places: list[_Place], inputs: Inputs) -> list[_Place]:
    zones: dict[tuple[Guess, tuple[str, ...]], list[Zone]] = {}
    found: list[_Place] = []
    for place in places:
        known = zones.setdefault((place.guess, place.timers), [])
        if any(includes(zone, place.zone) for zone in known):
            continue
        known.append(place.zone)
        found.append(place)
        if len(found) > _MOST_PLACES:
            name = imitation.stand_in.name
            raise LimitReached(f"{name} can be in over {_MOST_PLACES:,} places without showing it")
        firing = Firing(place.zone)
        for clock, timer in place.clocks():
            if firing.can_fire(clock):
                reactions = imitation.silently(place.guess, timer, inputs)
                places += [_moved(place, firing, clock, r, _NEXT_STEP) for r in reactions]
    return found


def _moved(
    place: _Place, firing: Firing, fired: int, reaction: Reaction, first: int | Span
) -> _Place:
    origins: dict[str, int | Span | None] = {timer: clock for clock, timer in place.clocks()}
    origins |= reaction.timers
    running = {timer: origin for timer in sorted(origins) if (origin := origins[timer]) is not None}
    return _Place(reaction.guess, tuple(running), firing.after(fired, (first, *running.values())))


def _unmatched(imitation: Imitation, places: Sequence[_Place], time: int, seen: Seen) -> Parting:
    values = _values(imitation, seen)
    gives = imitation.stand_in.gives
    changes = [f"{gives[name]} to {show_value(value)}" for name, value in seen.changes]
    if seen.is_start:
        deed = "starts with the values below"
    elif changes:
        deed = f"sets {', '.join(changes)}"
    else:
        deed = "changes no output"
    if told := [f"`{heard.arguments[0]}`" for heard in seen.heard if heard.arguments]:
        deed += f" on news of {', '.join(dict.fromkeys(told))}" * (
            not seen.unprompted and not seen.is_start
        )
    detail = f"at {format_duration(time)} the part {deed}, and the stand-in cannot"
    return Parting(time, detail + ("" if seen.is_start else _whereabouts(places)), values)


def _overdue(imitation: Imitation, places: Sequence[_Place], due: int, seen: Seen) -> Parting:
    early = [Firing(place.zone).least_left(_NEXT_STEP) for place in places]
    last = [place for place, by in zip(places, early, strict=True) if by == min(early)]
    deadline = due - min(early)
    detail = (
        f"by {format_duration(deadline)} the stand-in must change an output, and the part has not"
    )
    return Parting(deadline + 1, detail + _whereabouts(last), _values(imitation, seen))


def _values(imitation: Imitation, seen: Seen) -> dict[str, Value]:
    return dict(zip(imitation.stand_in.gives.values(), seen.outputs, strict=True))


def _whereabouts(places: Sequence[_Place]) -> str:
    shown = list(
        dict.fromkeys(_state(place.guess.state) + _timers(place.timers) for place in places)
    )
    rest = f" or {len(shown) - _MOST_SHOWN} more" * (len(shown) > _MOST_SHOWN)
    return f". Its state is {' or '.join(shown[:_MOST_SHOWN])}{rest}"


def _state(state: Any) -> str:
    if hasattr(state, "_asdict"):
        return f"({', '.join(f'{name}={_state(item)}' for name, item in state._asdict().items())})"
    if isinstance(state, tuple):
        return f"({', '.join(map(_state, state))})"
    return str(state)


def _timers(timers: Sequence[str]) -> str:
    return f", timing {' and '.join(f'`{timer}`' for timer in timers)}" if timers else ""
