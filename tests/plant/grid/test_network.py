import math
import subprocess
import sys

import pytest

import goosesim
from plant.grid import _solver, network
from tests.support import cli_json, environment, extend, history, run, write
from tests.support.proofs import verdicts

STATION = """
    duration: 3 s
    name: A station
    plant:
      - name: Grid
        type: power_network
        settings:
          buses: [{name: HV, kv: 110}, {name: A, kv: 20}, {name: B, kv: 20}, {name: C, kv: 20}]
          sources: [{name: S, bus: HV, short_circuit_mva: 2000}]
          transformers:
            - {name: T, from: HV, to: A, mva: 25, uk_percent: 12, vector_group: Dyn11}
          lines:
            - {name: L1, from: A, to: B, km: 10, r: 0.2, x: 0.4, c: 10}
            - {name: L2, from: A, to: C, km: 10, r: 0.2, x: 0.1, c: 300}
          loads: [{name: Town, bus: B, mw: 3, mvar: 1}]
          breakers: [{name: Q0, from: T, to: A}, {name: Q1, from: A, to: L1}]
          earth_switches: [{name: Q8, at: C}]
          faults:
            - {name: Far, at: L1, along: 0.75}
            - {name: Bolted, at: A}
            - {name: Arc, at: L1, kind: earth, transient: true}
            - {name: Cable, at: L2, kind: earth}
        inputs: {Q0: W.q0, Q1: CB.Pos.stVal, Q8: W.q8}
      - name: W
        data: {q0: {type: Dbpos, value: on}, q8: {type: Dbpos, value: off}, t: BOOLEAN, c: BOOLEAN}
      - {name: CB, type: breaker, inputs: {trip: W.t, close: W.c}}
"""
G = "plant/Grid."
ISOLATED = "plant: [{name: Grid, settings: {transformers: [{name: T, vector_group: Yd5}]}}]"


def station(steps, extra=""):
    entries = (f"{{at: {at} ms, set: {{{values}}}}}" for at, values in steps.items())
    timeline = f"timeline: [{', '.join(entries)}]".replace("@", G).replace("W.", "plant/W.")
    return extend(write(STATION, "station.yaml"), f"{timeline}\n{extra}")


def readings(changes, extra=""):
    values = run(station({1: changes}, extra))[0].values
    return {ref.removeprefix(G): value for ref, value in values.items()}


def test_a_fault_along_a_line_by_hand():
    source = 1.1 * 20**2 / 2000 * complex(0.1, 1) / abs(complex(0.1, 1))
    transformer = 0.12j * 20**2 / 25 * 0.95 * 1.1 / (1 + 0.6 * 0.12)
    line = 7.5 * complex(0.2, 0.4)
    whole = source + transformer + line
    amperes = 1.1 * 20_000 / math.sqrt(3) / abs(whole)
    seen = readings("@Far.applied: true")
    assert [seen["Q0.current"], seen["Q1.current"]] == pytest.approx([amperes] * 2, rel=1e-4)
    assert seen["A.voltage"] == pytest.approx(math.sqrt(3) * amperes * abs(line), rel=1e-4)
    assert seen["Q1.angle"] == pytest.approx(math.degrees(math.atan2(whole.imag, whole.real)), 1e-3)
    assert (seen["B.voltage"], seen["L1.to_current"], seen["Q1.residual_current"]) == (0, 0, 0)


def test_currents_follow_the_contacts_and_an_island_goes_dead():
    _, events = run(station({1000: "W.t: true", 2000: "W.t: false, W.c: true"}))
    assert history(events, G + "B.live") == [(0, True), (1040, False), (2060, True)]
    for ref in ("Q1.current", "B.voltage", "Town.current"):
        (_, before), opened, closed = history(events, G + ref)
        assert before > 90
        assert (opened, closed) == ((1040, 0), (2060, before))


@pytest.mark.parametrize(("closed_at", "out"), [(1079, []), (1081, [(1140, False)])])
def test_a_transient_fault_goes_out_only_if_it_is_dead_for_long_enough(closed_at, out):
    steps = {900: "@Arc.applied: true", 1000: "W.t: true", closed_at: "W.t: false, W.c: true"}
    steps |= {2000: "@Arc.applied: false", 2500: "@Arc.applied: true"}
    _, events = run(station(steps))
    expected = [(0, False), (900, True), *(out or [(2000, False)]), (2500, True)]
    assert history(events, G + "Arc.present") == expected


def test_a_lasting_fault_is_there_on_reclosing():
    steps = {900: "@Far.applied: true", 1000: "W.t: true", 2000: "W.t: false, W.c: true"}
    assert [ms for ms, i in history(run(station(steps))[1], G + "Far.current") if i] == [900, 2060]


def test_a_fault_that_takes_all_the_voltage_still_has_a_direction():
    seen = readings("@Bolted.applied: true")
    assert seen["A.voltage"] == 0
    assert 85 < seen["Q0.angle"] < 90


def test_an_earth_switch_on_a_live_bus_is_a_fault():
    seen = readings("W.q8: on")
    assert seen["Q8.current"] == seen["L2.current"] > 3000


