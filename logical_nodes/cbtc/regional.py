"""Regional ATP, for one train. It is the plant of configs/cbtc/automata/regional.yaml: it reports
what lies ahead and asks for the widest authority. Its supervisor decides what the train gets.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import Field

from goose.values import Dbpos
from logical_nodes.cbtc.events import Check, Stop, event_outputs, event_ports, grant_ports
from plant import Event, Machine, Port, Start, Step
from plant.line import TRACKS, for_each, platform_at, platform_names
from plant.train import Marks, Side

_HAPPENINGS = {
    "trainpassstation": "The train has left a platform",
    "controlPSDdoor": "The train asks for the screen doors",
    "PSDdooropen": "They report that they are open",
    "sendinfoRATP": "The train has finished with them",
    "PSDdoorclose": "They report that they are closed",
    "emergencysituationPTES": "The emergency button of the train's platform is pressed",
    "normalsituationPTES": "It is no longer",
    "checkregion": "A check begins",
    "obtainalltrainslocation": "It finds a train ahead",
    "checkdoor": "It finds the screen doors open, and not for this train",
}
_COMMANDS = {
    "determineMAL": "Asks for authority to the end of the track",
    "keepsafedistance": "Asks for authority up to the train ahead, failing that",
    "sendinfoVATP": "Asks to send that authority as it is",
    "preventtrainapproachstation": "Asks to cut it short of the platform, failing that",
    "allowtrainopendoor": "Asks to release the train doors",
    "allowtrainmove": "Asks to let the train go",
}
_RELEASED = (Stop.ALLOWED, Stop.FINISHED)
_MAY_TAKE = Port("BOOLEAN", "It may act on this message of the train", optional=True, default=True)
_FROM_PLATFORM = {
    "doors": Port("Dbpos", "The screen doors' report", supervised=True),
    "button": Port("BOOLEAN", "The emergency button is pressed"),
}


class Outlook(NamedTuple):
    following: bool = False
    doors_open: bool = False
    emergency: bool = False


class Region(NamedTuple):
    check: Check[Outlook] = Check()
    keeps_distance: bool = True
    bars_platform: bool = True
    stop: Stop = Stop.NONE
    abandoned: bool = (
        False  # after a restart, the train is not in this stop. It is never told of it
    )
    screen: str = ""  # the last event of the screen doors
    button: str = ""  # the last event of the button


class RegionalAtp(Machine[Region]):
    """Gives one train its movement authority, and answers it at a stop, as its supervisor grants.

    It watches the platform that the train is at or comes to next. Screen doors whose stream is
    lost count as open. The supervisor's alarm withdraws the authority.
    """

    marks: Marks = Field(description="Where each station is, in metres along the line")
    safe_distance: float = Field(100, ge=0, description="Metres from the limit to the train ahead")
    approach: float = Field(60, gt=0, description="Metres either side of a mark to bar trains from")
    overrun: float = Field(50, ge=0, description="Metres of track past the last station")

    outputs = {
        "Authority.stVal": Port(Side, "To the train: the track on which it may move"),
        "Limit.mag.f": Port("FLOAT32", "To the train: the movement authority limit", unit="m"),
        "DoorsAllowed.stVal": Port("BOOLEAN", "To the train: it may open its doors, and must stay"),
        "OpnScreen.stVal": Port("BOOLEAN", "To the zone controller: open the train's screen doors"),
        "Wants.stVal": Port(Side, "To the zone controller: `wants`, once the stop is over"),
        **event_ports(_HAPPENINGS | _COMMANDS),
    }

    def input_ports(self) -> Mapping[str, Port]:
        return {
            "position": Port("FLOAT32", "From the train, in metres along the line"),
            "open_screen": Port("BOOLEAN", "From the train"),
            "departed": Port("BOOLEAN", "From the train: it has left a platform"),
            "authority": Port(Side, "From the zone controller: the train's track, if it is heard"),
            "following": Port("BOOLEAN", "From the zone controller: there is a train ahead"),
            "ahead": Port("FLOAT32", "From the zone controller: where that train last was"),
            "screen": Port("Dbpos", "From the zone controller: the doors at which it stands"),
            **for_each(platform_names(len(self.marks)), _FROM_PLATFORM),
            "wants": Port(Side, "From the train: the track that it waits to join", optional=True),
            "train_doors": Port("Dbpos", "Their report", optional=True, default=Dbpos.OFF),
            **grant_ports(_COMMANDS),
            **dict.fromkeys(("controlPSDdoor", "sendinfoRATP"), _MAY_TAKE),
        }

    def initial(self) -> Region:
        return Region()

    def react(self, state: Region, event: Event) -> Step[Region]:
        if isinstance(event, Start):
            # Events are rising edges, so every output must first be seen false.
            return Step(state, start={"begin": 0})
        inputs = event.inputs
        state = _screen_advanced(_stop_advanced(state, inputs), inputs)
        side = inputs["authority"] if not inputs["alarm"] and not state.abandoned else Side.NONE
        station = self._next_station(inputs) if side in TRACKS else 0
        outlook = _outlook(platform_at(station, side), state, event)
        if outlook.emergency != (state.button == "emergencysituationPTES"):
            pressed = "emergencysituationPTES" if outlook.emergency else "normalsituationPTES"
            state = state._replace(button=pressed)
        answered = inputs["sendinfoVATP"] or inputs["preventtrainapproachstation"]
        if state.check.pending and answered:
            state = state._replace(
                keeps_distance=not inputs["determineMAL"], bars_platform=not inputs["sendinfoVATP"]
            )
        state = state._replace(check=state.check.advanced(outlook, answered))
        in_stop = state.stop != Stop.NONE or inputs["open_screen"]
        outputs = {
            "Authority.stVal": side,
            "Limit.mag.f": self._limit(state, station, inputs),
            "DoorsAllowed.stVal": state.stop in _RELEASED and not state.abandoned,
            "OpnScreen.stVal": state.stop in (Stop.ASKED, Stop.ALLOWED) or _is_in_use(inputs),
            "Wants.stVal": Side.NONE if in_stop else inputs["wants"],
        }
        return Step(state, outputs | event_outputs(_events(state, inputs)))

    def _next_station(self, inputs: Mapping[str, Any]) -> int:
        """The first that the train has not cleared, or 0."""
        sign = Side.sign(inputs["authority"])
        gaps = ((sign * (mark - inputs["position"]), n) for n, mark in enumerate(self.marks, 1))
        return min((gap for gap in gaps if gap[0] > -self.approach), default=(0, 0))[1]

    def _limit(self, state: Region, station: int, inputs: Mapping[str, Any]) -> float:
        sign = Side.sign(inputs["authority"])
        limits = [max(sign * mark for mark in self.marks) + self.overrun]
        if state.keeps_distance and inputs["following"]:
            limits.append(sign * inputs["ahead"] - self.safe_distance)
        if state.bars_platform and station:
            limits.append(sign * self.marks[station - 1] - self.approach)
        return sign * min(limits)


def _outlook(platform: str, state: Region, event: Event) -> Outlook:
    inputs, doors = event.inputs, f"{platform}_doors"
    if not platform:
        return Outlook(inputs["following"])
    is_open = inputs[doors] != Dbpos.OFF or doors in event.lost
    is_foreign = is_open and state.stop == Stop.NONE
    return Outlook(inputs["following"], is_foreign, inputs[f"{platform}_button"])


def _is_in_use(inputs: Mapping[str, Any]) -> bool:
    """After the region's own restart, the train may be in a stop that it has forgotten."""
    return bool(inputs["open_screen"] and inputs["train_doors"] != Dbpos.OFF)


