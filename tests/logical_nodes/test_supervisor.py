"""The node that runs supervisors."""

import pytest
from pydantic import ValidationError

from logical_nodes.supervisor import Supervisor
from plant import Rig

BUFFER = {
    "controllable": ["put", "take"],
    "uncontrollable": ["spill"],
    "states": {"empty": {"put": "full"}, "full": {"take": "empty", "spill": "empty"}},
}
ONCE = {"controllable": ["take"], "states": {"unused": {"take": "used"}, "used": {}}}


def rig(*automata, commands=("put", "take"), **inputs):
    idle = dict.fromkeys(("put", "take", "spill"), False)
    made = Rig(Supervisor(automata=automata, commands=commands), **idle | inputs)
    made.wait("0 s")
    return made


def granted(rig):
    return {name.removesuffix(".stVal") for name, value in rig.outputs.items() if value is True}


def test_a_command_waits_until_it_is_enabled():
    node = rig(BUFFER)
    node.set(take=True)
    assert granted(node) == set()
    node.set(put=True)
    assert granted(node) == {"put", "take"}
    node.set(put=False)
    assert granted(node) == {"take"}


def test_a_request_that_is_withdrawn_is_forgotten():
    node = rig(BUFFER)
    node.set(take=True)
    node.set(take=False, put=True)
    assert (granted(node), node.state.states) == ({"put"}, ("full",))


def test_a_request_that_stands_from_the_start_is_granted_once():
    node = rig(BUFFER, put=True)
    node.set(spill=True)
    assert (granted(node), node.state.states) == ({"put"}, ("empty",))


def test_every_automaton_that_knows_a_command_must_allow_it():
    node = rig(BUFFER, ONCE)
    for expected in ({"put", "take"}, {"put"}):
        node.set(put=True, take=True)
        assert granted(node) == expected
        node.set(put=False, take=False)


def test_a_controllable_event_of_another_node_is_only_observed():
    node = rig(BUFFER, commands=["take"])
    node.set(take=True, put=True)
    assert granted(node) == {"take"}


def test_an_impossible_event_raises_the_alarm_and_disables_everything():
    node = rig(BUFFER)
    node.set(spill=True)
    node.set(put=True)
    assert (granted(node), node.outputs["Unexpected.stVal"]) == ({"Alm"}, "spill")


@pytest.mark.parametrize(
    ("automaton", "command", "cause"),
    [
        (BUFFER, "spill", "not one of: put, take"),
        ({**BUFFER, "uncontrollable": []}, "put", "neither controllable nor"),
        ({**ONCE, "states": {"a": {"take": "b"}}}, "take", "not a state"),
        ({"controllable": ["1"], "states": {"a": {}}}, "1", "cannot name an attribute"),
    ],
)
def test_settings_that_cannot_work_are_refused(automaton, command, cause):
    with pytest.raises(ValidationError, match=cause):
        Supervisor(automata=[automaton], commands=[command])
