"""The PDU of Sampled Values (IEC 61850-9-2), which holds one sample in each of its ASDUs."""

from typing import NamedTuple

from goose import ber
from goose.errors import DecodeError
from goose.pdu import SIMULATION_BIT

_MOST_REMEMBERED = 4096
_MOST_ALIKE = 16  # layouts of one sender, APPID and size
_SV_ID, _DAT_SET, _COUNT, _CONF_REV, _REFRESHED = 0x80, 0x81, 0x82, 0x83, 0x84
_SYNCH, _RATE, _DATA, _MODE = 0x85, 0x86, 0x87, 0x88
_REQUIRED = {_SV_ID: "svID", _COUNT: "smpCnt", _DATA: "seqData"}


class SampleSettings(NamedTuple):
    """What an ASDU says besides its count and its values. None stands for an absent field."""

    sv_id: str
    appid: int
    simulation: bool
    dat_set: str | None
    conf_rev: int | None
    smp_synch: int | None
    smp_rate: int | None
    smp_mod: int | None


Sample = tuple[SampleSettings, int, bytes]  # with smpCnt and the contents of seqData


class _Layout(NamedTuple):
    """Bytes that differ from a valid PDU's only where `mask` is 0 are laid out as it was."""

    mask: int
    fixed: int
    asdus: list[tuple[SampleSettings, slice, slice]]


class SampleReader:
    def __init__(self) -> None:
        self._layouts: dict[tuple[bytes, bytes], list[_Layout]] = {}

    def read(self, raw: bytes, offset: int, source: bytes) -> list[Sample]:
        """`offset` is that of the APPID. Raises DecodeError."""
        pdu = raw[offset : offset + int.from_bytes(raw[offset + 2 : offset + 4])]
        key, bits = (source, pdu[:4]), int.from_bytes(pdu)
        alike = self._layouts.get(key, [])
        layout = next((known for known in alike if bits & known.mask == known.fixed), None)
        if layout is None:
            pdu = raw[offset:]  # as Wireshark does, this goes by the BER lengths
            try:
                layout, end = _read_layout(pdu)
            except DecodeError as error:
                raise DecodeError(error.cause, offset + error.offset) from None
            if len(self._layouts) >= _MOST_REMEMBERED:
                self._layouts.clear()
            if end == int.from_bytes(pdu[2:4]):
                self._layouts[key] = [layout, *alike[: _MOST_ALIKE - 1]]
        return [(said, int.from_bytes(pdu[count]), pdu[data]) for said, count, data in layout.asdus]


def _read_layout(pdu: bytes) -> tuple[_Layout, int]:
    if len(pdu) < 10:
        raise DecodeError("the header is cut off", len(pdu))
    tag, start, end = ber.read_header(pdu, 8, len(pdu))
    if tag != 0x60:
        raise DecodeError(f"tag {tag:02X} where a savPdu (60) belongs", 8)
    fields = {tag: (first, last) for tag, first, last in _elements(pdu, start, end)}
    if 0x80 not in fields or 0xA2 not in fields:
        raise DecodeError("noASDU or seqASDU is missing", end)
    mask, asdus = bytearray(b"\xff" * end), []
    for tag, start, stop in _elements(pdu, *fields[0xA2]):
        if tag != 0x30:
            raise DecodeError(f"tag {tag:02X} where an ASDU (30) belongs", start)
        spans = {tag: (first, last) for tag, first, last in _elements(pdu, start, stop)}
        if absent := [name for tag, name in _REQUIRED.items() if tag not in spans]:
            raise DecodeError(f"{absent[0]} is missing", stop)
        if not 0 < spans[_COUNT][1] - spans[_COUNT][0] <= 4:
            raise DecodeError("smpCnt is empty, or longer than 32 bits", spans[_COUNT][0])
        for first, last in (spans[tag] for tag in (_COUNT, _REFRESHED, _DATA) if tag in spans):
            mask[first:last] = bytes(last - first)
        asdus.append((_settings(pdu, spans), slice(*spans[_COUNT]), slice(*spans[_DATA])))
    stated = ber.read_integer(pdu, *fields[0x80], signed=False)
    if stated != len(asdus) or not asdus:
        raise DecodeError(f"noASDU is {stated}, but seqASDU has {len(asdus)}", fields[0x80][0])
    bits = int.from_bytes(mask)
    return _Layout(bits, int.from_bytes(pdu[:end]) & bits, asdus), end


def _elements(raw: bytes, start: int, end: int) -> list[tuple[int, int, int]]:
    elements = []
    while start < end:
        elements.append(ber.read_header(raw, start, end))
        start = elements[-1][2]
    return elements


def _settings(pdu: bytes, spans: dict[int, tuple[int, int]]) -> SampleSettings:
    def number(tag: int) -> int | None:
        return ber.read_integer(pdu, *spans[tag], signed=False) if tag in spans else None

    return SampleSettings(
        pdu[slice(*spans[_SV_ID])].decode("latin-1"),
        int.from_bytes(pdu[:2]),
        bool(pdu[4] << 8 & SIMULATION_BIT),
        pdu[slice(*spans[_DAT_SET])].decode("latin-1") if _DAT_SET in spans else None,
        *map(number, (_CONF_REV, _SYNCH, _RATE, _MODE)),
    )
