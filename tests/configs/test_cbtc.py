"""CBTC on the line: that the stored supervisors, and nothing else, keep the interlocks."""

import json
import random
from functools import cache

import pytest

import goosesim
from goosesim.format.yaml_tree.yaml_reader import read_yaml
from goosesim.loading.bundled import bundled_path
from tests.support import history, run, write
from tests.support.rail import failed, times, value_at

STORED = read_yaml(bundled_path("cbtc/parts/supervisors"), [])["params"]["supervisors"]


@cache
def moving_block():
    return run("cbtc/moving_block")


def one_train(extra, duration, **settings):
    source = write(f"include: [{{file: cbtc/parts/line, params: {{trains: 1}}}}]\n{extra}")
    return run(source, duration=duration, set=settings)


def topics(result):
    return {name.partition(":")[0] for name in failed(result)}


def test_every_interlock_holds_with_the_supervisors():
    assert failed(moving_block()[0]) == []


def test_every_interlock_fails_without_them():
    result = goosesim.load("cbtc/unsupervised").run()
    assert topics(result) == {
        "Movement authority",
        "Overspeed",
        "Train doors",
        "Screen doors",
        "Emergency button",
    }


def test_trains_stop_five_metres_short_of_their_limits():
    _, events = moving_block()
    where = [value_at(events, f"plant/T{n}.distance", 279) for n in (0, 1)]
    assert where[0] - where[1] == pytest.approx(100 + 5, abs=0.01)
    assert value_at(events, "plant/T0.distance", 459) == pytest.approx(3292 - 60 - 5, abs=0.01)
    assert times(events, "plant/T0.station", 3)[0] > 460


def test_overspeed_is_braked_at_once_and_the_limit_then_holds():
    _, events = moving_block()
    (first, *_) = [t for t in times(events, "T0LD0/VATP1.Brake.stVal", True) if t > 90]
    assert first == pytest.approx(95.004)
    slowed = first + (20 - 12) / 1.5
    speeds = [v for ms, v in history(events, "plant/T0.speed") if slowed < ms / 1000 < 125]
    assert (min(speeds), max(speeds)) == pytest.approx((10, 12), abs=1e-3)


def test_ats_spaces_the_departures():
    headway = {"ieds.ATS.ldevices.0.nodes.0.settings.headway": "100 s"}
    _, events = run("cbtc/parts/line", duration="200 s", set=headway)
    first, second = (times(events, f"plant/T{n}.station", 0)[0] for n in (0, 1))
    assert second - first == pytest.approx(100.008)


def test_the_emergency_button_holds_a_train_at_its_platform():
    timeline = """timeline:
      - {at: 20 s, set: {plant/S1A.button: true}}
      - {at: 60 s, set: {plant/S1A.button: false}}"""
    result, events = one_train(timeline, "70 s")
    assert result.passed
    assert times(events, "plant/T0.station", 0) == [pytest.approx(60.008)]


def test_the_upper_supervisor_keeps_the_stop_open_until_the_screen_doors_have_closed():
    def ends_after_the_doors(**settings):
        _, events = one_train("", "40 s", **settings)
        ended = times(events, "ZCLD0/RATP_T0.DoorsAllowed.stVal", False)[0]
        return ended - times(events, "plant/S1A.position", "closed")[0]

    assert ends_after_the_doors() == pytest.approx(0.004)
    path = "ieds.ZC.ldevices.0.nodes.SUP_T0.settings.automata.1.states"
    upper = STORED["upper"]
    lax = {"0": dict.fromkeys(upper["controllable"] + upper["uncontrollable"], "0")}
    assert ends_after_the_doors(**{path: json.dumps(lax)}) == pytest.approx(-2.004)


@pytest.mark.parametrize("ied", ["T0", "ZC"])
def test_a_train_stops_while_its_link_is_down(ied):
    result, events = one_train(
        f"faults: [{{kind: drop, ied: {ied}, at: 80 s, until: 110 s}}]", "130 s"
    )
    assert result.passed
    assert value_at(events, "plant/T0.speed", 80) == pytest.approx(20)
    assert value_at(events, "plant/T0.speed", 100) == 0
    assert result.values["plant/T0.speed"] > 0


@pytest.mark.parametrize("ied", ["T0", "ZC"])
@pytest.mark.parametrize("at", [6, 15, 30.6, 32, 60])
def test_a_restart_breaks_no_interlock_and_the_train_goes_on(ied, at):
    result, _ = one_train(f"timeline: [{{at: {at} s, restart: {ied}}}]", "100 s")
    assert failed(result) == []
    assert result.values["plant/T0.speed"] > 0


def test_an_alarm_stops_the_train():
    timeline = "timeline: [{at: 60 s, set: {plant/T0.door_button: true}}]"
    source = "ieds.T0.ldevices.0.nodes.SUP1.inputs.overspeed"
    result, _ = one_train(timeline, "90 s", **{source: "plant/T0.door_button"})
    assert result.values["T0LD0/SUP1.Unexpected.stVal"] == "overspeed"
    assert result.values["plant/T0.distance"] > 100
    assert result.values["plant/T0.speed"] == 0


@pytest.mark.parametrize("seed", range(2))
def test_random_buttons_on_a_lossy_line_break_nothing(seed):
    draw = random.Random(seed)
    buttons = [f"T{n}.door_button" for n in range(3)] + [
        f"S{n}{s}.button" for n in "12" for s in "AB"
    ]
    timeline = []
    for _ in range(40):
        ref, at = f"plant/{draw.choice(buttons)}", draw.randrange(400_000)
        for value, ms in ((True, at), (False, at + draw.choice([2, 5000, 20_000]))):
            timeline.append({"at": f"{ms} ms", "set": {ref: value}})
    params = {"marks": [0, 600], "loss": 0.1, "obstruction": 0.2}
    document = {"include": [{"file": "cbtc/parts/line", "params": params}], "timeline": timeline}
    result, events = run(write(json.dumps(document)), seed=seed, duration="600 s")
    assert failed(result) == []
    assert times(events, "plant/T2.side", "B")


def test_a_message_can_be_taken_however_late_it_comes():
    """The automata share an event at one instant, but its frame takes time. So wherever a sender
    allows its message, the receiver must too, whatever it does by itself in the meantime."""
    senders = {
        "controlPSDdoor": ["vehicle"],
        "sendinfoRATP": ["vehicle"],
        "trainpassstation": ["vehicle"],
        "allowtrainopendoor": ["regional", "upper"],
        "allowtrainmove": ["regional", "upper"],
    }
    knows = {n: {*each["controllable"], *each["uncontrollable"]} for n, each in STORED.items()}
    reached, seen = [dict.fromkeys(STORED, "0")], set()
    for state in reached:
        moves = {name: STORED[name]["states"][state[name]] for name in STORED}
        for event in set().union(*moves.values()):
            involved = [name for name in STORED if event in knows[name]]
            if all(event in moves[name] for name in senders.get(event, involved)):
                assert all(event in moves[name] for name in involved), (state, event)
                after = state | {name: moves[name][event] for name in involved}
                if tuple(after.values()) not in seen:
                    seen.add(tuple(after.values()))
                    reached.append(after)
    assert len(seen) > 400
