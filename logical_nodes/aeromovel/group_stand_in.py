"""What a proof of the block knows of a power train group, and what the group may count on.

    CUT_OFF -> SETTING -> SEALING -> IN_MODE -> DWELLING -> ISOLATING -> CUT_OFF

The fan is joined to the duct from SEALING to ISOLATING. The group reports OFFLINE all the while,
but for IN_MODE and DWELLING.
"""

from enum import StrEnum
from typing import NamedTuple

from pydantic import Field

from logical_nodes.aeromovel.draught import Draught
from logical_nodes.aeromovel.modes import Mode
from logical_nodes.aeromovel.reversible import ReversibleGroupController
from logical_nodes.delay import Delayed, delay
from plant import Choice, Duration, Event, Machine, Port, Span, Start, Step, Timeout
from plant.units import LONGEST, SECOND
from plant.valve import Valve


class Stage(StrEnum):
    CUT_OFF = "cut_off"
    SETTING = "setting"
    TOO_LATE = "too_late"  # it is called off, but the command to connect is on its way
    SEALING = "sealing"
    UNWANTED = "unwanted"  # it is called off, but is already closing its vent
    IN_MODE = "in_mode"
    DWELLING = "dwelling"
    ISOLATING = "isolating"


_JOINED = (Stage.SEALING, Stage.UNWANTED, Stage.IN_MODE, Stage.DWELLING, Stage.ISOLATING)
_AFTER = {
    Stage.SETTING: Stage.SEALING,
    Stage.TOO_LATE: Stage.ISOLATING,
    Stage.SEALING: Stage.IN_MODE,
    Stage.UNWANTED: Stage.DWELLING,
    Stage.DWELLING: Stage.ISOLATING,
    Stage.ISOLATING: Stage.CUT_OFF,
}


class Outline(NamedTuple):
    stage: Stage = Stage.CUT_OFF
    mode: str = Mode.OFFLINE
    fault: Delayed = Delayed()
    runs: bool = False  # what the motor has been told, or is about to hear


_Move = tuple[Stage, Span | None]  # with no span, a timer that runs goes on


