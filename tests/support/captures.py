"""Frames and capture files made by hand, in forms that our own writers never use."""

import struct
from dataclasses import replace
from pathlib import Path

from goose import Data, Frame, Kind, Pdu, Timestamp
from goosesim.engines.inspection.analyser import inspect_capture
from tests.support import MS

STREAM = "IEDLD0/LLN0$GO$gcb"
START = 1_767_225_600 * 10**9
SOURCE, OTHER_SOURCE = bytes.fromhex("020000000001"), bytes.fromhex("020000000002")
DESTINATION = bytes.fromhex("010CCD010001")


def frame(st_num=1, sq_num=0, *, source=SOURCE, vlan=5, **fields):
    """Unless told otherwise, `t` and the data follow the stNum, and it lives for 2 s."""
    members = fields.get("all_data", (Data(Kind.UNSIGNED, st_num % 100),))
    pdu = Pdu(
        appid=1,
        gocb_ref=STREAM,
        time_allowed_to_live=2000,
        dat_set="IEDLD0/LLN0$ds",
        go_id="id",
        t=Timestamp(1_767_225_600 + st_num % 10**6),
        st_num=st_num,
        sq_num=sq_num,
        simulation=False,
        conf_rev=1,
        nds_com=False,
        num_entries=len(members),
        all_data=members,
        reserved1=0,
    )
    return Frame(DESTINATION, source, vlan, 4, replace(pdu, **fields)).encode()


def timed(frames):
    """Frames come 10 ms apart, unless one is given as (milliseconds, frame)."""
    now = -10
    for item in frames:
        now, raw = item if isinstance(item, tuple) else (now + 10, item)
        yield START + round(now * MS), raw


def pcap(frames, order="<", magic=0xA1B23C4D, link_type=1, snap=65535):
    tick = 1 if magic == 0xA1B23C4D else 1000
    extra = bytes(8 if magic == 0xA1B2CD34 else 0)
    made = [struct.pack(f"{order}IHHiIII", magic, 2, 4, 0, 0, snap, link_type)]
    for time, raw in timed(frames):
        numbers = time // 10**9, time % 10**9 // tick, len(raw[:snap]), len(raw)
        made.append(struct.pack(f"{order}IIII", *numbers) + extra + raw[:snap])
    return b"".join(made)


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    size = struct.pack(f"{order}I", len(body) + 12)
    return struct.pack(f"{order}I", kind) + size + body + size


def section(order="<"):
    return block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1), order)


def interface(order="<", link_type=1, resolution=9, offset=0):
    options = struct.pack(f"{order}HH3sxHHB3xHHq4x", 2, 3, b"eth", 9, 1, resolution, 14, 8, offset)
    return block(1, struct.pack(f"{order}HHI", link_type, 0, 0) + options, order)


def packet(ticks, raw, index=0, order="<"):
    head = struct.pack(f"{order}IIIII", index, ticks >> 32, ticks & 0xFFFFFFFF, len(raw), len(raw))
    return block(6, head + raw, order)


def prp(raw, lan, sequence=1):
    size = len(raw) - (18 if raw[12:14] == b"\x81\x00" else 14) + 6
    return raw + struct.pack(">HHH", sequence, lan << 12 | size, 0x88FB)


def hsr(raw, lane, sequence=1):
    """`raw` has a VLAN tag, which the HSR tag follows."""
    return raw[:16] + struct.pack(">HHH", 0x892F, lane << 12 | len(raw) - 12, sequence) + raw[16:]


def saved(contents, name="capture.pcap"):
    Path(name).write_bytes(contents)
    return Path(name)


def inspected(*frames, against=None, **form):
    return inspect_capture(saved(pcap(frames, **form)), against)


def found(inspection):
    return [(finding.frame, finding.kind) for finding in inspection.findings]
