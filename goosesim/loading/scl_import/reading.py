"""Reads an SCL file, and refuses one that would exhaust the memory."""

import io
import mmap
from pathlib import Path

from goose.scl import model
from goose.scl.errors import SclError
from goose.scl.reader import read_scl
from goosesim.errors import InputError, Place
from goosesim.format.yaml_tree.allowance import gigabytes, too_large

# These are for each gigabyte that is allowed. Importing takes as much again as reading.
MAX_IEDS_AND_BLOCKS = 40_000
READING_BYTES = 450_000_000
_BYTES_PER_BYTE = 5  # Real stations take three, so none is refused for its size alone.


def read_station(path: Path) -> model.Station:
    try:
        with _Metered(path) as file:
            station = read_scl(file)
    except SclError as error:
        raise InputError(error.cause, Place(str(path), error.line)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(str(path))) from None
    nodes = (node for ied in station.ieds for device in ied.devices for node in device.nodes)
    limit = MAX_IEDS_AND_BLOCKS * gigabytes()
    if len(station.ieds) + sum(len(node.controls) for node in nodes) > limit:
        cause = f"the file is past the limit of {limit:,} IEDs and control blocks"
        raise too_large(cause, Place(str(path)))
    return station


class _Metered(io.BufferedReader):
    """Measures, since an estimate that covered any XML would refuse some vendors' files."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(str(path)))
        self._before, self._size = _resident_bytes(), 0

    def read(self, size: int | None = -1, /) -> bytes:
        taken = _resident_bytes() - self._before
        if taken > max(READING_BYTES, _BYTES_PER_BYTE * self._size) * gigabytes():
            cause = f"its first {self._size / 1e6:.0f} MB have taken {taken / 1e6:.0f} MB of memory"
            raise too_large(f"{cause}, which is past the limit", Place(str(self.name)))
        piece = super().read(size)
        self._size += len(piece)
        return piece


def _resident_bytes() -> int:
    """0 where the system does not say, as on all but Linux."""
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0
