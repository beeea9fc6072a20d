"""Every state change of a capture, written as JSON Lines while it is read."""

import json
from typing import BinaryIO

from goosesim.engines.inspection.goose_streams import Watcher
from goosesim.engines.inspection.result import Sighting, plain_values


def events_to(file: BinaryIO) -> Watcher:
    def write(seen: Sighting) -> None:
        if seen.change:
            event = {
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
            file.write(json.dumps(event).encode() + b"\n")

    return write
