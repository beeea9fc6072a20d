"""From a path on which bays lag to one whose steps are in the order of time."""

from collections.abc import Iterator

from goosesim.engines.verification.events import Kind
from goosesim.engines.verification.explorer import START, Edge, Explorer
from goosesim.engines.verification.lagging import LaggingWorld
from goosesim.engines.verification.schedule import Gap, Schedule, between
from goosesim.engines.verification.world import NO_EVENT, Move
from goosesim.engines.verification.zones import AT_ANY_TIME
from plant import Span


def in_order_of_time(explorer: Explorer, path: list[Edge]) -> Iterator[tuple[Explorer, list[Edge]]]:
    """Ways to take the path's steps, each with an explorer that knows its states."""
    world = explorer.world
    if not isinstance(world, LaggingWorld) or not any(
        explorer.states[edge.target].lagging for edge in path
    ):
        yield explorer, path
        return
    gaps = list(_gaps(explorer, path))
    backwards = [Gap(later, earlier, least) for earlier, later, least in gaps]
    tried = []
    for sign, constraints in ((1, gaps), (-1, backwards)):  # as early as may be, then as late
        schedule = Schedule([0] * len(path), [()] * len(path)).with_gaps(constraints)
        if schedule is None:
            return
        times = [sign * time for time in schedule.times]
        steps = [
            step
            for step, edge in enumerate(path[1:], 1)
            if world.event(edge.event).kind is not Kind.CATCH_UP
            and (explorer.states[edge.target].held != edge.event or step == len(path) - 1)
        ]
        steps.sort(key=times.__getitem__)
        plain = Explorer(world.in_step(), lambda new: None)
        edges = _retraced(plain, path[0], [(times[step], path[step]) for step in steps])
        if edges and edges not in tried:
            tried.append(edges)
            yield plain, edges


def _gaps(explorer: Explorer, path: list[Edge]) -> Iterator[Gap]:
    """A step comes before the clocks that were being followed run out, and no others."""
    running: list[tuple[int, Span]] = []  # for each clock, the step that started it
    followed_at: list[int] = []  # and the last step that it had to wait for
    latest = 0  # the last step that was no catching up
    for step, edge in enumerate(path):
        if step:
            state = explorer.states[edge.source]
            if edge.clock == AT_ANY_TIME:
                yield Gap(latest, step, 0)
            for clock, _ in explorer.world.events(state):
                if clock == AT_ANY_TIME:
                    continue
                started, span = running[clock - 1]
                yield Gap(step, started, -span.high)
                if clock == edge.clock:
                    yield from between(started, step, span.low, span.high)
                    yield Gap(followed_at[clock - 1], step, 0)
                followed_at[clock - 1] = step
            if state.held in (NO_EVENT, edge.event):
                latest = step
        running = [running[o - 1] if isinstance(o, int) else (step, o) for o in edge.layout]
        followed_at = [followed_at[o - 1] if isinstance(o, int) else step for o in edge.layout]


def _retraced(plain: Explorer, first: Edge, steps: list[tuple[int, Edge]]) -> list[Edge] | None:
    """Bays that still lag at the end take their steps too, each when its time is up."""
    world = plain.world
    edges: list[Edge] = []
    due: list[int] = []

    def take(source: int, event: int, moves: list[Move], like: Edge | None, now: int) -> None:
        choices = [effect.outcome.choices for effect in like.effects] if like else None
        alike = (m for m in moves if [e.outcome.choices for e in m.effects] == choices)
        move = next(alike, moves[0])
        clocks = plain.states[source].clocks if edges else ()
        clock = clocks.index(event) + 1 if event in clocks else AT_ANY_TIME
        edges.append(plain.edge(source, clock, event, move))
        due[:] = [due[o - 1] if isinstance(o, int) else now + o.high for o in move.layout]

    take(START, START, world.starts(), first, 0)
    for time, edge in steps:
        while True:
            source = edges[-1].target
            state = plain.states[source]
            is_overdue = bool(due) and min(due) < time
            event = state.clocks[due.index(min(due))] if is_overdue else edge.event
            is_possible = any(event == pending for _, pending in world.events(state))
            if not is_possible or not (moves := world.moves(state, event)):
                return None
            take(source, event, moves, None if is_overdue else edge, min([*due, time]))
            if not is_overdue:
                break
    return edges
