"""Expectations on captures. GOOSESIM_FUZZ multiplies the rounds of the random test."""

import csv
import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import pytest
from junitparser import JUnitXml

import goosesim
from goose import Data, Frame, Kind
from goose.capture.reader import Interface
from goosesim.engines.inspection.analyser import Analyser
from goosesim.engines.inspection.rules import judge
from goosesim.loading.systems import load_system
from tests.support import MS, cli, write
from tests.support.captures import OTHER_SOURCE, START, inspected, prp
from tests.support.field import RULES, SLOW_BREAKER, frames_of

EFFORT = int(os.environ.get("GOOSESIM_FUZZ", "1"))
TRIP, BAY = b"PROTLD0", b"BAYLD0"


@cache
def rules():
    return load_system(RULES, (), {})[0]


@pytest.fixture
def good():
    """The trip is at 1 s, and the breaker is open 44 ms later."""
    goosesim.load(RULES).run(pcap="good.pcap")
    return frames_of("good.pcap")


@pytest.fixture
def slow():
    return frames_of(SLOW_BREAKER)


def verdict(frames):
    inspection = inspected(*frames, against=rules())
    [judged] = inspection.to_json()["expectations"]
    return judged | {"capture_passed": inspection.passed}


def without(frames, device, since, until):
    return [(t, raw) for t, raw in frames if not (device in raw and since <= t < until)]


def changed(frames, device, source=None, **fields):
    def remade(raw):
        old = Frame.decode(raw)
        return replace(old, source=source or old.source, pdu=replace(old.pdu, **fields)).encode()

    return [(time, remade(raw) if device in raw else raw) for time, raw in frames]


def test_a_slow_breaker_fails_with_its_time_and_frames():
    done = cli("inspect", SLOW_BREAKER, "--against", RULES, "--junit", "out.xml", status=1)
    said = "triggered at 1 s (frame 19), and not met by 1.06 s. It took 304 ms (frame 35)"
    assert said in " ".join(done.stdout.split()) and "Nothing wrong" not in done.stdout
    [[case]] = JUnitXml.fromfile("out.xml")
    assert case.result[0].message == said


def test_a_good_one_passes(good):
    judged = verdict(good)
    assert (judged["passed"], judged["response_ns"]["max"]) == (True, 44 * MS)
    [measured] = judged["measurements"]
    times = [good[measured[key] - 1][0] for key in ("trigger_frame", "response_frame")]
    assert times == [1000, 1044]


def test_scl_and_expect_alone(slow):
    goosesim.convert(RULES, "bay.scd")
    expect = RULES.read_text().partition("expect:")[2]
    inspection = goosesim.inspect(SLOW_BREAKER, against=write(f"scl: bay.scd\nexpect:{expect}"))
    assert [v.response_ns["max"] for v in inspection.expectations if not v.passed] == [304 * MS]


@pytest.mark.parametrize(
    ("since", "until", "if_good", "if_slow"),
    [
        (300, 4000, True, False),
        (600, 4000, None, None),  # the first that is heard of either stream is its change
        (1001, 4000, None, None),
        (1200, 4000, None, None),
        (2000, 4000, None, None),
        (0, 1030, None, None),
        (0, 1200, True, False),
    ],
)
def test_a_capture_that_begins_or_ends_midway(good, slow, since, until, if_good, if_slow):
    for frames, expected in ((good, if_good), (slow, if_slow)):
        judged = verdict([(time, raw) for time, raw in frames if since <= time < until])
        assert (judged["passed"], judged["capture_passed"]) == (expected, expected is not False)


