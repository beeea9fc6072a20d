"""What a proof knows of a moving train.

    DUE -> WAITING -> STOPPED -> READY -> LEAVING -> BETWEEN -> ARRIVING -> STOPPED
              ^          |
              +----------+  at the end of the line

It knows a train's place only as "at this platform" or "between these two". All that it promises
about keeping trains apart is that one does not run into a platform while it is told that the train
ahead has yet to leave it.
"""

import math
from collections.abc import Callable, Mapping
from enum import StrEnum
from itertools import pairwise
from typing import Any, NamedTuple

from pydantic import Field

from logical_nodes.line.operation import TrainOperation
from plant import Choice, Event, Input, Machine, Port, Span, Start, Step, Timeout
from plant.motion import nanoseconds
from plant.train import Side, Train
from plant.units import LONGEST


class Stage(StrEnum):
    DUE = "due"  # in the depot, until its time comes
    WAITING = "waiting"  # to join a track
    STOPPED = "stopped"
    READY = "ready"  # the stop is over, but it has not moved
    LEAVING = "leaving"
    BETWEEN = "between"
    ARRIVING = "arriving"


class Way(StrEnum):
    FREE = "free"
    HINDERED = "hindered"  # it may be braked, for any time
    BARRED = "barred"  # it cannot reach its next stage


class Journey(NamedTuple):
    stage: Stage = Stage.DUE
    side: str = Side.DEPOT
    station: int = 1  # at which it is, or which it last left
    way: Way = Way.FREE


_UNDER_WAY = (Stage.READY, Stage.LEAVING, Stage.BETWEEN, Stage.ARRIVING)


