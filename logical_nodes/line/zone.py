"""The zone controller: the one IED that hears every train and every platform.

Each train and platform has a stream of its own from it, and hears no other. So a frame has one
receiver, and a line's cost grows with its size and not with the square of it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import Field

from goose.values import Dbpos
from plant import Event, Input, Lost, Machine, Port, Restored, Step
from plant.line import (
    TRACKS,
    for_each,
    platform_at,
    platform_names,
    train_names,
    trains_at,
    with_item,
)
from plant.train import Side

_FROM_TRAIN = {
    "side": Port(Side, "The track that it is on", supervised=True),
    "position": Port("FLOAT32", "Metres along the line"),
    "wants": Port(Side, "The track that it waits to join"),
    "station": Port("INT16U", "The station at which it stands, or 0"),
    "open": Port("BOOLEAN", "Its command to the screen doors there"),
}
_TO_TRAIN = {
    "Authority.stVal": Port(Side, "The track on which it may move"),
    "Following.stVal": Port("BOOLEAN", "There is a train ahead on that track"),
    "Ahead.mag.f": Port("FLOAT32", "Where that train last was", unit="m"),
    "Granted.stVal": Port(Side, "The track that it may join"),
    "Screen.stVal": Port("Dbpos", "The screen doors at which it stands. `bad` if they are lost"),
}
_FROM_PLATFORM = {"doors": Port("Dbpos", "The screen doors' report", supervised=True)}
_TO_PLATFORM = {"Open.stVal": Port("BOOLEAN", "Command to the screen doors")}

_Outputs = dict[str, Any]


class Zone(NamedTuple):
    berths: tuple[str, ...]  # for each train, the platform at which it stands
    order: tuple[str, ...] = ()  # the trains on the line: by track, and then from the front
    last: tuple[str | None, ...] = (None, None)  # the hindmost train on each track
    waiting: tuple[tuple[str, ...], ...] = ((), ())  # to join each track, in the order they asked


class ZoneController(Machine[Zone]):
    """Tells each train of the one ahead, admits trains to a track, and relays the screen doors.

    A train whose stream is lost has no authority, and counts as being where it was last heard.
    No train has authority until all have been heard.
    """

    trains: int = Field(ge=1, description="How many. Train n's ports begin with `Tn_`")
    stations: int = Field(ge=2, description="How many. A platform's ports begin as in `S1A_`")
    check_entry: bool = Field(True, description="A train enters only at a clear platform")
    check_turn_back: bool = Field(True, description="A train turns back only onto a clear one")
    clearance: float = Field(25, gt=0, description="Metres that the last train must have gone")

    def input_ports(self) -> Mapping[str, Port]:
        trains = for_each(train_names(self.trains), _FROM_TRAIN)
        return trains | for_each(platform_names(self.stations), _FROM_PLATFORM)

    def output_ports(self) -> Mapping[str, Port]:
        trains = for_each(train_names(self.trains), _TO_TRAIN)
        return trains | for_each(platform_names(self.stations), _TO_PLATFORM)

    def initial(self) -> Zone:
        return Zone(("",) * self.trains)

    def react(self, state: Zone, event: Event) -> Step[Zone] | None:
        if not isinstance(event, Input | Lost | Restored):
            return None
        inputs = event.inputs
        name, _, port = event.name.partition("_")
        outputs: _Outputs = {}
        if port == "doors":
            return Step(state, _relay_doors(name, state, event))
        if port == "side":
            order = self._order(state, inputs)
            last = {inputs[f"{train}_side"]: train for train in order}
            state = state._replace(order=order, last=tuple(map(last.get, TRACKS)))
            outputs = self._authorities(state, event)
        elif port == "position" and name in state.order:
            behind = state.order.index(name) + 1
            if behind < len(state.order):
                outputs = _train_ahead(state, behind, inputs)
        elif port == "wants":
            wants, entering = inputs[event.name], inputs[f"{name}_side"] == Side.DEPOT
            checked = self.check_entry if entering else self.check_turn_back
            queues = [tuple(other for other in queue if other != name) for queue in state.waiting]
            if checked and wants in TRACKS:
                queues[TRACKS.index(wants)] += (name,)
            state = state._replace(waiting=tuple(queues))
            outputs[f"{name}_Granted.stVal"] = Side.NONE if checked else wants
        if port in ("side", "station", "open"):
            number = int(name[1:])
            left = state.berths[number]
            berth = platform_at(inputs[f"{name}_station"], inputs[f"{name}_side"])
            if f"{berth}_doors" not in inputs:
                berth = ""  # a damaged frame can name a platform that does not exist
            state = state._replace(berths=with_item(state.berths, number, berth))
            outputs[f"{name}_Screen.stVal"] = Dbpos.INTERMEDIATE
            for platform in filter(None, (left, berth)):
                outputs |= _relay_doors(platform, state, event)
        return Step(state, outputs | self._grants(state, inputs))

    def _order(self, state: Zone, inputs: Mapping[str, Any]) -> tuple[str, ...]:
        """Of two trains at one place, the one that was on the line first stays ahead."""
        names = dict.fromkeys((*state.order, *train_names(self.trains)))
        on_line = (name for name in names if inputs[f"{name}_side"] in TRACKS)

        def rank(name: str) -> tuple[str, float]:
            side = inputs[f"{name}_side"]
            return side, -Side.sign(side) * inputs[f"{name}_position"]

        return tuple(sorted(on_line, key=rank))

    def _all_heard(self, inputs: Mapping[str, Any]) -> bool:
        return all(inputs[f"{name}_side"] != Side.NONE for name in train_names(self.trains))

    def _authorities(self, state: Zone, event: Event) -> _Outputs:
        outputs: _Outputs = {f"{n}_Authority.stVal": Side.NONE for n in train_names(self.trains)}
        all_heard = self._all_heard(event.inputs)
        for place, name in enumerate(state.order):
            known = all_heard and f"{name}_side" not in event.lost
            side = event.inputs[f"{name}_side"]
            outputs[f"{name}_Authority.stVal"] = side if known else Side.NONE
            outputs |= _train_ahead(state, place, event.inputs)
        return outputs

    def _grants(self, state: Zone, inputs: Mapping[str, Any]) -> _Outputs:
        """The first in each track's queue keeps its grant until it reports that it has joined."""
        outputs: _Outputs = {}
        for track, queue, last in zip(TRACKS, state.waiting, state.last, strict=True):
            if queue:
                clear = last is None or self.clearance <= Side.sign(track) * (
                    inputs[f"{last}_position"] - inputs[f"{queue[0]}_position"]
                )
                granted = clear and self._all_heard(inputs)
                outputs[f"{queue[0]}_Granted.stVal"] = track if granted else Side.NONE
        return outputs


def _train_ahead(state: Zone, place: int, inputs: Mapping[str, Any]) -> _Outputs:
    name, leader = state.order[place], state.order[place - 1]
    following = place > 0 and inputs[f"{leader}_side"] == inputs[f"{name}_side"]
    ahead = inputs[f"{leader}_position"] if following else 0.0
    return {f"{name}_Following.stVal": following, f"{name}_Ahead.mag.f": ahead}


def _relay_doors(platform: str, state: Zone, event: Event) -> _Outputs:
    """Between a platform's screen doors and the trains that stand there."""
    trains, port = trains_at(platform, state.berths), f"{platform}_doors"
    report = Dbpos.BAD if port in event.lost else event.inputs[port]
    outputs: _Outputs = {f"{name}_Screen.stVal": report for name in trains}
    outputs[f"{platform}_Open.stVal"] = any(event.inputs[f"{name}_open"] for name in trains)
    return outputs
