"""Every reduction against the unreduced search, on random stations of nearly equal bays."""

import json
import random
import re
from typing import Literal

import pytest

import goosesim
from goosesim import InputError
from goosesim.engines.verification import budget, search
from goosesim.engines.verification.budget import Budget, Limits
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.goals import Goal, goals_of
from goosesim.engines.verification.lagging import LaggingWorld
from goosesim.engines.verification.proof import prove
from goosesim.engines.verification.search import REDUCTIONS
from goosesim.engines.verification.world import World
from goosesim.loading.systems import load_system
from plant import Choice, Input, Machine, Port, Span, Start, Step, Timeout
from tests.support import MS, TRIP, cli_json, extend, write
from tests.support.proofs import CASES, verdicts, verify

BAYS = (1, 2, 3)
FAULT = {"at": "1 s", "set": {"plant/W.fault": True}}
TROUBLES = ("fails", "restart", "jitter", "delay", "disable", "slow", "mode", "trips")


class Worker(Machine[None]):
    """Follows its command after a while, unless it has a quirk."""

    low: int
    high: int
    quirk: Literal["", "forgets", "bounces", "hasty"]

    inputs = {"go": Port("BOOLEAN"), "held": Port("BOOLEAN")}
    outputs = {"Done": Port("BOOLEAN"), "Busy": Port("BOOLEAN")}

    def react(self, state, event):
        go = event.inputs["go"] and not event.inputs["held"]
        match event:
            case Input() if self.quirk == "hasty" and not go:
                return Step(None, {"Done": False, "Busy": False}, cancel=["work"])
            case Input():
                timers = {"work": Span(self.low * MS, self.high * MS)}
                return Step(None, {"Busy": True}, start=timers)
            case Timeout("work") if self.quirk == "bounces" and go:
                return Step(None, {"Done": True, "Busy": False}, start={"bounce": 2 * MS})
            case Timeout("work"):
                done, forgotten = Step(None, {"Done": go, "Busy": False}), Step(None)
                return Choice([done, forgotten], [1, 0]) if self.quirk == "forgets" else done
            case Timeout("bounce"):
                return Step(None, {"Done": False})
        return None


class Leader(Machine[int]):
    """In odd phases it commands, and in even ones takes the command back."""

    rule: Literal["all", "any", "two", "last", "backwards"]
    phases: int
    patience: int

    other_inputs = Port("BOOLEAN")
    outputs = {"Go": Port("BOOLEAN"), "Phase": Port("INT8"), "Late": Port("BOOLEAN")}

    def initial(self):
        return 0

    def waits(self, phase):
        return 0 < phase < self.phases

    def react(self, phase, event):
        if isinstance(event, Start):
            return Step(0, start={"begin": Span(MS, 2 * MS)})
        if isinstance(event, Timeout) and event.name == "patience":
            return Step(phase, {"Late": not event.inputs["b3"]})
        if isinstance(event, Timeout) or (self.waits(phase) and self._is_answered(phase, event)):
            timers = {"patience": self.patience * MS} if self.patience else {}
            return Step(phase + 1, {"Go": phase % 2 == 0, "Phase": phase + 1}, start=timers)
        return None

    def _is_answered(self, phase, event):
        names = sorted(event.inputs, reverse=self.rule == "backwards")
        answers = (event.inputs[name] == (phase % 2 == 1) for name in names)
        if self.rule == "last":
            return all(answers) and event.name != "b2"
        return (
            sum(answers) >= 2 if self.rule == "two" else {"any": any}.get(self.rule, all)(answers)
        )


