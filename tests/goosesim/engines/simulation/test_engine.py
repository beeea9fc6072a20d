"""A run's frames, events and steps."""

from pathlib import Path

import pytest

import goosesim
from goosesim.loading.systems import load_system
from tests.support import MS, TRIP, TRIP_STREAM, cli, extend, history, of_kind, run, write
from tests.support.tshark import fields, needs_tshark

CURVE = [0, 2, 6, 14, 30, 62, 126, 254, 510, 1022, 2046]
TRIPPED = "PROTLD0/PTRC1.Tr.general"


def received(events):
    return [(e["t_ns"] / MS, e["st_num"], e["sq_num"]) for e in of_kind(events, "receive")]


@needs_tshark
def test_the_trip_gives_exactly_the_frames_of_its_header():
    result, events = run(TRIP, pcap="trip.pcap")
    start = 1767225600  # 2026-01-01
    expected = [
        (f"{start + ms // 1000}.{ms % 1000:03}000000", str(st_num), str(sq_num), "0x8001", "10")
        for st_num, first in ((1, 0), (2, 2500))
        for sq_num, ms in enumerate(first + offset for offset in CURVE)
    ]
    names = "frame.time_epoch", "goose.stNum", "goose.sqNum", "goose.appid", "vlan.id"
    assert fields("trip.pcap", *names) == expected
    assert received(events) == [(4, 1, 0), (2504, 2, 0)]
    assert (result.frames, result.passed) == (22, True)


@needs_tshark
def test_the_papers_curve_has_time_allowed_to_live_equal_to_the_next_gap():
    _, events = run("goose/retransmission", pcap="curve.pcap")
    rows = fields("curve.pcap", "goose.timeAllowedtoLive", where="goose.stNum == 2")
    assert [int(life) for (life,) in rows] == [2**n for n in range(1, 11)] + [1024] * 3
    assert not of_kind(events, "lost")


def test_a_run_stops_just_before_its_duration():
    assert [run(TRIP, duration=end)[0].frames for end in ("2 ms", "2000001 ns")] == [1, 2]


def test_events_are_in_time_order_and_start_with_every_value():
    result, events = run("substation/breaker_failure")
    times = [event["t_ns"] for event in events]
    assert times == sorted(times)
    assert [e["ref"] for e in of_kind(events, "value", t_ns=0)] == list(result.values)


def test_a_change_at_the_instant_of_a_retransmission_replaces_it():
    result, _ = run(TRIP, set={"timeline.0.at": "6 ms"}, duration="7 ms")
    assert (result.frames, result.streams[0].st_num) == (3, 2)


def test_writing_the_same_value_is_no_new_state():
    scenario = extend(TRIP, "timeline: [{at: 3 s, set: {PROTLD0/MMXU1.Hz.mag.f: 47.50}}]")
    assert run(scenario)[0].streams[0].st_num == 2


def test_a_repeated_entry_stops_before_until():
    scenario = extend(
        TRIP, f"timeline: [{{at: 3 s, every: 500 ms, until: 4 s, toggle: {TRIPPED}}}]"
    )
    assert history(run(scenario)[1], TRIPPED) == [
        (0, False),
        (2500, True),
        (3000, False),
        (3500, True),
    ]


def test_a_disabled_stream_is_lost_and_starts_again_from_one():
    scenario = extend(
        TRIP,
        f"timeline: [{{at: 2600 ms, disable: {TRIP_STREAM}}}, {{at: 4 s, enable: {TRIP_STREAM}}}]",
    )
    _, events = run(scenario)
    # The last frame left at 2562 ms, took 4 ms, and had 128 ms to live.
    assert [e["t_ns"] / MS for e in of_kind(events, "lost")] == [2694]
    assert [e["t_ns"] / MS for e in of_kind(events, "restored")] == [4004]
    assert received(events)[-1] == (4004, 1, 0)
    assert history(events, "BAYLD0/LGOS1.St.stVal") == [
        (0, False),
        (4, True),
        (2694, False),
        (4004, True),
    ]


def test_a_restarted_subscriber_forgets_its_inputs_until_the_next_frame():
    _, events = run(extend(TRIP, "timeline: [{at: 4 s, restart: BAY}]"))
    assert history(events, "BAYLD0/GGIO1.Ind1.stVal")[2:] == [(4000, False), (4550, True)]


def test_nodes_are_told_of_a_stream_that_is_never_heard():
    scenario = extend(
        TRIP,
        f"""
        faults: [{{kind: drop}}]
        ieds:
          - name: BAY
            ldevices:
              - inst: LD0
                nodes:
                  - name: L
                    type: logic
                    settings: {{when_lost: true}}
                    inputs: {{a: {TRIPPED}}}
        """,
    )
    _, events = run(scenario)
    assert history(events, "BAYLD0/L.Ind1.stVal") == [(0, False), (2048, True)]
    assert not of_kind(events, "lost")


