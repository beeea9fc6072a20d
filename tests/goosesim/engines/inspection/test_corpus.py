"""Other people's captures, against tshark."""

from collections import Counter

import pytest

import goosesim
from goose import Pdu
from goose.capture.links import Link, find_goose
from goose.capture.reader import CaptureReader
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.engines.inspection.capture_to_scenario import capture_to_document
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from tests.support import CORPUS, needs_corpus, write
from tests.support.captures import found
from tests.support.dissection import as_dissected, dissect
from tests.support.tshark import fields, needs_tshark

pytestmark = [needs_corpus, needs_tshark]

FOLDER = CORPUS / "captures"
WITH_GOOSE = ["ge_f650.pcap", "mydom_vlan.pcap", "rgoose_ge_mixed.pcap", "libiec_sll.pcapng"]


@pytest.mark.parametrize("name", [*WITH_GOOSE, "gsse_no_goose.pcap", "hex_non_ber.pcap"])
def test_counts_equal_tsharks(name):
    rows = fields(FOLDER / name, "frame.protocols", "goose.gocbRef", where="frame")
    layer_2 = [ref for protocols, ref in rows if "goose" in protocols and "udp" not in protocols]
    inspection = inspect_capture(FOLDER / name)
    assert {s.gocb_ref: s.frames for s in inspection.streams} == Counter(filter(None, layer_2))
    assert (inspection.frames, inspection.goose_frames) == (len(rows), len(layer_2))
    assert inspection.malformed == layer_2.count("")
    assert inspection.routed_goose == sum("udp" in names and "goose" in names for names, _ in rows)


@pytest.mark.parametrize("name", WITH_GOOSE)
def test_every_frame_decodes_to_tsharks_values(name):
    ours = {}
    with (FOLDER / name).open("rb") as file:
        for number, _, interface, raw, _ in CaptureReader(file):
            if isinstance(link := find_goose(interface.link_type, raw), Link):
                ours[number] = as_dissected(Pdu.decode(raw, link.offset))
    assert ours
    assert ours == dissect(FOLDER / name)


def test_what_the_captures_are_known_to_show():
    assert found(inspect_capture(FOLDER / "ge_f650.pcap")) == [(4, "restart")]
    cooked = inspect_capture(FOLDER / "libiec_sll.pcapng")
    assert found(cooked) == [(2, "expected_duplicates"), (6, "expected_duplicates")]
    breaker = cooked.streams[1]
    assert [round(step.gap_ns / 1e8) for step in breaker.curve] == [5, 5, 5, 50]
    assert [change.values["#1"] for change in breaker.changes] == ["on", "intermediate", "off"]


@pytest.mark.parametrize("name", WITH_GOOSE)
def test_a_converted_capture_gives_the_same_states_at_the_same_times(name):
    def states(capture):
        seen = []
        start = inspect_capture(capture, on_frame=seen.append).start_ns
        return sorted((start + s.t_ns, s.gocb_ref, s.all_data) for s in seen if s.change)

    document, _ = capture_to_document(FOLDER / name)
    goosesim.load(write(format_yaml(document))).run(pcap="again.pcap")
    assert states("again.pcap") == states(FOLDER / name)


def test_a_real_station_agrees_with_its_scl_file():
    system, _ = load_system(CORPUS / "scl" / "robidev_substation.scd", (), {})
    inspection = inspect_capture(FOLDER / "libiec_sll.pcapng", system)
    assert {kind for _, kind in found(inspection)} == {"expected_duplicates"}
    assert all("XCBR" in name for name, _ in inspection.streams[1].members)