def random_station(seed, troubled=False):
    rng = random.Random(seed)

    def ied(name, node, members):
        curve = {"min_time": 1, "max_time": 8}
        device = {
            "inst": "L",
            "nodes": [{"name": "N", **node}, {"name": "D", "data": {"Held": "BOOLEAN"}}],
            "datasets": [{"name": "d", "members": [f"N.{member}" for member in members]}],
            "gse_controls": [{"name": "g", "dataset": "d", **curve}],
        }
        return {"name": name, "grace": "1 s", "ldevices": [device]}

    low = rng.randint(1, 4)
    usual = {"low": low, "high": low + rng.randint(0, 2), "quirk": rng.choice(["", "", "hasty"])}
    odd = rng.choice(
        [{"high": low + 3}, {"low": 0}, {"quirk": "forgets"}, {"quirk": "bounces"}, {}]
    )
    odd_bay, members = rng.choice(BAYS), rng.choice([["Done"], ["Done", "Busy"]])
    ieds = []
    for bay in BAYS:
        inputs = {"go": "HL/N.Go", "held": "D.Held"}
        settings = usual | odd if bay == odd_bay else usual
        ieds.append(
            ied(f"B{bay}", {"type": "worker", "settings": settings, "inputs": inputs}, members)
        )
    reports = {f"b{bay}": f"B{bay}L/N.Done" for bay in BAYS}
    settings = {
        "rule": rng.choice(["all", "all", "backwards", "any", "two", "last"]),
        "phases": rng.choice([2, 2, 3]),
        "patience": rng.choice([0, 0, 4, 9]),
    }
    ieds.append(ied("H", {"type": "leader", "settings": settings, "inputs": reports}, ["Go"]))
    gate = {"gate": rng.choice(["and", "nor"]), "on_delay": rng.choice(["0 ms", "2 ms"])}
    ieds.append(ied("S", {"type": "logic", "settings": gate, "inputs": reports}, ["Ind1.stVal"]))
    seen = ["SL/N.Ind1.stVal"] if rng.random() < 0.3 else []

    def literal():
        of_bays = [f"B{rng.choice(BAYS)}L/N.{name}" for name in ("Done", "Busy")]
        atoms = [*of_bays, *seen, "HL/N.Go", "HL/N.Late", f"HL/N.Phase == {rng.randint(1, 3)}"]
        return f"{rng.choice(['', 'not '])}({rng.choice(atoms)})"

    ended = f"HL/N.Phase == {settings['phases']}"
    everyone = " and ".join(reports.values())
    forms = [
        {"when": "HL/N.Go", "then": rng.choice([ended, everyone, *seen]), "within": "40 ms"},
        {"when": "HL/N.Go", "then": "HL/N.Phase == 2", "within": f"{rng.randint(4, 12)} ms"},
        {"always": f"HL/N.Phase == 2 and {literal()} implies {literal()} and {literal()}"},
        {"always": f"{ended} implies {literal()} or {literal()}"},
        {"reachable": f"{ended} and {literal()} and {literal()}"},
        {"never": f"HL/N.Late and {literal()}"},
    ]
    holds = [{"at": f"{rng.randint(2, 12)} ms", "toggle": f"B{rng.choice(BAYS)}L/D.Held"}]
    scenario = {
        "duration": "60 ms",
        "network": {"vlans": [{"id": 0, "delay": "1 ms"}]},
        "ieds": ieds,
        "timeline": holds if rng.random() < 0.3 else [],
        "expect": [{"name": str(n), **form} for n, form in enumerate(rng.sample(forms, 3))],
        "verify": {"losses": rng.choice([0, 1]), "deadlock": rng.random() < 0.5},
    }
    if troubled:
        add_trouble(scenario, rng)
    return load_system(write(json.dumps(scenario)), [Worker, Leader], {})[0]


