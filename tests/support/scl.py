"""A small station to spoil, and ways to look at what is made of it."""

from pathlib import Path

import goosesim
from goosesim.engines.checking.rules import lint
from goosesim.loading.systems import load_system
from tests.support import CORPUS, DATA

STATION = DATA / "station.scd"
TRIP_BLOCK, POSITION_BLOCK = "PROTLD0/LLN0$GO$gcbTrip", "Feeder1/LLN0$GO$gcbPos"
REAL_FILES = CORPUS / "scl"


def edited(*changes, name="station.scd"):
    """The station, with the first of each `old` replaced: edited(old, new, old, new, ...)."""
    text = STATION.read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new, 1)
    Path(name).write_text(text, "utf-8")
    return Path(name)


def system_of(path):
    return load_system(path, (), {})[0]


def findings_of(path):
    return lint(system_of(path))


def subscriptions_of(path):
    return {(s.ied, s.stream) for s in system_of(path).subscriptions}


def capture_of(path, duration="3 s"):
    goosesim.load(path).run(duration=duration, pcap="frames.pcap")
    return Path("frames.pcap").read_bytes()


def all_data(path, stream=TRIP_BLOCK):
    """The contents of allData in the stream's first frame, in hexadecimal."""
    system = system_of(path)
    dataset = system.streams[stream].block.dataset
    leaves = [leaf.type.encode(system.attributes[leaf.ref].initial) for leaf in dataset.leaves]
    return dataset.assemble(leaves).hex().upper()


def line_with(path, text):
    lines = Path(path).read_text("utf-8").splitlines()
    return next(number for number, line in enumerate(lines, 1) if text in line)
