"""Each rule holds both for simulated messages and for frames that are decoded from bytes."""

from dataclasses import replace

import pytest

from goose import Data, Frame, Kind
from goose.client import Client, ClientSettings
from goose.clock import Clock
from goose.control_block import Address, Check
from goose.message import Encoder, Message, State
from tests.support import MS
from tests.support.streams import BLOCK, GOOD, block, run_through

LAST = 2**32 - 1


class Bench:
    """`heard` is what the client tells its listener."""

    def __init__(self, decodes, block=BLOCK, **settings):
        self.clock, self.heard, self._decodes, self._states = Clock(), [], decodes, {}
        self.client = Client(self.clock, block, self, ClientSettings(**settings))

    def accepted(self, new_state, restored):
        self.heard += ["restored"] * restored + [self.client.values[0]] * new_state

    def lost(self):
        self.heard.append(("lost", self.clock.now / MS))

    def refused(self, reason, detail):
        self.heard.append(reason.value)

    def frame(self, ms, st_num, sq_num, value=None, life=10, began=0, **changes):
        """By default, a state's value is its stNum."""
        run_through(self.clock, round(ms * MS) - 1)
        self.clock._now = now = round(ms * MS)  # frames come before the watchdog in an instant
        values = (st_num % 1000 if value is None else value, GOOD)
        state = State(Encoder(block(**changes)), st_num, values, began * MS, began * MS)
        state = self._states.setdefault((st_num, values, began, *changes.items()), state)
        message = Message(state, sq_num, life, now)
        if self._decodes:
            frame = Frame.decode(message.encode())
            self.client.receive_pdu(frame.pdu, frame.destination)
        else:
            self.client.receive(message, now)

    def until(self, ms):
        run_through(self.clock, ms * MS)


@pytest.fixture(params=[False, True], ids=["message", "bytes"])
def make(request):
    return lambda **settings: Bench(request.param, **settings)


@pytest.fixture
def bench(make):
    return make()


def test_a_new_st_num_is_a_state_even_without_its_first_frame(bench):
    bench.frame(1, 1, 0)
    bench.frame(2, 2, 3)
    assert bench.heard == [1, 2]


def test_retransmissions_only_renew_the_deadline(bench):
    bench.frame(1, 1, 0)
    bench.frame(9, 1, 1)
    bench.frame(18, 1, 4)
    bench.until(100)
    assert bench.heard == [1, ("lost", 28)]


def test_a_shorter_life_brings_the_deadline_forward(bench):
    bench.frame(1, 1, 0, life=1000)
    bench.frame(2, 2, 0, life=4)
    bench.until(2000)
    assert bench.heard == [1, 2, ("lost", 6)]


def test_a_duplicate_is_counted_and_renews_nothing(bench):
    bench.frame(1, 1, 0)
    bench.frame(5, 1, 0)
    bench.until(100)
    assert bench.heard == [1, "duplicate", ("lost", 11)]
    assert bench.client.refusals == {"duplicate": 1}


def test_sq_nums_1_0_2_are_one_change_and_one_frame_out_of_order(bench):
    bench.frame(1, 1, 0)
    for ms, sq_num in ((2, 1), (3, 0), (4, 2)):
        bench.frame(ms, 2, sq_num)
    assert bench.heard == [1, 2, "out_of_order"]
    assert bench.client.sq_num == 2


def test_st_num_4_after_5_changes_nothing_and_does_not_renew(bench):
    bench.frame(1, 5, 0)
    bench.frame(8, 4, 0)
    assert (bench.client.st_num, bench.client.values[0]) == (5, 5)
    bench.until(100)
    assert bench.heard == [5, "out_of_order", ("lost", 11)]


def test_counters_are_compared_across_the_rollover(bench):
    bench.frame(1, LAST, LAST)
    bench.frame(2, LAST, 1)
    bench.frame(3, LAST, LAST)
    bench.frame(4, 1, 0)
    bench.frame(5, LAST, 2)
    assert bench.heard == [LAST % 1000, "out_of_order", 1, "out_of_order"]


def test_a_lower_st_num_is_accepted_once_the_deadline_has_passed(bench):
    bench.frame(1, 5, 0)
    bench.frame(11, 1, 0, began=11)
    bench.frame(13, 1, 1, began=11)
    assert bench.heard == [5, "out_of_order", ("lost", 11), "restored", 1]


def test_a_setting_accepts_a_restart_at_once(make):
    bench = make(accept_restart=True)
    bench.frame(1, 5, 0)
    bench.frame(2, 1, 0, began=2)
    bench.frame(3, 1, 1, began=2)
    bench.frame(4, 1, 0, value=9, began=4)
    assert bench.heard == [5, 1, 9]


def test_a_restart_under_the_same_st_num_does_not_hide_new_values(bench):
    bench.frame(1, 1, 0)
    bench.frame(5, 1, 1, value=9, began=3)
    assert bench.heard == [1, 9]


def test_a_frame_at_the_deadline_is_on_time_and_a_nanosecond_later_is_not(bench):
    bench.frame(1, 1, 0)
    bench.frame(11, 1, 1)
    bench.frame(21.000001, 1, 2)
    assert bench.heard == [1, ("lost", 21), "restored"]


def test_a_lost_stream_holds_its_values_as_questionable_and_old(bench):
    bench.frame(1, 7, 0)
    bench.until(20)
    value, quality = bench.client.values
    assert (value, str(quality).replace("+", " ").split()) == (7, ["questionable", "oldData"])
    bench.frame(30, 7, 1)
    assert bench.client.values == (7, GOOD)


