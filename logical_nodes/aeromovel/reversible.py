"""A power train group that can work the duct on either side of it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import Field

from logical_nodes.aeromovel.group import Group, GroupController, Phase
from logical_nodes.aeromovel.modes import Mode
from plant import Event, Machine, Port, Step, Timeout

_MIRROR = {"V1": "V4", "V4": "V1", "V5": "V0", "V0": "V5"}
_MIRRORED_OUTPUTS = {f"Cmd{old}.stVal": f"Cmd{new}.stVal" for old, new in _MIRROR.items()}


class Reversible(NamedTuple):
    group: Group = Group()
    mirrored: bool = False
    halted: bool = False


class _Seen(Mapping[str, Any]):
    """The inputs from one side. It is no copy: a proof gains from each input that is not read."""

    def __init__(self, inputs: Mapping[str, Any], mirrored: bool) -> None:
        self._inputs, self._mirrored = inputs, mirrored

    def __getitem__(self, name: str) -> Any:
        if name == "request" and self._inputs["mirrored"] != self._mirrored:
            return Mode.OFFLINE
        return self._inputs[_MIRROR.get(name, name) if self._mirrored else name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._inputs)

    def __len__(self) -> int:
        return len(self._inputs)


class ReversibleGroupController(Machine[Reversible]):
    """A `group_controller` that, when `mirrored`, swaps V1 and V5 with V4 and V0.

    It changes over only at rest in OFFLINE, where the two sides stand alike.
    """

    group: GroupController = Field(
        default_factory=lambda: GroupController.model_validate({}),
        description="The settings of a `group_controller`",
    )

    inputs = {
        **GroupController.inputs,
        "mirrored": Port("BOOLEAN", "Push by V4, and pull by V1"),
        "halt": Port("BOOLEAN", "Stops the fan, and makes it report OFFLINE", optional=True),
    }
    outputs = GroupController.outputs

    def initial(self) -> Reversible:
        return Reversible()

    def waits(self, state: Reversible) -> bool:
        return self.group.waits(state.group) and not state.halted

    def react(self, state: Reversible, event: Event) -> Step[Reversible]:
        group, mirrored, _ = state
        if group.phase == Phase.IDLE and group.mode == Mode.OFFLINE:
            mirrored = event.inputs["mirrored"]
        inputs = _Seen(event.inputs, mirrored)
        seen = Timeout(event.name) if isinstance(event, Timeout) else Event()
        seen.inputs, seen.lost = inputs, event.lost
        step = self.group.react(group, seen)
        names = _MIRRORED_OUTPUTS if mirrored else {}
        outputs = {names.get(name, name): value for name, value in step.outputs.items()}
        if inputs["halt"]:
            outputs |= {"Run.stVal": False, "Mode.stVal": Mode.OFFLINE}
        state = Reversible(step.state, mirrored, inputs["halt"])
        return Step(state, outputs, start=step.start, cancel=step.cancel)
