"""A district's controller (DCS). It accepts a vehicle from one neighbour, and hands it to the next.

The paper's four stages are the handing district's: (0) SUPERVISING; (1) REQUESTING and the exchange
of parameters; (2) STEPPING and LOGGING_IN; (3) SHARING and HANDING_OVER.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from pydantic import Field

from logical_nodes.maglev.messages import Letter, Message, Order
from plant import Event, Input, Machine, Port, Step
from plant.maglev import MAX_DISTRICTS, Outcome, Task


class Stage(StrEnum):
    IDLE = "idle"
    # Accepting
    CHECKING_ROUTE = "checking_route"
    AWAITING_VEHICLE = "awaiting_vehicle"
    AWAITING_ROUTE = "awaiting_route"
    AWAITING_STEP = "awaiting_step"
    TRYING_STEP = "trying_step"
    AWAITING_LOGIN = "awaiting_login"
    CALLING_VEHICLE = "calling_vehicle"
    READY = "ready"
    # Responsible for the vehicle
    SUPERVISING = "supervising"
    REQUESTING = "requesting"
    SENDING_VEHICLE = "sending_vehicle"
    SENDING_ROUTE = "sending_route"
    STEPPING = "stepping"
    LOGGING_IN = "logging_in"
    SHARING = "sharing"
    HANDING_OVER = "handing_over"
    # The ends
    RELEASED = "released"
    FAILED = "failed"


class Cause(StrEnum):
    NONE = "none"
    REFUSED = "refused"
    STEP_FAILED = "step_failed"
    LINK_LOST = "link_lost"
    ABORTED = "aborted"  # by the neighbour
    VEHICLE_BRAKING = "vehicle_braking"
    OUT_OF_TURN = "out_of_turn"  # as when the neighbour has restarted


def _from(first: Stage, last: Stage) -> frozenset[Stage]:
    stages = list(Stage)
    return frozenset(stages[stages.index(first) : stages.index(last) + 1])


_ACCEPTING = _from(Stage.CHECKING_ROUTE, Stage.READY)
_HANDING = _from(Stage.REQUESTING, Stage.HANDING_OVER)
_POWERED = _from(Stage.READY, Stage.HANDING_OVER)
_ENDS = _from(Stage.RELEASED, Stage.FAILED)
_TASKS = {Stage.CHECKING_ROUTE: Task.ROUTE, Stage.TRYING_STEP: Task.STEP}
_ORDERS = {
    **dict.fromkeys(_POWERED, Order.PROCEED),
    Stage.CALLING_VEHICLE: Order.LOG_IN,
    Stage.RELEASED: Order.RELEASED,
    Stage.FAILED: Order.BRAKE,
}
_LINKS = {"previous": "Prev", "next": "Next"}


class District(NamedTuple):
    stage: Stage = Stage.IDLE
    responsible: bool = False
    cause: Cause = Cause.NONE
    vehicle: int = 0  # its number
    stop_point: int = 0  # the furthest that the vehicle may go
    neighbours_stop: int = 0
    to_previous: Letter = Letter()
    to_next: Letter = Letter()

    def ask(self, stage: Stage, message: Message, value: int = 0) -> "District":
        return self._replace(stage=stage, to_next=self.to_next.followed_by(message, value))

    def answer(self, stage: Stage, message: Message, value: int = 0) -> "District":
        return self._replace(stage=stage, to_previous=self.to_previous.followed_by(message, value))

    def failed(self, cause: Cause) -> "District":
        return self._replace(stage=Stage.FAILED, cause=cause)


def _link_inputs(link: str) -> dict[str, Port]:
    return {
        f"{link}_number": Port("INT8U", "Counts its messages", optional=True, supervised=True),
        f"{link}_message": Port(Message, f"From the {link} district", optional=True),
        f"{link}_value": Port("INT32", "What the message carries", optional=True),
    }


def _link_outputs(link: str) -> dict[str, Port]:
    return {
        f"{_LINKS[link]}Num.stVal": Port("INT8U", "Counts the messages"),
        f"{_LINKS[link]}Msg.stVal": Port(Message, f"To the {link} district"),
        f"{_LINKS[link]}Val.stVal": Port("INT32", "What the message carries"),
    }


class DistrictController(Machine[District]):
    """Accepts one maglev vehicle, supervises it, and hands it on (DCS).

    On any failure it cuts traction, orders the vehicle to brake and tells its neighbour, and keeps
    the responsibility that it has. Leave out the inputs of a neighbour that it does not have.
    """

    number: int = Field(ge=1, le=MAX_DISTRICTS, description="Its place along the line, from 1")
    stop_point: int = Field(gt=0, lt=2**31, description="Its last stop point, in metres")

    inputs = {
        "vehicle": Port("INT16U", "The vehicle's number", supervised=True),
        "district": Port("INT16U", "The district that the vehicle is in"),
        "in_zone": Port("BOOLEAN", "It is in that district's handover zone"),
        "home": Port("INT16U", "The district that it obeys"),
        "both": Port("BOOLEAN", "It is logged in to the next district too"),
        "braking": Port("BOOLEAN", "It has applied its brake"),
        "outcome": Port(Outcome, "From the guideway"),
        **_link_inputs("previous"),
        **_link_inputs("next"),
    }
    outputs = {
        "Stage.stVal": Port(Stage, "The step under way"),
        "Cause.stVal": Port(Cause, "Why it failed"),
        "Responsible.stVal": Port("BOOLEAN", "It answers for the vehicle's safety"),
        "Vehicle.stVal": Port("INT16U", "The vehicle whose data it holds, or 0"),
        "NeighbourStop.stVal": Port("INT32", "The stop point that a neighbour sent, or 0"),
        "Traction.stVal": Port("BOOLEAN", "To the traction supply"),
        "Task.stVal": Port(Task, "To the guideway"),
        "Order.stVal": Port(Order, "To the vehicle"),
        "StopPoint.stVal": Port("INT32", "To the vehicle: the furthest that it may go, or 0"),
        **_link_outputs("previous"),
        **_link_outputs("next"),
    }

    def initial(self) -> District:
        return District()

    def waits(self, state: District) -> bool:
        return state.stage in _ACCEPTING | _HANDING

    def react(self, state: District, event: Event) -> Step[District] | None:
        if state.stage in _ENDS:
            return None
        inputs = event.inputs
        if isinstance(event, Input) and event.name.endswith("_number"):
            link = event.name.removesuffix("_number")
            state = self._take(state, link, inputs[f"{link}_message"], inputs[f"{link}_value"])
        elif isinstance(event, Input) and event.name == "outcome":
            state = self._on_outcome(state, event.value)
        while (following := self._following(state, inputs)) is not None:
            state = following
        if cause := self._trouble(state, event):
            state = _aborted(state, cause)
        return Step(state, _outputs(state))

    def _take(self, state: District, link: str, message: Message, value: int) -> District:
        match link, state.stage, message:
            case _, _, Message.ABORT:
                return _aborted(state, Cause.ABORTED)

            case "previous", Stage.IDLE, Message.REQUEST:
                return state._replace(stage=Stage.CHECKING_ROUTE)
            case "previous", Stage.AWAITING_VEHICLE, Message.VEHICLE:
                state = state._replace(vehicle=value)
                return state.answer(Stage.AWAITING_ROUTE, Message.ROUTE, self.stop_point)
            case "previous", Stage.AWAITING_ROUTE, Message.ROUTE:
                state = state._replace(neighbours_stop=value, stop_point=value)
                return state.answer(Stage.AWAITING_STEP, Message.NOTED)
            case "previous", Stage.AWAITING_STEP, Message.STEP:
                return state._replace(stage=Stage.TRYING_STEP)
            case "previous", Stage.AWAITING_LOGIN, Message.LOG_IN:
                return state._replace(stage=Stage.CALLING_VEHICLE)
            case "previous", Stage.READY, Message.HAND_OVER:
                state = state._replace(responsible=True, neighbours_stop=0)
                return state.answer(Stage.SUPERVISING, Message.SUCCESS)

            case "next", Stage.REQUESTING, Message.ACCEPTED:
                return state.ask(Stage.SENDING_VEHICLE, Message.VEHICLE, state.vehicle)
            case "next", Stage.REQUESTING, Message.REFUSED:
                return state.failed(Cause.REFUSED)
            case "next", Stage.SENDING_VEHICLE, Message.ROUTE:
                state = state._replace(neighbours_stop=value)
                return state.ask(Stage.SENDING_ROUTE, Message.ROUTE, self.stop_point)
            case "next", Stage.SENDING_ROUTE, Message.NOTED:
                return state.ask(Stage.STEPPING, Message.STEP)
            case "next", Stage.STEPPING, Message.STEPPED:
                state = state._replace(stop_point=state.neighbours_stop)
                return state.ask(Stage.LOGGING_IN, Message.LOG_IN)
            case "next", Stage.STEPPING, Message.STEP_FAILED:
                return state.failed(Cause.STEP_FAILED)
            case "next", Stage.LOGGING_IN, Message.READY:
                return state._replace(stage=Stage.SHARING)
            case "next", Stage.HANDING_OVER, Message.SUCCESS:
                # Only now does it let go. The letters stay, as a change would be a new message.
                return District(
                    Stage.RELEASED, to_previous=state.to_previous, to_next=state.to_next
                )
        return _aborted(state, Cause.OUT_OF_TURN)

    def _on_outcome(self, state: District, outcome: Outcome) -> District:
        match state.stage, outcome:
            case Stage.CHECKING_ROUTE, Outcome.DONE:
                return state.answer(Stage.AWAITING_VEHICLE, Message.ACCEPTED)
            case Stage.CHECKING_ROUTE, Outcome.FAILED:
                return state.answer(Stage.FAILED, Message.REFUSED).failed(Cause.REFUSED)
            case Stage.TRYING_STEP, Outcome.DONE:
                state = state._replace(stop_point=self.stop_point)
                return state.answer(Stage.AWAITING_LOGIN, Message.STEPPED)
            case Stage.TRYING_STEP, Outcome.FAILED:
                return state.answer(Stage.FAILED, Message.STEP_FAILED).failed(Cause.STEP_FAILED)
        return state

    def _following(self, state: District, inputs: Mapping[str, Any]) -> District | None:
        """The stage to which the vehicle's report leads, if any."""
        is_home = inputs["home"] == self.number
        match state.stage:
            case Stage.IDLE if is_home:
                state = state._replace(vehicle=inputs["vehicle"], stop_point=self.stop_point)
                return state._replace(stage=Stage.SUPERVISING, responsible=True)
            case Stage.SUPERVISING if is_home and _nears_the_end(self.number, inputs):
                return state.ask(Stage.REQUESTING, Message.REQUEST)
            case Stage.CALLING_VEHICLE if inputs["both"] and inputs["home"] == self.number - 1:
                return state.answer(Stage.READY, Message.READY)
            case Stage.SHARING if inputs["district"] > self.number:
                return state.ask(Stage.HANDING_OVER, Message.HAND_OVER)
        return None

    def _trouble(self, state: District, event: Event) -> Cause | None:
        """A lost stream matters only while the vehicle depends on it."""
        stage, lost = state.stage, event.lost
        expects = stage == Stage.IDLE and _nears_the_end(self.number - 1, event.inputs)
        if stage in _ENDS or (stage == Stage.IDLE and not expects):
            return None
        if (
            "vehicle" in lost
            or ("previous_number" in lost and (expects or stage in _ACCEPTING))
            or ("next_number" in lost and stage in _HANDING)
        ):
            return Cause.LINK_LOST
        return Cause.VEHICLE_BRAKING if event.inputs["braking"] else None


