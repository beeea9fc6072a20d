"""Values and BER, as literal bytes both ways."""

import math

import pytest

from goose import BitString, Data, Dbpos, DecodeError, EntryTime, Kind, Quality, Timestamp, ber
from goose.basic_types import find_type
from goose.data import MAX_NESTING, decode_members, encode_members
from goose.errors import InvalidValueError
from goose.values import plain


def decode(text):
    raw = bytes.fromhex(text)
    return decode_members(raw, 0, len(raw))


BOTH_WAYS = [
    ("BOOLEAN", "true", "83 01 01"),
    ("BOOLEAN", "false", "83 01 00"),
    ("INT8", "0", "85 01 00"),
    ("INT8", "127", "85 01 7F"),
    ("INT8", "-128", "85 01 80"),
    ("INT16", "128", "85 02 0080"),
    ("INT16", "-129", "85 02 FF7F"),
    ("INT64", str(-(2**63)), "85 08 8000000000000000"),
    ("Enum", "3", "85 01 03"),
    ("INT8U", "200", "86 02 00C8"),
    ("INT32U", "4294967295", "86 05 00FFFFFFFF"),
    ("FLOAT32", "1.5", "87 05 08 3FC00000"),
    ("FLOAT32", "0.1", "87 05 08 3DCCCCCD"),
    ("FLOAT32", "-inf", "87 05 08 FF800000"),
    ("FLOAT64", "1.5", "87 09 0B 3FF8000000000000"),
    ("Dbpos", "intermediate", "84 02 06 00"),
    ("Dbpos", "off", "84 02 06 40"),
    ("Dbpos", "on", "84 02 06 80"),
    ("Dbpos", "bad", "84 02 06 C0"),
    ("Tcmd", "higher", "84 02 06 80"),
    ("Check", "synchrocheck", "84 02 06 80"),
    ("Quality", "good", "84 03 03 0000"),
    ("Quality", "invalid", "84 03 03 4000"),
    ("Quality", "questionable", "84 03 03 C000"),
    ("Quality", "good+overflow", "84 03 03 2000"),
    ("Quality", "good+oldData", "84 03 03 0100"),
    ("Quality", "good+substituted", "84 03 03 0020"),
    ("Quality", "good+test", "84 03 03 0010"),
    ("Quality", "good+operatorBlocked", "84 03 03 0008"),
    ("BitString0", "", "84 01 00"),
    ("BitString9", "100000001", "84 03 07 8080"),
    ("Timestamp", "1700000000.5", "91 08 6553F100 800000 0A"),
    ("Timestamp", "2023-11-14T22:13:20.5Z q=3F", "91 08 6553F100 800000 3F"),
    ("VisString64", "Bay 1", "8A 05 4261792031"),
    ("ObjRef", "", "8A 00"),
    ("Unicode255", "é€", "90 05 C3A9E282AC"),
    ("Octet64", "00FF", "89 02 00FF"),
    ("EntryID", "0102030405060708", "89 08 0102030405060708"),
    ("EntryTime", "1984-01-03T00:00:01Z", "8C 06 000003E8 0002"),
    ("EntryTime", "1000 ms", "8C 04 000003E8"),
    ("EntryTime", "86400000 ms of day 2", "8C 06 05265C00 0002"),
]


@pytest.mark.parametrize(("name", "text", "wire"), BOTH_WAYS)
def test_a_value_and_its_bytes(name, text, wire):
    basic = find_type(name)
    value = basic.coerce(text)
    assert basic.encode(value) == bytes.fromhex(wire)
    [data] = decode(wire)
    assert basic.from_data(data) == value
    assert basic.coerce(str(plain(value))) == value


@pytest.mark.parametrize(
    ("name", "wire", "value"),
    [
        ("BOOLEAN", "83 01 FF", True),
        ("INT32", "85 05 FFFFFFFFFF", -1),
        ("INT32", "85 04 00000005", 5),
        ("INT8U", "86 01 C8", 200),
        ("INT8", "85 81 01 05", 5),
        ("INT8", "85 84 00000001 05", 5),
        ("Dbpos", "84 02 06 BF", Dbpos.ON),
        ("Quality", "84 03 00 4000", Quality(0x4000)),
    ],
)
def test_forms_that_are_read_but_never_written(name, wire, value):
    [data] = decode(wire)
    assert find_type(name).from_data(data) == value


