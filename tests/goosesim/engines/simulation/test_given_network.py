"""Faults on a network that the caller gives, which carries only bytes, as a real wire does."""

import pytest

from bus.packet import Packet
from goose import Frame
from goosesim.engines.simulation.engine import Observers, Simulation
from goosesim.loading.systems import load_system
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
            raw, now = event.value, self.clock.now
            packet = Packet(block.gocb_ref, now, len(raw), lambda: raw)
            pdu = Frame.decode(raw).pdu
            packet.counters = pdu.st_num, pdu.sq_num
            for other in self.ports:
                if other.takes(block.gocb_ref):
                    other.receive_decoded(packet, pdu, raw[:6], now)

        return lambda message: self.clock.timeout(1, message.encode()).callbacks.append(arrive)


def on_a_wire(path, **options):
    events = []
    observers = Observers([events.append])
    simulation = Simulation(load_system(path, (), {})[0], 0, observers, network=Wire, **options)
    list(simulation.advance(5000 * MS))
    return simulation, events


@pytest.mark.parametrize("fault", EVERY_FAULT, ids=lambda fault: fault["kind"])
def test_a_fault_does_on_a_wire_what_it_does_on_the_bus(fault):
    path = trip(fault, network={"vlans": [{"id": 10, "delay": "1 ns"}]})
    assert on_a_wire(path)[1] == run(path)[1]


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
