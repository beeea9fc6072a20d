import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goose import BitString, Data, DecodeError, InvalidValueError, Kind
from goose.data import decode_members, encode_members
from goosesim.engines.inspection.capture_to_scenario import capture_to_document
from tests.support.captures import found, frame, inspected, pcap, saved
from tests.support.tshark import complaints, fields, needs_tshark

RARE = (
    Data(Kind.REAL, -257.5),
    Data(Kind.BCD, 18),
    Data(Kind.BOOLEAN_ARRAY, BitString(0b101, 3)),
    Data(Kind.OBJECT_ID, "1.0.9506.2.1"),
)


def decode(text):
    raw = bytes.fromhex(text)
    return decode_members(raw, 0, len(raw))


def test_literal_bytes_both_ways():
    text = "88 04 C0 FF 02 03  8D 01 12  8E 02 05 A0  8F 05 28 CA 22 02 01"
    assert decode(text) == RARE
    assert encode_members(RARE) == bytes.fromhex(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("88 00", 0),
        ("88 01 41", -math.inf),
        ("88 03 90 01 03", 24),  # base 8
        ("88 03 A4 FF 03", 0.375),  # base 16, scaled by 2
        ("88 04 83 01 02 03", 12),  # the exponent's length is given
        ("88 05 82 7F FF FF 01", math.inf),
        ("88 05 02 20 31 2C 35", 1.5),
        ("88 06 03 31 35 2E 45 32", 1500),
        ("8F 03 88 37 03", "2.999.3"),
    ],
)
def test_other_forms(text, value):
    assert decode(text)[0].value == value


@pytest.mark.parametrize(
    "text", ["88 01 80", "88 03 B0 00 01", "88 02 01 78", "88 02 40 00", "8F 00", "8F 02 28 CA"]
)
def test_damaged_forms(text):
    with pytest.raises(DecodeError):
        decode(text)


@pytest.mark.parametrize("text", ["", "1", "3.1", "1.40", "1.-2", "a.b"])
def test_what_is_no_object_identifier(text):
    with pytest.raises(InvalidValueError):
        encode_members((Data(Kind.OBJECT_ID, text),))


@given(st.floats())
def test_every_real_comes_back(number):
    assert repr(decode(encode_members((Data(Kind.REAL, number),)).hex())[0].value) == repr(number)


@needs_tshark
def test_wireshark_reads_the_same_values():
    capture = saved(pcap([frame(all_data=RARE)]))
    names = ("goose.real", "goose.bcd", "goose.booleanArray", "goose.objId")
    assert fields(capture, *names) == [("-257.5", "18", "a0", "1.0.9506.2.1")]
    assert not complaints(capture)


def test_a_capture_of_them_is_inspected_and_converted():
    spoiled = frame(2, all_data=RARE)[:-1] + b"\x81"
    inspection = inspected(frame(all_data=RARE), spoiled)
    assert found(inspection) == [(2, "malformed")]
    assert list(inspection.streams[0].changes[0].values.values()) == [d.value for d in RARE]
    document, findings = capture_to_document(saved(pcap([frame(all_data=RARE)])))
    data = document["ieds"][0]["ldevices"][0]["nodes"][0]["data"]
    assert [keys["value"] for keys in data.values()] == [-257.5, 18, "101", "1.0.9506.2.1"]
    assert "type_changed" in [finding.kind for finding in findings]