def test_grace_extends_the_deadline(make):
    bench = make(grace=5 * MS)
    bench.frame(1, 1, 0)
    bench.until(100)
    assert bench.heard == [1, ("lost", 16)]


@pytest.mark.parametrize(("field", "value"), [("conf_rev", 2), ("nds_com", True)])
def test_a_misconfigured_frame_is_refused_and_reported(bench, field, value):
    bench.frame(1, 1, 0)
    bench.frame(2, 2, 0, **{field: value})
    assert bench.heard == [1, field]
    assert bench.client.lgos()["NdsCom.stVal"]
    bench.frame(3, 1, 1)
    assert not bench.client.lgos()["NdsCom.stVal"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda pdu: replace(pdu, all_data=pdu.all_data[:1], num_entries=1),
        lambda pdu: replace(pdu, num_entries=3),
        lambda pdu: replace(pdu, all_data=(Data(Kind.BOOLEAN, True), pdu.all_data[1])),
    ],
    ids=["count", "numDatSetEntries", "type"],
)
def test_wrong_members_are_refused(spoil):
    bench = Bench(decodes=True)
    message = Message(State(Encoder(BLOCK), 1, (1, GOOD), 0, 0), 0, 10, 0)
    bench.client.receive_pdu(spoil(Frame.decode(message.encode()).pdu), None)
    assert (bench.heard, bench.client.values) == (["wrong_members"], ())


def test_simulated_frames_are_ignored_outside_simulation_mode(bench):
    bench.frame(1, 1, 0)
    bench.frame(2, 9, 0, simulation=True)
    assert bench.heard == [1, "simulated"]


def test_simulation_mode_stays_with_simulated_frames_until_it_ends(bench):
    bench.client.set_simulation_mode(True)
    bench.frame(1, 5, 0)
    bench.frame(2, 1, 0, simulation=True)
    assert bench.client.lgos()["SimSt.stVal"]
    bench.frame(3, 5, 1)
    bench.frame(50, 5, 2)
    assert bench.heard == [5, 1, "real", ("lost", 12), "real"]
    bench.client.set_simulation_mode(False)
    bench.frame(60, 5, 3)
    assert bench.heard[5:] == ["restored", 5]
    assert not bench.client.lgos()["SimSt.stVal"]


def test_tags_and_an_absent_go_id_are_not_checked(bench):
    bench.frame(1, 1, 0, vlan=None)
    bench.frame(2, 2, 0, vlan=99, priority=1, go_id=None)
    assert bench.heard == [1, 2]


OTHER_MAC = bytes.fromhex("010CCD0101FF")
WRONG = {
    Check.CONF_REV: {"conf_rev": 2},
    Check.MAC: {"destination": OTHER_MAC},
    Check.APPID: {"appid": 0x3FFF},
    Check.DAT_SET: {"dataset": replace(BLOCK.dataset, ref="other")},
    Check.GO_ID: {"go_id": ""},
}


@pytest.mark.parametrize("check", Check)
def test_a_field_that_differs_is_refused_unless_that_one_is_ignored_or_assumed(make, check):
    only, rest = frozenset({check}), frozenset(Check) - {check}
    for bench, heard in (
        (make(), check.value),
        (make(ignored=rest), check.value),
        (make(block=block(assumed=rest)), check.value),
        (make(ignored=only), 2),
        (make(block=block(assumed=only)), 2),
    ):
        bench.frame(1, 1, 0)
        bench.frame(2, 2, 0, **WRONG[check])
        assert bench.heard == [1, heard]
        assert bench.client.lgos()["NdsCom.stVal"] is (heard != 2)


def test_each_address_of_a_block_is_right_but_not_a_mixture(make):
    bench = make(block=block(other_addresses=(Address(OTHER_MAC, 2, 0, 4, BLOCK.curve),)))
    bench.frame(1, 1, 0)
    bench.frame(2, 2, 0, destination=OTHER_MAC, appid=2)
    bench.frame(3, 3, 0, appid=2)
    assert bench.heard == [1, 2, "appid"]


def test_an_unresolved_member_is_passed_over_in_its_place():
    dataset = replace(BLOCK.dataset, unresolved=((1, "Gone"),))
    bench, extra = Bench(True, block(dataset=dataset)), Data(Kind.BOOLEAN, True)
    pdu = Frame.decode(Message(State(Encoder(BLOCK), 1, (7, GOOD), 0, 0), 0, 10, 0).encode()).pdu
    number, quality = pdu.all_data
    for members in ((extra, number, quality), (number, extra, quality)):
        bench.client.receive_pdu(replace(pdu, all_data=members, num_entries=3), None)
    assert (bench.heard, bench.client.values) == (["wrong_members", 7], (7, GOOD))


def test_lgos_shows_the_supervision(bench):
    def lgos():
        return tuple(bench.client.lgos().values())

    names = [name.removesuffix(".stVal") for name in bench.client.lgos()]
    assert names == ["St", "SimSt", "NdsCom", "LastStNum", "ConfRevNum"]
    assert lgos() == (False, False, False, 0, 1)
    bench.frame(1, 7, 0)
    assert lgos() == (True, False, False, 7, 1)
    bench.until(20)
    assert lgos() == (False, False, False, 7, 1)