class GroupStandIn(Machine[Outline]):
    """Stands in for a reversible group with its valves, its motor and their `draught`."""

    controller: ReversibleGroupController = Field(description="The real controller")
    valve: Valve = Field(description="A real valve. None may be slower or faster")
    link: Span = Field(Span.of("4 ms .. 10 ms"), description="For a command or a report to arrive")

    inputs = {
        "request": Port(Mode, "The mode asked for", supervised=True),
        "halt": Port("BOOLEAN", "Stops the fan, for good", optional=True),
    }
    outputs = {
        "Mode.stVal": Port(Mode, "As the controller's"),
        "Alm.stVal": Port("BOOLEAN", "As the controller's"),
        **Draught.outputs,
    }

    def initial(self) -> Outline:
        return Outline()

    def react(self, state: Outline, event: Event) -> Choice[Outline]:
        ended = event.name if isinstance(event, Timeout) else None
        watch = delay(state.fault, event, bool(event.lost), self.controller.group.hold_off)
        wanted = Mode.OFFLINE if watch.state.output else event.inputs["request"]
        runs = not (watch.state.output or event.inputs["halt"])
        timers = {**watch.start, **({"fan": self.link} if runs != state.runs else {})}
        move = self._ended(state.stage) if ended == "stage" else (state.stage, None)
        if event.inputs["halt"]:  # for good, so nothing that its valves still do will show
            move, wanted = (Stage.CUT_OFF, None), Mode.OFFLINE
        steps = []
        for stage, wait in self._heeding(move, wanted == state.mode, wanted):
            mode = {Stage.CUT_OFF: Mode.OFFLINE, Stage.SETTING: wanted}.get(stage, state.mode)
            outputs = {
                "Mode.stVal": mode if stage in (Stage.IN_MODE, Stage.DWELLING) else Mode.OFFLINE,
                "Alm.stVal": watch.state.output,
                "Blows.stVal": runs and stage in _JOINED and mode == Mode.PUSH,
                "Sucks.stVal": runs and stage in _JOINED and mode == Mode.PULL,
                **({"Turns.stVal": runs} if ended == "fan" else {}),
            }
            start = timers | ({"stage": wait} if wait else {})
            cancel = [*watch.cancel, *(() if stage in _AFTER else ["stage"])]
            after = Outline(stage, mode, watch.state, runs)
            steps.append(Step(after, outputs, start=start, cancel=cancel))
        return Choice(steps)

    def _ended(self, stage: Stage) -> _Move:
        if stage == Stage.TOO_LATE:
            return Stage.ISOLATING, self._aborting()
        return self._entered(_AFTER[stage])

    def _heeding(self, move: _Move, is_wanted: bool, wanted: str) -> list[_Move]:
        match move[0]:
            case Stage.CUT_OFF if wanted != Mode.OFFLINE:
                return [self._entered(Stage.SETTING)]
            case Stage.SETTING if not is_wanted:
                return [(Stage.CUT_OFF, None), self._entered(Stage.TOO_LATE)]
            case Stage.SEALING if not is_wanted:
                return [(Stage.UNWANTED, move[1]), (Stage.ISOLATING, self._aborting())]
            case Stage.IN_MODE if not is_wanted:
                return [self._entered(Stage.DWELLING), self._entered(Stage.ISOLATING)]
        return [move]

    def _entered(self, stage: Stage) -> _Move:
        link, stroke, dwell = self.link, self.valve.stroke, self.controller.group.dwell
        # From one valve's command, over its report, to the end of the next valve's stroke.
        two_steps = Span(3 * link.low + 2 * stroke.low, 3 * link.high + 2 * stroke.high)
        spans = {
            Stage.SETTING: Span(link.low, dwell.high + 4 * link.high + stroke.high),
            Stage.TOO_LATE: Span(0, link.high),
            Stage.SEALING: two_steps,
            Stage.DWELLING: Span(0, dwell.high),
            Stage.ISOLATING: two_steps,
        }
        return stage, spans.get(stage)

    def _aborting(self) -> Span:
        """The segment valve finishes opening, and closes again."""
        stroke = self.valve.stroke
        return Span(self.link.low + stroke.low, 2 * (self.link.high + stroke.high))


class Orders(NamedTuple):
    request: str = Mode.OFFLINE
    mirrored: bool = False


class GroupOrders(Machine[Orders]):
    """All that a group may be told in a block: the `context` of a `group_stand_in`.

    It is asked for a mode only from OFFLINE, and with the side that suits its end of the duct.
    It may be halted at any time after the first second, and then stays so.
    """

    pushes_mirrored: bool = Field(description="True for the group at the east end")
    apart: Duration = Field(7 * SECOND, description="The least time between two orders")

    outputs = {
        "request": Port(Mode, "As ATO's"),
        "mirrored": Port("BOOLEAN", "As ATO's"),
        "halt": Port("BOOLEAN", "As ATO's"),
    }
    environment = True

    def initial(self) -> Orders:
        return Orders()

    def react(self, state: Orders, event: Event) -> Step[Orders] | Choice[Orders]:
        timers = {"order": Span(self.apart, LONGEST)}
        match event:
            case Start():
                return Step(state, start=timers | {"halt": Span(SECOND, LONGEST)})
            case Timeout("halt"):
                return Step(Orders(), {"request": Mode.OFFLINE, "halt": True}, cancel=["order"])
        orders = [state._replace(request=Mode.OFFLINE)]
        if state.request == Mode.OFFLINE:
            push, pull = self.pushes_mirrored, not self.pushes_mirrored
            orders = [Orders(Mode.PUSH, push), Orders(Mode.PULL, pull)]
            orders.append(Orders(Mode.OFFLINE, not state.mirrored))
        return Choice([Step(order, order._asdict(), start=timers) for order in orders])
