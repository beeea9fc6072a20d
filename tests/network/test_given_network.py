"""Faults on a network that the caller gives, which carries only bytes, as a real wire does."""

import pytest

from goosesim.loading.systems import load_system
from goosesim.simulation.engine import Observers, Simulation
from tests.support import MS, run
from tests.support.networks import EVERY_FAULT, trip


class Wire:
    """It takes 1 ns, so that a frame arrives in the window in which it was sent."""

    def __init__(self, clock):
        self.clock, self.ports = clock, []

    def connect(self, port):
        self.ports.append(port)

    def sender(self, port, block):
        def arrive(event):
            for other in self.ports:
                if other is not port:
                    other.receive_bytes(event.value, self.clock.now)

        return lambda message: self.clock.timeout(1, message.encode()).callbacks.append(arrive)


def on_a_wire(path, **options):
    events, seen = [], []
    observers = Observers([events.append], taps={"BAY": [lambda now, raw: seen.append(raw)]})
    simulation = Simulation(load_system(path, (), {})[0], 0, observers, network=Wire, **options)
    list(simulation.advance(5000 * MS))
    return simulation, events, seen


@pytest.mark.parametrize("fault", EVERY_FAULT, ids=lambda fault: fault["kind"])
def test_a_fault_does_on_a_wire_what_it_does_on_the_bus(fault):
    path = trip(fault, network={"vlans": [{"id": 10, "delay": "1 ns"}]})
    assert on_a_wire(path)[1] == run(path)[1]


def test_bytes_that_are_no_goose_are_counted_and_tapped():
    simulation, _, seen = on_a_wire(trip())
    simulation.ports["BAY"].receive_bytes(b"junk", simulation.clock.now)
    assert (simulation.ports["BAY"].malformed, len(seen), seen[-1]) == (1, 23, b"junk")


def test_transfers_are_timed_from_the_frames_alone():
    path = trip(
        {"kind": "drop", "at": "2.5 s", "count": 1}, expect=[{"name": "x", "transfer": "TT6"}]
    )
    result = on_a_wire(path)[0].result()
    assert result.subscriptions[0].transfer.counts == {1: 1, 2 * MS + 1: 1}
    assert result.expectations[-1].detail.startswith("met 2 times")


def test_a_subscriber_that_runs_elsewhere_fails_no_transfer_expectation():
    path = trip(expect=[{"name": "x", "transfer": "TT6"}])
    verdict = on_a_wire(path, local=["PROT"])[0].result().expectations[-1]
    assert (verdict.passed, verdict.exercised) == (True, False)
