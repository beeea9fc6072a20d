"""How each stream of a run stands at present."""

from collections import defaultdict
from typing import Any, NamedTuple

from goose.server import ServerState
from goose.values import Value, plain
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.subscriber import Subscriber


class StreamStatus(NamedTuple):
    gocb_ref: str
    simulated: bool  # or else it is expected from the wire
    frames: int
    st_num: int | None  # None before the first frame
    sq_num: int | None
    health: str  # ok, disabled, unheard, refused or lost
    losses: int
    refs: tuple[str, ...]
    values: tuple[Value, ...]

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in self._asdict().items() if name != "refs"}
        return fields | {"values": dict(zip(self.refs, map(plain, self.values), strict=False))}


class Statuses:
    """Of the simulated streams. Health is the worst that a simulated subscriber sees."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._subscribers: dict[str, list[Subscriber]] = defaultdict(list)
        for subscriber in simulation.subscribers:
            self._subscribers[subscriber.subscription.stream].append(subscriber)

    def of(self, name: str) -> StreamStatus:
        simulation, subscribers = self._simulation, self._subscribers[name]
        server = simulation.servers[name]
        health = "ok"
        if server.phase is ServerState.NON_EXISTENT:
            health = "disabled"
        elif any(subscriber.client.is_lost for subscriber in subscribers):
            health = "lost"
        elif any(subscriber.client.needs_commissioning for subscriber in subscribers):
            health = "refused"
        elif not all(subscriber.client.heard for subscriber in subscribers):
            health = "unheard"
        return StreamStatus(
            gocb_ref=name,
            simulated=True,
            frames=simulation.frames_of(name),
            st_num=server.state.st_num if server.frames else None,
            sq_num=server.next_sq_num - 1 if server.frames else None,
            health=health,
            losses=sum(subscriber.result().lost for subscriber in subscribers),
            refs=simulation.system.streams[name].refs,
            values=server.values,
        )
