"""No run may contradict a verdict about IEDs that have modes, qualities, stamps and delays."""

import json
import random

import pytest

from goosesim.loading.systems import load_system
from tests.goosesim.engines.verification.test_against_runs import (
    Moody,
    hold_verdicts_to_runs,
)
from tests.support import write
from tests.support.proofs import EVERY_FRAME

A, B = "I0L/GGIO1.A.stVal", "I0L/GGIO1.B.stVal"
FIRST, MOOD, SECOND = "I1L/GGIO1.Ind1.stVal", "I1L/GGIO1.Mood", "I2L/GGIO1.Ind1.stVal"
CHOICES = ("hold", "default", "ignore", {"questionable": "invalid"}, {"default": True})


def random_relays(rng, verify):
    def ied(number, node, members):
        curve = {"min_time": rng.choice([1, 2]), "max_time": rng.choice([8, 20])}
        device = {
            "inst": "L",
            "nodes": [{"name": "GGIO1", **node}],
            "datasets": [{"name": "d", "members": members}],
            "gse_controls": [{"name": "g", "dataset": "d", "tal_factor": 8, **curve}],
        }
        spans = ("0 s", "2 ms", "0 s .. 1 ms", "1 ms .. 4 ms")
        delays = {key: rng.choice(spans) for key in ("input_delay", "output_delay")}
        return {"name": f"I{number}", "ldevices": [device], **delays}

    def literal(refs=(FIRST, SECOND, A, B)):
        return rng.choice(["", "not "]) + rng.choice(refs)

    def expectation():
        when, then = literal((FIRST, SECOND)), literal((FIRST, SECOND))
        return rng.choice(
            [
                {"always": f"{literal()} implies {literal()}"},
                {"reachable": f"{literal()} and {MOOD} == {rng.randrange(8)}"},
                {"never": f"{literal()} and {MOOD} == {rng.randrange(8)}"},
                {"when": when, "then": then, "within": f"{rng.choice([4, 8, 14])} ms"},
            ]
        )

    def changes():
        yield from ({"toggle": ref} for ref in (A, rng.choice([A, B])))
        yield {"set": {"I0L/GGIO1.A.q": rng.choice(["invalid", "good+test", "questionable"])}}
        for _ in range(2):
            mod = f"I{rng.randrange(3)}L/{rng.choice(['LLN0', 'GGIO1'])}.Mod.stVal"
            yield {"set": {mod: rng.choice(["on", "test", "test/blocked", "off"])}}

    data = {"A.stVal": "BOOLEAN", "A.q": "Quality", "B.stVal": "BOOLEAN"}
    moody = {"type": "moody", "inputs": {"a": A, "b": B}, "quality": {"a": rng.choice(CHOICES)}}
    scenario = {
        "duration": "10 ms",
        "ieds": [
            ied(0, {"data": data}, ["GGIO1.A", B, "GGIO1.B.t"]),
            ied(1, moody, [FIRST, "GGIO1.Ind1.q"]),
            ied(2, {"type": "follower", "inputs": {"in": FIRST}}, [SECOND]),
        ],
        "timeline": [{"at": f"{rng.randrange(40)} ms", **change} for change in changes()],
        "faults": [EVERY_FRAME],
        "expect": [{"name": str(number), **expectation()} for number in range(5)],
        "verify": verify,
    }
    return load_system(write(json.dumps(scenario)), [Moody], {})[0]


ASSUMPTIONS = {
    "losses": {"losses": 2},
    "may_fail": {"losses": 0, "may_fail": [{}]},
    "unconstrained": {"losses": 1, "unconstrained": ["I0"]},
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("assumed", ASSUMPTIONS)
def test_no_run_contradicts_a_verdict(seed, assumed, monkeypatch):
    rng = random.Random(f"{seed} {assumed}")
    hold_verdicts_to_runs(random_relays(rng, ASSUMPTIONS[assumed]), rng, monkeypatch)
