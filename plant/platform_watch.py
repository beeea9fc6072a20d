"""An observer of the interlocks between trains and platforms. Expectations read it."""

from collections.abc import Mapping

from pydantic import Field

from plant.line import TRACKS, for_each, platform_at, platform_names, train_names
from plant.machine import Event, Machine, Port, Step
from plant.train import Marks, Side
from plant.valve import Position


class PlatformWatch(Machine[None]):
    """Judges by where the trains and doors really are, at each of a train's samples."""

    trains: int = Field(ge=1, description="How many. Train n's ports begin with `Tn_`")
    marks: Marks = Field(description="Where each station is, in metres along the line")
    reach: float = Field(50, gt=0, description="Metres of platform on either side of a mark")

    outputs = {
        "open_on_the_move": Port("BOOLEAN", "A moving train's doors are not closed"),
        "open_unscreened": Port("BOOLEAN", "Unclosed train doors face no open screen doors"),
        "passing_open_screen": Port("BOOLEAN", "A train moves by screen doors that are not closed"),
        "moving_in_emergency": Port("BOOLEAN", "A train moves by a pressed emergency button"),
    }

    def input_ports(self) -> Mapping[str, Port]:
        doors = {"position": Port(Position, "Where its doors are")}
        train = {
            "distance": Port("FLOAT64", "Metres along the line"),
            "speed": Port("FLOAT64", "m/s"),
            "side": Port(Side, "Its track"),
        }
        button = {"button": Port("BOOLEAN", "Its emergency button is pressed")}
        platforms = for_each(platform_names(len(self.marks)), doors | button)
        return for_each(train_names(self.trains), train | doors) | platforms

    def react(self, state: None, event: Event) -> Step[None]:
        inputs, found = event.inputs, dict.fromkeys(self.outputs, False)
        for train in train_names(self.trains):
            platform = self._platform(inputs[f"{train}_distance"], inputs[f"{train}_side"])
            screen = inputs[f"{platform}_position"] if platform else Position.CLOSED
            moving = inputs[f"{train}_speed"] > 0
            is_open = inputs[f"{train}_position"] != Position.CLOSED
            found["open_on_the_move"] |= is_open and moving
            found["open_unscreened"] |= is_open and screen != Position.OPEN
            found["passing_open_screen"] |= moving and screen != Position.CLOSED
            found["moving_in_emergency"] |= moving and inputs.get(f"{platform}_button", False)
        return Step(None, found)

    def _platform(self, distance: float, side: str) -> str:
        near = (n for n, mark in enumerate(self.marks, 1) if abs(mark - distance) <= self.reach)
        return platform_at(next(near, 0), side) if side in TRACKS else ""
