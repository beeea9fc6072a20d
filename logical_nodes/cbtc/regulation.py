"""Automatic train supervision (ATS): it spaces the departures from each platform."""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import Field

from plant import Event, Machine, Port, Span, Step, Timeout
from plant.line import for_each, platform_at, train_names
from plant.train import Side


class Departures(NamedTuple):
    berths: tuple[str, ...]  # for each train, the platform at which it stands
    recent: frozenset[str] = frozenset()  # platforms that a train has left within the headway


class HeadwayRegulator(Machine[Departures]):
    """Holds a train at a platform until `headway` after the last train left it (ATS)."""

    trains: int = Field(ge=1, description="How many. Train n's ports begin with `Tn_`")
    headway: Span = Field(Span.of("60 s"), description="The least time between two departures")

    def input_ports(self) -> Mapping[str, Port]:
        report = {
            "side": Port(Side, "The track that it is on"),
            "station": Port("INT16U", "The station at which it stands, or 0"),
        }
        return for_each(train_names(self.trains), report)

    def output_ports(self) -> Mapping[str, Port]:
        hold = {"Hold.stVal": Port("BOOLEAN", "It must not depart yet")}
        return for_each(train_names(self.trains), hold)

    def initial(self) -> Departures:
        return Departures(("",) * self.trains)

    def react(self, state: Departures, event: Event) -> Step[Departures]:
        names, inputs = train_names(self.trains), event.inputs
        berths = tuple(platform_at(inputs[f"{n}_station"], inputs[f"{n}_side"]) for n in names)
        left = [old for old, new in zip(state.berths, berths, strict=True) if old and not new]
        over = [event.name] if isinstance(event, Timeout) else []
        recent = state.recent.difference(over).union(left)
        outputs = {f"{n}_Hold.stVal": at in recent for n, at in zip(names, berths, strict=True)}
        return Step(Departures(berths, recent), outputs, start=dict.fromkeys(left, self.headway))
