import pytest

from logical_nodes.substation.reclosing import AutoReclose
from plant import Rig


def recloser(position="on"):
    machine = AutoReclose(dead_times=("300 ms", "2 s"), reclaim_time="5 s")
    return Rig(machine, start=False, position=position, block=False, reset=False)


def trip(rig):
    rig.set(start=True)
    rig.wait("40 ms")
    rig.set(start=False, position="off")


def shown(rig):
    return tuple(rig.outputs[name] for name in ("AutoRecSt.stVal", "RecCyc.stVal", "OpCls.general"))


def shoot(rig, dead_ms):
    trip(rig)
    rig.wait(f"{dead_ms - 1} ms")
    assert not rig.outputs["OpCls.general"]
    rig.wait("1 ms")
    assert rig.outputs["OpCls.general"]
    rig.set(position="on")


def test_each_shot_has_its_dead_time_and_the_last_is_followed_by_lockout():
    rig = recloser()
    shoot(rig, 300)
    rig.wait("4.9 s")
    shoot(rig, 2000)
    assert shown(rig) == ("Successful", 2, False)
    trip(rig)
    assert shown(rig) == ("Unsuccessful", 2, False)
    assert not rig.timers


def test_after_the_reclaim_time_a_fault_gets_the_first_shot_again():
    rig = recloser()
    shoot(rig, 300)
    rig.wait("5 s")
    assert shown(rig) == ("Ready", 0, False)
    shoot(rig, 300)


def test_a_trip_that_comes_in_one_frame_with_the_open_position():
    rig = recloser()
    rig.set(start=True, position="off")
    rig.set(start=False)
    rig.wait("300 ms")
    assert shown(rig) == ("InProgress", 1, True)


@pytest.mark.parametrize(
    "mishap",
    [
        lambda rig: (rig.set(start=True), rig.wait("500 ms"), rig.set(start=False, position="off")),
        lambda rig: rig.set(start=True, position="off"),
        lambda rig: (trip(rig), rig.set(block=True), rig.set(block=False)),
        lambda rig: (trip(rig), rig.lose("position"), rig.restore("position")),
        lambda rig: (trip(rig), rig.set(position="bad")),
        lambda rig: (trip(rig), rig.wait("800 ms")),
    ],
    ids=["slow to open", "trip stays", "blocked", "lost", "bad position", "does not close"],
)
def test_a_mishap_locks_out(mishap):
    rig = recloser()
    mishap(rig)
    rig.wait("300 ms")
    assert shown(rig)[::2] == ("Unsuccessful", False)
    assert not rig.timers


@pytest.mark.parametrize(("after", "status"), [("4.9 s", "Unsuccessful"), ("5 s", "InProgress")])
def test_closing_by_hand_onto_a_fault_gets_no_shot(after, status):
    rig = recloser("off")
    rig.set(position="on")
    rig.wait(after)
    trip(rig)
    assert shown(rig)[0] == status


def test_closing_by_hand_ends_a_cycle_and_a_lockout_and_so_does_reset():
    rig = recloser()
    trip(rig)
    rig.set(position="on")
    assert shown(rig) == ("NotReady", 0, False)
    for ending in ({"position": "on"}, {"reset": True}):
        trip(rig)
        assert shown(rig)[0] == "Unsuccessful"
        rig.set(**ending)
        assert shown(rig)[0] == "NotReady"
