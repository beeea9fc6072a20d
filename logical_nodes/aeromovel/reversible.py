"""A power train group that can work the duct on either side of it."""

from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from logical_nodes.aeromovel.group import Group, GroupController, Phase
from logical_nodes.aeromovel.modes import Mode
from plant import Event, Machine, Port, Step

_MIRROR = {"V1": "V4", "V4": "V1", "V5": "V0", "V0": "V5"}
_MIRRORED_OUTPUTS = {f"Cmd{old}.stVal": f"Cmd{new}.stVal" for old, new in _MIRROR.items()}


class Reversible(NamedTuple):
    group: Group = Group()
    mirrored: bool = False


class ReversibleGroupController(Machine[Reversible]):
    """A `group_controller` that, when `mirrored`, swaps V1 and V5 with V4 and V0.

    It changes over only at rest in OFFLINE, where the two sides stand alike.
    """

    group: GroupController = Field(
        default_factory=lambda: GroupController.model_validate({}),
        description="The settings of a `group_controller`",
    )

    inputs = {**GroupController.inputs, "mirrored": Port("BOOLEAN", "Push by V4, and pull by V1")}
    outputs = GroupController.outputs

    def initial(self) -> Reversible:
        return Reversible()

    def waits(self, state: Reversible) -> bool:
        return self.group.waits(state.group)

    def react(self, state: Reversible, event: Event) -> Step[Reversible]:
        group, mirrored = state
        inputs = dict(event.inputs)
        if group.phase == Phase.IDLE and group.mode == Mode.OFFLINE:
            mirrored = inputs["mirrored"]
        if mirrored != inputs["mirrored"]:
            inputs["request"] = Mode.OFFLINE
        if mirrored:
            inputs |= {valve: event.inputs[other] for valve, other in _MIRROR.items()}
        step = self.group.react(group, replace(event, inputs=inputs))
        names = _MIRRORED_OUTPUTS if mirrored else {}
        outputs = {names.get(name, name): value for name, value in step.outputs.items()}
        return Step(Reversible(step.state, mirrored), outputs, start=step.start, cancel=step.cancel)
