"""Every command as a call, and what all results can do."""

import csv
import gc
import importlib
import json
import pkgutil
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import goosesim
import goosesim.results
from plant import Input, Machine, Port, Span, Step, Timeout
from tests.support import MS, ROOT, TRIP, cli

TRIPPED = "PROTLD0/PTRC1.Tr.general"


def trip():
    return goosesim.load(TRIP)


def inspected(**options):
    trip().run(pcap="trip.pcap")
    return goosesim.inspect(Path("trip.pcap"), against=trip(), **options)


CALLS = {
    "run": (lambda **o: trip().run(**o), "expectations", "response_max_ns", 4 * MS),
    "check": (lambda **o: trip().check(**o), "streams", "appid", 0x8001),
    "verify": (lambda **o: trip().verify(losses=2, **o), "expectations", "bound_ns", 10 * MS),
    "sweep": (lambda **o: trip().sweep(runs=3, jobs=1, **o), "expectations", "response_count", 3),
    "inspect": (inspected, "streams", "frames", 22),
    "convert": (
        lambda **o: goosesim.convert(TRIP, "a.scd", **o),
        "findings",
        "kind",
        "not_carried",
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_has_its_json_its_tables_and_a_page(name, capsys):
    call, table, column, first = CALLS[name]
    frozen = gc.get_freeze_count()
    result = call(json="result.json")
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, frozen)
    assert result.passed and capsys.readouterr() == ("", "")
    assert json.loads(json.dumps(result.to_json())) == json.loads(Path("result.json").read_text())
    assert pd.DataFrame(result.table(table))[column][0] == first
    assert f"<code>{table}</code>" in result._repr_html_()


def test_a_collector_that_was_off_stays_off():
    gc.disable()
    try:
        trip().check(), trip().verify(), trip().run()
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_a_notebook_shows_names_as_text_and_failures_first():
    expect = [{"name": f"<b>{n}</b>", "always": "true" if n < 30 else "false"} for n in range(31)]
    page = goosesim.load(TRIP, set={"expect": expect}).run()._repr_html_()
    assert "&lt;b&gt;30&lt;/b&gt;" in page and "<b>30" not in page
    assert "Not passed" in page and "31 rows, of which 12 are shown" in page


def test_no_import_replaces_a_public_name_and_the_docs_list_each():
    for module in pkgutil.walk_packages(goosesim.__path__, "goosesim."):
        if module.name.count(".") == 1 or module.name.startswith("goosesim.api."):
            importlib.import_module(module.name)
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert all(callable(getattr(goosesim, name)) for name in goosesim.__all__)
    for namespace in (goosesim, goosesim.results):
        for name in namespace.__all__:
            assert getattr(namespace, name) and f"`{name}`" in page, name


def test_a_dict_is_the_same_as_its_file_and_is_copied():
    data = yaml.safe_load(TRIP.read_text()) | {"faults": None}
    scenario = goosesim.load(data)
    data["ieds"][0]["ldevices"][0]["gse_controls"][0]["vlan"] = 5000
    scenario.run(pcap="dict.pcap"), trip().run(pcap="file.pcap")
    assert Path("dict.pcap").read_bytes() == Path("file.pcap").read_bytes()
    with pytest.raises(goosesim.InputError) as refusal:
        goosesim.load(data)
    assert str(refusal.value).startswith("scenario['ieds'][0]['ldevices'][0]['gse_controls'][0]")
    data["plant"] = [data]
    with pytest.raises(goosesim.InputError, match="contains itself"):
        goosesim.load(data)


def test_numpys_numbers_are_numbers_and_a_class_reaches_the_workers():
    class Counter(Machine[None]):
        inputs = {"in": Port("BOOLEAN")}
        outputs = {"n": Port("INT32"), "x": Port("FLOAT32"), "Ind1.stVal": Port("BOOLEAN")}

        def react(self, state, event):
            if isinstance(event, Input):
                return Step(state, start={"a": np.int64(MS), "b": Span(*np.array([MS, MS]))})
            if isinstance(event, Timeout):
                return Step(state, {"n": np.int8(3), "x": np.float32(0.1), "Ind1.stVal": np.True_})
            return None

    settings = {
        "ieds.BAY.ldevices.LD0.nodes.GGIO1.type": "counter",
        "faults": [{"kind": "loss", "probability": np.float32(0)}],
        "timeline.0.set": {TRIPPED: np.True_},
    }
    scenario = goosesim.load({"include": TRIP}, nodes=Counter, set=settings)
    result = scenario.run(seed=np.int64(3), json="run.json")
    assert [result.values[f"BAYLD0/GGIO1.{name}"] for name in "nx"] == [3, 0.1]
    vary = {"faults.0.probability": np.linspace(0, 1, 2)}
    sweep = scenario.sweep(runs=np.int32(2), vary=vary, jobs=1)
    rows = pd.DataFrame(sweep.table("expectations")).set_index("faults.0.probability")
    assert (rows.response_max_ns[0], rows.failed[1], rows.response_count[1]) == (5 * MS, 2, 0)
    assert sweep.points[1].command(1).endswith("'1.0'}).run(seed=1, duration='5 s')")


def test_a_sweep_gives_the_distribution_of_a_response_time_everywhere():
    """With each frame lost at 1/4, three answers in four take 4 ms, and late ones are counted."""
    faults = "faults=[{kind: loss, probability: 0.25}]"
    options = (
        "--runs",
        300,
        "--jobs",
        1,
        "--json",
        "a.json",
        "--csv",
        "a.csv",
        "--report",
        "a.html",
    )
    shown = cli("sweep", TRIP, "--set", faults, *options, status=1).stdout
    times = json.loads(Path("a.json").read_text())["points"][0]["expectations"][0]["response_ns"]
    assert (times["count"], times["min"], times["median"]) == (300, 4 * MS, 4 * MS)
    assert times["max"] in {18 * MS, 34 * MS, 66 * MS, 130 * MS}
    (row,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert int(row["response_max_ns"]) == times["max"]
    figures = f"{times['p99'] // MS} ms {times['max'] // MS} ms"
    assert f"300 4 ms 4 ms {figures}" in " ".join(shown.split())
    assert "<h3>The trip arrives within 10 ms</h3>" in Path("a.html").read_text("utf-8")


def test_a_call_tells_its_progress_and_can_be_stopped():
    stop, told = threading.Event(), []

    def on_progress(progress):
        told.append(progress)
        stop.set()

    result = trip().run(duration="10 h", on_progress=on_progress, stop=stop)
    assert result.interrupted and told == [(result.name, result.duration_ns, 36e12, told[0].note)]


def test_a_lazy_scenario_can_be_checked_though_it_is_faulty():
    settings = {"ieds.BAY.subscribes": ["A/LLN0$GO$a", "B/LLN0$GO$b"]}
    with pytest.raises(goosesim.InputError):
        goosesim.load(TRIP, set=settings)
    survey = goosesim.load(TRIP, set=settings, lazy=True).check()
    assert [f.kind for f in survey.findings].count("dangling_subscription") == 2
    assert not survey.passed
