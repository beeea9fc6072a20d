"""One use of each dependency. `make oldest` runs these with the oldest versions declared."""

from pathlib import Path

import pytest

import goosesim
from tests.support import DATA, TRIP, cli, extend

pytestmark = pytest.mark.oldest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run"], "Missing argument"),
        (["convert"], "Missing argument"),
        (["inspect"], "name a capture"),
        (["verify", TRIP, "--losses", "many"], "--losses"),
    ],
)
def test_a_wrong_call_gets_words(arguments, words):
    assert words in cli(*arguments, status=2).stderr


def test_a_run_is_shown_captured_and_reported():
    from scapy.utils import rdpcap

    from goose.layer import GOOSE

    shown = cli("run", TRIP, "--pcap", "a.pcap", "--report", "a.html").stdout
    assert "PASS" in shown and "Plotly" in Path("a.html").read_text(encoding="utf-8")
    assert rdpcap("a.pcap")[0][GOOSE].st_num == 1


def test_scl_is_read_a_sweep_has_workers_and_an_error_has_its_line():
    assert goosesim.load(DATA / "station.scd").run(duration="1 s").frames
    assert goosesim.load(TRIP).sweep(runs=2, jobs=1).passed
    with pytest.raises(goosesim.InputError, match=r"yaml:2: unknown kind 'los'"):
        goosesim.load(extend(TRIP, "faults: [{kind: los}]"))
