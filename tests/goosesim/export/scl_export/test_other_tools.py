"""What tools other than goosesim need of the SCL that it writes."""

import base64
import re
import socket
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from lxml import etree

from goose import Frame
from goose.matching import mismatches
from goosesim.export.scl_export.data_classes import MANDATORY
from goosesim.model.descriptions import signal_descriptions
from tests.goosesim.export.scl_export.test_convert import SCL, converted, keeps_frames, scenario
from tests.support import ROOT, TRIP, TRIP_STREAM, extend, needs_corpus
from tests.support.libiec61850 import LIBRARY, needs_libiec61850
from tests.support.live import raw_socket
from tests.support.namespaces import NoNamespacesError, veth_pair
from tests.support.scl import REAL_FILES, system_of


def written(path):
    return etree.parse("out.scd").xpath(path, namespaces=SCL)


def object_type(name):
    """Its class, and each attribute's name, type, constraint and trigger."""
    (found,) = written(f"//s:DOType[@id = //s:DO[@name='{name}']/@type]")
    words = (
        [p.get(k) for k in ("name", "bType", "fc")] + [k for k in ("dchg", "qchg") if p.get(k)]
        for p in found
    )
    return f"{found.get('cdc')}: " + ", ".join(" ".join(filter(None, part)) for part in words)


def announced(file, *references):
    """The frames that a libiec61850 server sends as those attributes change."""
    try:
        with veth_pair() as (near, far):
            listener, script = raw_socket(near, 3), ROOT / "tests/support/libiec61850_server.py"
            words = script, LIBRARY, far.interface, file, "PROT", *references
            assert far.start(sys.executable, "-P", *words).wait(120) == 0
            marker = b"\x02" * 12 + b"\x88\xb5" + bytes(46)
            raw_socket(far).send(marker)
            frames = list(iter(lambda: listener.recv(2000), marker))
            listener.settimeout(0.2)  # another processor may yet be passing a frame on
            with pytest.raises(socket.timeout):
                while True:
                    frames.append(listener.recv(2000))
            return [Frame.decode(raw) for raw in frames]
    except NoNamespacesError as error:
        pytest.skip(str(error))


@needs_libiec61850
def test_a_libiec61850_server_announces_a_trip_at_once():
    converted(TRIP, "out.scd")
    changes = "PROTLD0/PTRC1.Tr.general", "PROTLD0/PTRC1.Tr.q"
    frames, block = announced("out.scd", *changes), system_of(TRIP).streams[TRIP_STREAM].block
    values = [block.dataset.read(frame.pdu.all_data) for frame in frames]
    assert [(trip, str(quality)) for trip, quality, _ in values] == [
        (True, "good"),
        (True, "invalid"),
    ]
    assert [mismatches(block, frame.pdu, frame.destination) for frame in frames] == [[], []]

    Path("mute.scd").write_text(re.sub(' [dq]chg="true"', "", Path("out.scd").read_text()))
    assert announced("mute.scd", changes[0]) == []


STAMPS = "q Quality ST qchg, t Timestamp ST"
MEASURED = "q Quality MX qchg, t Timestamp MX"


@pytest.mark.parametrize(
    ("name", "basic", "expected"),
    [
        ("Ind.stVal", "BOOLEAN", f"SPS: stVal BOOLEAN ST dchg, {STAMPS}"),
        ("Ind.t", "Timestamp", f"SPS: stVal BOOLEAN ST dchg, {STAMPS}"),
        ("Pos.stVal", "Dbpos", f"DPC: stVal Dbpos ST dchg, {STAMPS}, ctlModel Enum CF dchg"),
        ("Op.phsA", "BOOLEAN", f"ACT: general BOOLEAN ST dchg, phsA BOOLEAN ST dchg, {STAMPS}"),
        ("Hz.mag.i", "INT32", f"MV: mag Struct MX dchg, {MEASURED}"),
        ("Cnt.actVal", "INT64", f"BCR: actVal INT64 ST dchg, {STAMPS}, pulsQty FLOAT32 CF dchg"),
        ("Seq.c2.cVal.mag.f", "FLOAT32", "SEQ: c1, c2, c3, seqT Enum MX dchg"),
        ("A.phsB.cVal.mag.f", "FLOAT32", "WYE: phsB"),
        ("Dly.setVal", "INT32", "ING: setVal INT32 SP dchg"),
    ],
)
def test_a_class_gets_its_mandatory_attributes_and_triggers(name, basic, expected):
    assert "irregular_class" not in keeps_frames(scenario({name: basic}, [f"GGIO1.{name}"]))
    assert object_type(name.partition(".")[0]) == expected
    for phase in written("//s:DOType[@id = //s:SDO/@type]"):
        assert [phase.get("cdc"), *(part.get("name") for part in phase)] == [
            "CMV",
            "cVal",
            "q",
            "t",
        ]


