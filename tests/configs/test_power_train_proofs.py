import random

import pytest

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.world import World
from goosesim.loading.systems import load_system
from logical_nodes.aeromovel.group import GroupController, Phase
from logical_nodes.aeromovel.modes import SEGMENT_VALVES, VENTS, Command
from tests.support import write
from tests.support.proofs import verdicts, verify


def test_the_six_properties_and_the_bound_hold_with_two_losses():
    judgements = verify("aeromovel/power_train", 2)
    assert [judgement.verdict for judgement in judgements.values()] == ["holds"] * 9
    assert "No deadlock" in judgements
    # Five steps, each of a command, the slowest stroke and a report.
    worst = 5 * (10 + 2200 + 10) / 1000
    assert (
        judgements["A change of mode takes at most 11.1 s"].detail == f"never later than {worst} s"
    )


def test_properties_3_to_5_hold_when_any_stream_fails():
    assert verdicts("aeromovel/power_train_lost_stream") == ["holds"] * 3


def test_the_papers_formula_for_property_2_is_vacuous():
    judgements = verify("aeromovel/power_train_vacuous", 0)
    assert judgements["2. The paper's formula"].verdict == "vacuous"


def test_the_naive_controller_is_violated():
    assert verdicts("aeromovel/power_train_naive", 2) == ["holds", "holds", "violated"]


def test_every_state_that_runs_visit_was_found():
    def lossy(seed):
        rng = random.Random(seed)
        # Windows open at a change of stNum often enough, and too far apart to run together.
        faults = [
            {"kind": "drop", "at": f"{t} s", "count": rng.randint(1, 2)} for t in range(0, 300, 4)
        ]
        return load_system("aeromovel/power_train", [], {"faults": faults})[0]

    system = lossy(0)
    goals = [goals_of(expectation)[1] for expectation in system.expectations[:3]]
    world = World(system, goals, losses=2)
    explorer = Explorer(world, lambda new: None)
    for _ in explorer.over_approximate():
        pass
    refs = list(world.values(explorer.states[0]))
    found = {tuple(world.values(state).values()) for state in explorer.states}

    visited = set()
    for seed in range(4):
        simulation = Simulation(lossy(seed), seed)
        values = simulation.steps.circuit.values
        simulation.steps.monitors.observe = lambda _, v=values: visited.add(
            tuple(v[r] for r in refs)
        )
        list(simulation.advance(system.spec.duration))
    assert len(visited) > 200
    assert visited <= found


class SkipsAWait(GroupController):
    """Closes the segment valves without waiting for the vents to open."""

    def _following(self, state, inputs):
        if state.phase == Phase.VENTING:
            return state._replace(phase=Phase.ISOLATING)
        return super()._following(state, inputs)


class SwapsSteps(GroupController):
    """Closes the segment valves first, and then opens the vents."""

    def _commands(self, state):
        if state.phase == Phase.VENTING:
            return dict.fromkeys(SEGMENT_VALVES, Command.CLOSE)
        if state.phase == Phase.ISOLATING:
            return dict.fromkeys(VENTS, Command.OPEN)
        return super()._commands(state)


@pytest.mark.parametrize(
    ("controller", "property_"),
    [
        (SkipsAWait, "GMPLD0/GAPC1.Phase.stVal == updating and plant/V5.position != open"),
        (SwapsSteps, "plant/V1.position == closed and plant/V5.position == closed"),
    ],
)
def test_planted_bugs_are_caught(controller, property_):
    scenario = write(f"""
        include:
          - {{file: aeromovel/parts/group, params: {{controller: {controller.type_name()}}}}}
          - aeromovel/parts/requests
        verify: {{deadlock: false, unconstrained: [ATS, MOTOR, V2, V3, V6, V7, VP0, VP1]}}
        expect: [{{name: safe, never: {property_}}}]
    """)
    assert verdicts(scenario, 0, nodes=[controller]) == ["violated"]