def _nears_the_end(district: int, inputs: Mapping[str, Any]) -> bool:
    return bool(inputs["in_zone"] and inputs["district"] == district)


def _aborted(state: District, cause: Cause) -> District:
    """Fails, and tells the neighbour with which a handover is under way."""
    if cause != Cause.ABORTED:
        if state.stage in _HANDING:
            state = state.ask(Stage.FAILED, Message.ABORT)
        elif not state.responsible:
            state = state.answer(Stage.FAILED, Message.ABORT)
    return state.failed(cause)


def _outputs(state: District) -> dict[str, Any]:
    outputs = {
        "Stage.stVal": state.stage,
        "Cause.stVal": state.cause,
        "Responsible.stVal": state.responsible,
        "Vehicle.stVal": state.vehicle,
        "NeighbourStop.stVal": state.neighbours_stop,
        "Traction.stVal": state.stage in _POWERED,
        "Task.stVal": _TASKS.get(state.stage, Task.NONE),
        "Order.stVal": _ORDERS.get(state.stage, Order.NONE),
        "StopPoint.stVal": state.stop_point if state.stage in _POWERED else 0,
    }
    for prefix, letter in zip(_LINKS.values(), (state.to_previous, state.to_next), strict=True):
        outputs[f"{prefix}Num.stVal"] = letter.number
        outputs[f"{prefix}Msg.stVal"] = letter.message
        outputs[f"{prefix}Val.stVal"] = letter.value
    return outputs
