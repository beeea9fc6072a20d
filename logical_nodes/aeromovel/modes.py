"""The power train group's modes, and the valve positions that make them."""

from enum import StrEnum

from pydantic import Field

from plant import Choice, Event, Input, Machine, Port, Span, Start, Step


class Mode(StrEnum):
    OFFLINE = "OFFLINE"
    PUSH = "PUSH"
    PULL = "PULL"


class Command(StrEnum):
    """What the group controller asks of a valve. It says `hold` until it knows where all are."""

    HOLD = "hold"
    OPEN = "open"
    CLOSE = "close"


VENTS = ("V0", "V5")  # open the duct to the air
SEGMENT_VALVES = ("V1", "V4")  # join the duct to the fan
FAN_VALVES = ("V2", "V3", "V6", "V7", "VP0", "VP1")  # make the fan blow or suck
VALVES = tuple(sorted(VENTS + SEGMENT_VALVES + FAN_VALVES))


def _pattern(*open_valves: str) -> dict[str, Command]:
    return {valve: Command.OPEN if valve in open_valves else Command.CLOSE for valve in VALVES}


PATTERNS = {
    Mode.PUSH: _pattern("V0", "V1", "V2", "V3", "VP1"),
    Mode.PULL: _pattern("V4", "V5", "V6", "V7", "VP0"),
    Mode.OFFLINE: dict.fromkeys(VENTS, Command.OPEN) | dict.fromkeys(SEGMENT_VALVES, Command.CLOSE),
}


class Selector(StrEnum):
    """The switch by which an operator takes the requests over."""

    AUTO = "auto"
    OFFLINE = "OFFLINE"
    PUSH = "PUSH"
    PULL = "PULL"


class ModeRequester(Machine[Mode]):
    """Asks for another mode, at random, every so often, whatever the group is doing."""

    every: Span = Field(Span.of("5 s .. 20 s"), description="Time between requests")

    inputs = {"Hand.stVal": Port(Selector, "The mode to ask for, or auto for any", settable=True)}
    outputs = {"Mode.stVal": Port(Mode, "The mode asked for")}
    environment = True

    def initial(self) -> Mode:
        return Mode.OFFLINE

    def react(self, state: Mode, event: Event) -> Choice[Mode] | Step[Mode]:
        timers = {"next": self.every}
        if (chosen := event.inputs.get("Hand.stVal", Selector.AUTO)) != Selector.AUTO:
            mode = Mode(chosen)
            return Step(mode, {"Mode.stVal": mode}, cancel=["next"])
        if isinstance(event, Start | Input):
            return Step(state, start=timers)
        return Choice([Step(m, {"Mode.stVal": m}, start=timers) for m in Mode if m != state])
