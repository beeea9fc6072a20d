import pytest

import goosesim
from bus.packet import Packet
from bus.prp import DuplicateFilter
from tests.support import MS, of_kind, run
from tests.support.networks import NETWORKS, accepted, captured, listener, scenario, talker, trip
from tests.support.tshark import fields, needs_tshark, tshark

PRP = NETWORKS["prp"]
WITH_PRP = ("--enable-protocol", "prp")


def test_cutting_either_lan_loses_no_state_and_delivers_none_twice():
    result, events = run("network/prp_failover")
    assert {event["lan"] for event in of_kind(events, "fault")} == {"A", "B"}
    assert [st_num for _, st_num in accepted(events)] == list(range(1, 42))
    assert all(event["sq_num"] == 0 for event in of_kind(events, "receive"))
    assert (result.subscriptions[0].refused, result.subscriptions[0].lost) == ({}, 0)
    assert result.passed


def test_cutting_both_lans_does_lose_states():
    assert not run("network/prp_failover", set={"faults.1.at": "1.5 s"})[0].passed


@needs_tshark
@pytest.mark.parametrize("tap", [None, "BAY"])
def test_tshark_decodes_the_trailer(tap):
    network = PRP | {
        "switches": [{"name": "SW1", "ieds": ["PROT", "U"]}, {"name": "SW2", "ieds": ["BAY"]}],
        "sampled_values": [{"name": "MU01", "ied": "U", "to": "BAY", "until": "2 ms"}],
        "background": [{"name": "X", "ied": "U", "to": "BAY", "rate": "20 kbit/s"}],
    }
    ieds = [talker("U", tagged=False), listener("BAY", "U")]
    frames = captured(trip(network=network, ieds=ieds), tap=tap)
    names = ["prp.trailer.prp_sequence_nr", "prp.trailer.prp_lan", "prp.trailer.prp1_suffix"]
    rows = fields("seen.pcap", *names, where='goose.gocbRef contains "PROT"', options=WITH_PRP)
    assert rows == [(str(n), lan, "0x88fb") for n in range(22) for lan in ("10", "11")]
    details = tshark("seen.pcap", *WITH_PRP, "-V")
    assert details.count("[correct]") == len(frames)
    assert "Expert Info" not in details


def test_the_quicker_lan_wins_and_the_slower_takes_over():
    links = [
        {"between": ["SW1", "SW2"], "lan": lan, "delay": delay}
        for lan, delay in (("A", "1 ms"), ("B", "3 ms"))
    ]
    cut = {"kind": "link_down", "lan": "A", "at": "1 s"}
    result, events = run(trip(cut, network=PRP | {"links": links}))
    assert [int(ms) for ms, _ in accepted(events)] == [1, 2503]
    assert result.subscriptions[0].refused == {}


def test_lans_can_have_switches_of_their_own_and_ieds_on_one_only():
    switches = [
        {"name": "SA", "lan": "A", "ieds": ["P", "L", "SINGLE"]},
        {"name": "SB", "lan": "B", "ieds": ["P", "L"]},
    ]
    ieds = [talker("P"), talker("SINGLE") | listener("SINGLE", "P"), listener("L", "P", "SINGLE")]
    path = scenario(duration="1 ms", ieds=ieds, network={"prp": True, "switches": switches})
    assert [raw.endswith(b"\x88\xfb") for _, raw in captured(path)] == [True, True, False]
    assert [s.states for s in run(path)[0].subscriptions] == [1, 1, 1]


def test_a_frame_is_lost_only_if_both_lans_lose_it():
    samples = [{"name": "MU01", "ied": "PROT", "to": "BAY"}]
    loss = {"kind": "loss", "probability": 0.3, "stream": "MU01"}
    path = trip(loss, duration="2 s", network=PRP | {"sampled_values": samples})
    (traffic,) = goosesim.load(path).run().traffic
    assert 1 - traffic.received / traffic.frames == pytest.approx(0.3**2, rel=0.1)


def packet(number, sender=b"A"):
    made = Packet("x", 0, 0, bytes)
    made.sender, made.trailer = sender, (number % 65536).to_bytes(2) + b"\xa0\x00\x88\xfb"
    return made


def test_sequence_numbers_are_kept_for_each_sender_and_for_400_ms():
    is_duplicate = DuplicateFilter()
    assert not is_duplicate(packet(7), 0)
    assert not is_duplicate(packet(7, b"B"), 0)
    assert is_duplicate(packet(7), 399 * MS)
    assert not is_duplicate(packet(7), 400 * MS)


def test_numbers_that_come_round_within_400_ms_are_new_frames():
    is_duplicate = DuplicateFilter()
    for number in range(100, 140_000, 4):
        assert not is_duplicate(packet(number), number)
        assert is_duplicate(packet(max(number - 40, 100)), number)
