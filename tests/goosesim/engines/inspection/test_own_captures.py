"""Captures of our own runs: nothing is wrong in them, and they convert back."""

from pathlib import Path

import pytest

import goosesim
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.engines.inspection.capture_to_scenario import capture_to_document
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from tests.support import DATA, MS, ROOT, TRIP, write
from tests.support.captures import found

CONFIGS = ROOT / "configs"
BUNDLED = sorted(
    str(path.relative_to(CONFIGS).with_suffix("")) for path in CONFIGS.glob("*/*.yaml")
)
CONTROL = "ieds.0.ldevices.0.gse_controls.0"
CURVES = {
    "default": {},
    "tal_factor 1": {"tal_factor": 1},
    "first_sq_num 1": {"first_sq_num": 1},
    "fractions of a millisecond": {"min_time": "0.3 ms", "max_time": "100 ms", "tal_factor": 1},
    "listed gaps": {"gaps": "[5, 5, 10, 500]", "tal_factor": 3, "first_sq_num": 1},
    "untagged": {"tagged": False},
}


def trip(curve):
    return {f"{CONTROL}.{key}": value for key, value in CURVES[curve].items()}


@pytest.mark.parametrize("name", BUNDLED)
def test_nothing_is_wrong_with_what_a_bundled_scenario_sends(name):
    system, _ = load_system(name, (), {})
    duration = f"{min(system.spec.duration, 8000 * MS)} ns"
    result = goosesim.load(name).run(pcap="run.pcap", duration=duration)
    inspection = inspect_capture("run.pcap", system)
    # A scenario that stops or restarts a publisher on purpose shows just that.
    staged = system.spec.faults or any(a.kind in ("disable", "restart") for a in system.timeline)
    remarks = {f.kind for f in inspection.findings if f.severity != "info"}
    assert remarks <= ({"silent", "restart"} if staged else set())
    lans = 2 if Path("run.pcap").read_bytes().endswith(b"\x88\xfb") else 1  # PRP sends all twice
    assert {s.gocb_ref: (s.frames / lans, s.st_num) for s in inspection.streams} == {
        s.gocb_ref: (s.frames, s.st_num) for s in result.streams if s.frames
    }


@pytest.mark.parametrize("tap", [None, "BAY"])
@pytest.mark.parametrize("curve", CURVES)
def test_the_measured_curve_is_the_configured_one(curve, tap):
    system, _ = load_system(TRIP, (), trip(curve))
    goosesim.load(TRIP, set=trip(curve)).run(pcap="run.pcapng", tap=tap)
    inspection = inspect_capture("run.pcapng", system)
    [stream], [configured] = inspection.streams, system.streams.values()
    assert found(inspection) == []
    assert tuple(step.gap_ns for step in stream.curve) == configured.block.curve.gaps
    assert stream.heartbeat_ns == configured.block.curve.gaps[-1]
    assert [(change.t_ns, change.st_num) for change in stream.changes] == [(0, 1), (2500 * MS, 2)]


def test_no_heartbeat_is_claimed_while_the_gaps_still_grow():
    goosesim.load(TRIP).run(pcap="run.pcap", duration="300 ms")
    [stream] = inspect_capture("run.pcap").streams
    assert (len(stream.curve), stream.heartbeat_ns) == (7, None)


@pytest.mark.parametrize(
    ("source", "settings", "duration"),
    [
        *((TRIP, trip(curve), None) for curve in CURVES),
        (TRIP, {}, "300 ms"),
        (DATA / "every_type.yaml", {}, None),
        ("substation/breaker_failure", {}, None),
    ],
)
def test_a_converted_capture_gives_the_same_bytes(source, settings, duration):
    goosesim.load(source, set=settings).run(pcap="first.pcap", duration=duration)
    document, findings = capture_to_document(Path("first.pcap"))
    goosesim.load(write(format_yaml(document))).run(pcap="second.pcap")
    assert [finding.kind for finding in findings] == ["names_assumed"]
    assert Path("second.pcap").read_bytes() == Path("first.pcap").read_bytes()