def test_an_isolated_neutral_carries_only_the_charging_current():
    seen = readings("@Arc.applied: true", ISOLATED)
    of_the_cable = 3 * 1.1 * 20_000 / math.sqrt(3) * 2 * math.pi * 50 * 3000e-9
    assert seen["Q1.residual_current"] == pytest.approx(of_the_cable, rel=0.03)
    assert seen["A.residual_voltage"] == pytest.approx(1.1 * 20_000 * math.sqrt(3), rel=0.03)
    assert (seen["Q1.residual_angle"], seen["L2.residual_angle"]) == pytest.approx((-90, 90), abs=1)


def test_faults_of_both_kinds_at_once():
    alone, both = (
        readings("@Far.applied: true"),
        readings("@Far.applied: true, @Cable.applied: true"),
    )
    assert 0 < both["Far.current"] <= 1.1 * alone["Far.current"]
    assert both["L2.residual_current"] == pytest.approx(both["Cable.current"], rel=0.01)
    assert both["Cable.current"] > 500
    shorted = readings("@Bolted.applied: true, @Cable.applied: true")
    assert shorted["Q0.current"] == pytest.approx(readings("@Bolted.applied: true")["Q0.current"])


def test_the_timeline_sets_sources_and_loads():
    assert readings("@S.per_unit: 1.1, @Town.scale: 0")["B.voltage"] == pytest.approx(22e3, 0.005)
    assert not readings("@S.in_service: false")["A.live"]
    with pytest.raises(goosesim.InputError, match=r"station.yaml:4: .*cannot carry its load.*Q0"):
        readings("@Town.scale: 100")


def test_a_proof_solves_each_topology_once(monkeypatch):
    solved, solve = [], _solver.solve
    monkeypatch.setattr(_solver, "solve", lambda *given: solved.append(given[1]) or solve(*given))
    network._solution.cache_clear()
    protected = """
plant:
  - {name: X, type: chance_event, settings: {one_of: [far, arc], after: 1 s .. 2 s}}
  - {name: Grid, inputs: {Far.applied: X.far, Arc.applied: X.arc}}
  - {name: R, type: overcurrent, settings: {pickup: 600}, inputs: {current: Grid.Q1.current}}
  - {name: CB, inputs: {trip: R.Op.general}}
expect:
  - {name: cleared, when: plant/R.Op.general, then: not plant/Grid.B.live, within: 40 ms}
  - {name: spared, never: plant/Grid.Arc.current > 0}
"""
    assert verdicts(station({}, protected)) == ["holds", "violated"]
    assert len(solved) == len(set(solved)) == 6


def test_it_is_solved_in_a_sweeps_workers():
    fed = "expect: [{name: fed, always: plant/Grid.B.voltage > 19000}]"
    path = station({1: "@Town.scale: $(scale)"}, f"params: {{scale: 1}}\n{fed}")
    swept = cli_json("sweep", path, "--vary", "scale=1,4", "--runs", 2, "--jobs", 2, status=1)
    assert [len(p["expectations"][0]["failing_seeds"]) for p in swept["points"]] == [0, 2]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("to: B, km", "to: BB, km", "12: to: unknown bus 'BB'. Did you mean 'B'"),
        ("from: A, to: C", "from: HV, to: C", "13: to: L2 joins 110 kV to 20 kV"),
        ("from: A, to: C", "from: C, to: C", "13: to: L2 begins and ends at C"),
        ("name: Cable", "name: Town", "21: name: the name 'Town' is used twice"),
        ("from: A, to: L1", "from: C, to: L1", "15: to: C does not meet L1"),
        ("at: A}", "at: A, along: 1}", "19: along: A is no line"),
        ("at: L2", "at: Q1", "21: at: unknown place 'Q1'"),
        ("Dyn11", "Dyn0", "10: vector_group: Dyn0 cannot be built"),
        ("Dyn11", "Yd5, to_neutral_ohms: 9", "10: .*to_neutral_ohms needs a neutral"),
        ("Dyn11", "Yd5, to_kv: 20000", "10: to_kv: 20000 kV does not fit a 20 kV bus"),
        ("km: 10, r: 0.2, x: 0.1", "kms: 10, r: 0.2, x: 0.1", "13: unknown key 'kms'. Did you"),
        ("Q0: W.q0, ", "", "22: plant/Grid needs its input 'Q0' connected"),
    ],
)
def test_a_wrong_network_is_refused_at_its_line(right, wrong, message):
    with pytest.raises(goosesim.InputError, match=f"scenario.yaml:{message}"):
        goosesim.load(write(STATION.replace(right, wrong)))


def test_without_the_extra_only_a_power_network_is_refused():
    script = """
import sys
sys.modules["power_grid_model"] = sys.modules["numpy"] = None
import goosesim
from goosesim.model.catalogue import built_in
assert "power_network" in built_in()
assert goosesim.load("substation/breaker_failure").run().passed
goosesim.load("scenario.yaml")
"""
    write(STATION)
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert "scenario.yaml:6: a power_network needs" in done.stderr
    assert "the extra `grid`: pip install power-grid-model" in done.stderr
