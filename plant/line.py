"""Observers of a whole line. They act on nothing: expectations read them.

Train n's ports begin with `Tn_`, and a platform's with its name, as in `S1A_`.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import sub
from typing import Any, NamedTuple, TypeVar

from pydantic import Field

from plant.machine import Event, Input, Machine, Port, Step
from plant.motion import ODOMETER, Motion
from plant.train import Side
from plant.valve import Position

T = TypeVar("T")
TRACKS = (Side.A, Side.B)


def train_names(count: int) -> list[str]:
    return [f"T{number}" for number in range(count)]


def platform_names(stations: int) -> list[str]:
    return [platform_at(number, side) for number in range(1, stations + 1) for side in TRACKS]


def platform_at(station: int, side: str) -> str:
    """Empty for station 0, which is no station."""
    return f"S{station}{side}" if station else ""


def for_each(owners: list[str], ports: Mapping[str, Port]) -> dict[str, Port]:
    return {f"{owner}_{name}": port for owner in owners for name, port in ports.items()}


def with_item(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    return (*items[:index], item, *items[index + 1 :])


def trains_at(platform: str, berths: tuple[str, ...]) -> list[str]:
    """`berths` has, for each train, the platform at which it stands."""
    return [f"T{number}" for number, berth in enumerate(berths) if berth == platform]


class Sighting(NamedTuple):
    at: int = 0
    motion: Motion = Motion()  # along the train's own direction
    side: str = Side.DEPOT

    def motion_at(self, now: int) -> Motion:
        return self.motion.after(now - self.at)


class Traffic(NamedTuple):
    now: int
    least_gap: float
    sightings: tuple[Sighting, ...]
    order: tuple[int, ...] = ()  # by track, and then as they joined it


class Track(Machine[Traffic]):
    """Measures the gaps between trains, in closed form, so also between their samples."""

    trains: int = Field(ge=1, description="How many")
    platform_length: float = Field(20, gt=0, description="Metres in which two trains conflict")
    horizon: float = Field(1000, gt=0, description="`least_gap` until a smaller gap is seen")

    outputs = {
        "least_gap": Port(
            "FLOAT64", "The fewest metres yet from a moving train to the one ahead", unit="m"
        ),
        "entry_conflict": Port("BOOLEAN", "A train has entered at an occupied platform"),
        "turn_back_conflict": Port("BOOLEAN", "A train has turned back onto an occupied platform"),
    }
    continuous = True

    def input_ports(self) -> Mapping[str, Port]:
        return for_each(train_names(self.trains), {**ODOMETER, "side": Port(Side, "Its track")})

    def initial(self) -> Traffic:
        return Traffic(0, self.horizon, (Sighting(),) * self.trains)

    def react(self, state: Traffic, event: Event) -> Step[Traffic]:
        now, least, sightings, order = state
        now += event.elapsed
        if not isinstance(event, Input):
            return Step(state, {"least_gap": least})
        name = event.name.partition("_")[0]
        train, side = int(name[1:]), event.inputs[f"{name}_side"]
        old = sightings[train]
        if old.at != now:
            for leader, follower in _pairs(state, train):
                least = min(least, _least_gap(leader, follower, now))
        motion = Motion.read(event.inputs, f"{name}_").seen_along(Side.sign(side))
        sightings = with_item(sightings, train, Sighting(now, motion, side))
        outputs: dict[str, Any] = {"least_gap": least}
        if side != old.side:
            others = [other for other in order if other != train]
            order = tuple(sorted([*others, train], key=lambda other: sightings[other].side))
            ahead = (sightings[n].motion_at(now) for n in others if sightings[n].side == side)
            if any(abs(other.distance - motion.distance) < self.platform_length for other in ahead):
                outputs["entry_conflict" if old.side == Side.DEPOT else "turn_back_conflict"] = True
        return Step(Traffic(now, least, sightings, order), outputs)


def _pairs(state: Traffic, train: int) -> Iterator[tuple[Sighting, Sighting]]:
    """The train with the one ahead of it, and with the one behind it."""
    if state.sightings[train].side in TRACKS:
        place = state.order.index(train)
        near = [state.sightings[n] for n in state.order[max(place - 1, 0) : place + 2]]
        for leader, follower in pairwise(near):
            if leader.side == follower.side and not follower.motion.is_at_rest:
                yield leader, follower


def _least_gap(leader: Sighting, follower: Sighting, now: int) -> float:
    """Since the later sighting the gap is one parabola, so it is least at an end or its vertex."""
    since = max(leader.at, follower.at)
    gap = Motion(*map(sub, leader.motion_at(since), follower.motion_at(since)))
    end, vertex = gap.after(now - since), gap.braked_after(now - since)
    return min(gap.distance, end.distance, vertex.distance)


class Berths(NamedTuple):
    berths: tuple[str, ...]
    strays: frozenset[str] = frozenset()


class Platforms(Machine[Berths]):
    """Matches each platform's screen doors with the doors of the train that stands there."""

    trains: int = Field(ge=1, description="How many")
    stations: int = Field(ge=2, description="How many. Each has sides A and B")

    def input_ports(self) -> Mapping[str, Port]:
        doors = {"doors": Port(Position, "Where its doors are")}
        place = {"side": Port(Side, "Its track"), "station": Port("INT16U", "Where it stands")}
        trains = for_each(train_names(self.trains), place | doors)
        return trains | for_each(platform_names(self.stations), doors)

    def output_ports(self) -> Mapping[str, Port]:
        facing = {"train_doors": Port(Position, "Of the train that stands there. Else `closed`")}
        stray = Port("BOOLEAN", "Some doors are not closed, and face no standing train or platform")
        return {"stray_doors": stray, **for_each(platform_names(self.stations), facing)}

    def initial(self) -> Berths:
        return Berths(("",) * self.trains)

    def react(self, state: Berths, event: Event) -> Step[Berths] | None:
        if not isinstance(event, Input):
            return None
        inputs, berths = event.inputs, state.berths
        name = event.name.partition("_")[0]
        faced: dict[str, bool] = {}
        platforms = [name]
        if name.startswith("T"):
            train = int(name[1:])
            berth = platform_at(inputs[f"{name}_station"], inputs[f"{name}_side"])
            platforms, faced[name] = [berths[train], berth], bool(berth)
            berths = with_item(berths, train, berth)
        outputs: dict[str, Any] = {}
        for platform in filter(None, platforms):
            doors = [inputs[f"{there}_doors"] for there in trains_at(platform, berths)]
            unclosed = (position for position in doors if position != Position.CLOSED)
            outputs[f"{platform}_train_doors"] = next(unclosed, Position.CLOSED)
            faced[platform] = bool(doors)
        strays = state.strays.difference(faced).union(
            n for n in faced if not faced[n] and inputs[f"{n}_doors"] != Position.CLOSED
        )
        return Step(Berths(berths, strays), {**outputs, "stray_doors": bool(strays)})
