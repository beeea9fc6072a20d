"""The fixed-delay bus, taps, and the shortcut for streams that nothing disturbs."""

import pytest

import goosesim
from goose import Frame
from goosesim.engines.simulation import engine
from tests.support import MS, TRIP, TRIP_STREAM, history, of_kind, run
from tests.support.networks import (
    EVERY_FAULT,
    NETWORKS,
    accepted,
    captured,
    counters,
    listener,
    scenario,
    stream_of,
    talker,
    trip,
)


def streams_in(frames):
    return {Frame.decode(raw).pdu.gocb_ref for _, raw in frames}


def test_each_vlan_has_its_own_delay_and_nothing_crosses():
    path = scenario(
        duration="20 ms",
        network={"vlans": [{"id": 1, "delay": "1 ms"}]},
        ieds=[
            *(talker(name, vlan=vlan) for name, vlan in (("A", 1), ("B", 2), ("C", 1))),
            listener("ONE", "A"),
            listener("BOTH", "A", "B"),
        ],
    )
    _, events = run(path)
    assert accepted(events, stream=stream_of("A")) == [(1, 1), (1, 1)]
    assert accepted(events, stream=stream_of("B")) == [(4, 1)]
    assert streams_in(captured(path, tap="ONE")) == {stream_of("A"), stream_of("C")}
    assert streams_in(captured(path, tap="A")) == {stream_of("C")}
    assert captured(path, tap="B") == []


def test_frames_arrive_in_the_order_in_which_they_were_sent():
    names = ["C", "A", "D", "B"]
    path = scenario(
        duration="1 s",
        ieds=[*map(talker, sorted(names)), listener("L", "A", "B", "C", "D")],
        timeline=[{"at": "100 ms", "every": "3 ms", "toggle": f"{n}LD0/N.x"} for n in names],
    )
    sent = captured(path)
    assert captured(path, tap="L") == [(t + 4 * MS, raw) for t, raw in sent if t < 996 * MS]
    second = of_kind(run(path)[1], "receive", st_num=2)
    assert [event["stream"] for event in second] == [stream_of(name) for name in names]


def test_streams_that_share_their_addresses_are_told_apart():
    shared = {"appid": "0001", "mac": "01-0C-CD-01-00-01"}
    path = scenario(
        ieds=[talker("A", **shared), talker("B", **shared), listener("L", "A")],
        timeline=[{"at": "1 s", "toggle": "BLD0/N.x"}],
    )
    assert accepted(run(path)[1]) == [(4, 1)]


def test_a_capture_is_made_before_faults_and_a_tap_after():
    path = trip({"kind": "drop", "at": "2.5 s", "count": 2})
    assert captured(path) == captured(TRIP)
    assert counters(captured(path, tap="BAY"))[10:12] == [(2050, 1, 10), (2510, 2, 2)]


def test_lgos_nodes_follow_a_loss():
    _, events = run(trip({"kind": "drop", "at": "2.501 s", "until": "2.6 s"}))
    assert history(events, "BAYLD0/LGOS1.St.stVal") == [
        (0, False),
        (4, True),
        (2508, False),
        (2630, True),
    ]
    assert history(events, "BAYLD0/LGOS1.LastStNum.stVal") == [(0, 0), (4, 1), (2504, 2)]


@pytest.mark.parametrize("network", NETWORKS)
def test_watching_a_run_does_not_change_it(network):
    # BAY's tap also sees OTHER's stream, which BAY does not take.
    extra = dict(NETWORKS[network])
    if extra:
        switches = [{"name": "SW1", "ieds": ["PROT", "OTHER"]}, {"name": "SW2", "ieds": ["BAY"]}]
        extra["switches"] = [switch | {"multicast_filtering": False} for switch in switches]
    path = trip(*EVERY_FAULT, network=extra, ieds=[talker("OTHER", vlan=10)])
    for seed in range(3):
        plain, events = run(path, seed=seed)
        for tap in (None, "BAY", "PROT"):
            result, seen = run(path, seed=seed, pcap="a.pcap", labels="a.csv", tap=tap)
            assert (result.to_json(), seen) == (plain.to_json(), events)


