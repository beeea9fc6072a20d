"""Other people's captures, against tshark."""

import math
from collections import Counter
from statistics import fmean, pstdev

import pytest

import goosesim
from goose import Pdu
from goose.capture.links import Links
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
            if isinstance(where := Links().find(interface.link_type, raw), tuple):
                ours[number] = as_dissected(Pdu.decode(raw, where[0].offset))
    assert ours
    assert ours == dissect(FOLDER / name)


def test_every_routed_message_is_tsharks():
    capture, seen = FOLDER / "rgoose_ge_mixed.pcap", []
    inspection = inspect_capture(capture, on_frame=seen.append)
    names = ("frame.number", "ip.src", "goose.gocbRef", "goose.stNum", "goose.sqNum")
    rows = fields(capture, *names, where="r-goose")
    ours = [(s.frame, s.source, s.gocb_ref, s.st_num, s.sq_num) for s in seen if s.routed]
    assert [tuple(map(str, message)) for message in ours] == rows
    streams = inspection.routed_streams
    assert {s.gocb_ref: s.frames for s in streams} == Counter(row[2] for row in rows)
    assert (len(rows), len(streams)) == (2571, 8)
    assert {(s.routing.version, s.routing.signature) for s in streams} == {(2, None)}


def test_real_sampled_values_are_as_tshark_reads_them():
    inspection = inspect_capture(FOLDER / "sv_60hz.pcap")
    [stream] = inspection.sv_streams
    assert (stream.sv_id, stream.frames, stream.missing, stream.rate) == ("4001", 1000, 0, 4800)
    assert found(inspection) == []
    options = ("-o", "sv.decode_data_as_phsmeas:TRUE")
    rows = fields(
        FOLDER / "sv_60hz.pcap", "frame.time_delta", "sv.meas_value", where="sv", options=options
    )
    assert stream.jitter_ns == pytest.approx(pstdev(float(r[0]) for r in rows[1:]) * 1e9, abs=2)
    channels = zip(*(map(int, row[1].split(",")) for row in rows), strict=True)
    counts = [math.sqrt(fmean(value**2 for value in channel)) for channel in channels]
    expected = [rms / 1000 for rms in counts[:4]] + [rms / 100 for rms in counts[4:]]
    assert list(stream.rms.values()) == pytest.approx(expected)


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
        return sorted(
            (start + s.t_ns, s.gocb_ref, s.all_data) for s in seen if s.change and not s.routed
        )

    document, _ = capture_to_document(FOLDER / name)
    goosesim.load(write(format_yaml(document))).run(pcap="again.pcap")
    assert states("again.pcap") == states(FOLDER / name)


def test_a_real_station_agrees_with_its_scl_file():
    system, _ = load_system(CORPUS / "scl" / "robidev_substation.scd", (), {})
    inspection = inspect_capture(FOLDER / "libiec_sll.pcapng", system)
    assert {kind for _, kind in found(inspection)} == {"expected_duplicates"}
    assert all("XCBR" in name for name, _ in inspection.streams[1].members)
