"""The scapy layer."""

import pickle
from dataclasses import replace

import pytest
from hypothesis import given, settings
from scapy.layers.l2 import CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Ether
from scapy.packet import Padding, Raw
from scapy.utils import rdpcap, wrpcap

import goosesim
from goose import Data, Frame, InvalidValueError, Kind, Pdu, Timestamp
from goose.layer import GOOSE
from tests.support import DATA
from tests.support.captures import STREAM, frame
from tests.support.strategies import pdus

ETHER = {"dst": "01:0c:cd:01:00:01", "src": "02:00:00:00:00:01"}


def layer(**changes):
    fields = {
        "appid": 1,
        "gocb_ref": STREAM,
        "time_allowed_to_live": 2000,
        "dat_set": "IEDLD0/LLN0$ds",
        "go_id": "id",
        "t": Timestamp(1_767_225_601),
        "all_data": [Data(Kind.UNSIGNED, 1)],
    }
    return GOOSE(**fields | changes)


def test_it_builds_with_and_without_a_tag():
    assert bytes(Ether(**ETHER) / Dot1Q(vlan=5, prio=4) / layer()) == frame()
    assert bytes(Ether(**ETHER) / layer()) == frame(vlan=None)
    assert bytes(layer(go_id=b"id", all_data=(Data(Kind.UNSIGNED, 1),))) == bytes(layer())


@pytest.mark.parametrize(
    "under",
    [
        Ether(**ETHER),
        Ether(**ETHER) / Dot1Q(vlan=5),
        Ether(**ETHER) / Dot1AD(vlan=9) / Dot1Q(vlan=5),
        CookedLinux(),
        CookedLinuxV2(),
    ],
    ids=lambda packet: "/".join(kind.__name__ for kind in packet.layers()),
)
def test_it_dissects(under):
    goose = type(under)(bytes(under / layer(st_num=7)))[GOOSE]
    assert (goose.gocb_ref, goose.st_num, goose.num_entries) == (STREAM, 7, 1)
    assert goose.all_data == [Data(Kind.UNSIGNED, 1)]


@settings(max_examples=25)
@given(pdus)
def test_it_agrees_with_the_codec(pdu):
    fields = {name: getattr(pdu, name) for name in Pdu.__slots__}
    assert bytes(GOOSE(**fields)) == pdu.encode()
    dissected = GOOSE(pdu.encode())
    assert {name: getattr(dissected, name) for name in fields} == fields | {
        "all_data": list(pdu.all_data)
    }


def test_it_gives_the_same_bytes_as_a_run():
    goosesim.load(DATA / "every_type.yaml").run(pcap="run.pcap")
    packets = rdpcap("run.pcap")
    assert len(packets) > 10
    for packet in packets:
        derived = ("reserved1", "num_entries")
        fields = {name: v for name, v in packet[GOOSE].fields.items() if name not in derived}
        built = Ether(dst=packet.dst, src=packet.src)
        if Dot1Q in packet:
            built /= Dot1Q(vlan=packet.vlan, prio=packet.prio)
        assert bytes(built / GOOSE(**fields)) == packet.original


def test_it_goes_through_a_file():
    wrpcap("a.pcap", [Ether(**ETHER) / Dot1Q(vlan=5, prio=4) / layer(sq_num=n) for n in (0, 1)])
    packets = rdpcap("a.pcap")
    assert [packet.sq_num for packet in packets] == [0, 1]
    assert [bytes(packet) for packet in packets] == [frame(1, 0), frame(1, 1)]


def test_a_field_of_a_dissected_packet_can_change():
    packet = Ether(frame())
    packet[GOOSE].sq_num = 300
    assert bytes(packet) == frame(1, 300)
    packet.all_data[0] = Data(Kind.BOOLEAN, True)
    assert bytes(packet) == frame(1, 300, all_data=(Data(Kind.BOOLEAN, True),))


def test_derived_fields_follow_unless_they_are_set():
    packet = Ether(frame())
    del packet[GOOSE].reserved1, packet[GOOSE].num_entries
    packet.simulation = True
    packet.all_data.append(Data(Kind.BOOLEAN, True))
    pdu = Frame.decode(bytes(packet)).pdu
    assert (pdu.reserved1, pdu.num_entries) == (0x8000, 2)
    packet.reserved1, packet.num_entries = 0, 1
    assert Frame.decode(bytes(packet)).pdu == replace(pdu, reserved1=0, num_entries=1)


def test_a_copy_is_independent():
    packet = Ether(frame())
    copy = packet.copy()
    copy.all_data.append(Data(Kind.BOOLEAN, True))
    copy.st_num = 2
    assert bytes(packet) == frame()
    assert (Ether(bytes(copy)).st_num, len(Ether(bytes(copy)).all_data)) == (2, 2)
    assert pickle.loads(pickle.dumps(packet)) == packet


def test_an_untouched_packet_keeps_unusual_bytes_and_its_trailer():
    raw = frame().replace(b"\x87\x01\x00", b"\x87\x01\xff") + bytes(6)
    packet = Ether(raw)
    assert bytes(packet) == bytes(packet.copy()) == raw
    assert bytes(packet[Padding]) == bytes(6)


def test_it_shows_itself():
    packet = Ether(frame(3, 4))
    assert packet.summary().endswith(f"GOOSE {STREAM} stNum=3 sqNum=4")
    for shown in (packet.show(dump=True), (Ether(**ETHER) / layer(st_num=3)).show2(dump=True)):
        assert all(
            part in " ".join(shown.split())
            for part in (STREAM, "st_num = 3", "t = 2026", "[unsigned ")
        )


def test_a_list_of_values_makes_a_packet_for_each():
    packets = Ether(**ETHER) / Dot1Q(vlan=5, prio=4) / layer(sq_num=[0, 1, 2])
    assert [bytes(packet) for packet in packets] == [frame(1, n) for n in range(3)]


def test_bad_bytes_stay_raw_and_bad_fields_are_refused():
    packet = Ether(frame()[:-1])
    assert GOOSE not in packet and Raw in packet
    for changes in ({"st_num": -1}, {"t": 5}, {"gocb_ref": 5}, {"all_data": [True]}):
        with pytest.raises(InvalidValueError):
            bytes(layer(**changes))
