import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from goose.basic_types import BASIC_TYPES
from goosesim.export.convert import convert
from goosesim.export.scl_export import names
from tests.support import TRIP, TRIP_STREAM, cli, extend, run, write
from tests.support.scl import STATION, capture_of, findings_of, subscriptions_of

SCL = {"s": "http://www.iec.ch/61850/2003/SCL"}


def converted(source, target):
    result = convert(str(source), target, (), {})
    Path(target).write_bytes(result.content)
    return result.findings


def scenario(data, members, control=(), ied=(), node="GGIO1"):
    device = {
        "inst": "LD0",
        "nodes": [{"name": node, "data": data}],
        "datasets": [{"name": "ds", "members": members}],
        "gse_controls": [{"name": "gcb", "dataset": "ds", **dict(control)}],
    }
    return write(json.dumps({"ieds": [{"name": "A", "ldevices": [device], **dict(ied)}]}))


def keeps_frames(path):
    kinds = {finding.kind for finding in converted(path, "out.scd")}
    assert capture_of("out.scd", "1 s") == capture_of(path, "1 s")
    assert "frames_differ" not in kinds
    return kinds


def test_scl_to_yaml_to_scl():
    shown = cli("convert", STATION, "station.yaml").stdout
    assert "Left in the SCL file: data that no GOOSE block publishes" in shown
    assert "Pos.stVal: {type: Dbpos, fc: ST, value: on}" in Path("station.yaml").read_text()
    cli("convert", "station.yaml", "again.scd")
    assert capture_of(STATION) == capture_of("station.yaml") == capture_of("again.scd")
    assert subscriptions_of("again.scd") == subscriptions_of(STATION)
    assert findings_of("again.scd") == []


def test_yaml_to_scl_has_templates_communication_and_ext_refs():
    lost = " ".join(finding.message for finding in converted(TRIP, "trip.scd"))
    assert all(word in lost for word in ("`timeline`", "`expect`", "`network`", "BAYLD0/GGIO1"))
    root = etree.parse("trip.scd").getroot()

    def found(path):
        return root.xpath(path, namespaces=SCL)

    assert (root.get("version"), root.get("revision")) == ("2007", "B")
    assert found("//s:GSE/s:Address/s:P/text()") == ["01-0C-CD-01-00-01", "8001", "00A", "4"]
    assert found("//s:GSE/s:MinTime/text() | //s:GSE/s:MaxTime/text()") == ["2", "1024"]
    assert found("//s:FCDA/@fc") == ["ST", "ST", "MX"]
    (ref,) = found("s:IED[@name='BAY']//s:LN[@lnClass='GGIO']/s:Inputs/s:ExtRef")
    wanted = {"iedName": "PROT", "doName": "Tr", "daName": "general", "srcCBName": "gcbTrip"}
    assert wanted.items() <= dict(ref.attrib).items()
    assert set(found("//@lnType | //s:DO/@type | //s:DA/@type")) == set(
        found("s:DataTypeTemplates/*/@id")
    )
    assert subscriptions_of("trip.scd") == {("BAY", TRIP_STREAM)}
    assert capture_of("trip.scd", "2 s") == capture_of(TRIP, "2 s")  # until the timeline starts


def test_every_basic_type_and_awkward_values():
    data = {f"V{index}.stVal": name for index, name in enumerate(BASIC_TYPES) if "255" not in name}
    values = {"Octet64": "69A69A", "EntryID": "", "FLOAT32": "-0.0", "FLOAT64": "nan"}
    values |= {"VisString32": " <a> & $(b) ", "Quality": "invalid+test", "BitString7": "0101010"}
    values |= {"Timestamp": "2026-03-01T00:00:00.123456Z q=2A", "Unicode255": "保護"}
    keeps_frames(scenario(data, [f"GGIO1.{name}" for name in data]))
    data = {f"{kind}.stVal": {"type": kind, "value": value} for kind, value in values.items()}
    keeps_frames(scenario(data, ["GGIO1"]))


