"""What a system's files say about each stream, as against what was assumed for it."""

from goosesim.format.keys.ieds import GseControlSpec
from goosesim.model.model import System
from goosesim.model.streams import stream_name


def controls_of(system: System) -> dict[str, GseControlSpec]:
    """Each `gse_controls` entry, by its gocbRef."""
    return {
        stream_name(device.ld_name or ied.name + device.inst, control): control
        for ied in system.spec.ieds
        for device in ied.ldevices
        for control in device.gse_controls
    }
