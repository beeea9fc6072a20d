"""Walks a verifier's world along with a real run, with exact zones."""

import itertools

from goosesim.engines.verification.zones import AT_ANY_TIME, NO_CLOCKS, Firing, includes
from plant import Span


def changes_of(simulation, refs, end):
    """The values of `refs` at the start, and after each step that changes one, with its time."""
    steps, commit = simulation.steps, simulation.steps.commit

    def values():
        return tuple(steps.circuit.values[ref] for ref in refs)

    def watched(cause):
        commit(cause)
        if values() != changes[-1][1]:
            changes.append((simulation.clock.now, values()))

    changes, steps.commit = [(0, values())], watched
    for _ in simulation.advance(end):
        pass
    return tuple(changes)


class TooFar(Exception):
    pass


class Walk:
    """The world's zones get one more clock, which runs out at the run's next change."""

    def __init__(self, world, refs, most_zones=1_000_000):
        self.world, self._refs, self._zones_left = world, refs, most_zones
        self.kinds, self._moves = set(), {}

    def allows(self, changes, end):
        times = [*(time for time, _ in changes), end]
        waits = [Span.of(later - earlier) for earlier, later in itertools.pairwise(times)]
        first = Firing(NO_CLOCKS)
        found = [
            (move.target, first.after(AT_ANY_TIME, (*move.layout, waits[0])))
            for move in self.world.starts()
            if self._shown(move.target) == changes[0][1]
        ]
        for (_, shown), wait in zip(changes[1:], waits[1:], strict=True):
            found = list(self._until(found, shown, wait))
        return any(self._until(found, None, None))

    def _until(self, pending, shown, wait):
        seen = {}
        for state, zone in pending:
            if any(includes(other, zone) for other in seen.setdefault(state, [])):
                continue
            seen[state].append(zone)
            self._zones_left -= 1
            if self._zones_left < 0:
                raise TooFar
            alarm, firing, before = len(state.clocks) + 1, Firing(zone), self._shown(state)
            if shown is None and firing.can_fire(alarm):
                yield True
            for clock, event in self.world.events(state):
                for move in self._step(state, event) if firing.can_fire(clock) else ():
                    after = firing.after(clock, (*move.layout, alarm))
                    if self._shown(move.target) == before:
                        pending.append((move.target, after))
                    elif self._shown(move.target) == shown and (now := self._at_alarm(after, wait)):
                        self.kinds.add(self.world.event(event).kind)
                        yield move.target, now

    def _at_alarm(self, zone, wait):
        """The part of the zone in which the last clock has no time left, and then starts again."""
        size = round(len(zone) ** 0.5)
        last = size - 1
        if zone[last] < 0:
            return None
        tight = [
            min(zone[i * size + j], zone[i * size + last] + zone[j])
            for i in range(size)
            for j in range(size)
        ]
        return Firing(tight).after(last, (*range(1, last), wait))

    def _step(self, state, event):
        if (state, event) not in self._moves:
            self._moves[state, event] = self.world.moves(state, event)
        return self._moves[state, event]

    def _shown(self, state):
        values = self.world.values(state)
        return tuple(values[ref] for ref in self._refs)
