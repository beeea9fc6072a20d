"""What a proof of CBTC's interlocks knows of a moving train."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from pydantic import Field

from logical_nodes.cbtc.dangers import DangerWatch
from logical_nodes.line.stand_in import Journey, Stage, TrainStandIn, Way
from plant import Choice, Duration, Event, Machine, Port, Span, Start, Step, Timeout
from plant.units import LONGEST, SECOND

_ANY_TIME = Span(0, LONGEST)


class BrakedTrainStandIn(TrainStandIn):
    """A `train_stand_in` that promises only not to leave a platform while its brake is on.

    Braked just as it starts, it may come to rest with the mark still within its tolerance. It then
    falls back to standing at the platform.
    """

    falls_back_every: Duration = Field(
        SECOND, gt=0, description="Least time between two such stops"
    )

    inputs = {
        "depart": TrainStandIn.inputs["depart"],
        "granted": TrainStandIn.inputs["granted"],
        "brake": Port("BOOLEAN", "From vehicle ATP"),
    }

    def coarse_ports(self) -> Mapping[str, Callable[[Any], Any]]:
        return dict.fromkeys(("distance", "Pos.mag.f"), self._coarse)

    def react(self, state: Journey, event: Event) -> Step[Journey] | Choice[Journey] | None:
        again = {"fall_back": Span(self.falls_back_every, LONGEST)}
        match event:
            case Start():
                first = self._step(state, Span.of(self.operation.enters_at))
                return replace(first, start={**first.start, **again})
            case Timeout("fall_back") if state.stage == Stage.LEAVING and event.inputs["brake"]:
                back = self._step(state._replace(stage=Stage.READY, way=Way.BARRED))
                return replace(back, start=again)
            case Timeout("fall_back"):
                return Step(state, start=again)
        return super().react(state, event)

    def _way(self, state: Journey, event: Event) -> Way:
        is_held = state.stage == Stage.READY and event.inputs["brake"]
        return Way.BARRED if is_held else Way.HINDERED

    def _on_its_way(self, state: Journey, soonest: int) -> list[Step[Journey]]:
        return [self._step(state, None if state.way == Way.BARRED else Span(soonest, LONGEST))]


class DangerStandIn(Machine[None]):
    """Stands in for a `danger_watch`, in a proof. It may find any danger at any time."""

    outputs = DangerWatch.outputs
    environment = True

    def react(self, state: None, event: Event) -> Choice[None]:
        findings = product((False, True), repeat=len(self.outputs))
        outputs = (dict(zip(self.outputs, found, strict=True)) for found in findings)
        return Choice([Step(None, each, start={"change": _ANY_TIME}) for each in outputs])
