"""Stand-ins for a finite part. The real gate takes from 1.5 s to 3 s, in two stages."""

from random import Random

import pytest

from plant import Machine, Port, Step, Timeout
from tests.support import MS
from tests.support.stand_ins import GATE, Gate, proof_of, replayed

STAND_IN = "verify__stand_ins__gate__"


def test_a_stand_in_that_is_just_wide_enough_is_proved():
    proof = proof_of(GATE)
    (stand_in,), (opens,) = proof.stand_ins, proof.expectations
    assert (stand_in.status, opens.verdict, proof.passed) == ("proved", "holds", True)
    assert (opens.bound_ns, opens.detail) == (3010 * MS, "never later than 3.01 s")
    assert opens.rests_on == (stand_in,)
    assert {"replaces": ["plant/GATE"], "status": "proved"}.items() <= proof.to_json()["stand_ins"][
        0
    ].items()


@pytest.mark.parametrize(
    ("stages", "words", "after_ns"),
    [
        ("1.5 s .. 2.999999999 s", "must change an output", 3000 * MS),
        ("1.500000001 s .. 3 s", "sets plant/GATE.is_open to true", 1500 * MS),
    ],
)
def test_a_nanosecond_too_fast_or_too_slow_is_refuted_with_its_trace(stages, words, after_ns):
    proof = proof_of(GATE, stages=[stages])
    (stand_in,), (opens,) = proof.stand_ins, proof.expectations
    assert (stand_in.status, stand_in.runs) == ("refuted", 1)  # so the proof found it, and no test
    assert words in stand_in.detail
    told = [e for e in stand_in.parting.events if e["ref"].startswith("SITE") and e["value"]]
    assert stand_in.parting.verdict.t_ns - told[-1]["t_ns"] == after_ns
    assert (opens.verdict, opens.detail) == ("unknown", "it rests on gate, which is refuted")
    assert not proof.passed
    assert "The replay" not in replayed()


def test_a_stand_in_that_lacks_a_behaviour_is_refuted():
    proof = proof_of(GATE, **{f"{STAND_IN}settings__can_close": False})
    assert "sets plant/GATE.is_open to false, and the stand-in cannot" in proof.stand_ins[0].detail


def chain(random, most):
    lows = [random.randint(0, 2) for _ in range(random.randint(1, most))]
    return [(100 * MS * low, 100 * MS * (low + random.randint(not low, 2))) for low in lows]


@pytest.mark.parametrize("seed", range(24))
def test_chains_of_timers_agree_with_their_sums(seed):
    """The ends of all but the last timer show nothing, so the stand-in's place is never known."""
    random = Random(seed)
    stages = chain(random, 3)
    low, high = (sum(ends) for ends in zip(*stages, strict=True))
    early, late = random.choice([(0, 0), (0, 0), (1, 0), (0, 1)])
    real = [(max(low - early, 0), high + late)]

    def written(spans):
        return [f"{low} ns .. {high} ns" for low, high in spans]

    proof = proof_of(GATE, real=written(real), stages=written(stages), verify__losses=0)
    assert proof.stand_ins[0].status == ("proved" if real == [(low, high)] else "refuted")


def test_a_violation_is_replayed_on_the_real_part():
    (opens,) = proof_of(GATE, within="3.009 s").expectations
    assert (opens.verdict, opens.rests_on) == ("violated", ())
    assert replayed()["It opens"] == opens.counterexample.verdict


def test_what_a_loose_stand_in_leaves_open_is_settled_on_the_real_system():
    (opens,) = proof_of(GATE, stages=["1 s .. 3.5 s"]).expectations
    assert (opens.verdict, opens.bound_ns, opens.rests_on) == ("holds", 3010 * MS, ())


def test_an_expectation_about_the_inside_of_a_part_is_proved_with_the_part():
    extra = """expect:
      - {name: It stops, when: plant/GATE.moving, then: not plant/GATE.moving, within: 3 s}
      - {name: Too soon, when: plant/GATE.moving, then: not plant/GATE.moving, within: 2.999 s}
    """
    assert [j.verdict for j in proof_of(GATE, extra).expectations] == ["holds", "holds", "violated"]


class Jumpy(Gate):
    """Gives up a move if it is called off, which the operator never does in time."""

    def react(self, state, event):
        if state[1] and event.inputs["open"] == state[0]:
            return Step((state[0], 0), cancel=["move"])
        return super().react(state, event)


def test_any_inputs_asks_more_than_the_real_surroundings_do():
    jumpy = {f"{STAND_IN}type": "jumpy"}
    assert proof_of(GATE, nodes=[Jumpy], **jumpy).stand_ins[0].status == "proved"
    free = {f"{STAND_IN}any_inputs": True}
    assert proof_of(GATE, **free).stand_ins[0].status == "proved"
    stand_in = proof_of(GATE, nodes=[Jumpy], **jumpy, **free).stand_ins[0]
    assert (stand_in.status, stand_in.replays) == ("refuted", False)


@pytest.mark.parametrize(
    ("every", "status"), [("3.99 s .. 6.01 s", "proved"), ("4 s .. 6 s", "unknown")]
)
def test_a_context_must_allow_all_that_the_rest_does(every, status):
    """Lost frames move each change by up to 6 ms. The first also comes 4 ms late."""
    context = {
        "type": "operator",
        "settings": {"every": every},
        "outputs": {"wish": "SITELD0/GGIO1.Ind1.stVal"},
    }
    proof = proof_of(
        GATE, nodes=[Jumpy], **{f"{STAND_IN}type": "jumpy", f"{STAND_IN}context": context}
    )
    assert (proof.stand_ins[0].status, proof.passed) == (status, status == "proved")
    assert ("its context is not shown" in proof.stand_ins[0].detail) == (status == "unknown")


class Flicker(Gate):
    """Is open for no time at all, at the start of a move."""

    other_inputs = Port("BOOLEAN")

    def react(self, state, event):
        if getattr(event, "name", "") == "echo":
            return Step(state, {"is_open": state[0]})
        step = super().react(state, event)
        if step and step.state == (False, 1) and not isinstance(event, Timeout):
            return Step(step.state, {"is_open": True}, start=step.start)
        return step


class Latch(Machine):
    inputs = {"in": Port("BOOLEAN")}
    outputs = {"out": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(None, {"out": True}) if getattr(event, "value", False) else None


def test_a_pulse_that_only_a_wire_shows_must_be_in_the_stand_in_too():
    extra = """plant:
      - {name: GATE, type: flicker, inputs: {echo: plant/GATE.is_open}}
    """
    assert proof_of(GATE, extra, [Flicker]).stand_ins[0].status == "proved"
    extra += "  - {name: LATCH, type: latch, inputs: {in: plant/GATE.is_open}}"
    assert proof_of(GATE, extra, [Flicker, Latch]).stand_ins[0].status == "refuted"


class Stuck(Gate):
    """Waits for ever once it has opened, which its stand-in does not show."""

    def waits(self, state):
        return state[0]


def test_a_deadlock_inside_a_part_is_found():
    settings = {"plant__GATE__type": "stuck", "plant__GATE__settings__can_close": False}
    proof = proof_of(GATE, nodes=[Stuck], **settings, **{f"{STAND_IN}settings__can_close": False})
    assert (proof.stand_ins[0].status, proof.deadlock) == ("proved", "violated")
    assert not replayed([Stuck])["No deadlock"].passed
