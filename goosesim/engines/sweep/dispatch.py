"""Hands a sweep's seeds to workers, a batch at a time, and adds up what comes back."""

import heapq
from collections import Counter
from collections.abc import Iterator

from goosesim.engines.sweep.batch import Batch, Outcome, Workers, WorkersLost
from goosesim.engines.sweep.result import Sweep
from goosesim.errors import InputError

_POLL_SECONDS = 0.1
_MAX_DEATHS = 3  # of workers, at one seed


def dispatch(sweep: Sweep, workers: Workers) -> Iterator[tuple[int, int]]:
    """Fills in the points' tallies. The caller may stop at any yield.

    Yields the counts of finished and of failed runs, several times a second. Raises InputError if
    a run cannot be finished, as when a node fails.
    """
    backlog = _Backlog(sweep)
    under_way = runs = failed = 0
    while backlog.size or under_way:
        capacity = workers.capacity()
        while backlog.size and under_way < capacity:
            workers.submit(backlog.take(workers.batch_seconds, capacity))
            under_way += 1
        for batch, outcome in workers.collect(_POLL_SECONDS):
            under_way -= 1
            if outcome is None:
                backlog.retry(batch)
                continue
            backlog.settle(batch, outcome)
            if outcome.tally:
                runs += outcome.tally.runs
                failed += outcome.tally.failed_runs
        yield runs, failed


class _Backlog:
    """The seeds that no worker has, as ranges, so that its size does not grow with their number."""

    def __init__(self, sweep: Sweep) -> None:
        self._points = sweep.points
        self._ranges = [(i, p.seeds.start, p.seeds.stop) for i, p in enumerate(sweep.points)]
        self._runs_a_second = 0.0
        self._deaths: Counter[tuple[int, int]] = Counter()
        self.size = sweep.planned_runs

    def take(self, seconds: float, capacity: int) -> Batch:
        index, start, stop = heapq.heappop(self._ranges)
        # Batches shrink towards the end, so that the workers finish together.
        wanted = min(int(self._runs_a_second * seconds), self.size // capacity)
        seeds = range(start, stop)[: max(wanted, 1)]
        self.size -= stop - start
        self._put(index, range(seeds.stop, stop))
        return Batch(index, self._points[index].packed_point, seeds, 2 * seconds)

    def settle(self, batch: Batch, outcome: Outcome) -> None:
        tally, seconds, error = outcome
        if tally is None:
            assert error
            raise error
        point, rest = self._points[batch.point], batch.seeds[tally.runs :]
        point.tally.update(tally)
        if error:
            raise InputError(f"{error.cause}\nin the run: {point.command(rest[0])}", error.place)
        self._runs_a_second = tally.runs / max(seconds, 1e-6)
        self._put(batch.point, rest)

    def retry(self, batch: Batch) -> None:
        """By halves, which finds the seed if it is a run that kills its worker."""
        index, seeds = batch.point, batch.seeds
        if len(seeds) == 1:
            self._deaths[index, seeds[0]] += 1
            if self._deaths[index, seeds[0]] >= _MAX_DEATHS:
                command = self._points[index].command(seeds[0])
                raise WorkersLost(f"workers keep dying in the run: {command}")
        self._put(index, seeds[: len(seeds) // 2])
        self._put(index, seeds[len(seeds) // 2 :])

    def _put(self, index: int, seeds: range) -> None:
        if seeds:
            heapq.heappush(self._ranges, (index, seeds.start, seeds.stop))
            self.size += len(seeds)
