import gzip
import json
from pathlib import Path

import pytest

import goosesim
from goosesim.errors import InputError
from tests.support.captures import frame, pcap, saved

SCENARIO = """
duration: 1 s
ieds:
  - name: A
    ldevices:
      - inst: LD0
        nodes: [{name: GGIO1, data: {Ind.stVal: BOOLEAN}}]
        datasets: [{name: ds, members: [GGIO1.Ind.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
expect: [{name: off, always: not ALD0/GGIO1.Ind.stVal}]
"""


@pytest.fixture
def scenario():
    Path("a.yaml").write_text(SCENARIO)
    return goosesim.load("a.yaml")


@pytest.mark.parametrize(
    ("call", "outputs", "advice"),
    [
        ("run", {"events": "soe.csv"}, ".jsonl"),
        ("run", {"events": "SOE.CSV.gz"}, ".jsonl"),
        ("run", {"pcap": "out.json"}, ".pcap"),
        ("run", {"pcap": "out.pcap", "labels": "labels.xlsx"}, ".csv"),
        ("run", {"report": "report.pdf"}, ".html"),
        ("check", {"json": "out.csv"}, ".json"),
        ("verify", {"counterexample": "out.json"}, ".yaml"),
        ("sweep", {"csv": "out.json"}, ".csv"),
    ],
)
def test_an_ending_of_another_format_is_refused(scenario, call, outputs, advice):
    with pytest.raises(InputError, match=f"names another format: end it with {advice}$"):
        getattr(scenario, call)(**outputs)
    assert [path.name for path in Path().iterdir()] == ["a.yaml"]


def test_so_it_is_for_a_capture():
    with pytest.raises(InputError, match=r"JSON Lines, but \.csv names another format"):
        goosesim.inspect(saved(pcap([frame()])), events="soe.csv")


@pytest.mark.parametrize("name", ["events", "events.txt", "events.json", "run.2026.log"])
def test_an_ending_that_suits_or_says_nothing_is_taken(scenario, name):
    scenario.run(events=name)
    assert json.loads(Path(name).read_text().splitlines()[0])["kind"] == "value"


def test_gz_is_gzipped(scenario):
    scenario.run(pcap="plain.pcapng")
    scenario.run(pcap="packed.pcapng.gz")
    packed = Path("packed.pcapng.gz").read_bytes()
    assert gzip.decompress(packed) == Path("plain.pcapng").read_bytes()