@needs_corpus
def test_the_mandatory_attributes_are_in_every_type_of_a_vendor():
    types = defaultdict(list)
    for template in etree.parse(REAL_FILES / "siemens_abb_demo.scd").iter("{*}DOType"):
        types[template.get("cdc")].append({p.get("name"): p.get("bType") for p in template})
    shared = types.keys() & MANDATORY.keys()
    assert len(shared) > 15
    for cdc in shared:
        for part in MANDATORY[cdc]:
            b_types = {part.type.name} if part.type else {"Struct", None}
            assert b_types & {found.get(part.name, "absent") for found in types[cdc]}, (cdc, part)


@pytest.mark.parametrize("member", ["GGIO1", "GGIO1.Pos"])
def test_a_structure_that_is_sent_gains_no_attribute_and_that_is_said(member):
    path = scenario({"Pos.q": "Quality", "Pos.stVal": "Dbpos"}, [member])
    assert "copied_member" not in keeps_frames(path)
    assert (
        object_type("Pos") == "DPC: q Quality ST qchg, stVal Dbpos ST dchg, ctlModel Enum CF dchg"
    )
    (finding,) = (f for f in converted(path, "out.scd") if f.kind == "irregular_class")
    assert finding.message.endswith("would change the frames: ALD0/GGIO1.Pos.t")


def test_the_counters_of_lgos_are_signed_unless_frames_carry_them():
    converted(TRIP, "out.scd")
    assert object_type("LastStNum") == object_type("ConfRevNum")
    assert object_type("LastStNum") == f"INS: stVal INT32 ST dchg, {STAMPS}"
    datasets = "datasets: [{name: d, members: [LGOS1.LastStNum.stVal]}]"
    device = f"{{inst: LD0, {datasets}, gse_controls: [{{name: g, dataset: d}}]}}"
    assert "irregular_class" in keeps_frames(
        extend(TRIP, f"ieds: [{{name: BAY, ldevices: [{device}]}}]")
    )
    assert "INT32U" in object_type("LastStNum")


def test_values_are_spelled_as_the_standard_has_them():
    octets = ["000000000000", "69A69A", "D76DF8E7AEFC", "D31D76", "DEADBEEF"]
    data = {f"V{n}.stVal": {"type": "Octet64", "value": text} for n, text in enumerate(octets)}
    keeps_frames(scenario({**data, "Pos.stVal": {"type": "Dbpos", "value": "bad"}}, ["GGIO1"]))
    *values, position = written("//s:Val/text()")
    assert [base64.b64decode(text).hex().upper() for text in values] == octets
    assert position == "bad-state"


def test_other_addresses_relaxed_checks_and_descriptions_are_carried():
    other = {"mac": "01-0C-CD-01-00-77", "appid": "77", "vlan": 7, "max_time": 500}
    path = scenario(
        {"Ind.stVal": "BOOLEAN"},
        ["GGIO1.Ind.stVal"],
        {"other_addresses": [other]},
        {"ignore_mismatch": ["mac", "go_id"]},
    )
    path.write_text(
        path.read_text().replace('"data":', '"descriptions": {"Ind": "<Door>"}, "data":')
    )
    keeps_frames(path)
    before, after = system_of(path), system_of("out.scd")
    (sent,), (read,) = before.streams.values(), after.streams.values()
    assert read.block.other_addresses == sent.block.other_addresses != ()
    assert after.ieds == before.ieds
    assert signal_descriptions(after) == {"ALD0/GGIO1.Ind.stVal": "<Door>"}
    assert written("//s:AccessPoint[s:ServerAt]/@name") == ["AP2"]