@pytest.mark.parametrize(
    ("device", "since", "until", "if_good", "if_slow"),
    [
        (TRIP, 1000, 1003, True, False),  # t shows that the trip was only a little earlier
        (TRIP, 1000, 1290, True, None),
        (BAY, 1044, 1100, None, False),
        (BAY, 1000, 1400, None, None),  # a whole state is missing
        (BAY, 1500, 3000, True, False),
    ],
)
def test_lost_frames_leave_open_only_what_they_hide(
    good, slow, device, since, until, if_good, if_slow
):
    assert verdict(without(good, device, since, until))["passed"] in (if_good, if_slow and None)
    assert verdict(without(slow, device, since, until))["passed"] is if_slow


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda frames: without(frames, BAY, 0, 9999), "no readable frame of BAYLD0"),
        (lambda frames: without(frames, BAY, 900, 9999), "is silent after frame"),
        (lambda frames: without(frames, TRIP, 900, 9999), "is silent after frame"),
        (lambda frames: changed(frames, BAY, conf_rev=2), "confRev is 2"),
        (lambda frames: changed(frames, BAY, all_data=(), num_entries=0), "members are not as"),
        (
            lambda frames: sorted(frames + changed(frames, BAY, OTHER_SOURCE, st_num=9)[3:]),
            "publishes BAYLD0/LLN0$GO$gcb too",
        ),
    ],
)
def test_a_stream_that_is_absent_or_wrong_cannot_pass(good, spoil, words):
    judged = verdict(spoil([*good, (4000, bytes(60))]))
    assert (judged["passed"], judged["capture_passed"]) == (None, False)
    assert words in judged["detail"]


def test_a_test_set_does_not_speak_for_the_real_breaker(good, slow):
    flagged = changed(good, BAY, OTHER_SOURCE, simulation=True)
    test_set = [(time - 0.5, raw) for time, raw in flagged if BAY in raw]
    judged = verdict(sorted(slow + test_set))
    assert judged["passed"] is False and "simulated frames of BAYLD0" in judged["detail"]
    alone = verdict(changed(slow, TRIP, simulation=True))
    assert alone["passed"] is False and "gcb is simulated" in alone["detail"]


def test_copies_change_nothing(slow):
    doubled = [(t + lag, prp(raw, lan)) for t, raw in slow for lan, lag in ((0xA, 0), (0xB, 70))]
    late_again = [(time + 350, raw) for time, raw in slow]
    for frames in (doubled, slow + late_again):
        assert verdict(sorted(frames))["response_ns"] == verdict(slow)["response_ns"]


def test_a_clock_that_is_set_back_hides_no_failure(good, slow):
    def set_back(frames):
        return [(time + 60_000 * (time < 400), raw) for time, raw in frames]

    assert (verdict(set_back(slow))["passed"], verdict(set_back(good))["passed"]) == (False, None)


def test_records_may_come_one_at_a_time(slow):
    analyser, port, seen = Analyser(rules()), Interface(1), []
    for number, (time, raw) in enumerate(slow, 1):
        analyser.take((number, START + round(time * MS), port, raw, 0))
        seen.append((analyser.notes_so_far().findings(), analyser.verdicts_so_far()))
    assert not any(findings for findings, _ in seen[1:]) and not seen[0][1]
    analyser.wait_until(START + 9000 * MS)
    so_far = analyser.verdicts_so_far()
    assert not so_far[0].passed and so_far == analyser.result("eth0").expectations


def test_a_wire_may_be_quiet_until_the_devices_are_switched_on(good):
    analyser, port = Analyser(rules()), Interface(1)
    for seconds in (0, 20):
        analyser.wait_until(START + seconds * 1000 * MS)
        assert not analyser.verdicts_so_far()
    for number, (time, raw) in enumerate(good, 1):
        analyser.take((number, START + round((30_000 + time) * MS), port, raw, 0))
    [judged] = analyser.result("eth0").expectations
    assert judged.passed and judged.exercised and "judged from 30 s" in judged.detail


