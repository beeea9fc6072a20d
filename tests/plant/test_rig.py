"""The rig explains a port that the machine does not have."""

import pytest

from plant import Input, Machine, Port, Rig, Step


class Lamp(Machine[None]):
    inputs = {"switch": Port("BOOLEAN")}
    outputs = {"lit": Port("BOOLEAN")}

    def react(self, state, event):
        if isinstance(event, Input):
            return Step(state, {"lit" if event.value else "litt": event.value})
        return None


@pytest.mark.parametrize(
    "call",
    [
        lambda: Rig(Lamp(), swich=True),
        lambda: Rig(Lamp()).set(swich=True),
        lambda: Rig(Lamp()).lose("swich"),
        lambda: Rig(Lamp()).restore("swich"),
    ],
)
def test_a_misspelt_input(call):
    with pytest.raises(ValueError, match=r"lamp has no input 'swich'\. Did you mean 'switch'"):
        call()


def test_a_misspelt_output():
    rig = Rig(Lamp())
    with pytest.raises(KeyError, match="has not set 'lit' yet"):
        rig.outputs["lit"]
    rig.set(switch=True)
    assert rig.outputs == {"lit": True}
    with pytest.raises(KeyError, match="Did you mean 'lit'"):
        rig.outputs["lid"]
    with pytest.raises(ValueError, match="no output 'litt'"):
        rig.set(switch=False)
