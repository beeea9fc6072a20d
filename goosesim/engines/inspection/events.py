"""Every state change of a capture, as an event, while it is read."""

import json
from collections.abc import Callable
from typing import Any, BinaryIO

from goosesim.engines.inspection.goose_streams import Watcher
from goosesim.engines.inspection.result import Sighting, plain_values

OnEvent = Callable[[dict[str, Any]], object]


def events_to(file: BinaryIO) -> Watcher:
    """As JSON Lines."""

    def write(seen: Sighting) -> None:
        if seen.change:
            file.write(json.dumps(_event(seen)).encode() + b"\n")

    return write


def events_for(on_event: OnEvent) -> Watcher:
    """With the values that have `changed`, too."""

    def tell(seen: Sighting) -> None:
        if seen.change:
            on_event(_event(seen) | {"changed": plain_values(seen.changed)})

    return tell


def _event(seen: Sighting) -> dict[str, Any]:
    return {
        "t_ns": seen.t_ns,
        "kind": seen.change,
        "frame": seen.frame,
        "stream": seen.gocb_ref,
        "source": seen.source,
        "routed": seen.routed,
        "simulation": seen.simulation,
        "st_num": seen.st_num,
        "sq_num": seen.sq_num,
        "values": plain_values(seen.values),
    }
