import itertools

import pytest

from logical_nodes.substation.control import Interlock
from logical_nodes.substation.logic import Logic
from logical_nodes.substation.overcurrent import Overcurrent
from logical_nodes.substation.tripping import BreakerFailure
from plant import Rig
from plant.breaker import Breaker
from tests.support import history, run


@pytest.mark.parametrize(
    ("gate", "table"),
    [("and", "0001"), ("or", "0111"), ("xor", "0110"), ("nand", "1110"), ("nor", "1000")],
)
def test_gates(gate, table):
    pairs = itertools.product((False, True), repeat=2)
    results = [Rig(Logic(gate=gate), a=a, b=b).outputs["Ind1.stVal"] for a, b in pairs]
    assert results == [digit == "1" for digit in table]


def test_an_inverted_input():
    assert Rig(Logic(invert=("b",)), a=True, b=False).outputs["Ind1.stVal"]


def test_delays_ignore_what_does_not_last():
    rig = Rig(Logic(on_delay="10 ms", off_delay="30 ms"), a=False)
    seen = []
    for value, lasts in [
        (True, 9),
        (False, 5),
        (True, 9),
        (True, 1),
        (False, 29),
        (True, 1),
        (False, 30),
    ]:
        rig.set(a=value)
        rig.wait(f"{lasts} ms")
        seen.append(rig.outputs["Ind1.stVal"])
    assert seen == [False, False, False, True, True, True, False]


def test_overcurrent_starts_trips_and_resets_with_hysteresis():
    rig = Rig(Overcurrent(pickup=1000, delay="50 ms"), current=1000, block=False)
    seen = []
    for current, lasts in [(1000, 99), (1001, 49), (960, 1), (950, 0)]:
        rig.set(current=current)
        rig.wait(f"{lasts} ms")
        seen.append((rig.outputs["Str.general"], rig.outputs["Op.general"]))
    assert seen == [(False, False), (True, False), (True, True), (False, False)]


def test_a_block_on_a_lost_stream_does_not_hold_back_a_trip():
    rig = Rig(Overcurrent(pickup=1000), current=2000, block=True)
    assert not rig.outputs["Op.general"]
    rig.lose("block")
    assert rig.outputs["Op.general"]


@pytest.mark.parametrize(
    ("position", "fails"), [("off", False), ("intermediate", True), ("on", True)]
)
def test_breaker_failure_needs_the_breaker_fully_open_in_time(position, fails):
    rig = Rig(BreakerFailure(delay="150 ms"), start=True, position="on")
    rig.wait("149 ms")
    rig.set(position=position)
    rig.wait("1 ms")
    assert rig.outputs["OpEx.general"] is fails


def test_an_interlock_blocks_on_a_wrong_position_or_a_lost_stream():
    rig = Rig(Interlock(require={"earth": "off"}, hold_off="100 ms"), earth="intermediate")
    seen = [rig.outputs["EnaCls.stVal"]]
    for act in (
        lambda: rig.set(earth="off"),
        lambda: rig.lose("earth"),
        lambda: rig.wait("100 ms"),
        lambda: rig.restore("earth"),
    ):
        act()
        seen.append(rig.outputs["EnaCls.stVal"])
    assert seen == [False, True, True, False, True]


def test_a_trip_wins_over_a_close():
    rig = Rig(Breaker(initially="open"), close=True, trip=False)
    rig.wait("60 ms")
    assert rig.outputs["Pos.stVal"] == "on"
    rig.set(trip=True)
    assert rig.outputs["Pos.stVal"] == "intermediate"
    rig.wait("1 s")
    assert rig.outputs["Pos.stVal"] == "off"


@pytest.mark.parametrize(
    ("stuck", "cleared"), [(True, 30 + 4 + 120 + 4 + 40), (False, 30 + 4 + 40)]
)
def test_the_fault_is_cleared_after_the_sum_of_the_delays(stuck, cleared):
    result, events = run("substation/breaker_failure", set={"stuck": stuck})
    assert history(events, "plant/Line.current") == [(0, 400), (1000, 8000), (1000 + cleared, 0)]
    assert result.passed
    assert result.values["INCOMERLD0/XCBR1.Pos.stVal"] == ("off" if stuck else "on")
