"""Automatic train protection: the urgent braking of Fang et al., and braking on a lost stream."""

import math
from typing import NamedTuple

from pydantic import Field

from plant import Event, Machine, Port, Step
from plant.motion import ODOMETER, ROUNDING, Motion
from plant.train import Side


class Guard(NamedTuple):
    motion: Motion = Motion()
    braking: bool = False
    urgent: bool = False


class TrainProtection(Machine[Guard]):
    """Reports where a train is, and stops it when it is close to the next or has no authority.

    The brake stays on until the train is at rest and the way is clear. What it hears of the train
    ahead is old, which errs on the safe side, as trains never reverse.
    """

    urgent_distance: float = Field(300, ge=0, description="Metres from the train ahead to brake at")

    inputs = {
        **ODOMETER,
        "side": Port(Side, "From the train"),
        "authority": Port(Side, "The track on which it may move", supervised=True),
        "following": Port("BOOLEAN", "There is a train ahead on that track"),
        "ahead": Port("FLOAT32", "Where that train is, in metres along the line"),
    }
    outputs = {
        "Brake.stVal": Port("BOOLEAN", "To the train's emergency brake"),
        "Urgent.stVal": Port("BOOLEAN", "The train ahead has stopped this one in mid-run"),
        "Alm.stVal": Port("BOOLEAN", "The zone controller's stream is lost"),
        "Side.stVal": Port(Side, "The track that the train is on"),
        "Pos.mag.f": Port("FLOAT32", "Metres along the line, at the train's last sample", unit="m"),
        "Spd.mag.f": Port("FLOAT32", "m/s, at the train's last sample", unit="m/s"),
    }
    continuous = True

    def initial(self) -> Guard:
        return Guard()

    def react(self, state: Guard, event: Event) -> Step[Guard]:
        inputs, motion = event.inputs, state.motion.reckoned(event)
        side, moving = inputs["side"], bool(motion.velocity)
        authorised = inputs["authority"] == side and not event.lost
        close, timers = False, {}
        if authorised and inputs["following"]:
            sign = Side.sign(side)
            spare = sign * (inputs["ahead"] - motion.distance) - self.urgent_distance
            close = not ROUNDING <= spare < math.inf  # a position that is no number stops it too
            if not close and (wait := motion.seen_along(sign).time_to_cover(spare)):
                timers["close"] = wait
        braking = close or not authorised or (state.braking and moving)
        urgent = braking and (state.urgent or (close and moving))
        outputs = {
            "Brake.stVal": braking,
            "Urgent.stVal": urgent,
            "Alm.stVal": bool(event.lost),
            "Side.stVal": side,
            "Pos.mag.f": inputs["distance"],
            "Spd.mag.f": abs(inputs["velocity"]),
        }
        cancel = () if timers else ["close"]
        return Step(Guard(motion, braking, urgent), outputs, start=timers, cancel=cancel)
