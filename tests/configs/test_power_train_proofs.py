import pytest

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.world import World
from goosesim.loading.systems import load_system
from logical_nodes.aeromovel.group import GroupController, Phase
from logical_nodes.aeromovel.modes import SEGMENT_VALVES, VENTS, Command
from plant.units import SECOND
from tests.support import write
from tests.support.proofs import verdicts, verify
from tests.support.walks import Walk, changes_of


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
    assert verdicts("aeromovel/power_train_naive", 0) == ["holds", "holds", "violated"]


def test_a_run_that_loses_frames_is_a_path_of_the_proofs_world():
    lossy = {"faults": [{"kind": "loss", "probability": 0.5, "in_a_row": 2}]}
    system, end = load_system("aeromovel/power_train", [], lossy)[0], 60 * SECOND
    world = World(system, [goals_of(e)[1] for e in system.expectations[:3]], losses=2)
    refs = list(world.values(world.starts()[0].target))
    changes = changes_of(Simulation(system, seed=0), refs, end)
    assert len(changes) > 50
    assert Walk(world, refs).allows(changes, end - 1)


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
        verify: {{deadlock: false}}
        expect: [{{name: safe, never: {property_}}}]
    """)
    assert verdicts(scenario, 0, nodes=[controller]) == ["violated"]