def test_a_tap_does_not_change_the_order_within_an_instant():
    path = scenario(
        duration="5 ms",
        ieds=[
            talker("X", vlan=1),
            talker("A", vlan=1),
            talker("B", vlan=2),
            listener("L", "A", "B"),
        ],
    )
    assert run(path)[1] == run(path, pcap="a.pcap", tap="L")[1]


_OTHER = {"ieds": [talker("OTHER", tal_factor=1), listener("BAY", "OTHER")]}
_TEST_SET = {
    "ieds": [talker("SET", simulation=True), listener("BAY", "SET") | {"simulation_mode": True}],
    "timeline": [{"at": "1 s", "simulation_mode": {"BAY": False}}],
}
_LOAD = {"background": [{"name": "X", "ied": "OTHER", "rate": "1 Mbit/s", "priority": 7}]}
STEADINESS = {
    **{f["kind"]: ([f | {"stream": TRIP_STREAM}], _OTHER) for f in EVERY_FAULT},
    "none": ([], _OTHER),
    "disable": ([], {"timeline": [{"at": "1 s", "disable": TRIP_STREAM}]}),
    "publisher restarts": ([], {"timeline": [{"at": "2.6 s", "restart": "PROT"}]}),
    "subscriber restarts": ([], {"timeline": [{"at": "2.6 s", "restart": "BAY"}]}),
    "short life": ([], {"ieds": [talker("OTHER", tal_factor=0.5), listener("BAY", "OTHER")]}),
    "simulation mode": ([], _TEST_SET),
    "queues": (
        [],
        _OTHER
        | {
            "network": _LOAD
            | {"switches": [{"name": "S", "ieds": ["PROT", "BAY", "OTHER"]}], "rate": "2 Mbit/s"}
        },
    ),
}


@pytest.mark.parametrize("case", STEADINESS)
def test_leaving_steady_streams_unwatched_changes_nothing(case, monkeypatch):
    faults, keys = STEADINESS[case]
    path = trip(*faults, **keys)
    quick, events = run(path)
    monkeypatch.setattr(engine, "steady_streams", lambda system: set())
    watched, all_events = run(path)
    assert (quick.to_json(), events) == (watched.to_json(), all_events)


@pytest.mark.parametrize("options", [{}, {"tap": "L", "pcap": "a.pcap"}])
@pytest.mark.parametrize("vlan", [0, 1])
def test_a_delayed_frame_goes_before_one_that_catches_it_up(vlan, options):
    # Whether or not the bus carries A's retransmission, which arrives just before the two.
    path = scenario(
        duration="1 s",
        ieds=[talker("A", vlan=vlan), talker("B", vlan=vlan), listener("L", "A", "B")],
        timeline=[{"at": "95 ms", "toggle": "ALD0/N.x"}, {"at": "100 ms", "toggle": "BLD0/N.x"}],
        faults=[
            {"kind": "delay", "delay": "2 ms", "stream": stream_of("B"), "at": "0.1 s", "count": 1}
        ],
    )
    events = run(path, **options)[1]
    (late,) = of_kind(events, "receive", stream=stream_of("B"), st_num=2)
    assert (late["t_ns"], late["sq_num"], of_kind(events, "refused")) == (106 * MS, 0, [])


def test_states_after_one_with_corrupt_values_are_timed():
    path = scenario(
        duration="1 s",
        ieds=[talker("A"), listener("L", "A")],
        timeline=[{"at": "100 ms", "every": "100 ms", "toggle": "ALD0/N.x"}],
        faults=[{"kind": "corrupt", "at": "100 ms", "count": 1}],
    )
    loaded = goosesim.load(path)
    results = (loaded.run(seed=seed).subscriptions[0] for seed in range(300))
    untimed = {r.states - r.transfer.count for r in results if not r.refused}
    assert untimed == {0, 1}
