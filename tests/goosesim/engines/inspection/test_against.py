"""`--against`: a capture beside the configuration that it should follow."""

import json

import pytest

import goosesim
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.export.scl_export.to_scl import to_scl
from goosesim.loading.systems import load_system
from tests.support import DATA, TRIP, TRIP_STREAM, extend, write
from tests.support.captures import found
from tests.support.scl import STATION, TRIP_BLOCK, edited

CONTROL = "ieds.0.ldevices.0.gse_controls.0"
SPARE = """
    ieds:
      - name: SPARE
        ldevices:
          - inst: LD0
            nodes: [{name: GGIO1, data: {Ind1.stVal: BOOLEAN}}]
            datasets: [{name: ds, members: [GGIO1.Ind1.stVal]}]
            gse_controls: [{name: gcb, dataset: ds, %s}]
"""


def compared(configuration=TRIP, sent=TRIP, duration=None, **changes):
    goosesim.load(sent, set=changes).run(pcap="run.pcap", duration=duration)
    return inspect_capture("run.pcap", load_system(configuration, (), {})[0])


def test_members_get_their_names_and_types():
    [stream] = compared().streams
    assert stream.members[2] == ("PROTLD0/MMXU1.Hz.mag.f", "FLOAT32")
    assert stream.changes[1].values == {
        "PROTLD0/PTRC1.Tr.general": True,
        "PROTLD0/MMXU1.Hz.mag.f": 47.5,
    }
    values = compared(*[DATA / "every_type.yaml"] * 2).streams[0].changes[1].values
    assert [values[f"IEDLD0/GGIO1.{n}"] for n in ("Mode.stVal", "Tap.ctlVal")] == ["off", "lower"]


@pytest.mark.parametrize(
    ("key", "value", "severity", "text"),
    [
        ("conf_rev", 2, "error", "confRev is 2, but is configured as 1"),
        ("appid", "8002", "error", "APPID is 8002, but is configured as 8001"),
        ("mac", "01-0C-CD-01-00-09", "error", "MAC is 01-0C-CD-01-00-09, but"),
        ("dat_set", "other", "error", "datSet is other, but"),
        ("go_id", "other", "error", "goID is other, but"),
        ("vlan", 11, "warning", "VLAN is 11, but is configured as 10"),
        ("priority", 0, "warning", "priority is 0, but is configured as 4"),
    ],
)
def test_a_setting_that_differs(key, value, severity, text):
    [finding] = compared(**{f"{CONTROL}.{key}": value}).findings
    assert (finding.severity, finding.kind, finding.frame) == (severity, "mismatch", 1)
    assert finding.message.startswith(f"{TRIP_STREAM}: {text}")


def test_a_stripped_tag_is_no_mismatch():
    assert found(compared(**{f"{CONTROL}.tagged": False})) == []


def test_a_slower_heartbeat_than_configured():
    goosesim.load(TRIP).run(pcap="run.pcap")
    system, _ = load_system(TRIP, (), {f"{CONTROL}.max_time": "500 ms"})
    [finding] = inspect_capture("run.pcap", system).findings
    assert "the heartbeat is 1,024 ms, but is configured as 500 ms" in finding.message


def test_members_that_differ_are_named_and_shown_by_position():
    inspection = compared(**{"ieds.0.ldevices.0.datasets.0.members.1": "MMXU1.Hz.mag.f"})
    [finding] = inspection.findings
    assert "PROTLD0/PTRC1.Tr.q: expected Quality, got float32" in finding.message
    assert list(inspection.streams[0].changes[0].values) == ["#1", "#2", "#3"]
    assert not inspection.passed


@pytest.mark.parametrize(
    ("keys", "severity"),
    [
        ("vlan: 10", "error"),
        ("vlan: 11", "warning"),
        ("vlan: 10, max_time: 60 s", "warning"),
        ("vlan: 10, enabled: false", "info"),
    ],
)
def test_a_missing_stream_is_an_error_only_if_it_should_have_been_seen(keys, severity):
    [finding] = compared(extend(TRIP, SPARE % keys)).findings
    assert (finding.severity, finding.kind) == (severity, "missing_stream")
    assert (finding.gocb_ref, finding.frame) == ("SPARELD0/LLN0$GO$gcb", None)


