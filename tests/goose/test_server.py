import pytest

from goose import Frame
from goose.clock import Clock
from goose.control_block import Curve
from goose.server import Server, ServerState
from tests.support import MS
from tests.support.streams import GOOD, block, run_through

LAST = 2**32 - 1


class Bench:
    def __init__(self, **changes):
        self.clock, self.sent, self.phases = Clock(), [], []
        self.server = Server(self.clock, block(**changes), (0, GOOD), self._send)

    def _send(self, message):
        self.sent.append((self.clock.now / MS, Frame.decode(message.encode()).pdu))
        self.phases.append(self.server.phase)

    def until(self, ms):
        run_through(self.clock, ms * MS)

    def counters(self):
        return [(ms, pdu.st_num, pdu.sq_num) for ms, pdu in self.sent]


@pytest.mark.parametrize("factor", [1, 2, 3])
def test_gaps_double_up_to_the_heartbeat(factor):
    bench = Bench(curve=Curve.doubling(2 * MS, 1024 * MS, factor))
    bench.server.enable()
    bench.until(3070)
    times = [0, 2, 6, 14, 30, 62, 126, 254, 510, 1022, 2046, 3070]
    gaps = [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 1024, 1024]
    assert bench.counters() == [(ms, 1, sq_num) for sq_num, ms in enumerate(times)]
    assert [pdu.time_allowed_to_live for _, pdu in bench.sent] == [factor * gap for gap in gaps]


def test_a_heartbeat_that_is_no_power_of_two_caps_the_gaps():
    assert Curve.doubling(4, 25).gaps == (4, 8, 16, 25)


def test_a_list_of_gaps_and_a_first_sq_num_of_one():
    bench = Bench(curve=Curve((4 * MS, 4 * MS, 8 * MS, 100 * MS)), first_sq_num=1)
    bench.server.enable()
    bench.until(220)
    bench.server.publish((1, GOOD))
    times = [0, 4, 8, 16, 116, 216]
    assert bench.counters() == [*((ms, 1, n) for n, ms in enumerate(times, 1)), (220, 2, 1)]


def test_the_three_states():
    bench = Bench()
    bench.until(10)
    assert (bench.server.phase, bench.sent) == (ServerState.NON_EXISTENT, [])
    bench.server.enable()
    bench.until(12)
    assert bench.phases == [ServerState.RETRANSMIT] * 2
    assert bench.server.phase is ServerState.RETRANSMIT_PENDING
    bench.server.disable()
    assert bench.server.phase is ServerState.NON_EXISTENT


def test_a_change_restarts_the_curve_and_t_is_the_time_of_the_change():
    bench = Bench()
    bench.server.enable()
    bench.until(10)
    bench.server.publish((7, GOOD))
    bench.until(17)
    assert bench.counters()[3:] == [(10, 2, 0), (12, 2, 1), (16, 2, 2)]
    assert {(pdu.t.ns, pdu.all_data[0].value) for _, pdu in bench.sent[3:]} == {(10 * MS, 7)}


def test_the_same_values_and_a_second_enable_do_nothing():
    bench = Bench()
    bench.server.enable()
    bench.until(3)
    bench.server.publish((0, GOOD))
    bench.server.enable()
    bench.until(6)
    assert bench.counters() == [(0, 1, 0), (2, 1, 1), (6, 1, 2)]


def test_a_disabled_server_is_silent_and_comes_back_from_one_with_the_present_values():
    bench = Bench()
    bench.server.enable()
    bench.server.publish((1, GOOD))
    bench.server.disable()
    bench.server.publish((2, GOOD))
    bench.until(5000)
    bench.server.enable()
    assert bench.counters() == [(0, 1, 0), (0, 2, 0), (5000, 1, 0)]
    assert bench.sent[-1][1].all_data[0].value == 2


def test_both_counters_roll_over_to_one():
    bench = Bench()
    bench.server.enable(LAST)
    bench.server.next_sq_num = LAST
    bench.until(6)
    bench.server.publish((1, GOOD))
    assert bench.counters() == [(0, LAST, 0), (2, LAST, LAST), (6, LAST, 1), (6, 1, 0)]
