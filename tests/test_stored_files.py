"""Files that users stored with an earlier release must still give what they gave."""

import hashlib
from pathlib import Path

import pytest

import goosesim
from tests.support import DATA, cli_json
from tests.support.synthesis import needs_faudes

STORED = DATA / "format_1"


@pytest.mark.parametrize(
    ("name", "passes", "digest"),
    [
        ("station.yaml", True, "254dd77a47dcb1abd6c0bcda6341b717"),
        ("counterexample.yaml", False, "036b8b0a199d4c9a15103ef718c3e0fc"),
        ("values.scd", True, "6c3299d5fe2b435aa15cecedb9bc1670"),
        ("breaker_failure.scd", True, "4435c3dc4d3c7869c9c0e0cb357440ec"),
    ],
)
def test_a_stored_scenario_gives_the_same_frames(name, passes, digest):
    assert goosesim.load(STORED / name).run(pcap="run.pcap").passed is passes
    assert hashlib.sha256(Path("run.pcap").read_bytes()).hexdigest().startswith(digest)


@needs_faudes
def test_stored_automata_give_the_same_supervisor():
    (supervisor,) = cli_json("synthesize", STORED / "automata.yaml")["supervisors"]
    assert (supervisor["states"], supervisor["transitions"]) == (12, 24)
