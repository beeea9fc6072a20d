"""Every state change of a capture, written as JSON Lines while it is read."""

import json
from typing import BinaryIO

from goose.frame import format_mac
from goosesim.engines.inspection.analyser import Watcher
from goosesim.engines.inspection.result import Sighting, plain_values


def events_to(file: BinaryIO) -> Watcher:
    def write(seen: Sighting) -> None:
        if seen.change:
            event = {
                "t_ns": seen.t_ns,
                "kind": seen.change,
                "frame": seen.frame,
                "stream": seen.gocb_ref,
                "source": format_mac(seen.source),
                "simulation": seen.simulation,
                "st_num": seen.st_num,
                "sq_num": seen.sq_num,
                "values": plain_values(seen.values),
            }
            file.write(json.dumps(event).encode() + b"\n")

    return write
