"""The guarantee that stands in for a stream, against the real server and client."""

import itertools

import pytest

from goose.basic_types import BASIC_TYPES
from goose.client import Client, ClientSettings
from goose.clock import Clock, Rank, Timer
from goose.control_block import ControlBlock, Curve
from goose.dataset import DataSet, Leaf
from goose.server import Server
from goosesim.engines.verification.stream_guarantee import Guarantee
from plant import Span
from tests.support import MS

DELAY = 4 * MS
PATIENCE = 10**12
DEFAULT = Curve.doubling(2 * MS, 1024 * MS)


def guarantee(curve, delay, losses, grace, patience):
    return Guarantee(curve, Span.of(delay), losses, grace, patience)


class Trial:
    """One stream. State n is published at `changes[n]`; frame i is lost if `pattern[i]`."""

    def __init__(self, curve, grace, changes, pattern, then_lost=False):
        self.clock = clock = Clock()
        self.arrivals, self.outages, self.lost_at, self.sent = {}, [], None, []
        dataset = DataSet("ds", (Leaf("n", BASIC_TYPES["INT8"]),))
        block = ControlBlock(
            gocb_ref="g",
            dataset=dataset,
            go_id=None,
            appid=1,
            destination=b"",
            source=b"",
            curve=curve,
        )
        self.client = Client(clock, block, self, ClientSettings(grace))
        losses = itertools.chain(pattern, itertools.repeat(then_lost))

        def send(message):
            self.sent.append(clock.now)
            if not next(losses):
                self.at(
                    clock.now + DELAY,
                    Rank.DELIVERY,
                    lambda: self.client.receive(message, clock.now),
                )

        server = Server(clock, block, (0,), send)
        server.enable()
        for state, time in enumerate(changes[1:], 1):
            self.at(time, Rank.TIMELINE, lambda state=state: server.publish((state,)))
        while len(self.sent) < len(pattern) + 5 or clock.now <= changes[-1] + 2 * DELAY:
            clock.step()
        while self.lost_at is None if then_lost else len(changes) - 1 not in self.arrivals:
            clock.step()

    def at(self, time, rank, action):
        Timer(self.clock, rank, action).set(time)

    def accepted(self, new_state, restored):
        if new_state:
            self.arrivals[self.client.values[0]] = self.clock.now
        if restored:
            self.outages.append(self.clock.now - self.lost_at)

    def lost(self):
        self.lost_at = self.clock.now

    def refused(self, reason, detail):
        raise AssertionError(reason)


def patterns(length, losses):
    every = itertools.product((False, True), repeat=length)
    return [p for p in every if "1" * (losses + 1) not in "".join(str(int(lost)) for lost in p)]


def explore(curve, losses, grace, all_changes, length):
    """Checks every trial against the guarantee, and that none of its bounds is slack."""
    promised = guarantee(curve, DELAY, losses, grace, PATIENCE)
    delays, outages, skips = [], [], []
    for changes, pattern in itertools.product(all_changes, patterns(length, losses)):
        trial = Trial(curve, grace, changes, pattern)
        arrived = list(trial.arrivals)
        assert arrived == sorted(arrived)
        skips += [after - before - 1 for before, after in itertools.pairwise([-1, *arrived])]
        for state, published in enumerate(changes):
            delays.append(min(t for n, t in trial.arrivals.items() if n >= state) - published)
        outages += trial.outages
    assert (min(delays), max(delays)) == (promised.earliest, promised.latest)
    assert max(skips) <= losses
    assert max(outages, default=None) == promised.longest_outage


@pytest.mark.parametrize("losses", [0, 1, 2])
def test_a_state_that_stays_on_the_default_curve(losses):
    explore(DEFAULT, losses, 0, [(0,)], length=12)


@pytest.mark.parametrize(
    ("gaps", "factor", "losses", "grace"),
    [
        ((1, 2, 4), 2, 1, 0),
        ((1, 2, 4), 2, 2, 0),
        ((1, 2, 4), 2, 3, 0),
        ((1, 2, 4), 1, 0, 0),
        ((1, 2, 4), 3, 1, 0),
        ((1, 2, 4), 2, 2, 6),
        ((3, 1), 2, 2, 0),  # a falling curve, on which a new state makes the wait longer
    ],
)
def test_states_that_replace_each_other_at_any_time(gaps, factor, losses, grace):
    curve = Curve(tuple(gap * MS for gap in gaps), factor)
    waits = itertools.product((0, 1, 2, 3, 4, 7), (0, 1, 3))
    changes = [(0, first * MS, (first + second) * MS) for first, second in waits]
    explore(curve, losses, grace * MS, [(0,), *changes], length=6)


def test_a_stream_that_fails_is_found_lost_within_the_promised_span():
    grace = 50 * MS
    span = guarantee(DEFAULT, DELAY, 0, grace, 2048 * MS + grace).detection
    waits = []
    for frames in range(1, 13):
        trial = Trial(DEFAULT, grace, (0,), [False] * frames, then_lost=True)
        # It failed at some time between the last arrival and the one that never came.
        waits += [trial.lost_at - (trial.sent[last] + DELAY) for last in (frames - 1, frames)]
    assert (min(waits), max(waits)) == (span.low, span.high)


@pytest.mark.parametrize(
    ("losses", "latest", "grace"), [(0, 4, 0), (1, 6, 512), (2, 10, 1536), (3, 18, 2560)]
)
def test_the_documented_table(losses, latest, grace):
    promised = guarantee(DEFAULT, DELAY, losses, 0, PATIENCE)
    assert (promised.latest, promised.longest_outage or 0) == (latest * MS, grace * MS)
    assert guarantee(DEFAULT, DELAY, losses, grace * MS, PATIENCE).longest_outage is None
