"""Which events of a run can have a bearing on some attributes."""

from collections.abc import Iterable

from goosesim.engines.simulation.event_log import Record
from goosesim.model.model import System


def bearing_on(system: System, refs: Iterable[str], events: list[Record]) -> list[Record]:
    """Less the values and the news of streams from which no input leads to `refs`."""
    nodes = {node.ref: node for node in system.nodes}
    watched = {subscription.lgos: subscription for subscription in system.subscriptions}
    pending, sources = list(refs), set()
    subscriptions: set[tuple[str | None, str | None]] = set()
    while pending:
        if (ref := pending.pop()) in sources:
            continue
        sources.add(ref)
        driver = system.attributes[ref].driver
        if driver in watched:
            subscriptions.add((watched[driver].ied, watched[driver].stream))
        elif driver in nodes:
            inputs = nodes[driver].inputs
            subscriptions.update((nodes[driver].ied, c.stream) for c in inputs if c.stream)
            pending += [c.source for c in inputs if c.source]
    streams = {stream for _, stream in subscriptions}

    def matters(event: Record) -> bool:
        match event:
            case {"ref": ref}:
                return ref in sources
            case {"ied": str(ied), "stream": str(stream)}:
                return (ied, stream) in subscriptions
            case {"stream": str(stream)}:
                return stream in streams
        return True

    return list(filter(matters, events))
