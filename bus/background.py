"""Frames that only take up room."""

import itertools
from collections.abc import Iterator
from random import Random

from bus.link import FCS, GAP, PREAMBLE
from bus.packet import Flow, Packet
from goose.clock import SECOND
from goose.frame import ethernet_header

ETHERTYPE = 0x88B5  # IEEE 802's, for local experiments


def background_packets(
    flow: Flow, source: bytes, *, size: int, rate: int, since: int, generator: Random | None
) -> Iterator[Packet]:
    """They fill `rate` bits a second of a link: at random with a `generator`, else evenly."""
    header = ethernet_header(flow.destination, source, flow.vlan, flow.priority, ETHERTYPE)
    frame = header.ljust(size, b"\0")
    bit_nanoseconds = 8 * (PREAMBLE + size + FCS + GAP) * SECOND
    if generator is None:
        offsets = (index * bit_nanoseconds // rate for index in itertools.count())
    else:
        gaps = (generator.expovariate(rate / bit_nanoseconds) for _ in itertools.count())
        offsets = (round(offset) for offset in itertools.accumulate(gaps))

    def body() -> bytes:
        return frame

    return (Packet(flow.name, since + offset, size, body) for offset in offsets)
