"""What a worker does: some seeds of one point."""

import time
from typing import NamedTuple, Protocol

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.sweep.packed_point import require_code, unpack
from goosesim.engines.sweep.totals import Tally
from goosesim.errors import InputError


class Batch(NamedTuple):
    point: int
    packed_point: bytes
    seeds: range
    seconds: float  # after which the worker starts no further run


class Outcome(NamedTuple):
    """`tally` covers the first seeds of a batch. An `error` is that of the seed after them."""

    tally: Tally | None
    seconds: float = 0
    error: InputError | None = None


class WorkersLost(InputError):
    """The sweep cannot go on, through no fault of its input. What it has finished is good."""


class Workers(Protocol):
    batch_seconds: float  # long enough to make the cost of sending a batch small

    def capacity(self) -> int:
        """How many batches should be under way at once."""

    def submit(self, batch: Batch) -> None: ...

    def collect(self, timeout: float) -> list[tuple[Batch, Outcome | None]]:
        """The batches that have ended, with None for one whose worker died."""


def run_batch(batch: Batch, digest: str | None = None) -> Outcome:
    """`digest` is the sender's `code_digest`, if it may have another installation."""
    try:
        if digest:
            require_code(digest)
        system, until = unpack(batch.packed_point)
    except InputError as error:
        return Outcome(None, error=InputError(f"on a worker: {error}"))
    tally, began = Tally(system), time.perf_counter()
    for seed in batch.seeds:
        try:
            simulation = Simulation(system, seed)
            for _ in simulation.advance(until):
                pass
        except InputError as error:
            # A new one, since its cause may not survive being pickled.
            return Outcome(tally, error=InputError(error.cause, error.place))
        tally.add(simulation.result())
        if time.perf_counter() - began > batch.seconds:
            break
    return Outcome(tally, time.perf_counter() - began)
