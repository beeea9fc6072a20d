import itertools
import random
import tracemalloc

import pytest

from goosesim.engines.sweep.batch import Batch, run_batch
from goosesim.engines.sweep.dispatch import dispatch
from goosesim.engines.sweep.plan import plan_sweep
from tests.support.sweeps import lossy_trip


class Unruly:
    """Workers that finish in any order, run out of time, and die, though not twice in one place."""

    batch_seconds = 0.005

    def __init__(self, seed):
        self.chance, self.waiting, self.died = random.Random(seed), [], set()

    def capacity(self):
        return self.chance.randint(1, 6)

    def submit(self, batch):
        self.waiting.append(batch._replace(seconds=self.chance.choice([0, 1])))

    def collect(self, timeout):
        batch = self.waiting.pop(self.chance.randrange(len(self.waiting)))
        if self.chance.random() < 0.2 and (batch.point, batch.seeds[0]) not in self.died:
            self.died.add((batch.point, batch.seeds[0]))
            return [(batch, None)]
        return [(batch, run_batch(batch))]


def plan(runs):
    return plan_sweep(str(lossy_trip()), runs=runs, vary=["faults.0.probability=0.4,0.8"])


@pytest.mark.parametrize("seed", range(4))
def test_every_seed_counts_once_whatever_the_workers_do(seed):
    sweep, workers = plan(60), Unruly(seed)
    *_, last = dispatch(sweep, workers)
    assert workers.died and last == (120, sweep.failed_runs)
    for point in sweep.points:
        batch = Batch(0, point.packed_point, point.seeds, seconds=1000)
        assert point.tally.to_json() == run_batch(batch).tally.to_json()


def test_a_billion_runs_are_not_held_in_memory():
    tracemalloc.start()
    try:
        sweep = plan(10**9)
        list(itertools.islice(dispatch(sweep, Unruly(0)), 20))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert sweep.runs and sweep.interrupted and peak < 10**8