def _is_done(state: Region, inputs: Mapping[str, Any]) -> bool:
    """A train that restarts withdraws its request while its doors are still open."""
    return (state.abandoned or not inputs["open_screen"]) and inputs["train_doors"] == Dbpos.OFF


def _stop_advanced(state: Region, inputs: Mapping[str, Any]) -> Region:
    if state.stop == Stop.ASKED and not inputs["open_screen"]:
        state = state._replace(abandoned=True)
    match state.stop:
        case Stop.NONE if inputs["open_screen"] and inputs["controlPSDdoor"]:
            return state._replace(stop=Stop.ASKED, screen="controlPSDdoor")
        case Stop.ASKED if inputs["allowtrainopendoor"]:
            return state._replace(stop=Stop.ALLOWED)
        case Stop.ALLOWED if _is_done(state, inputs) and inputs["sendinfoRATP"]:
            return state._replace(stop=Stop.FINISHED, screen="sendinfoRATP")
        case Stop.FINISHED if inputs["allowtrainmove"]:
            return state._replace(stop=Stop.NONE, abandoned=False)
    return state


def _screen_advanced(state: Region, inputs: Mapping[str, Any]) -> Region:
    match state.screen, inputs["screen"]:
        case "controlPSDdoor", Dbpos.ON:
            return state._replace(screen="PSDdooropen")
        case "sendinfoRATP", Dbpos.OFF:
            return state._replace(screen="PSDdoorclose")
    return state


def _events(state: Region, inputs: Mapping[str, Any]) -> dict[str, object]:
    checking, stop = state.check.pending, state.stop
    return {
        **{happening: happening in (state.screen, state.button) for happening in _HAPPENINGS},
        "trainpassstation": inputs["departed"],
        # These two last for their stage, as the doors' report can follow them in the same reaction.
        "controlPSDdoor": stop == Stop.ASKED or (stop == Stop.NONE and inputs["open_screen"]),
        "sendinfoRATP": stop == Stop.FINISHED or (stop == Stop.ALLOWED and _is_done(state, inputs)),
        "checkregion": checking,
        "obtainalltrainslocation": checking and checking.following,
        "checkdoor": checking and checking.doors_open,
        "determineMAL": checking,
        "keepsafedistance": checking,
        "sendinfoVATP": checking,
        "preventtrainapproachstation": checking,
        "allowtrainopendoor": stop == Stop.ASKED,
        "allowtrainmove": stop == Stop.FINISHED,
    }