def test_supervision_can_be_published_and_followed():
    scenario = extend(
        TRIP,
        """
        ieds:
          - name: BAY
            ldevices:
              - inst: LD0
                datasets: [{name: ds, members: [LGOS1.St.stVal]}]
                gse_controls: [{name: gcb, dataset: ds}]
          - name: HMI
            ldevices:
              - {inst: LD0, nodes: [{name: F, type: follower, inputs: {in: BAYLD0/LGOS1.St.stVal}}]}
        """,
    )
    assert history(run(scenario)[1], "HMILD0/F.Ind1.stVal") == [(0, False), (8, True)]


def test_missing_addresses_avoid_the_given_ones():
    scenario = write("""
        ieds:
          - for_each: {n: 1..2}
            name: A$(n)
            ldevices:
              - inst: L
                nodes: [{name: N, data: {x: BOOLEAN}}]
                datasets: [{name: ds, members: [N.x]}]
                gse_controls:
                  - {name: free, dataset: ds}
                  - {name: fixed, dataset: ds, appid: 000$(n), mac: 01-0C-CD-01-00-0$(n)}
    """)
    blocks = [stream.block for stream in load_system(scenario, (), {})[0].streams.values()]
    assert [block.appid for block in blocks] == [3, 1, 4, 2]
    assert [block.destination[-1] for block in blocks] == [3, 1, 4, 2]


def test_the_same_seed_gives_the_same_bytes_whatever_the_hash_seed():
    lossy = extend("aeromovel/power_train", "faults: [{kind: loss, probability: 0.2}]")

    def outputs(seed, hash_seed):
        options = "--duration", "60s", "--seed", seed, "--pcap", "a.pcap", "--events", "a.jsonl"
        cli("run", lossy, *options, "--set", "expect=[]", PYTHONHASHSEED=hash_seed)
        return Path("a.pcap").read_bytes(), Path("a.jsonl").read_bytes()

    assert outputs(7, "1") == outputs(7, "2") != outputs(8, "1")


def test_another_ied_changes_no_draws():
    crowded = extend(
        "aeromovel/power_train",
        "ieds: [{name: AAA, ldevices: [{inst: L, nodes: [{name: R, type: mode_requester}]}]}]",
    )
    alone, beside = (run(s, duration="60 s")[1] for s in ("aeromovel/power_train", crowded))
    assert alone == [event for event in beside if not event.get("ref", "").startswith("AAA")]


def test_a_loaded_scenario_can_be_run_again():
    scenario = goosesim.load("aeromovel/power_train")
    first, second = (scenario.run(duration="30 s").to_json() for _ in range(2))
    assert first == second


@pytest.mark.parametrize("spelling", ["0010", '"0010"', "0x10", "10"])
def test_appid_is_always_hexadecimal(spelling):
    scenario = write(TRIP.read_text().replace("appid: 8001", f"appid: {spelling}"))
    assert load_system(scenario, (), {})[0].streams[TRIP_STREAM].block.appid == 16


def test_a_received_value_that_an_input_cannot_hold_is_passed_over():
    scenario = extend(
        "aeromovel/pull_to_push", "timeline: [{at: 4 s, set: {ATSLD0/GAPC1.Mode.stVal: 8}}]"
    )
    result, events = run(scenario)
    assert (4000, 8) in history(events, "ATSLD0/GAPC1.Mode.stVal")
    assert result.passed


STRUCTURED = """
    plant:
      - name: N
        data: {Pos.stVal: Dbpos, Pos.q: Quality, har(0).mag.f: FLOAT32, har(1).mag.f: FLOAT32}
    timeline: [{at: 1 ms, set: {%s}}]
"""


def test_a_structure_is_set_by_a_mapping():
    change = (
        "plant/N.Pos: {stVal: on, q: [invalid, test]}, plant/N.har: [{mag.f: 1}, {mag: {f: 2}}]"
    )
    values = run(write(STRUCTURED % change))[0].values
    assert [str(value) for value in values.values()] == ["on", "invalid+test", "1.0", "2.0"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("plant/N.Pos: on", "not one attribute: name a part, such as plant/N.Pos.stVal"),
        ("plant/N.Pos: {stVl: on}", "Did you mean 'plant/N.Pos.stVal'"),
    ],
)
def test_a_structure_set_wrongly_is_explained(change, message):
    with pytest.raises(goosesim.InputError, match=message):
        run(write(STRUCTURED % change))


def test_an_array_is_sent_in_the_order_of_its_indexes():
    scenario = write("""
        ieds:
          - name: A
            ldevices:
              - inst: L
                nodes: [{name: N, data: {x(10): INT8, x(2): INT8, x(0): INT8}}]
                datasets: [{name: ds, members: [N.x]}]
                gse_controls: [{name: gcb, dataset: ds}]
    """)
    (stream,) = load_system(scenario, (), {})[0].streams.values()
    assert stream.refs == ("AL/N.x(0)", "AL/N.x(2)", "AL/N.x(10)")
