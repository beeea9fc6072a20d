"""The session protocol that carries GOOSE and Sampled Values over UDP.

Version 1 is that of IEC TR 61850-90-5, and version 2 that of IEC 61850-8-1 Edition 2.1. Devices
differ on what the length fields count, and some label one layout with the other's version. So the
layout is the one in which a message can be read, and messages end where their BER lengths say.
"""

import re
from typing import NamedTuple

from goose import ber
from goose.errors import DecodeError
from goose.pdu import SIMULATION_BIT

GOOSE_PDU, SAMPLES_PDU = 0x61, 0x60

_TUNNEL, _GOOSE, _SAMPLES = 0xA0, 0xA1, 0xA2
_MESSAGE_HEADER = 6  # its type, the simulation flag, APPID and length
_TUNNEL_HEADERS = 48  # at most, before the PDU
_PDU = rb"[\x60\x61](?:[\x00-\x7f]|\x81.|\x82..)\x80"
_MESSAGE = re.compile(rb"[\x81\x82].{5}(?=%s)" % _PDU, re.DOTALL)
_TUNNELLED = re.compile(rb"\x83.{5,%d}?(?=%s)" % (_TUNNEL_HEADERS, _PDU), re.DOTALL)
_PADDING, _SIGNATURE, _SHORTEST_SIGNATURE = 0xAF, 0x85, 4
_CIPHERS = {1: "AES-128-GCM", 2: "AES-256-GCM"}
_SIGNATURES = {
    **{1: "HMAC-SHA256-80", 2: "HMAC-SHA256-128", 3: "HMAC-SHA256-256"},
    **{4: "AES-GMAC-64", 5: "AES-GMAC-128"},
}


class Session(NamedTuple):
    """One packet. `signature` and `cipher` are in words, and empty if it has none."""

    is_goose: bool  # or else Sampled Values
    version: int
    key_id: int
    signature: str
    cipher: str
    messages: tuple[bytes, ...]  # each with the eight bytes before it that layer 2 has
    damage: DecodeError | None  # what ended the messages early


class _Security(NamedTuple):
    key_id: int
    signature: str
    cipher: str  # that it would have, if no message can be read
    start: int  # of the messages


def read_session(raw: bytes, missing: int = 0) -> Session | None:
    """None if a UDP payload is of another protocol. The last message lacks `missing` bytes."""
    has_transport = raw[1:2] == b"\x40"  # the connectionless header, which some senders leave out
    at = raw[0] + 1 if has_transport else 0
    if len(raw) < at + 4 or raw[at] not in (_TUNNEL, _GOOSE, _SAMPLES) or raw[at + 2] != 0x80:
        return None
    version = int.from_bytes(raw[at + 12 : at + 14])
    layouts = [_first_layout(raw, at + 20), _second_layout(raw, at + 20)]
    if version != 1:
        layouts.reverse()
    stated = layouts[0]._replace(start=at + 2 + raw[at + 1] + 4)  # by the header's own length
    readable = next((s for s in (*layouts, stated) if _pdu_start(raw, s.start)), None)
    key_id, signature, cipher, start = readable or layouts[0]
    size = int.from_bytes(raw[start - 4 : start])
    if not (has_transport or readable or (version in (1, 2) and 0 < size <= len(raw) - start)):
        return None
    messages: list[bytes] = []
    damage, end = None, start + size
    if readable or not cipher:
        cipher = ""
        try:
            end = _read_messages(raw, start, size, missing, messages)
        except DecodeError as error:
            damage, end = None if missing else error, len(raw)
    is_goose = messages[0][8] == GOOSE_PDU if messages else raw[at] != _SAMPLES
    signature = signature or _signature(raw[end:])
    return Session(is_goose, version, key_id, signature, cipher, tuple(messages), damage)


def _first_layout(raw: bytes, at: int) -> _Security:
    """After the times of the keys, at `at`: the two algorithms and the key's ID."""
    cipher, signature = raw[at : at + 2].ljust(2, b"\0")
    return _Security(
        int.from_bytes(raw[at + 2 : at + 6]),
        _SIGNATURES.get(signature, f"algorithm {signature}") if signature else "",
        _CIPHERS.get(cipher, f"algorithm {cipher}") if cipher else "",
        at + 10,
    )


def _second_layout(raw: bytes, at: int) -> _Security:
    """The key's ID and an initialisation vector. Only the key's holders know the algorithms."""
    key_id, vector = int.from_bytes(raw[at : at + 4]), int.from_bytes(raw[at + 4 : at + 5])
    return _Security(key_id, "", "a cipher that it does not name" * (vector > 0), at + 9 + vector)


def _pdu_start(raw: bytes, at: int) -> int | None:
    """If a message starts at `at`. Ciphertext passes for one once in millions of packets."""
    found = _MESSAGE.match(raw, at) or _TUNNELLED.match(raw, at)
    return found.end() if found else None


def _read_messages(raw: bytes, at: int, size: int, missing: int, messages: list[bytes]) -> int:
    """Returns where they end. Raises DecodeError."""
    limit = at + size
    while True:
        start = _pdu_start(raw, at)
        if start is None:
            raise DecodeError("no message starts where the session header says", min(at, len(raw)))
        end = ber.read_header(raw + bytes(4), start, len(raw) + missing)[2]
        flags = SIMULATION_BIT if raw[at + 1] else 0
        header = raw[at + 2 : at + 4] + min(8 + end - start, 0xFFFF).to_bytes(2) + flags.to_bytes(2)
        messages.append(header + bytes(2) + raw[start:end])
        at = end
        # The size may count itself, or the padding and the signature.
        has_more = at + _MESSAGE_HEADER < limit and at < len(raw)
        if not _pdu_start(raw, at) and not (has_more and raw[at] not in (_PADDING, _SIGNATURE)):
            return at


def _signature(trailer: bytes) -> str:
    if len(trailer) > 1 and trailer[0] == _PADDING:
        trailer = trailer[2 + trailer[1] :]
    if len(trailer) > 1 and trailer[0] == _SIGNATURE and trailer[1] <= len(trailer) - 2:
        trailer = trailer[2 : 2 + trailer[1]]
    is_signed = len(trailer) >= _SHORTEST_SIGNATURE and any(trailer)
    return f"a code of {8 * len(trailer)} bits" if is_signed else ""
