"""The short cut for retransmissions must never give anything but what the full decoder gives."""

import pytest

from goose.errors import DecodeError
from goose.pdu import Pdu
from goose.values import Quality
from goosesim.engines.live.retransmissions import Decoder
from tests.support import TRIP_STREAM
from tests.support.live import frames_of

VALUES = [True, Quality(), 47.5]
OFFSET = 18


def outcome(decode, frame):
    try:
        return repr(decode(frame, OFFSET))  # since NaN equals nothing
    except DecodeError as error:
        return str(error)


@pytest.mark.parametrize("counter", [1, 127, 128, 65536, 2**31 - 1])
def test_a_retransmission_shares_its_members_with_the_first_frame(counter):
    decoder, make = Decoder([TRIP_STREAM]), frames_of()
    first = decoder.decode(make(VALUES), OFFSET)
    frame = make(VALUES, sq_num=counter, life=counter) + b"a trailer"
    assert decoder.decode(frame, OFFSET) == Pdu.decode(frame, OFFSET)
    assert decoder.decode(frame, OFFSET).all_data is first.all_data


def test_every_flipped_bit_and_every_cut_is_read_as_the_full_decoder_reads_it():
    decoder, make = Decoder([TRIP_STREAM]), frames_of()
    first, frame = make(VALUES), make(VALUES, sq_num=300, life=4)
    variants = [frame[:length] for length in range(len(frame))]
    variants += [
        frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 :]
        for at in range(OFFSET, len(frame))
        for bit in range(8)
    ]
    variants.append(make(VALUES, sq_num=2**32 - 1))
    for variant in variants:
        decoder.decode(first, OFFSET)
        assert outcome(decoder.decode, variant) == outcome(Pdu.decode, variant)
