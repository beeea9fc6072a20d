"""Each of these planted faults must fail a bundled scenario. `make mutants` tries far more."""

from dataclasses import replace

import pytest

import goosesim
from logical_nodes.aeromovel.group import GroupController, Phase
from logical_nodes.aeromovel.modes import Mode
from logical_nodes.aeromovel.protection import Hazard, VehicleProtection
from tests.support.rail import failed

OFFLINE = "OFFLINE means vented and isolated"


def test_a_group_that_only_says_it_is_offline_fails(monkeypatch):
    begin, commands = GroupController._begin_change, GroupController._commands

    def says_so(self, state):
        return state._replace(dwelling=True) if state.mode == Mode.OFFLINE else begin(self, state)

    def moves_nothing(self, state):
        is_offline = (state.phase, state.mode) == (Phase.IDLE, Mode.OFFLINE)
        return {} if is_offline else commands(self, state)

    monkeypatch.setattr(GroupController, "_begin_change", says_so)
    monkeypatch.setattr(GroupController, "_commands", moves_nothing)
    assert failed(goosesim.load("aeromovel/power_train").run()) == [OFFLINE]


def without_lost_streams(event):
    return replace(event, lost=frozenset())


def without_alarms(event):
    calm = {name: False for name in event.inputs if name.endswith("_alarm")}
    return replace(event, inputs={**event.inputs, **calm})


@pytest.mark.parametrize(
    ("deafened", "scenario", "expectation"),
    [
        (without_alarms, "power_train_faults", "VP1 loses GMP: it raises"),
        (without_lost_streams, "power_train_faults", "GMP loses ATS: the group goes OFFLINE"),
    ],
)
def test_a_group_that_ignores_a_fault_fails(monkeypatch, deafened, scenario, expectation):
    react = GroupController.react
    monkeypatch.setattr(GroupController, "react", lambda m, s, e: react(m, s, deafened(e)))
    failures = failed(goosesim.load(f"aeromovel/{scenario}").run())
    assert any(name.startswith(expectation) for name in failures)


@pytest.mark.parametrize(
    ("hazard", "expectation"),
    [
        (Hazard.OVERSPEED, "The vehicle never passes 22.2 m/s"),
        (Hazard.OVERRUN, "The vehicle stops within 15 m past a mark"),
        (Hazard.GROUP_ALARM, "It brakes within 10 ms of an alarm"),
    ],
)
def test_an_atp_that_overlooks_a_hazard_fails(monkeypatch, hazard, expectation):
    real = VehicleProtection._hazard

    def overlooks(self, event):
        return Hazard.NONE if (found := real(self, event)) == hazard else found

    monkeypatch.setattr(VehicleProtection, "_hazard", overlooks)
    assert expectation in failed(goosesim.load(f"aeromovel/{hazard}").run(duration="70 s"))
