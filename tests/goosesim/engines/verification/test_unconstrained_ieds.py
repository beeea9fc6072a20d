"""An unconstrained IED sends all that the wire can carry, as the simulator's own events."""

import pytest

from plant import Lost, Machine, Port, Step
from tests.support.proofs import CASES, verify


@pytest.mark.parametrize(
    "is_real",
    [
        lambda event: type(event) is Lost,
        lambda event: type(event.lost) is frozenset and event.lost.issuperset(["cmd"]),
        lambda event: repr(event) == "Input(name='cmd', value=True)",
        lambda event: type(event.inputs).__name__ == "mappingproxy" and event.inputs.copy()["cmd"],
    ],
)
def test_an_unconstrained_ied_gives_a_node_the_simulators_events(is_real):
    class Tripper(Machine[None]):
        inputs = {"cmd": Port("BOOLEAN", supervised=True)}
        outputs = {"Tr.general": Port("BOOLEAN")}

        def react(self, state, event):
            return Step(None, {"Tr.general": is_real(event)})

    failing = {"verify.may_fail": [{}]}
    (judgement,) = verify(CASES / "exact_type.yaml", nodes=[Tripper], set=failing).values()
    assert judgement.verdict == "violated"
    assert "BUG" not in judgement.detail


def test_a_condition_on_an_unconstrained_enum_allows_for_numbers():
    named = "SRCLD0/LLN1.Mod.stVal == on or SRCLD0/LLN1.Mod.stVal == blocked"
    (judgement,) = verify(CASES / "enum_number.yaml", set={"expect.0.always": named}).values()
    assert judgement.detail == "at 1 s"
