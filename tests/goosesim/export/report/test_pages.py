"""What pages say, as far as that needs no browser."""

import html
import json
import re
from itertools import accumulate
from pathlib import Path

import goosesim
from goosesim.loading.systems import load_system
from goosesim.model.units import signal_units
from plant import Machine, Port, Step
from tests.support import TRIP, cli, extend, write
from tests.support.relays import FOLLOWER, T, two_ieds
from tests.support.relays import TRIP as OPERATE
from tests.support.stand_ins import NODES, TANK


def words(page="page.html", section=None):
    source = Path(page).read_text("utf-8")
    part = f'<section id="{section}">(.*?)</section>' if section else "<body>(.*)</main>"
    text = re.sub(r"<[^>]+>", " ", re.search(part, source, re.DOTALL)[1])
    return " ".join(html.unescape(text).split())


def page_data():
    data = re.search(r'id="data">(.*?)</script>', Path("page.html").read_text("utf-8"))[1]
    return json.loads(data)


def figures():
    return page_data()["figures"]


def test_a_proof_gives_its_bound_its_formula_and_what_it_assumed():
    proof = goosesim.load(TRIP, set={"seed": 3}).verify(losses=2, report="page.html")
    assert "never later than 10 ms That is a proved bound" in words(section="verdicts")
    assert "when: PROTLD0/PTRC1.Tr.general" in words(section="verdicts")
    assert all(said.split("`")[0].strip() in words(section="assumed") for said in proof.assumptions)
    assert "seed 3" in words(section="inputs")
    assert "Counterexample" not in words()
    assert Path("page.html").stat().st_size < 50_000


def test_a_counterexample_has_waveforms_and_messages():
    shown = cli("verify", TRIP, "--losses", 3, "--report", "page.html", status=1).stdout
    assert "Report: page.html" in shown
    waveforms, messages = words(section="counterexample-1").split("Messages")
    assert "2.5 s 2.51 s" in waveforms
    assert "PROTLD0/PTRC1.Tr.general" in waveforms
    assert messages.count("drop") == 2 * 3  # each is also its own tooltip
    assert "not taken in time" in messages
    assert "Failed: triggered at 2.5 s, and not met by 2.51 s" in messages


def test_what_find_found_comes_with_the_counterexample_below_it():
    find = {"find": "expect.0.within=8ms..11ms", "step": "1 ms"}
    proof = goosesim.load(TRIP).verify(losses=2, report="page.html", **find)
    assert proof.found.claim in words(section="the-setting")
    assert "VIOLATED 9 ms" in words(section="the-setting")
    assert "expect.0.within = 9 ms" in words(section="counterexample-1")


def test_a_verdict_that_rests_on_a_tested_stand_in_says_so():
    apart = "{name: Heard, when: DESKLD0/GAPC1.wish, then: SITELD0/GGIO1.Ind1.stVal, within: 1 s}"
    source = extend(write(TANK, "tank.yaml"), f"expect: [{apart}]")
    goosesim.load(source, nodes=NODES).verify(report="page.html")
    assert "2 expectations proved, 1 of them with stand-ins that are only tested" in words()
    trusting, plain = words(section="verdicts").split("HOLDS Heard")
    assert "HOLDS, ON TRUST" in trusting and "rests on tank, only tested on 6 runs" in trusting
    assert "proved bound" not in trusting and "proved bound" in plain
    assert "HOLDS, ON TRUST: it is proved only if" in plain
    assert "TESTED tank" in words(section="stand-ins")


def test_the_picture_of_a_race_has_the_frame_that_came_too_late():
    goosesim.load("substation/interlocking_race").verify(losses=0, report="page.html")
    assert "1 of 1 expectation violated" in words()
    (film,) = page_data()["films"]
    (link,) = (k for k in film["links"] if (k["from"], k["kind"]) == ("LINE", "taken"))
    arrivals = zip(accumulate(link["gaps"]), link["values"], strict=True)
    assert any(at - flight < film["end"] < at for at, flight in arrivals)


def test_columns_a_nanosecond_apart_are_told_apart():
    source = write("""
        plant: [{name: N, data: {a: BOOLEAN, b: BOOLEAN}}]
        timeline:
          - {at: 1 s, set: {plant/N.a: true}}
          - {at: 1.000000002 s, set: {plant/N.b: true}}
        expect: [{name: Apart, never: plant/N.a and plant/N.b}]
    """)
    goosesim.load(source).verify(report="page.html")
    assert "0 s 1 s +2 ns" in words(section="counterexample-1")


def test_a_run_is_green_only_if_all_was_put_to_the_test():
    for duration, badge in (("3 s", 'good">1 expectation passed<'), ("1 s", 'warn">1 exp')):
        goosesim.load(TRIP).run(duration=duration, report="page.html")
        assert f'</h1><span class="badge {badge}' in Path("page.html").read_text("utf-8")
    goosesim.load(TRIP, set={"duration": "1 s"}).sweep(runs=2, jobs=1, report="page.html")
    assert "2 runs passed, 1 expectation untested" in words()