@pytest.mark.parametrize(
    "control",
    [
        {"gaps": [5, 5, "0.5 s"], "tal_factor": 1.5, "first_sq_num": 1},
        {"tagged": False, "simulation": True, "nds_com": True, "go_id": ""},
        {"gocb_ref": "odd.name", "dat_set": "odd set", "go_id": "ALD0/LLN0$GO$gcb"},
        {"name": "1-block", "min_time": "50 us", "vlan": 100},
        {"max_time": 1},
        {"enabled": False},
    ],
)
def test_settings_that_scl_lacks_are_kept(control):
    keeps_frames(
        scenario({"Ind.stVal": "BOOLEAN"}, ["GGIO1.Ind"], control, {"mac": "00-01-02-03-04-05"})
    )


def test_names_that_scl_lacks_change_no_frame():
    data = {"on_off": "BOOLEAN", "onoff.Value": "INT8", "list": {"type": "INT8", "count": 2}}
    members = [f"my-node.{name}" for name in data]
    assert "renamed" in keeps_frames(
        scenario(data, members, ied={"name": "1st-bay"}, node="my-node")
    )


def test_enum_names_that_scl_lacks_change_no_frame():
    data = {"Mod.stVal": {"type": "Enum", "enum": {2: "投入", 7: "退出"}, "value": "退出"}}
    keeps_frames(scenario(data, ["GGIO1.Mod.stVal"]))
    assert etree.parse("out.scd").xpath("//s:Val/text()", namespaces=SCL) == ["7"]


def test_a_member_of_two_constraints_is_copied():
    data = {
        "Pos.stVal": {"type": "Dbpos", "fc": "ST"},
        "Pos.d": {"type": "INT8", "fc": "DC", "value": 3},
    }
    assert "copied_member" in keeps_frames(scenario(data, ["GGIO1.Pos"]))


def test_published_supervision_still_works():
    datasets, controls = "[{name: d, members: [LGOS1]}]", "[{name: g, dataset: d}]"
    device = f"{{inst: LD0, datasets: {datasets}, gse_controls: {controls}}}"
    keeps_frames(extend(TRIP, f"ieds: [{{name: BAY, ldevices: [{device}]}}]"))


@pytest.mark.parametrize(
    "data",
    [
        {"A.x(0)": "INT8", "A.x(1)": "BOOLEAN"},
        {"A.x(0)(0)": "INT8"},
        {"A.x": {"type": "Unicode255", "value": "\x01"}},
    ],
)
def test_frames_that_scl_cannot_carry_are_named(data):
    path = scenario(data, ["GGIO1.A.x"])
    (finding,) = (f for f in converted(path, "out.scd") if f.kind == "frames_differ")
    assert "ALD0/LLN0$GO$gcb" in finding.message
    assert capture_of(path) != capture_of("out.scd")


@settings(max_examples=50)
@given(st.lists(st.text("aA1_-", min_size=1, max_size=14), unique=True))
def test_new_names_are_valid_and_distinct(given_names):
    for rule in (names.object_name, names.attribute_name, names.block_name):
        renamed = names.rename(given_names, rule).values()
        assert len(set(renamed)) == len(given_names)
        assert all(rule(name) == name for name in renamed)


def test_a_capture_becomes_a_scenario_with_its_changes():
    run(TRIP, pcap="trip.pcap")
    assert "this is a capture" in cli("check", "trip.pcap", status=2).stderr
    cli("convert", "trip.pcap", "replay.yaml")
    result, _ = run("replay.yaml")
    assert [(s.gocb_ref, s.st_num) for s in result.streams] == [(TRIP_STREAM, 2)]


def test_standard_output_has_the_other_format():
    assert cli("convert", TRIP, "-").stdout.startswith("<?xml")
    assert cli("convert", STATION, "-").stdout.startswith("# Converted from station.scd")


def test_a_failure_overwrites_nothing():
    kept = write("precious", "kept.yaml")
    assert "must say its format" in cli("convert", TRIP, "out.doc", status=2).stderr
    cli("convert", write("<SCL>", "cut.scd"), kept, status=2)
    assert kept.read_text() == "precious"
    assert not Path("out.doc").exists()
