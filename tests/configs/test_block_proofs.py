"""The Aeromovel block, proved from its parts, and a faulty controller for each property.

The whole proof is in `python -m benchmarks stand_ins`.
"""

from dataclasses import replace

import pytest

import goosesim
from logical_nodes.aeromovel.group import GroupController
from logical_nodes.aeromovel.modes import Mode
from logical_nodes.aeromovel.operation import TripPhase, VehicleOperation
from logical_nodes.aeromovel.protection import VehicleProtection
from logical_nodes.aeromovel.reversible import ReversibleGroupController
from plant import Event
from tests.support import extend
from tests.support.rail import failed

AGAINST = "The groups never drive against each other"
RELEASED = "The brake is released only when both groups report the ordered modes"
STOPS = "A lost stream or an alarm stops both fans and applies the brake"
ORDERS = "ATSLD0/LLN0$GO$gcbOrder"
NO_FAILURE = {"verify.may_fail": []}
EAST_FAILS = {"verify.may_fail": [{"ied": "EGMP", "stream": "ATOLD0/LLN0$GO$gcbDrive"}]}


def verify(settings, nodes=(), max_states=None):
    """One plain run tests the stand-ins, so it is the search that finds what it can."""
    given = {"verify.runs": 1, "length": 200, **settings}
    scenario = goosesim.load("aeromovel/block_proof", nodes=nodes, set=given)
    proof = scenario.verify(counterexample="found.yaml", max_states=max_states)
    return proof, {judgement.name: judgement for judgement in proof.expectations}


def assert_refuted(name, settings, nodes=(), max_states=400):
    _, judgements = verify(settings, nodes, max_states)
    assert judgements[name].verdict == "violated"
    assert name in failed(goosesim.load("found.yaml", nodes=nodes).run())


def in_place_of(ied, mutant):
    return {f"ieds.{ied}.ldevices.LD0.nodes.GAPC1.type": mutant.type_name()}


def test_with_no_stream_lost_all_holds_in_every_kind_of_propulsion():
    settings = {"plan": ["push_pull", "push", "pull"], **NO_FAILURE}
    proof, judgements = verify(settings)
    assert [s.status for s in proof.stand_ins] == ["proved", "proved", "tested"]
    assert judgements.pop(STOPS).verdict == "vacuous"
    assert {j.verdict for j in judgements.values()} == {"holds"}
    assert [s.name for s in judgements[AGAINST].rests_on] == ["west_group", "east_group", "vehicle"]


def test_all_holds_when_atp_may_lose_ats():
    proof, judgements = verify({"verify.may_fail": [{"ied": "ATP", "stream": ORDERS}]})
    assert proof.passed
    assert judgements[STOPS].bound_ns == 230_000_000  # ATO's loop, and three frames


class AlwaysBlows(GroupController):
    def _commands(self, state):
        is_updating = state.phase == "updating"
        return super()._commands(state._replace(mode=Mode.PUSH) if is_updating else state)


class BlowsToPull(ReversibleGroupController):
    """Sets its fan's valves for PUSH, whatever the mode."""

    group: AlwaysBlows = AlwaysBlows()


def test_a_group_that_blows_to_pull_drives_against_the_other():
    assert_refuted(AGAINST, in_place_of("EGMP", BlowsToPull) | NO_FAILURE, [BlowsToPull], 100)


class Hasty(VehicleOperation):
    """Waits for the west group only. In a plain run, the east one is ready by the next turn."""

    def _advance(self, state, event):
        if state.phase == TripPhase.PREPARING and event.inputs["west"] != Mode.OFFLINE:
            return state._replace(phase=TripPhase.DRIVING)
        return super()._advance(state, event)


def test_a_driver_that_waits_for_one_group_releases_the_brake_too_soon():
    assert_refuted(RELEASED, in_place_of("ATO", Hasty) | NO_FAILURE | {"verify.runs": 2}, [Hasty])


class HalfDeaf(VehicleProtection):
    def _hazard(self, event):
        return super()._hazard(Event(inputs={**event.inputs, "east_alarm": False}, lost=event.lost))


def test_protection_that_ignores_an_alarm_does_not_stop_the_block():
    assert_refuted(STOPS, in_place_of("ATP", HalfDeaf) | EAST_FAILS, [HalfDeaf])


def test_nor_does_the_standard_block_stop_the_other_fan():
    assert_refuted(STOPS, {"halt": False} | EAST_FAILS)


class Fussy(VehicleOperation):
    """On the way back, it waits for the modes of the way out."""

    def _advance(self, state, event):
        if state.phase == TripPhase.PREPARING and state.sign < 0:
            swapped = {"west": event.inputs["east"], "east": event.inputs["west"]}
            event = replace(event, inputs={**event.inputs, **swapped})
        return super()._advance(state, event)


def test_a_driver_that_waits_for_the_wrong_modes_deadlocks():
    assert_refuted("No deadlock", in_place_of("ATO", Fussy) | NO_FAILURE, [Fussy])


def test_a_stand_in_whose_frames_are_too_fast_is_refuted():
    settings = {"verify.stand_ins.west_group.settings.link": "4 ms .. 9 ms", **NO_FAILURE}
    proof, judgements = verify(settings, max_states=600)
    assert proof.stand_ins[0].status == "refuted"
    assert judgements[AGAINST].detail == "it rests on west_group, which is refuted"


@pytest.mark.parametrize(
    ("ied", "publisher", "block"),
    [("WV5", "WGMP", "Commands"), ("EMOTOR", "EGMP", "Commands"), ("WGMP", "WVP0", "Report")],
)
def test_a_stream_lost_inside_a_group_stops_the_block_too(ied, publisher, block):
    """No proof covers these streams."""
    stream = f"{publisher}LD0/LLN0$GO$gcb{block}"
    cut = f"duration: 30 s\nfaults: [{{kind: drop, ied: {ied}, stream: {stream}, at: 20 s}}]"
    result = goosesim.load(extend("aeromovel/block_proof", cut)).run()
    (verdict,) = (verdict for verdict in result.expectations if verdict.name == STOPS)
    assert verdict.passed
    assert verdict.exercised
