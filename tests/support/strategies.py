"""Hypothesis strategies for members, frames and damage."""

from hypothesis import strategies as st

from goose import BitString, Data, EntryTime, Frame, Kind, Pdu, Timestamp
from goose.data import nearest_float32


def unsigned(bits):
    return st.integers(0, 2**bits - 1)


timestamps = st.builds(Timestamp, unsigned(32), unsigned(24), unsigned(8))
entry_times = st.builds(EntryTime, unsigned(32), st.none() | unsigned(16))
_text = st.text(st.characters(max_codepoint=255), max_size=20) | st.just("x" * 129)
_VALUES = {
    Kind.BOOLEAN: st.booleans(),
    Kind.BIT_STRING: st.integers(0, 40).flatmap(
        lambda length: st.builds(BitString, unsigned(length), st.just(length))
    ),
    Kind.INTEGER: st.integers(-(2**127), 2**127 - 1),
    Kind.UNSIGNED: unsigned(32),
    Kind.FLOAT32: st.floats(width=32, allow_nan=False).map(nearest_float32),
    Kind.FLOAT64: st.floats(allow_nan=False),
    Kind.OCTET_STRING: st.binary(max_size=64),
    Kind.VISIBLE_STRING: _text,
    Kind.UNICODE_STRING: st.text(max_size=20),
    Kind.ENTRY_TIME: entry_times,
    Kind.TIMESTAMP: timestamps,
}
_leaves = st.one_of([st.builds(Data, st.just(kind), values) for kind, values in _VALUES.items()])
_member = st.recursive(
    _leaves,
    lambda inner: st.builds(
        Data, st.sampled_from([Kind.STRUCTURE, Kind.ARRAY]), st.lists(inner, max_size=3).map(tuple)
    ),
    max_leaves=6,
)
members = st.lists(_member, max_size=4).map(tuple)
pdus = st.builds(
    Pdu,
    **dict.fromkeys(("appid", "reserved1", "reserved2"), unsigned(16)),
    **dict.fromkeys(("gocb_ref", "dat_set"), _text),
    **dict.fromkeys(("time_allowed_to_live", "st_num", "sq_num"), unsigned(32)),
    **dict.fromkeys(("conf_rev", "num_entries"), unsigned(32)),
    **dict.fromkeys(("simulation", "nds_com"), st.booleans()),
    go_id=st.none() | _text,
    t=timestamps,
    all_data=members,
)
_macs = st.binary(min_size=6, max_size=6)
frames = st.builds(Frame, _macs, _macs, unsigned(12), unsigned(3), pdus)


def mangle(raw, chance):
    """A few bytes changed, dropped or added, or the end cut off. `chance` is a Random."""
    made = bytearray(raw)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(made) + 1)
        byte = chance.choice((0, 1, 0x7F, 0x80, 0x81, 0x84, 0xA2, 0xFF, chance.randrange(256)))
        match chance.randrange(8):
            case 0:
                del made[at:]
            case 1:
                del made[at : at + chance.randint(1, 4)]
            case 2:
                made.insert(at, byte)
            case _:
                made[at : at + 1] = [byte]
    return bytes(made)