class TrainStandIn(Machine[Journey]):
    """Stands in for a `train` with its `train_operation` and `train_protection`, in a proof."""

    train: Train = Field(description="The real train")
    operation: TrainOperation = Field(description="Its real driver")
    reach: float = Field(24, gt=0, description="Metres from a mark that count as at its platform")

    inputs = {
        "depart": Port("BOOLEAN", "From the dwell controller"),
        "granted": Port(Side, "The track that it may join"),
        "authority": Port(Side, "The track on which it may move", supervised=True),
        "following": Port("BOOLEAN", "There is a train ahead on that track"),
        "ahead": Port("FLOAT32", "Where that train is. Coarse"),
    }
    outputs = {
        "side": Port(Side, "As the train's"),
        "distance": Port("FLOAT64", "As the train's. Coarse: a mark, or halfway between two"),
        "station": Port("INT16U", "As the train's"),
        "Side.stVal": Port(Side, "As its protection's"),
        "Pos.mag.f": Port("FLOAT32", "As its protection's. Coarse"),
        "Station.stVal": Port("INT16U", "As its driver's"),
        "Wants.stVal": Port(Side, "As its driver's"),
        "Stopped.stVal": Port("BOOLEAN", "As its driver's"),
    }

    def coarse_ports(self) -> Mapping[str, Callable[[Any], Any]]:
        return dict.fromkeys(("distance", "Pos.mag.f", "ahead"), self._coarse)

    def initial(self) -> Journey:
        return Journey()

    def waits(self, state: Journey) -> bool:
        return state.stage != Stage.DUE

    def react(self, state: Journey, event: Event) -> Step[Journey] | Choice[Journey] | None:
        match state.stage, event:
            case _, Start():
                return self._step(state, Span.of(self.operation.enters_at))
            case Stage.STOPPED, Input("depart", True):
                is_last = not 1 <= self._next_station(state) <= len(self.train.marks)
                return self._begin(
                    state._replace(stage=Stage.WAITING if is_last else Stage.READY), event
                )
            case _, Timeout():
                return self._begin(self._advanced(state), event)
            case ((Stage.WAITING | Stage.READY), _):
                return self._begin(state, event)
            case stage, _ if stage in _UNDER_WAY and (way := self._way(state, event)) != state.way:
                return Choice(self._on_its_way(state._replace(way=way), 0))
        return None

    def _advanced(self, state: Journey) -> Journey:
        match state.stage:
            case Stage.DUE:
                return state._replace(stage=Stage.WAITING)
            case Stage.BETWEEN:
                return state._replace(stage=Stage.ARRIVING, station=self._next_station(state))
            case Stage.ARRIVING:
                return Journey(Stage.STOPPED, state.side, state.station)
        return state._replace(stage=_UNDER_WAY[_UNDER_WAY.index(state.stage) + 1])

    def _begin(self, state: Journey, event: Event) -> Step[Journey] | Choice[Journey]:
        if state.stage == Stage.WAITING and event.inputs["granted"] == _other_track(state):
            state = Journey(Stage.STOPPED, _other_track(state), state.station)
        if state.stage not in _UNDER_WAY:
            return self._step(state)
        state = state._replace(way=self._way(state, event))
        if state.stage != Stage.READY:
            return Choice(self._on_its_way(state, self._soonest(state)))
        leaving = state._replace(stage=Stage.LEAVING)
        leaves = (
            [] if state.way == Way.BARRED else self._on_its_way(leaving, self._soonest(leaving))
        )
        return Choice(leaves if state.way == Way.FREE else leaves + self._on_its_way(state, 0))

    def _on_its_way(self, state: Journey, soonest: int) -> list[Step[Journey]]:
        if state.way == Way.FREE:
            return [self._step(state, Span(soonest, self._latest(state)))]
        held = self._step(state)
        return (
            [held] if state.way == Way.BARRED else [self._step(state, Span(soonest, LONGEST)), held]
        )

    def _way(self, state: Journey, event: Event) -> Way:
        inputs, sign = event.inputs, Side.sign(state.side)
        if inputs["following"] and state.stage == Stage.BETWEEN:
            platform = self.train.marks[self._next_station(state) - 1]
            if sign * (inputs["ahead"] - platform) < self.reach:
                return Way.BARRED
        if inputs["authority"] != state.side or event.lost:
            return Way.BARRED if state.stage == Stage.READY else Way.HINDERED
        return Way.HINDERED if inputs["following"] else Way.FREE

    def _step(self, state: Journey, wait: Span | None = None) -> Step[Journey]:
        marks, stage = self.train.marks, state.stage
        place = marks[state.station - 1]
        if stage == Stage.BETWEEN:
            place = (place + marks[self._next_station(state) - 1]) / 2
        stands = stage in (Stage.WAITING, Stage.STOPPED, Stage.READY) and state.side != Side.DEPOT
        outputs = {
            **dict.fromkeys(("side", "Side.stVal"), state.side),
            **dict.fromkeys(("distance", "Pos.mag.f"), place),
            **dict.fromkeys(("station", "Station.stVal"), state.station if stands else 0),
            "Wants.stVal": _other_track(state) if stage == Stage.WAITING else Side.NONE,
            "Stopped.stVal": stage == Stage.STOPPED,
        }
        return Step(state, outputs, start={"run": wait} if wait else {}, cancel=["run"])

    def _next_station(self, state: Journey) -> int:
        return state.station + Side.sign(state.side)

    def _metres(self, state: Journey) -> float:
        if state.stage != Stage.BETWEEN:
            return self.reach
        here, there = (self.train.marks[n - 1] for n in (state.station, self._next_station(state)))
        return abs(there - here) - 2 * self.reach

    def _soonest(self, state: Journey) -> int:
        """At top speed. The sample that began the stage may have been late."""
        late = 0 if state.stage == Stage.LEAVING else self.train.sample
        return max(nanoseconds(self._metres(state) / self.operation.top_speed) - late, 0)

    def _latest(self, state: Journey) -> int:
        """It may first finish an urgent stop. Then it runs from rest to rest, and is sampled."""
        metres, top = self._metres(state), self.operation.top_speed
        ramps = 1 / self.train.acceleration + 2 * self.operation.brake_from / top**2
        peak = min(top, math.sqrt(2 * metres / ramps))
        seconds = peak / self.train.emergency_brake + metres / peak + peak * ramps / 2
        return nanoseconds(seconds) + self.train.sample

    def _coarse(self, metres: float) -> float:
        marks = self.train.marks
        for mark, following in pairwise(marks):
            if metres <= following - self.reach:
                return mark if metres < mark + self.reach else (mark + following) / 2
        return marks[-1]


def _other_track(state: Journey) -> Side:
    return Side.B if state.side == Side.A else Side.A
