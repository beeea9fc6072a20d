"""The time that an IED takes to send a change, and to pass on what it has accepted."""

import heapq
import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from functools import partial
from random import Random
from typing import Literal

from goose.clock import Clock, Rank, Timer
from goose.server import Server
from goose.values import Value
from goosesim.engines.simulation.random_draws import Chance
from goosesim.format.keys.verification import ReplayDelaySpec
from goosesim.model.model import System
from plant import Span

Action = Callable[[], None]


class DelayLine:
    """One way through one IED. All that enters draws a time, but waits for what is ahead of it."""

    def __init__(self, clock: Clock, span: Span, generator: Random) -> None:
        self._clock, self._span, self._generator = clock, span, generator
        self._timer = Timer(clock, Rank.DELIVERY, self._release)
        self._order = itertools.count()
        self._waiting: list[tuple[int, int, Action]] = []
        self._last_due = 0

    def put(self, stream: str, action: Action) -> None:
        due = self._due(stream)
        self._last_due = max(self._last_due, due)
        heapq.heappush(self._waiting, (due, next(self._order), action))
        if self._timer.due is None or due < self._timer.due:
            self._timer.set(self._waiting[0][0])

    def clear(self) -> None:
        self._waiting.clear()
        self._last_due = 0
        self._timer.cancel()

    def _due(self, stream: str) -> int:
        takes = self._generator.randint(self._span.low, self._span.high)
        return max(self._last_due, self._clock.now + takes)

    def _release(self) -> None:
        waiting = self._waiting
        while waiting and waiting[0][0] <= self._clock.now:
            heapq.heappop(waiting)[2]()
        if waiting:
            self._timer.set(waiting[0][0])


class ScriptedLine(DelayLine):
    """Takes a counterexample's times. What those do not name takes `otherwise`."""

    def __init__(
        self, clock: Clock, span: Span, script: Iterable[ReplayDelaySpec], otherwise: int
    ) -> None:
        super().__init__(clock, span, Random())
        self._otherwise = otherwise
        self._times: dict[tuple[str, int], deque[int]] = defaultdict(deque)
        for entry in script:
            self._times[entry.stream, entry.at].append(min(max(entry.takes, span.low), span.high))
        self._instant, self._earlier_due = -1, 0
        self._due_of: dict[str, int] = {}

    def _due(self, stream: str) -> int:
        now = self._clock.now
        if now != self._instant:
            self._instant, self._earlier_due, self._due_of = now, self._last_due, {}
        times = self._times.get((stream, now))
        takes = times.popleft() if times else self._otherwise
        # Streams that enter in one instant could have done so in any order.
        self._due_of[stream] = max(self._due_of.get(stream, self._earlier_due), now + takes)
        return self._due_of[stream]


def make_line(
    system: System, ied: str, way: Literal["input", "output"], clock: Clock, chance: Chance
) -> DelayLine:
    span = system.ieds[ied].input_delay if way == "input" else system.ieds[ied].output_delay
    if (replay := system.spec.replay) is None:
        return DelayLine(clock, span, chance.generator(f"{ied}/{way} delay"))
    script = replay.input_delays if way == "input" else replay.output_delays
    otherwise = span.high if replay.longest_delays else span.low  # which holds nothing else up
    return ScriptedLine(clock, span, [entry for entry in script if entry.ied == ied], otherwise)


class DelayedServer:
    """Passes everything on to a server through a line. Until then its old state is repeated."""

    def __init__(self, server: Server, line: DelayLine, clock: Clock) -> None:
        self._server, self._clock = server, clock
        self._put = partial(line.put, server.state.block.gocb_ref)
        self._values = server.values
        self._enabled = False

    def publish(self, values: tuple[Value, ...]) -> None:
        if values != self._values:
            self._values = values
            if self._enabled:
                self._put(partial(self._server.publish, values, self._clock.now))

    def enable(self) -> None:
        if not self._enabled:
            self._enabled = True
            self._put(partial(self._begin, self._values, self._clock.now))

    def disable(self) -> None:
        if self._enabled:
            self._enabled = False
            self._put(self._server.disable)

    def _begin(self, values: tuple[Value, ...], since: int) -> None:
        self._server.publish(values)
        self._server.enable(since=since)
