"""Two trains, proved with stand-ins. The whole proof is in `python -m benchmarks stand_ins`."""

import pytest

import goosesim
from logical_nodes.line.stand_in import Stage, TrainStandIn, Way
from plant import Choice, Span
from plant.door import Passengers
from plant.door_stand_in import DoorStandIn

SHARE = "Two trains never share a platform"
DOORS = ("T0D", "T1D", "S1A", "S1B", "S2A", "S2B")


class Nobody(Passengers):
    def react(self, state, event):
        return None


class UnobstructedDoors(DoorStandIn):
    def react(self, state, event):
        step = super().react(state, event)
        return step.steps[0] if isinstance(step, Choice) else step


def verify(nodes=(), obstructed=DOORS, runs=2, max_states=None, **settings):
    """With no frame lost and few doors obstructed, a proof has a small part of its states."""
    settings |= {"verify.runs": runs, "verify.losses": 0}
    for door in set(DOORS) - set(obstructed):
        settings[f"plant.{door}_CROWD.type"] = "nobody"
        settings[f"verify.stand_ins.doors_{door}.type"] = "unobstructed_doors"
    nodes = (Nobody, UnobstructedDoors, *nodes)
    scenario = goosesim.load("line/two_trains", nodes=nodes, set=settings)
    proof = scenario.verify(counterexample="found.yaml", max_states=max_states)
    return proof, {judgement.name: judgement for judgement in proof.expectations}


def replayed():
    result = goosesim.load("found.yaml", nodes=(Nobody, UnobstructedDoors)).run()
    assert [verdict.name for verdict in result.expectations] == [SHARE]
    return result.expectations[0]


def test_with_both_checks_no_platform_is_shared():
    proof, judgements = verify(obstructed=["S2B"])
    assert [j.verdict for j in proof.expectations] == ["holds"] * 3
    assert [s.status for s in proof.stand_ins] == ["tested"] * 2 + ["proved"] * 6
    assert judgements[SHARE].detail == "rests on train_0, train_1, only tested on 2 runs"


def test_the_search_finds_the_flaw_at_the_entry():
    _, judgements = verify(obstructed=["T0D"], runs=1, check_entry=False)
    failure = judgements[SHARE].counterexample.verdict
    assert replayed() == failure
    assert 50e9 < failure.t_ns < 51e9
    assert failure.values["plant/T0.side"] == failure.values["plant/T1.side"] == "A"


def test_the_search_finds_the_flaw_at_the_turn_back():
    _, judgements = verify(obstructed=["S2B"], runs=1, check_turn_back=False)
    failure = judgements[SHARE].counterexample.verdict
    assert replayed() == failure
    assert failure.values["plant/T1.side"] == "B"
    assert failure.values["plant/T1.distance"] == pytest.approx(2284)


class TooFast(TrainStandIn):
    """A real train takes 10 s to leave its platform."""

    def _latest(self, state):
        return 9_999_000_000 if state.stage == Stage.LEAVING else super()._latest(state)


class TooSlow(TrainStandIn):
    def _soonest(self, state):
        return Span.of("10.001 s").low if state.stage == Stage.LEAVING else super()._soonest(state)


class TooNarrow(TrainStandIn):
    """Never leaves while there is a train ahead."""

    def _way(self, state, event):
        way = super()._way(state, event)
        return Way.BARRED if state.stage == Stage.READY and way == Way.HINDERED else way


@pytest.mark.parametrize("wrong", [TooFast, TooSlow, TooNarrow])
def test_a_wrong_stand_in_for_the_trains_is_refuted(wrong):
    types = {f"verify.stand_ins.train_{n}.type": wrong.type_name() for n in (0, 1)}
    proof, judgements = verify([wrong], runs=1, max_states=100, duration="120 s", **types)
    assert "refuted" in [stand_in.status for stand_in in proof.stand_ins[:2]]
    assert judgements[SHARE].verdict == "unknown"


@pytest.mark.parametrize("leader", [0, 10])
def test_the_least_gap_comes_near_its_closed_form_and_never_passes_it(leader):
    scenario = goosesim.load("line/least_gap", set={"leader": leader})
    gaps = [scenario.run(seed=seed).values["plant/TRACK.least_gap"] for seed in range(1 + leader)]
    braked = 300 - (20 - leader) ** 2 / (2 * 1.5)
    least, most = braked + leader * (0.008 + leader / 20), braked + leader * 1.908
    assert least - 0.001 < min(gaps) < least + 2
    assert (least + most) / 2 - 0.001 < max(gaps) < most + 0.001
