"""What can influence what. Every reduction takes it from here, so it errs toward more."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from goosesim.model.model import Node, System
from goosesim.model.stamps import state_causes


@dataclass
class Cone:
    """All that some attributes depend on."""

    refs: set[str] = field(default_factory=set)
    nodes: set[Node] = field(default_factory=set)
    subscriptions: set[tuple[str | None, str]] = field(default_factory=set)  # IED and stream

    def part_of(self, system: System) -> System:
        """The system with these machines only. Its network and its timeline are as they were."""
        return replace(system, nodes=tuple(node for node in system.nodes if node in self.nodes))


class Influence:
    def __init__(self, system: System) -> None:
        self._system = system
        self._nodes = {node.ref: node for node in system.nodes}
        self._watched = {subscription.lgos: subscription for subscription in system.subscriptions}
        self._state_causes = state_causes(system)
        self._restarted = {action.target for action in system.timeline if action.kind == "restart"}
        self._readers: dict[tuple[str | None, str], list[Node]] = {}
        for node in system.nodes:
            for stream in {c.stream for c in node.inputs if c.stream}:
                self._readers.setdefault((node.ied, stream), []).append(node)

    def cone(
        self,
        refs: Iterable[str],
        nodes: Iterable[Node] = (),
        *,
        cut: Collection[str] = (),
        with_frames: bool = False,
    ) -> Cone:
        """What `refs` and `nodes` depend on, short of the streams of the IEDs in `cut`.

        A data set's other members decide when its frames are sent. The stream guarantee allows for
        that whatever they do, so they matter only `with_frames`: to find a run of real frames.
        """
        cone, system = Cone(), self._system
        pending: list[str | Node] = [*refs, *nodes]

        def subscribe(ied: str | None, stream: str) -> None:
            if (ied, stream) not in cone.subscriptions:
                cone.subscriptions.add((ied, stream))
                # Whether a restarted stream is believed depends on stNum, which every member moves.
                if with_frames or system.streams[stream].ied in self._restarted:
                    pending.extend(self._state_causes[stream])
                if with_frames:
                    pending.extend(self._readers.get((ied, stream), ()))

        while pending:
            item = pending.pop()
            if isinstance(item, str) and item not in cone.refs:
                cone.refs.add(item)
                driver = system.attributes[item].driver
                if driver in self._watched:
                    subscribe(self._watched[driver].ied, self._watched[driver].stream)
                elif driver in self._nodes:
                    pending.append(self._nodes[driver])
            elif isinstance(item, Node) and item not in cone.nodes:
                cone.nodes.add(item)
                for connection in item.inputs:
                    if connection.stream and system.streams[connection.stream].ied in cut:
                        continue
                    if connection.stream:
                        subscribe(item.ied, connection.stream)
                    if connection.source:
                        pending.append(connection.source)
        return cone
