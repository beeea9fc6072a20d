"""CBTC's interlocks, with stand-ins. The whole proof is in `python -m benchmarks stand_ins`."""

from dataclasses import replace

import goosesim
from goose.values import Dbpos
from logical_nodes.cbtc.regional import RegionalAtp
from tests.support.rail import failed


def verify(settings, nodes=(), max_states=None):
    given = {"buttons": False, "verify.runs": 1, "verify.losses": 0, "duration": "200 s"}
    scenario = goosesim.load("cbtc/interlock_proof", nodes=nodes, set=given | settings)
    return scenario.verify(counterexample="found.yaml", max_states=max_states)


def test_the_interlocks_hold_with_no_button_pressed_and_no_frame_lost():
    proof = verify({})
    assert proof.passed
    assert [s.status for s in proof.stand_ins] == ["proved"] * 5 + ["tested"] * 2


class Credulous(RegionalAtp):
    """Takes screen doors that have begun to open for open ones."""

    def react(self, state, event):
        if state.screen == "controlPSDdoor" and event.inputs["S1A_doors"] == Dbpos.INTERMEDIATE:
            event = replace(event, inputs={**event.inputs, "screen": Dbpos.ON})
        return super().react(state, event)


def test_a_region_that_does_not_wait_for_the_screen_doors_is_refuted():
    mutant = {"ieds.ZC.ldevices.LD0.nodes.RATP_T0.type": "credulous"}
    proof = verify(mutant, [Credulous], max_states=300)
    violated = [j.name for j in proof.expectations if j.verdict == "violated"]
    assert violated == ["S1A: the train doors open only behind open screen doors"]
    assert failed(goosesim.load("found.yaml", nodes=[Credulous]).run()) == violated
