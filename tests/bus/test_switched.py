import pytest

import goosesim
from goose import Frame
from tests.support import MS, TRIP_STREAM, of_kind, run
from tests.support.networks import (
    TWO_SWITCHES,
    accepted,
    captured,
    listener,
    scenario,
    stream_of,
    talker,
    trip,
)


def star(ieds, switch=None, duration="10 ms", faults=(), **network):
    names = [ied["name"] for ied in ieds]
    network["switches"] = [{"name": "SW", "ieds": names, **(switch or {})}]
    return scenario(duration=duration, ieds=ieds, network=network, faults=list(faults))


def hosts(*names):
    return [{"name": name} for name in names]


def link(result, sender, receiver):
    return next(x for x in result.links if (x.sender, x.receiver) == (sender, receiver))


def test_an_idle_path_takes_exactly_the_sum_of_its_parts():
    network = {
        "switches": [{"name": "SW1", "latency": "7 us"}, {"name": "SW2", "latency": "3 us"}],
        "links": [
            {"between": ["PROT", "SW1"], "rate": "100 Mbit/s", "delay": "100 ns"},
            {"between": ["SW2", "SW1"], "rate": "1 Gbit/s", "delay": "50 us"},
            {"between": ["SW2", "BAY"], "rate": "10 Mbit/s", "delay": "250 ns"},
        ],
    }
    path = trip(network=network)
    sent, seen = captured(path), captured(path, tap="BAY")
    for (left, raw), arrival in zip(sent, seen, strict=True):
        bits = 8 * (8 + len(raw) + 4)  # with the preamble and the frame check sequence
        serialisation, propagation, switching = bits * (10 + 1 + 100), 50_350, 10_000
        assert arrival == (left + serialisation + propagation + switching, raw)
    assert run(path)[0].subscriptions[0].transfer.counts == {seen[0][0]: 2}


def test_the_mean_wait_is_that_of_a_non_preemptive_priority_queue():
    """Cobham's formula. The senders' links are so fast that arrivals at the switch stay Poisson."""
    classes = [(7, 300, 0.15), (4, 800, 0.25), (0, 1500, 0.3)]  # priority, size and load
    loads = [
        {"name": f"P{p}", "ied": f"H{p}", "to": "SINK", "priority": p, "size": size}
        | {"rate": f"{load * 100:g} Mbit/s"}
        for p, size, load in classes
    ]
    path = star(
        hosts("H7", "H4", "H0", "SINK"),
        {"latency": "0 s", "queue": 10_000},
        "15 s",
        rate="100 Gbit/s",
        links=[{"between": ["SW", "SINK"], "rate": "100 Mbit/s"}],
        background=loads,
    )
    result = goosesim.load(path).run()
    residual = sum(load * (size + 24) * 80 / 2 for _, size, load in classes)
    higher = 0
    for (_, size, load), traffic in zip(classes, result.traffic, strict=True):
        wait = traffic.mean_transfer_ns - (size + 12) * 80.08
        assert wait == pytest.approx(residual / ((1 - higher) * (1 - higher - load)), rel=0.05)
        higher += load
    assert link(result, "SW", "SINK").load == pytest.approx(0.7, rel=0.02)


def test_priorities_are_strict_and_a_frame_in_progress_is_finished():
    order = {"A": 1, "B": 0, "C": 5, "D": 7, "E": 5}
    talkers = [talker(name, priority=priority) for name, priority in order.items()]
    ieds = [talker("A", priority=1), talker("U", priority=7, tagged=False), *talkers[1:]]
    ieds[1]["ldevices"][0]["gse_controls"][0]["go_id"] = "as long as a tagged."  # so all tie
    seen = captured(star([*ieds, listener("L", *order, "U")], duration="1 ms"), tap="L")
    assert "".join(Frame.decode(raw).pdu.gocb_ref[0] for _, raw in seen) == "ADCEUB"
    assert seen[1][0] - seen[0][0] == (len(seen[1][1]) + 24) * 80