def no_trip(blocks, *changes):
    """A relay that must not trip, with its trip in so many blocks, and its frames."""
    ref = "PROTLD0/PTRC1.Tr.general"
    device = {
        "inst": "LD0",
        "nodes": [{"name": "PTRC1", "data": {"Tr.general": "BOOLEAN"}}],
        "datasets": [{"name": "ds", "members": ["PTRC1.Tr.general"]}],
        "gse_controls": [{"name": f"gcb{n}", "dataset": "ds"} for n in range(blocks)],
    }
    scenario = goosesim.load(
        {
            "duration": "4 s",
            "ieds": [{"name": "PROT", "ldevices": [device]}],
            "timeline": [{"at": f"{at} ms", "toggle": ref} for at in changes],
            "expect": [
                {"name": "No trip", "always": f"not {ref}"},
                {"name": "It drops", "when": ref, "then": f"not {ref}", "within": "1 s"},
            ],
        }
    )
    scenario.run(pcap="run.pcap")
    return scenario._load()[0], frames_of("run.pcap")


@pytest.mark.parametrize("changes", [(3500,), (1000, 1100)])
def test_a_trip_that_only_a_second_stream_shows_is_not_overlooked(changes):
    (system, calm), (_, tripped) = no_trip(2), no_trip(2, *changes)
    frames = without(calm, b"$gcb1", 0, 4000) + without(tripped, b"$gcb0", 0, 4000)
    inspection = inspected(*sorted(frames), against=system)
    assert not inspection.expectations
    assert "gcb1 has a value of PROTLD0/PTRC1.Tr.general that" in inspection.unjudged[0].reason


@pytest.mark.parametrize("lag", [-5, 0, 5])
def test_two_streams_that_agree_are_judged_whichever_is_first(lag):
    system, frames = no_trip(2, 1000, 1100)
    frames = [(t + lag * (b"$gcb1" in raw and t >= 1000), raw) for t, raw in frames]
    assert [v.passed for v in inspected(*sorted(frames), against=system).expectations] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frames: changed(frames, TRIP, conf_rev=2),
        lambda frames: changed(frames, TRIP, nds_com=True),
        lambda frames: [(time, raw[:-2] + b"\5\1") for time, raw in frames],
        lambda frames: changed(frames, TRIP, all_data=(Data(Kind.OCTET_STRING, bytes(99)),)),
    ],
    ids=["refused", "not commissioned", "malformed", "cut short"],
)
def test_a_last_state_that_cannot_be_read_lets_nothing_pass(spoil):
    system, frames = no_trip(1, 3500)
    frames = without(frames, TRIP, 3500, 4000) + spoil(without(frames, TRIP, 0, 3500))
    inspection = inspected(*frames, against=system, snap=200)
    assert not inspection.expectations and not inspection.passed
    assert "has a state that cannot be read" in inspection.unjudged[0].reason


def test_only_a_capture_that_was_judged_whole_is_clean():
    system, frames = no_trip(1)
    assert inspected(*frames).is_clean and not inspected(bytes(60)).is_clean
    assert not replace(inspected(*frames), interrupted=True).is_clean
    untested = inspected(*frames, against=system)
    assert untested.passed and not untested.is_clean


def test_the_sequence_of_events():
    goosesim.inspect(SLOW_BREAKER, against=RULES, csv="soe.csv")
    rows = list(csv.DictReader(Path("soe.csv").read_text().splitlines()))
    assert [(r["time"][17:], r["frame"], r["signal"], r["value"], r["previous"]) for r in rows] == [
        ("00.000000000Z", "1", "PROTLD0/PTRC1.Tr.general", "false", ""),
        ("00.000000000Z", "2", "BAYLD0/XCBR1.Pos.stVal", "on", ""),
        ("01.000000000Z", "19", "PROTLD0/PTRC1.Tr.general", "true", "false"),
        ("01.004000000Z", "21", "BAYLD0/XCBR1.Pos.stVal", "intermediate", "on"),
        ("01.304000000Z", "35", "BAYLD0/XCBR1.Pos.stVal", "off", "intermediate"),
    ]
    assert rows[0]["time"].startswith("2026-01-01T00:00:") and rows[0]["kind"] == "first"


@pytest.mark.parametrize("name", ["substation/interlocking_race", "substation/bus_transfer"])
def test_a_bundled_run_gets_its_own_verdicts(name):
    ran = {v.name: v for v in goosesim.load(name).run(pcap="run.pcap").expectations}
    inspection = goosesim.inspect("run.pcap", against=name)
    assert inspection.expectations
    for judged in inspection.expectations:
        theirs = ran[judged.name]
        assert (judged.passed, judged.t_ns) == (theirs.passed, theirs.t_ns)
        assert judged.response_ns == theirs.response_ns
    assert all(
        "no stream carries" in u.reason or "transfer" in u.reason for u in inspection.unjudged
    )


