"""Stations with no grace, in which any stream can trip by itself."""

import pytest

from goosesim.engines.verification import search
from goosesim.engines.verification.loss_effects import loss_effects
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.search import REDUCTIONS
from goosesim.loading.systems import load_system
from plant import Machine, Port, Start, Step, Timeout
from tests.goosesim.engines.verification.test_worlds_against_runs import Device
from tests.support import MS, write
from tests.support.proofs import verify


class Boss(Machine[str]):
    """Commands every device, and is done when all have answered and none has an alarm."""

    other_inputs = Port("BOOLEAN", supervised=True)
    outputs = {"Go": Port("BOOLEAN"), "Done": Port("BOOLEAN")}

    def initial(self):
        return "idle"

    def react(self, state, event):
        if isinstance(event, Start):
            return Step(state, start={"begin": 20 * MS})
        if isinstance(event, Timeout):
            return Step("asking", {"Go": True})
        answers = (event.inputs[name] == name.startswith("a") for name in event.inputs)
        return Step("done", {"Done": True}) if state == "asking" and all(answers) else None


def station():
    return write("""
        params: {n: 2}
        duration: 2 s
        ieds:
          - name: H
            ldevices:
              - inst: L
                nodes:
                  - name: N
                    type: boss
                    inputs:
                      for_each: {i: 1..$(n)}
                      entries: {a$(i): D$(i)L/N.A.stVal, b$(i): D$(i)L/N.B.stVal}
                datasets: [{name: d, members: [N.Go]}]
                gse_controls: [{name: g, dataset: d}]
          - for_each: {i: 1..$(n)}
            name: D$(i)
            ldevices:
              - inst: L
                nodes: [{name: N, type: device, inputs: {a: HL/N.Go, b: HL/N.Go}}]
                datasets: [{name: d, members: [N.A.stVal, N.B.stVal]}]
                gse_controls: [{name: g, dataset: d}]
        expect:
          - {for_each: {i: 1..$(n)}, name: D$(i), always: HL/N.Done implies D$(i)L/N.A.stVal}
    """)


def with_quirk(device, quirk):
    return {f"ieds.D{device}.ldevices.0.nodes.0.settings": {"quirk": quirk}}


def judged(settings, **options):
    judgements = verify(station(), 1, nodes=[Boss, Device], set=settings, **options).values()
    assert not any("BUG" in judgement.detail for judgement in judgements)
    return [judgement.verdict for judgement in judgements]


@pytest.mark.parametrize(
    ("quirk", "effects"),
    [("", "B"), ("drops", "AB"), ("stops", None)],
)
def test_what_a_loss_can_change(quirk, effects):
    system = load_system(station(), [Boss, Device], with_quirk(1, quirk))[0]
    found = loss_effects(system, ["D1"], Purity(system.nodes))
    assert found == (effects and {"D1L/LGOS1.St.stVal", *(f"D1L/N.{o}.stVal" for o in effects)})


def test_the_one_device_of_ten_that_a_loss_moves_is_found_and_the_others_are_proved():
    assert judged({"n": 10} | with_quirk(7, "drops")) == [
        *["holds"] * 6,
        "violated",
        *["holds"] * 3,
    ]


@pytest.mark.parametrize("quirk", ["", "drops", "stops"])
def test_it_agrees_with_the_unreduced_search(quirk, monkeypatch):
    monkeypatch.setattr(search, "_LARGE", 100)
    settings = {"n": 1} | with_quirk(1, quirk)
    assert judged(settings) == judged(settings, without=REDUCTIONS) != ["unknown"]


def test_it_can_be_switched_off(monkeypatch):
    monkeypatch.setattr(search, "_LARGE", 100)
    assert judged({"n": 3}, states=500) == ["holds"] * 3
    assert "unknown" in judged({"n": 3}, states=500, without=["sheltering"])


def test_a_search_that_could_never_end_is_given_up_at_once():
    (judgement, *_) = verify(
        station(),
        1,
        nodes=[Boss, Device],
        set={"n": 10, "expect.0.always": "not HL/N.Done or HL/N.Go"},
        without=REDUCTIONS,
        states=2_500,
    ).values()
    assert judgement.verdict == "unknown"
    assert "supervision can trip on 20 subscriptions" in judgement.detail
    assert "more `grace`" in judgement.detail