def test_an_unexpected_stream_is_matched_to_a_missing_one():
    inspection = compared(**{f"{CONTROL}.name": "gcbTrip2"})
    assert found(inspection) == [(1, "unexpected_stream"), (None, "missing_stream")]
    assert f"Did you mean {TRIP_STREAM!r}?" in inspection.findings[0].message


def test_a_conf_rev_that_the_scl_file_lacks_is_not_compared():
    assert found(compared(edited(' confRev="7"', ""), STATION, "3 s")) == []
    [finding] = compared(edited('confRev="7"', 'confRev="1"'), STATION, "3 s").findings
    assert "confRev is 7, but is configured as 1" in finding.message


def test_a_block_that_could_not_be_loaded_is_not_called_unexpected():
    [finding] = compared(edited('datSet="dsTrip"', 'datSet="gone"'), STATION, "3 s").findings
    assert (finding.kind, finding.gocb_ref) == ("not_compared", TRIP_BLOCK)
    assert "its data set 'gone' does not exist" in finding.message


def case(name, *changes):
    text = (DATA / "scl_cases" / f"{name}.scd").read_text()
    system = load_system(write(text.replace(*changes or ("", "")), "case.scd"), (), {})[0]
    return inspect_capture(DATA / "scl_cases" / f"{name}.pcap", system)


def test_each_address_of_a_block_is_right():
    assert found(case("two_subnets")) == []
    [finding] = case("two_subnets", ">0002<", ">0003<").findings
    assert "APPID is 0002, but is configured as 0003" in finding.message


def test_members_beside_an_unresolved_one_are_compared_in_their_places():
    inspection = case("dangling")
    [finding] = inspection.findings
    assert inspection.passed and "1 FCDA of the configuration could not be" in finding.message
    assert set(inspection.streams[0].changes[0].values) == {"#1", "PUBLD0/GGIO1.Ind1.q"}
    wrong = case("dangling", 'daName="q"', 'daName="t"')
    assert "Ind1.t: expected Timestamp" in wrong.findings[-1].message and not wrong.passed


@pytest.mark.parametrize("name", ["wide.yaml", "wide.scd"])
def test_a_block_whose_largest_frame_would_not_fit_is_compared(name):
    def wide(basic):
        data = {"A.x": {"type": basic, "count": 300}}
        device = {"inst": "LD0", "nodes": [{"name": "GGIO1", "data": data}]}
        device["datasets"] = [{"name": "ds", "members": ["GGIO1.A.x"]}]
        device["gse_controls"] = [{"name": "gcb", "dataset": "ds"}]
        return write(json.dumps({"ieds": [{"name": "A", "ldevices": [device]}]}), "wide.yaml")

    goosesim.load(wide("INT8")).run(pcap="run.pcap")
    scl = to_scl(load_system("wide.yaml", (), {})[0])[0].decode()
    for basic, passes in (("INT32", True), ("FLOAT32", False)):
        wide(basic)
        write(scl.replace("INT8", basic), "wide.scd")
        inspection = inspect_capture("run.pcap", load_system(name, (), {}, sending=False)[0])
        assert [finding.kind for finding in inspection.findings] == ["mismatch"] * (not passes)


def test_a_field_that_every_subscriber_ignores_is_a_warning():
    relaxed = extend(TRIP, "ieds: [{name: BAY, ignore_mismatch: [appid]}]")
    changes = {f"{CONTROL}.appid": "8002", f"{CONTROL}.go_id": "other"}
    by_field = {f.message.split()[1]: f.severity for f in compared(relaxed, **changes).findings}
    assert by_field == {"APPID": "warning", "goID": "error"}


def test_what_was_assumed_is_not_compared_until_a_scenario_gives_it():
    lacking = edited(' appID="Trip" confRev="7"', "", '<P type="APPID">0010</P>', "")
    block = "{name: PROT, ldevices: [{inst: LD0, gse_controls: [{name: gcbTrip, %s}]}]}"
    timed = write(f"scl: {lacking}\nieds: [{block % 'min_time: 4'}]")
    assert found(compared(timed, STATION, "3 s")) == []
    revised = write(f"scl: {lacking}\nieds: [{block % 'conf_rev: 1'}]")
    assert found(compared(revised, STATION, "3 s")) == [(1, "mismatch")]