def test_a_sweep_has_each_points_response_times_in_a_unit_that_suits():
    vary = {"network.vlans.0.delay": ["1 s", "2200 ms", "9 s"]}
    goosesim.load(TRIP).sweep(runs=2, jobs=1, vary=vary, report="page.html")
    assert "2200 ms 2 2.2 s 2.2 s 2.2 s 2.2 s" in words(section="response-times")
    assert "No response came in: network.vlans.0.delay=9 s." in words(section="response-times")
    chart = figures()[1]
    assert chart["layout"]["xaxis"]["title"]["text"] == "Response time (s)"
    assert [curve["x"][1] for curve in chart["data"]] == [1, 2.2]


def test_a_transfer_time_with_one_value_is_a_sentence():
    goosesim.load(TRIP).run(report="page.html")
    assert "took 4 ms, which is within class TT5 (10 ms)." in words(section="transfer-times")
    limited = extend(TRIP, "expect: [{name: Fast, transfer: TT6}]")
    goosesim.load(limited, set={"network.vlans.0.delay": "3.0004 ms"}).run(report="page.html")
    assert "took 3.0004 ms, which is over the limit of 3 ms." in words(section="transfer-times")


class Gauge(Machine):
    inputs = {"oil": Port("FLOAT64", unit="°C")}
    outputs = {"gas": Port("FLOAT64", unit="bar")}

    def react(self, state, event):
        return Step(state, {"gas": event.inputs["oil"] / 10})


UNITS = """
    plant:
      - {name: T, data: {oil: FLOAT64, tap: INT8, u: {type: INT32, count: 2, unit: kV}}}
      - {name: G, type: gauge, inputs: {oil: plant/T.oil}}
      - {name: F, type: follower, inputs: {in: plant/G.gas}}
    timeline: [{at: 1 s, set: {plant/T: {oil: 60, tap: 2, u: [20, 21]}}}]
"""


def test_measurements_get_charts_with_their_units():
    system, _ = load_system(write(UNITS), [Gauge], {})
    assert signal_units(system) == {
        **{"plant/T.oil": "°C", "plant/T.u(0)": "kV", "plant/T.u(1)": "kV"},
        **{"plant/G.gas": "bar", "plant/F.Ind1.stVal": "bar"},
    }
    goosesim.load(write(UNITS), nodes=[Gauge]).run(report="page.html")
    lanes, *charts = figures()
    assert lanes["layout"]["yaxis"]["ticktext"] == ["plant/T.tap"]
    drawn = {chart["layout"]["yaxis"]["title"]["text"]: len(chart["data"]) for chart in charts}
    assert drawn == {"°C": 1, "kV": 2, "bar": 2}


def test_time_stamps_are_charted_only_if_asked_for():
    path = two_ieds([FOLLOWER], {OPERATE: True}, members=[OPERATE, T])
    goosesim.load(path).run(report="page.html")
    assert OPERATE in str(figures()) and T not in str(figures())
    goosesim.load(path, set={"report.signals": [T]}).run(report="page.html")
    assert T in str(figures())


def test_states_have_a_legend_in_their_bands_colours():
    goosesim.load("aeromovel/pull_to_push").run(report="page.html")
    bands = next(t for t in figures()[0]["data"] if t.get("name") == "GMPLD0/GAPC1.Phase.stVal")
    for state, colour in zip(bands["text"], bands["marker"]["color"], strict=True):
        assert f'background:{colour}"></i>{state}<' in Path("page.html").read_text("utf-8")


def test_a_sweep_of_durations_has_them_to_scale_and_a_line_for_each_other_setting():
    vary = {"network.vlans.0.delay": ["12 ms", "1 ms", "2000 us"], "seed": [1, 2]}
    goosesim.load(extend(TRIP, "description: Why.")).sweep(
        runs=1, jobs=1, vary=vary, report="page.html"
    )
    rates = figures()[0]
    assert rates["layout"]["xaxis"]["title"]["text"] == "network.vlans.0.delay (ms)"
    assert [(line["x"], line["y"]) for line in rates["data"][:2]] == [
        ([1, 2, 12], [100, 100, 0])
    ] * 2
    assert "Why." in words()


def test_a_capture_draws_no_frame_twice_and_has_no_caption_for_what_it_lacks():
    source = extend(
        TRIP,
        "faults: [{kind: drop, at: 5 ms, count: 2}, {kind: duplicate, at: 25 ms, until: 40 ms}]",
    )
    goosesim.load(source).run(duration="400 ms", tap="BAY", pcap="a.pcap")
    found = goosesim.inspect("a.pcap", report="page.html")
    assert len({finding.kind for finding in found.findings if finding.severity != "info"}) > 1
    drawn = re.findall(r"<title>Frame (\d+): stNum", Path("page.html").read_text("utf-8"))
    assert len(drawn) == len(set(drawn)) > 0
    assert "No member of a data set changes" in words(section="signals")
