"""Every bundled scenario ends as its name says, and Wireshark agrees with its capture."""

import pytest

import goosesim
from goose import Frame, Kind
from goose.capture.reader import CaptureReader
from goose.frame import ETHERTYPE, read_tags
from goosesim.loading.bundled import bundled_names
from tests.support.tshark import fields, needs_tshark

FIELDS = (
    *("eth.dst", "eth.src", "vlan.id", "vlan.priority", "goose.appid", "goose.gocbRef"),
    *("goose.timeAllowedtoLive", "goose.datSet", "goose.goID", "goose.stNum", "goose.sqNum"),
    *("goose.confRev", "goose.numDatSetEntries", "goose.boolean", "goose.integer"),
    *("goose.unsigned", "_ws.malformed", "_ws.expert.severity"),
)


def as_tshark_shows(frame):
    pdu = frame.pdu

    def members(kind):
        return ",".join(str(int(data.value)) for data in pdu.all_data if data.kind is kind)

    shown = (
        *(frame.destination.hex(":"), frame.source.hex(":"), frame.vlan, frame.priority),
        *(f"0x{pdu.appid:04x}", pdu.gocb_ref, pdu.time_allowed_to_live, pdu.dat_set, pdu.go_id),
        *(pdu.st_num, pdu.sq_num, pdu.conf_rev, pdu.num_entries),
        *map(members, (Kind.BOOLEAN, Kind.INTEGER, Kind.UNSIGNED)),
        *("", ""),
    )
    return tuple(map(str, shown))


@needs_tshark
@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_scenario(name):
    result = goosesim.load(name).run(pcap="run.pcap")
    assert result.passed != result.name.endswith("(fails on purpose)")

    with open("run.pcap", "rb") as file:  # noqa: PTH123
        captured = [record[3] for record in CaptureReader(file)]
    ours = [
        as_tshark_shows(Frame.decode(raw)) for raw in captured if read_tags(raw)[2] == ETHERTYPE
    ]
    assert len(captured) == result.frames
    troubled = "goose || _ws.malformed || _ws.expert.severity >= warning"
    # Newer releases of tshark print a boolean as a word.
    theirs = fields("run.pcap", *FIELDS, where=troubled)
    digits = [
        (*row[:13], row[13].replace("True", "1").replace("False", "0"), *row[14:]) for row in theirs
    ]
    assert digits == ours
