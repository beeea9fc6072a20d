"""Round trips, and mangled bytes."""

import contextlib
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from goose import DecodeError, EntryTime, Frame, Pdu, Timestamp
from goose.capture.pdu_header import EnvelopeReader
from goose.data import decode_members, encode_members, timestamp_bytes
from goose.pdu import MAX_COUNTER
from goose.sequence import distance, following
from goosesim.engines.inspection.members import Shapes, shape_of
from tests.support.strategies import entry_times, frames, mangle, members, pdus, timestamps

seeds = st.integers(0, 2**32).map(Random)
few = settings(max_examples=60)  # each is mangled 60 ways


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except DecodeError as error:
        return str(error)


@given(frames)
def test_a_frame_survives_its_bytes(frame):
    assert Frame.decode(frame.encode()) == frame


@given(timestamps)
def test_a_timestamp_survives_text_and_nanoseconds(time):
    assert Timestamp.parse(str(time)) == time
    assert Timestamp.from_ns(time.ns, time.quality) == time


@given(entry_times)
def test_an_entry_time_survives_text(time):
    assert EntryTime.parse(str(time)) == time


@given(st.integers(1, MAX_COUNTER) | st.integers(MAX_COUNTER - 20, MAX_COUNTER), st.integers(0, 30))
def test_distance_counts_steps_across_the_rollover(start, steps):
    end = start
    for _ in range(steps):
        end = following(end)
    assert (distance(start, end), distance(end, start)) == (steps, -steps)


@few
@given(frames, seeds)
def test_mangled_bytes_raise_only_our_error(frame, chance):
    for _ in range(60):
        raw = mangle(frame.encode(), chance)
        try:
            decoded = Frame.decode(raw)
        except DecodeError as error:
            assert 0 <= error.offset <= len(raw)
        else:
            assert repr(Frame.decode(decoded.encode())) == repr(decoded)  # as text, for NaN


@few
@given(pdus, seeds)
def test_remembering_a_stream_changes_nothing_that_is_read(pdu, chance):
    whole, primed = pdu.encode(), EnvelopeReader()
    for raw in (whole, *(mangle(whole, chance) for _ in range(60))):
        primed.read(whole, 0)
        missing = chance.choice((0, 0, 30))
        envelope = outcome(primed.read, raw, 0, missing)
        assert envelope == outcome(EnvelopeReader().read, raw, 0, missing)
        with contextlib.suppress(DecodeError):
            strict = Pdu.decode(raw)
            fixed, counters, span, _ = envelope
            assert fixed[:-1] == tuple(getattr(strict, name) for name in fixed._fields[:-1])
            assert fixed.simulation_bit == strict.reserved1 >> 15
            t, to_live = timestamp_bytes(strict.t), strict.time_allowed_to_live
            assert counters == (strict.st_num, strict.sq_num, t, to_live)
            assert repr(decode_members(raw, *span)) == repr(strict.all_data)


@few
@given(members, seeds)
def test_remembering_a_layout_changes_nothing_that_is_checked(all_data, chance):
    whole, shapes = encode_members(all_data), Shapes()
    for raw in (whole, *(mangle(whole, chance) for _ in range(60))):
        expected = outcome(lambda raw: shape_of(decode_members(raw, 0, len(raw))), raw)
        assert outcome(shapes.check, raw, 0, len(raw)) == expected