def add_trouble(scenario, rng):
    bay, at = rng.choice(BAYS), f"{rng.randint(2, 12)} ms"
    ied, timeline = scenario["ieds"][bay - 1], scenario["timeline"]
    stream = rng.choice([f"B{bay}L/LLN0$GO$g", f"B{bay}L/LLN0$GO$g", "HL/LLN0$GO$g"])
    match rng.choice(TROUBLES):
        case "fails":
            scenario["verify"]["may_fail"] = [{"stream": stream}, {"ied": f"B{bay}"}]
        case "restart":
            timeline.append({"at": at, "restart": rng.choice([f"B{bay}", "H"])})
        case "jitter":
            scenario["faults"] = [{"kind": "jitter", "stream": stream, "delay": "500 us"}]
        case "delay":
            scenario["faults"] = [{"kind": "delay", "stream": stream, "delay": "2 ms", "at": at}]
        case "disable":
            timeline.append({"at": at, "disable": stream})
        case "slow":
            ied |= {"input_delay": "1 ms", "output_delay": "0 ms .. 1 ms"}
        case "mode":
            mod = f"{rng.choice([f'B{bay}', 'H'])}L/N.Mod.stVal"
            timeline.append({"at": at, "set": {mod: rng.choice(["off", "test"])}})
        case "trips":
            ied["grace"], scenario["verify"]["losses"] = "0 s", 1
            ied["ldevices"][0]["nodes"][0]["inputs"]["held"] = f"B{bay}L/LGOS1.St.stVal"


def everything_seen(kind, system, most_zones):
    """With exact zones: what conditions and the hubs show together, and how many states lagged."""
    goals = [goal for e in system.expectations for goal in goals_of(e) if goal]
    world = kind(system, [*goals, Goal("deadlock", True)], system.spec.verify.losses, failures=1)
    explorer = Explorer(world, Budget(Limits(most_zones), lambda states: False).tick)
    for _ in explorer.exact(None):
        pass
    seen = set()
    for source in range(len(explorer.states)):
        for edge in explorer.edges_from(source):
            values = world.values(explorer.states[edge.target])
            hubs = (values[ref] for ref in values if ref.startswith(("HL/N.", "SL/N.")))
            seen.add((edge.goals, *hubs))
    return seen, sum(state.lagging > 0 for state in explorer.states)


def assert_lagging_hides_nothing(seed, troubled=False, most_zones=None):
    system = random_station(seed, troubled)
    reduced, lagged = everything_seen(LaggingWorld, system, most_zones)
    assert not lagged or reduced == everything_seen(World, system, most_zones)[0]
    return lagged


def assert_verdicts_agree(seed, choices, troubled=False):
    system = random_station(seed, troubled)
    unreduced = prove(system, without=REDUCTIONS).expectations
    for without in choices:
        for plain, reduced in zip(
            unreduced, prove(system, without=without).expectations, strict=True
        ):
            assert "BUG" not in plain.detail + reduced.detail
            assert plain.verdict in (reduced.verdict, "unknown"), (plain, reduced)
            if plain.verdict == "holds" and "localising" in without:
                assert plain.bound_ns == reduced.bound_ns
            elif plain.bound_ns:
                assert plain.bound_ns <= reduced.bound_ns
    return [judgement.verdict for judgement in unreduced]


@pytest.mark.parametrize("seed", [3, 4, 8, 9])
def test_lagging_hides_nothing_that_conditions_or_hubs_can_show(seed):
    assert assert_lagging_hides_nothing(seed) > 0


@pytest.mark.parametrize("seed", [8, 11, 12, 15, 36, 48, 64, 81, 105, 119, 124, 142, 145, 149, 181])
def test_nor_does_it_when_one_bay_is_in_trouble(seed):
    assert assert_lagging_hides_nothing(seed, troubled=True) > 0


@pytest.mark.parametrize("seed", [3, 4, 5, 9, 15])
def test_reductions_change_no_verdict_and_no_bound(seed, monkeypatch):
    monkeypatch.setattr(search, "_LARGE", 25)  # so that such small systems are localised too
    assert "unknown" not in assert_verdicts_agree(seed, [(), ("localising",)])


def breaker_failure(bays, **options):
    settings = {"n": bays, **options.pop("set", {})}
    (judgement,) = verify(CASES / "breaker_failure.yaml", 2, set=settings, **options).values()
    return judgement


def test_sixteen_bays_have_the_exact_bound():
    # The delay, a trip and a report with two frames lost each, and the slowest breaker.
    assert breaker_failure(16, states=1_000).bound_ns == (120 + 10 + 45 + 10) * MS
    assert breaker_failure(16, set={"expect.0.within": "184999999 ns"}).verdict == "violated"