@pytest.mark.parametrize(("size", "length"), [(127, "7F"), (128, "81 80"), (256, "82 01 00")])
def test_lengths_take_their_shortest_form(size, length):
    raw = bytes.fromhex(f"89 {length}") + bytes(size)
    assert ber.element(0x89, bytes(size)) == raw
    assert decode(raw.hex()) == (Data(Kind.OCTET_STRING, bytes(size)),)


def test_a_structure_that_holds_an_array_is_one_entry():
    array = Data(Kind.ARRAY, (Data(Kind.INTEGER, 5),))
    members = (Data(Kind.STRUCTURE, (Data(Kind.BOOLEAN, True), array)),)
    assert decode("A2 08 830101 A1 03 850105") == members
    assert encode_members(members) == bytes.fromhex("A2 08 830101 A1 03 850105")


def test_every_millisecond_of_a_second_comes_back_as_itself():
    basic = find_type("Timestamp")
    for millisecond in range(1000):
        ns = 1_767_225_600 * 10**9 + millisecond * 10**6
        raw = basic.encode(Timestamp.from_ns(ns))
        assert decode(raw.hex())[0].value.ns == ns
        assert int.from_bytes(raw[6:9]) * 1000 >> 24 == millisecond  # a reader that rounds down


def test_a_fraction_that_rounds_up_carries_into_the_seconds():
    assert Timestamp.from_ns(10**9 - 1) == Timestamp(1, 0)


@pytest.mark.parametrize(("text", "value"), [(".inf", "inf"), ("-.Inf", "-inf"), (".NaN", "nan")])
def test_floats_as_yaml_spells_them(text, value):
    assert str(find_type("FLOAT32").coerce(text)) == value


def test_nan_and_the_largest_float_survive():
    assert math.isnan(decode("87 05 08 7FC00000")[0].value)
    assert encode_members(decode("87 05 08 7F7FFFFF")).hex() == "8705087f7fffff"


@pytest.mark.parametrize(
    ("wire", "cause", "offset"),
    [
        ("83", "cut off", 0),
        ("830101 83 02 0101", "a boolean of 2 bytes", 5),
        ("85 00", "an integer of 0 bytes", 2),
        ("85 12" + "01" * 18, "an integer of 18 bytes", 2),
        ("84 02 08 00", "impossible padding", 2),
        ("84 01 03", "impossible padding", 2),
        ("87 04 3FC00000", "neither IEEE single nor double", 2),
        ("91 04 00000000", "a timestamp of 4 bytes", 2),
        ("8C 05 0000000000", "a binary time of 5 bytes", 2),
        ("90 02 41FF", "not UTF-8", 3),
        ("A2 80 830101 0000", "indefinite", 1),
        ("A2 02 830101", "overruns", 2),
        ("89 88 FFFFFFFFFFFFFFFF", "overruns", 0),
        ("9F 01 00", "a tag of several bytes", 0),
        ("9E 01 00", "unknown data tag 9E", 0),
    ],
)
def test_bad_bytes_name_their_cause_and_offset(wire, cause, offset):
    with pytest.raises(DecodeError, match=cause) as caught:
        decode(wire)
    assert caught.value.offset == offset


def test_nesting_has_a_limit():
    def nested(depth):
        raw = b"\x83\x01\x01"
        for _ in range(depth):
            raw = ber.element(0xA2, raw)
        return raw.hex()

    assert encode_members(decode(nested(MAX_NESTING))).hex() == nested(MAX_NESTING)
    for depth in (MAX_NESTING + 1, 5000):
        with pytest.raises(DecodeError, match="deeper than 32 levels"):
            decode(nested(depth))


@pytest.mark.parametrize(
    "data",
    [
        Data(Kind.UNSIGNED, -1),
        Data(Kind.INTEGER, 2**200),
        Data(Kind.INTEGER, "5"),
        Data(Kind.FLOAT32, 1e39),
        Data(Kind.VISIBLE_STRING, "€"),
        Data(Kind.UNICODE_STRING, "\ud800"),
        Data(Kind.OCTET_STRING, "00"),
        Data(Kind.BIT_STRING, BitString(4, 2)),
        Data(Kind.TIMESTAMP, Timestamp(2**32)),
        Data(Kind.ENTRY_TIME, EntryTime(-1)),
        Data(Kind.STRUCTURE, (True,)),
    ],
    ids=ascii,
)
def test_what_could_not_be_read_back_is_not_written(data):
    with pytest.raises(InvalidValueError):
        encode_members((data,))
