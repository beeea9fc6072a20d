"""No real run may contradict a verdict, however frames are lost within the assumptions."""

import json
import random
from collections import Counter

import pytest

from goose.client import Client
from goosesim import InputError
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.proof import prove
from goosesim.loading.systems import load_system
from goosesim.model.model import Reachable
from plant import Choice, Input, Lost, Machine, Port, Restored, Span, Step, Timeout
from tests.support import MS, write
from tests.support.proofs import EVERY_FRAME

A, B, FIRST, SECOND = "I0L/GGIO1.A", "I0L/GGIO1.B", "I1L/GGIO1.Ind1.stVal", "I2L/GGIO1.Ind1.stVal"
STREAM = "I0L/LLN0$GO$g"


class Moody(Machine[int]):
    """Its output counts what it was told, so every kind of event shows."""

    inputs = dict.fromkeys("ab", Port("BOOLEAN", supervised=True))
    outputs = {"Ind1.stVal": Port("BOOLEAN"), "Mood": Port("INT8")}

    def initial(self):
        return 0

    def react(self, state, event):
        match event:
            case Lost():
                return Step(state | 1, {"Mood": state | 1}, cancel=("t",))
            case Restored() if not event.lost:
                return Step(state | 2, {"Mood": state | 2})
            case Input(name="b") if event.value and event.inputs["a"]:
                return Step(state | 4, {"Mood": state | 4})
            case Input(name="a"):
                return Choice([Step(state, start={"t": Span(MS, 3 * MS)}), Step(state)])
            case Timeout():
                return Step(state, {"Ind1.stVal": event.inputs["a"]})


def random_system(rng, *, verify, timeline=()):
    def ied(number, node, members):
        curve = {"min_time": rng.choice([1, 2]), "max_time": rng.choice([8, 20])}
        block = {"name": "g", "dataset": "d", "tal_factor": rng.choice([1, 2, 4]), **curve}
        device = {
            "inst": "L",
            "nodes": [{"name": "GGIO1", **node}],
            "datasets": [{"name": "d", "members": [f"GGIO1.{name}" for name in members]}],
            "gse_controls": [block],
        }
        return {"name": f"I{number}", "ldevices": [device]}

    def literal(refs=(FIRST, SECOND, A, B)):
        return rng.choice(["", "not "]) + rng.choice(refs)

    def expectation():
        when, then = literal((FIRST, SECOND)), literal((FIRST, SECOND))
        return rng.choice(
            [
                {"always": f"{literal()} implies {literal()}"},
                {"reachable": f"{literal()} and I1L/GGIO1.Mood == {rng.randrange(8)}"},
                {"never": f"{literal()} and I1L/GGIO1.Mood == {rng.randrange(8)}"},
                {"when": when, "then": then, "within": f"{rng.choice([4, 6, 12])} ms"},
            ]
        )

    toggles = [{"at": f"{rng.randrange(30)} ms", "toggle": rng.choice([A, B])} for _ in range(3)]
    scenario = {
        "duration": "10 ms",
        "ieds": [
            ied(0, {"data": dict.fromkeys("AB", "BOOLEAN")}, "AB"),
            ied(1, {"type": "moody", "inputs": {"a": A, "b": B}}, ["Ind1.stVal"]),
            ied(2, {"type": "follower", "inputs": {"in": FIRST}}, ["Ind1.stVal"]),
        ],
        "timeline": [*toggles, *timeline],
        "faults": [EVERY_FRAME],
        "expect": [{"name": str(number), **expectation()} for number in range(6)],
        "verify": verify,
    }
    return load_system(write(json.dumps(scenario)), [Moody], {})[0]


def lossy_run(system, rng, monkeypatch):
    verify, in_a_row, receive = system.spec.verify, Counter(), Client.receive
    chance, fails_at = rng.choice([0, 0.5, 0.9]), rng.randrange(60) * MS
    failing = rng.choice([STREAM, "I1L/LLN0$GO$g"]) if verify.may_fail else None

    def lossy(client, message, now):
        if client.block.gocb_ref == failing and now >= fails_at:
            return
        is_lost = in_a_row[client] < verify.losses and rng.random() < chance
        in_a_row[client] = (in_a_row[client] + 1) * is_lost
        if not is_lost:
            receive(client, message, now)

    with monkeypatch.context() as patch:
        patch.setattr(Client, "receive", lossy)
        simulation = Simulation(system, rng.randrange(1000))
        while simulation.clock.now < 1200 * MS:
            simulation.clock.step()
    return simulation.result().expectations


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("verify", "timeline"),
    [
        ({"losses": 2}, []),
        ({"losses": 1, "may_fail": [{}]}, []),
        ({"losses": 1, "unconstrained": ["I0"]}, []),
        ({"losses": 1}, [{"at": "20 ms", "disable": STREAM}, {"at": "1.1 s", "enable": STREAM}]),
    ],
    ids=["losses", "may_fail", "unconstrained", "switched"],
)
def test_no_run_contradicts_a_verdict(seed, verify, timeline, monkeypatch):
    rng = random.Random(f"{seed} {verify}")
    hold_verdicts_to_runs(random_system(rng, verify=verify, timeline=timeline), rng, monkeypatch)


def hold_verdicts_to_runs(system, rng, monkeypatch):
    judgements = prove(system).expectations
    assert any(judgement.verdict != "unknown" for judgement in judgements)
    for _ in range(6):
        verdicts = lossy_run(system, rng, monkeypatch)
        for expectation, judged, seen in zip(
            system.expectations, judgements, verdicts, strict=True
        ):
            if isinstance(expectation, Reachable):
                assert not (seen.passed and judged.verdict == "violated")
            elif judged.verdict in ("holds", "vacuous"):
                assert seen.passed
                assert not (seen.exercised and judged.verdict == "vacuous")


def test_a_node_that_reads_itself_and_an_unconstrained_ied_is_refused():
    random_system(random.Random(0), verify={"unconstrained": ["I0"]})
    looped = {"ieds.I1.ldevices.0.nodes.0.inputs.b": FIRST}
    with pytest.raises(InputError, match="cannot read its own output"):
        prove(load_system("scenario.yaml", [Moody], looped)[0])
