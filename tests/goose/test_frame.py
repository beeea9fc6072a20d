"""Whole frames, as literal bytes both ways."""

from dataclasses import replace

import pytest

from goose import Data, DecodeError, Frame, InvalidValueError, Kind, Pdu, Timestamp, ber

FIELDS = {
    "gocbRef": "80 0B 442F4C4C4E3024474F2467",
    "timeAllowedtoLive": "81 02 00C8",
    "datSet": "82 08 442F4C4C4E302473",
    "goID": "83 02 6964",
    "t": "84 08 6553F1008000000A",
    "stNum": "85 05 00FFFFFFFF",
    "sqNum": "86 01 00",
    "simulation": "87 01 00",
    "confRev": "88 01 07",
    "ndsCom": "89 01 00",
    "numDatSetEntries": "8A 01 01",
    "allData": "AB 03 830101",
}
ETHERNET = "010CCD010001 020000000001 8100 8000 88B8"
WIRE = bytes.fromhex(f"{ETHERNET} 8001 004E 0000 0000 61 44 {' '.join(FIELDS.values())}")
PDU = Pdu(
    appid=0x8001,
    gocb_ref="D/LLN0$GO$g",
    time_allowed_to_live=200,
    dat_set="D/LLN0$s",
    go_id="id",
    t=Timestamp(1_700_000_000, 0x800000),
    st_num=2**32 - 1,
    sq_num=0,
    simulation=False,
    conf_rev=7,
    nds_com=False,
    num_entries=1,
    all_data=(Data(Kind.BOOLEAN, True),),
    reserved1=0,
)
FRAME = Frame(WIRE[:6], WIRE[6:12], 0, 4, PDU)


def with_fields(**changes):
    apdu = ber.element(0x61, bytes.fromhex("".join((FIELDS | changes).values())))
    return WIRE[:20] + (8 + len(apdu)).to_bytes(2) + bytes(4) + apdu


def test_a_frame_and_its_bytes():
    assert FRAME.encode() == WIRE
    assert Frame.decode(WIRE) == FRAME


def test_a_frame_with_no_tag():
    untagged = replace(FRAME, vlan=None, priority=0)
    assert untagged.encode() == WIRE[:12] + WIRE[16:]
    assert Frame.decode(WIRE[:12] + WIRE[16:]) == untagged


def test_what_follows_length_is_ignored_and_a_byte_too_few_names_the_offset():
    assert Frame.decode(WIRE + bytes.fromhex("0001A05488FB")) == FRAME
    with pytest.raises(DecodeError, match=f"the frame ends at offset {len(WIRE) - 1}"):
        Frame.decode(WIRE[:-1])


def test_optional_fields_may_be_absent():
    pdu = Frame.decode(with_fields(goID="", simulation="", ndsCom="")).pdu
    assert pdu == replace(PDU, go_id=None)


@pytest.mark.parametrize(
    "changes",
    [
        {"stNum": "85 04 FFFFFFFF"},
        {"sqNum": "86 05 0000000000"},
        {"confRev": "88 82 0001 07"},
        {"security": "8C 02 0000"},
        {"security": "AC 00"},
    ],
    ids=str,
)
def test_other_valid_forms_are_read(changes):
    assert Frame.decode(with_fields(**changes)) == FRAME


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"datSet": ""}, "datSet is missing"),
        ({"stNum": "85 05 0100000000"}, "stNum exceeds 32 bits"),
        ({"sqNum": "85 01 00"}, "85 is repeated or out of order"),
        ({"more": "8E 00"}, "unknown field 8E"),
    ],
)
def test_bad_fields_are_named(changes, cause):
    with pytest.raises(DecodeError, match=cause):
        Frame.decode(with_fields(**changes))


@pytest.mark.parametrize(
    "frame",
    [
        replace(FRAME, vlan=4096),
        replace(FRAME, source=b"\x02"),
        replace(FRAME, pdu=replace(PDU, appid=0x10000)),
        replace(FRAME, pdu=replace(PDU, st_num=2**32)),
        replace(FRAME, pdu=replace(PDU, gocb_ref="€")),
        replace(FRAME, pdu=replace(PDU, t=Timestamp(-1))),
        replace(FRAME, pdu=replace(PDU, all_data=(True,))),
    ],
)
def test_a_field_out_of_range_is_refused(frame):
    with pytest.raises(InvalidValueError):
        frame.encode()
