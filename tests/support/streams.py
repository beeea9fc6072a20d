"""One small stream, for tests of servers, clients and networks that need no scenario."""

from dataclasses import replace

from goose.basic_types import BASIC_TYPES
from goose.control_block import ControlBlock
from goose.dataset import DataSet, Leaf
from goose.values import Quality

GOOD = Quality()
BLOCK = ControlBlock(
    gocb_ref="ALD0/LLN0$GO$gcb",
    dataset=DataSet(
        "ALD0/LLN0$ds",
        (Leaf("ALD0/N.x", BASIC_TYPES["INT32"]), Leaf("ALD0/N.q", BASIC_TYPES["Quality"])),
    ),
    go_id="A",
    appid=1,
    destination=bytes.fromhex("010CCD010001"),
    source=bytes.fromhex("020000000001"),
)


def block(**changes):
    return replace(BLOCK, **changes)


def run_through(clock, ns):
    """Runs up to and including the instant `ns`."""
    while clock.peek() <= ns:
        clock.step()
    clock.skip_to(ns)
