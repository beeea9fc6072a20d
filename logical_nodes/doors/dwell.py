"""The controller of a train's stop at a platform, after Fang et al.

The phases come in a fixed order. Each ends when its time is up and its report, if it needs one,
has come. A report on a lost stream does not count.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from pydantic import Field

from goose.values import Dbpos
from plant import Event, Machine, Port, Span, Step, Timeout


class DwellPhase(StrEnum):
    IDLE = "idle"
    ARRIVED = "arrived"
    OPENING_SCREEN = "opening_screen"
    OPENING_TRAIN = "opening_train"
    RINGING = "ringing"
    WARNED = "warned"
    CLOSING_TRAIN = "closing_train"
    GAP = "gap"
    CLOSING_SCREEN = "closing_screen"
    SECURED = "secured"
    DEPARTING = "departing"


_ORDER = tuple(DwellPhase)
_TRAIN_OPEN = (DwellPhase.OPENING_TRAIN, DwellPhase.RINGING, DwellPhase.WARNED)
_SCREEN_OPEN = (DwellPhase.OPENING_SCREEN, *_TRAIN_OPEN, DwellPhase.CLOSING_TRAIN, DwellPhase.GAP)
_AWAITED = {
    DwellPhase.IDLE: ("stopped", True),
    DwellPhase.OPENING_SCREEN: ("screen_doors", Dbpos.ON),
    DwellPhase.OPENING_TRAIN: ("train_doors", Dbpos.ON),
    DwellPhase.CLOSING_TRAIN: ("train_doors", Dbpos.OFF),
    DwellPhase.CLOSING_SCREEN: ("screen_doors", Dbpos.OFF),
}


class Dwell(NamedTuple):
    phase: DwellPhase = DwellPhase.IDLE
    timing: bool = False


class DwellController(Machine[Dwell]):
    """Opens and closes both sets of doors, and lets the train go.

    It counts each wait after a closing from the report that the doors have closed.
    """

    before_screen: Span = Field(Span.of("5 s"), description="From the stop to opening the screen")
    before_train: Span = Field(Span.of("5 s"), description="From then to opening the train doors")
    before_bell: Span = Field(Span.of("6 s"), description="From then to the bell")
    bell: Span = Field(Span.of("3 s"), description="How long the bell rings")
    after_bell: Span = Field(Span.of("5 s"), description="From its end to closing the train doors")
    gap: Span = Field(Span.of("5 s"), description="From the train doors to the screen doors")
    before_departure: Span = Field(Span.of("5 s"), description="From the screen doors to departure")

    inputs = {
        "stopped": Port("BOOLEAN", "A train stands at the platform", supervised=True),
        "train_doors": Port("Dbpos", "The train doors' report", supervised=True),
        "screen_doors": Port("Dbpos", "The screen doors' report", supervised=True),
    }
    outputs = {
        "OpnScreen.stVal": Port("BOOLEAN", "Command to the screen doors"),
        "OpnTrain.stVal": Port("BOOLEAN", "Command to the train doors"),
        "Bell.stVal": Port("BOOLEAN", "The bell rings"),
        "Depart.stVal": Port("BOOLEAN", "The train may go"),
        "Phase.stVal": Port(DwellPhase, "The step under way"),
    }

    def initial(self) -> Dwell:
        return Dwell()

    def waits(self, state: Dwell) -> bool:
        return state.phase != DwellPhase.IDLE

    def react(self, state: Dwell, event: Event) -> Step[Dwell]:
        if not event.inputs["stopped"]:
            state = Dwell()
        elif isinstance(event, Timeout):
            state = Dwell(state.phase)
        timers = {}
        while not state.timing and self._is_answered(state.phase, event):
            phase = _ORDER[_ORDER.index(state.phase) + 1]
            if time := self._times().get(phase):
                timers["phase"] = time
            state = Dwell(phase, timing=time is not None)
        outputs = {
            "OpnScreen.stVal": state.phase in _SCREEN_OPEN,
            "OpnTrain.stVal": state.phase in _TRAIN_OPEN,
            "Bell.stVal": state.phase == DwellPhase.RINGING,
            "Depart.stVal": state.phase == DwellPhase.DEPARTING,
            "Phase.stVal": state.phase,
        }
        return Step(state, outputs, start=timers, cancel=() if state.timing else ["phase"])

    def _is_answered(self, phase: DwellPhase, event: Event) -> bool:
        if phase not in _AWAITED:
            return phase != DwellPhase.DEPARTING  # which ends only when the train has gone
        name, value = _AWAITED[phase]
        return event.inputs[name] == value and name not in event.lost

    def _times(self) -> Mapping[DwellPhase, Span]:
        return {
            DwellPhase.ARRIVED: self.before_screen,
            DwellPhase.OPENING_SCREEN: self.before_train,
            DwellPhase.OPENING_TRAIN: self.before_bell,
            DwellPhase.RINGING: self.bell,
            DwellPhase.WARNED: self.after_bell,
            DwellPhase.GAP: self.gap,
            DwellPhase.SECURED: self.before_departure,
        }


class OriginalDwellController(DwellController):
    """The paper's first controller, which can trap a passenger.

    It counts each wait from the command to close, and then only waits for the doors.
    """

    def _times(self) -> Mapping[DwellPhase, Span]:
        times = dict(super()._times())
        times[DwellPhase.CLOSING_TRAIN] = times.pop(DwellPhase.GAP)
        times[DwellPhase.CLOSING_SCREEN] = times.pop(DwellPhase.SECURED)
        return times


class HastyDwellController(DwellController):
    """Goes by its times alone, and never waits for a door. It puts an ATP's interlocks to work."""

    def _is_answered(self, phase: DwellPhase, event: Event) -> bool:
        if phase in (DwellPhase.IDLE, DwellPhase.DEPARTING):
            return super()._is_answered(phase, event)
        return True

    def _times(self) -> Mapping[DwellPhase, Span]:
        return {phase: time for phase, time in super()._times().items() if time.high}
