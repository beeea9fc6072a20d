"""Which events of a run can have a bearing on some attributes."""

from collections.abc import Iterable

from goosesim.engines.simulation.event_log import Record
from goosesim.engines.verification.influence import Influence
from goosesim.model.model import System


def bearing_on(system: System, refs: Iterable[str], events: list[Record]) -> list[Record]:
    """Less the values and the news of streams from which no input leads to `refs`."""
    cone = Influence(system).cone(refs)
    sources, subscriptions = cone.refs, cone.subscriptions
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