@pytest.mark.parametrize("bay", [2, 12])
@pytest.mark.parametrize(
    ("key", "value", "bound"),
    [
        ("nodes.0.settings.opening_time", "35 ms .. 60 ms", 200 * MS),
        ("nodes.0.settings.opening_time", "35 ms .. 60000001 ns", None),
        ("gse_controls.0.min_time", "8 ms", None),
    ],
)
def test_one_bay_of_many_that_differs_decides_the_verdict(bay, key, value, bound):
    judgement = breaker_failure(12, set={f"ieds.B{bay}.ldevices.0.{key}": value})
    assert (judgement.verdict, judgement.bound_ns) == ("holds" if bound else "violated", bound)
    assert "BUG" not in judgement.detail


@pytest.mark.parametrize(
    "upset",
    [
        {"timeline": [FAULT, {"at": "1122 ms", "restart": "B7"}]},
        {"faults": [{"kind": "delay", "delay": "50 ms", "ied": "B7", "at": "2 s"}]},
    ],
)
def test_the_other_bays_still_lag_when_one_is_upset(upset):
    assert breaker_failure(12, set=upset, states=2_000).bound_ns == 185 * MS


def test_each_reduction_can_be_switched_off():
    def states(name, bays, without=()):
        scenario = goosesim.load(CASES / name, nodes=CASES / "environment.py", set={"n": bays})
        return scenario.verify(without=without).states

    assert states("interlock.yaml", 2) < states("interlock.yaml", 2, "slicing")
    unreduced = cli_json("verify", CASES / "breaker_failure.yaml", "--set=n=6", "--without=all")
    lagging, in_step = (states("breaker_failure.yaml", 6, w) for w in ((), ["lagging"]))
    assert lagging < in_step == unreduced["states"]


def test_one_unlocked_bay_of_twelve_is_found_and_the_others_are_proved():
    wrong = {"n": 12, "ieds.B7.ldevices.0.nodes.0.settings.require.earth": "on"}
    found = verdicts(CASES / "interlock.yaml", 2, nodes=[CASES / "environment.py"], set=wrong)
    assert found == [*["holds"] * 6, "violated", *["holds"] * 5]


def test_bays_that_all_depend_on_each_other_are_localised(monkeypatch):
    monkeypatch.setattr(search, "_LARGE", 100)
    options = {"nodes": [CASES / "environment.py"], "states": 2_000}
    hasty = {"n": 5, "ieds.B4.ldevices.0.nodes.3.settings.gate": "or"}
    found = verdicts(CASES / "earthing.yaml", 1, set=hasty, **options)
    assert found == ["holds", "holds", "holds", "violated", "holds"]


def test_a_limit_says_which_ieds_multiply_the_states():
    judgement = breaker_failure(9, states=100, without=REDUCTIONS)
    assert judgement.verdict == "unknown"
    assert re.search(r"multiplied by (B[2-9] \(\d states\), )+", judgement.detail)
    assert "Try fewer --losses; fewer IEDs of one kind" in judgement.detail


def test_a_search_ends_before_it_takes_the_machines_memory(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_MAX_MEGABYTES", -1)
    assert "MB was reached" in breaker_failure(6, without=REDUCTIONS).detail
    assert breaker_failure(6, without=REDUCTIONS, states=10_000).verdict == "holds"


class Odometer(Machine[int]):
    continuous = True
    outputs = {"Far": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(event.elapsed, start={"tick": 100 * MS})


def test_a_continuous_machine_is_refused_only_if_it_can_influence_an_expectation():
    scenario = extend(TRIP, "plant: [{name: O, type: odometer}]")
    assert verdicts(scenario, nodes=[Odometer]) == ["holds"]
    for options in ({"without": ["slicing"]}, {"set": {"expect.0.then": "plant/O.Far"}}):
        with pytest.raises(InputError, match=r"plant/O \(odometer\) is continuous"):
            verify(scenario, nodes=[Odometer], **options)