def random_station(chance):
    """Three streams of two IEDs, which change at random, some of them in one step."""

    def device(inst):
        node = {"name": "GGIO1", "data": {"x.stVal": "BOOLEAN", "y.stVal": "BOOLEAN"}}
        dataset = {"name": "ds", "members": ["GGIO1.x.stVal", "GGIO1.y.stVal"]}
        block = {"name": "gcb", "dataset": "ds", "max_time": "200 ms"}
        return {"inst": inst, "nodes": [node], "datasets": [dataset], "gse_controls": [block]}

    refs = [f"{ld}/GGIO1.{name}.stVal" for ld in ("A1", "A2", "B1") for name in "xy"]

    def condition():
        parts = [chance.choice(("", "not ")) + chance.choice(refs) for _ in range(3)]
        joined = chance.choice((" and ", " or ")).join(parts[: chance.randint(1, 3)])
        return chance.choice((joined, joined, f"({joined}) implies {parts[2]}"))

    expect = [
        {"when": condition(), "then": condition(), "within": f"{n} ms"} for n in range(0, 400, 40)
    ]
    expect += [{kind: condition()} for kind in ("always", "reachable") * 5]
    times = sorted(chance.sample(range(1, 700, 5), chance.randint(2, 14)))
    return {
        "duration": "1.6 s",
        "ieds": [
            {"name": "A", "ldevices": [device("1"), device("2")]},
            {"name": "B", "ldevices": [device("1")]},
        ],
        "timeline": [
            {"at": f"{at} ms", "set": {r: chance.random() < 0.5 for r in chance.sample(refs, 3)}}
            for at in times
        ],
        "expect": [{"name": f"rule {n}", **each} for n, each in enumerate(expect)],
    }


def damage(frames, chance, loss, delay):
    """Frames are lost, repeated and overtaken. One that is late but in order is simply late."""
    on_time, late = frames[:3], []
    for time, raw in frames[3:]:
        is_lost, is_late = (time < 1300 and chance.random() < share for share in (loss, delay))
        on_time += [(time, raw)] * (not is_lost and not is_late)
        late += [(time, chance.choice((3, 40, 290)), raw)] * (is_late or chance.random() < 0.1)
    overtaken = [
        (time + wait, raw)
        for time, wait, raw in late
        if any(time < then < time + wait < 1600 and raw[:6] == other[:6] for then, other in on_time)
    ]
    return sorted(on_time + overtaken, key=lambda each: each[0])


@pytest.mark.parametrize("most_waiting", [judge.MOST_WAITING, 3])
def test_no_damage_to_a_capture_turns_a_verdict_round(monkeypatch, most_waiting):
    monkeypatch.setattr(judge, "MOST_WAITING", most_waiting)
    chance, kept = Random(most_waiting), []
    for _ in range(6 * EFFORT):
        scenario = goosesim.load(random_station(chance))
        truth = [v.to_json() for v in scenario.run(pcap="run.pcap").expectations]
        frames, system = frames_of("run.pcap"), scenario._load()[0]
        whole = inspected(*frames, against=system).to_json()["expectations"]
        for key in ("passed", "exercised", "t_ns", "response_ns"):
            assert [v[key] for v in whole] == [v[key] for v in truth]
        for loss, delay in ((0.1, 0), (0.6, 0), (0, 0.3), (0.2, 0.2)):
            damaged = damage(frames, chance, loss, delay)
            judged = inspected(*damaged, against=system).to_json()["expectations"]
            for ours, theirs in zip(judged, truth, strict=True):
                assert ours["passed"] in (None, theirs["passed"]), (ours, theirs)
            kept += [v["passed"] is not None for v in judged]
    assert sum(kept) > len(kept) / 2