def test_a_full_queue_drops_only_its_own_priority():
    talkers = [*(talker(name) for name in "ABCDE"), talker("F", priority=1)]
    result, events = run(star([*talkers, listener("L", *"ABCDEF")], {"queue": 2}, "1 ms"))
    assert [event["stream"][0] for event in of_kind(events, "receive")] == list("ABCF")
    dropped = of_kind(events, "fault", fault="queue_overflow", ied="L", link=["SW", "L"])
    assert [event["stream"][0] for event in dropped] == list("DE")
    assert (link(result, "SW", "L").overflows, link(result, "SW", "L").deepest_queue) == (2, 2)


@pytest.mark.parametrize(("filtering", "seen"), [(True, "AS"), (False, "ABS")])
def test_filtering_goes_by_address_and_flooding_by_vlan(filtering, seen):
    mac = "01-0C-CD-01-01-00"
    talkers = [talker("A", mac=mac), talker("B"), talker("S", mac=mac), talker("V", vlan=9)]
    path = star([*talkers, listener("L", "A")], {"multicast_filtering": filtering}, "1 ms")
    assert "".join(Frame.decode(r).pdu.gocb_ref[0] for _, r in captured(path, tap="L")) == seen


def test_filtering_keeps_a_stream_off_a_trunk_that_has_no_listener():
    switches = [{"name": "SW1", "ieds": ["PROT", "A"]}, {"name": "SW2", "ieds": ["BAY"]}]
    result, _ = run(
        trip(ieds=[talker("A", vlan=10)], network=TWO_SWITCHES | {"switches": switches})
    )
    assert link(result, "A", "SW1").frames > 0
    assert (link(result, "SW1", "SW2").frames, link(result, "SW2", "SW1").frames) == (22, 0)


@pytest.mark.parametrize("ends", [["SW1", "SW2"], ["BAY", "SW2"], ["PROT", "SW1"]])
@pytest.mark.parametrize(("vlans", "states"), [([10, 20], 2), ([20], 0)])
def test_a_link_carries_only_its_vlans(ends, vlans, states):
    links = [{"between": ends, "vlans": vlans}]
    links += TWO_SWITCHES["links"] if ends != ["SW1", "SW2"] else []
    result, _ = run(trip(network=TWO_SWITCHES | {"links": links}))
    assert result.subscriptions[0].states == states


def test_unicast_load_is_never_flooded():
    load = {"name": "X", "ied": "A", "to": "B", "rate": "50 Mbit/s"}
    ieds = [*hosts("A", "B"), talker("C")]
    result, _ = run(star(ieds, {"multicast_filtering": False}, background=[load]))
    assert link(result, "SW", "C").frames == 0 < result.traffic[0].received


@pytest.mark.parametrize(
    "what", [{"ied": "PROT"}, {"ied": "BAY"}, {"link": ["SW2", "SW1"]}, {"switch": "SW2"}, {}]
)
def test_a_cut_loses_what_would_cross_it(what):
    cut = {"kind": "link_down", "at": "2.5 s", "until": "2.51 s", **what}
    _, events = run(trip(cut, network=TWO_SWITCHES))
    lost = of_kind(events, "fault", fault="link_down", ied="BAY", stream=TRIP_STREAM)
    assert [event["sq_num"] for event in lost] == [0, 1, 2]
    assert int(accepted(events)[-1][0]) == 2514


def test_a_cut_spares_other_links_and_streams():
    cuts = [
        {"kind": "link_down", "ied": "M"},
        {"kind": "link_down", "ied": "L", "stream": stream_of("B")},
    ]
    ieds = [talker("A"), talker("B"), listener("L", "A", "B"), listener("M", "A")]
    assert [s.states for s in run(star(ieds, faults=cuts))[0].subscriptions] == [1, 0, 0]


def test_an_ied_hears_its_own_stream():
    assert accepted(run(star([talker("A") | listener("A", "A")]))[1]) == [(0, 1)]


@pytest.mark.parametrize("seed", range(3))
def test_the_bundled_trip_misses_tt6_at_the_loads_priority_and_meets_it_above(seed):
    level = goosesim.load("network/priority_under_load").run(seed=seed)
    assert [verdict.passed for verdict in level.expectations] == [False, True]
    above = goosesim.load("network/priority_under_load", set={"priority": 5}).run(seed=seed)
    assert above.passed
    assert all(s.transfer.percentile(1) < 0.3 * MS for s in above.subscriptions)
