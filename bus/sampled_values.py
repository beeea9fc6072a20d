"""A merging unit's frames, in the 9-2LE profile: one sample of four currents and four voltages."""

import itertools
import math
import struct
from collections.abc import Iterator
from functools import partial

from bus.packet import Flow, Packet
from goose import ber
from goose.clock import SECOND
from goose.frame import ethernet_header

ETHERTYPE = 0x88BA
SAMPLES_PER_CYCLE = 80

_AMPERE, _VOLT = 1000, 100  # the profile counts milliamperes, and tens of millivolts
_DERIVED = 0x2000  # the quality of a neutral that is summed, not measured
_GLOBAL_CLOCK = 2
_CHANNEL = struct.Struct(">iI")


class MergingUnit:
    """Balanced sine waves of the given RMS values, sampled `rate` times in each UTC second."""

    def __init__(
        self, flow: Flow, source: bytes, *, appid: int, rate: int, current: float, voltage: float
    ) -> None:
        self._name, self._rate = flow.name, rate
        self._samples = [
            _channels(current * _AMPERE, step) + _channels(voltage * _VOLT, step)
            for step in range(SAMPLES_PER_CYCLE)
        ]
        self._settings = ber.element(0x83, (1).to_bytes(4))
        self._settings += ber.element(0x85, bytes([_GLOBAL_CLOCK])) + ber.header(0x87, 64)
        tail = self._tail(0)
        asdu = ber.element(0x80, flow.name.encode()) + ber.header(0x82, 2) + tail
        pdu = ber.element(0x60, b"\x80\x01\x01" + ber.element(0xA2, ber.element(0x30, asdu)))
        frame = ethernet_header(flow.destination, source, flow.vlan, flow.priority, ETHERTYPE)
        frame += struct.pack(">HH4x", appid, 8 + len(pdu)) + pdu
        self._head, self._size = frame.removesuffix(tail), len(frame)

    def packets(self, since: int, start_ns: int) -> Iterator[Packet]:
        """From `since` on the run's clock, whose instant 0 is `start_ns`."""
        rate = self._rate
        for sample in itertools.count(-(-(start_ns + since) * rate // SECOND)):
            body = partial(self._encode, sample % rate)
            yield Packet(self._name, sample * SECOND // rate - start_ns, self._size, body)

    def _encode(self, count: int) -> bytes:
        return self._head + self._tail(count)

    def _tail(self, count: int) -> bytes:
        return count.to_bytes(2) + self._settings + self._samples[count % SAMPLES_PER_CYCLE]


def _channels(rms: float, step: int) -> bytes:
    angles = (math.tau * (step / SAMPLES_PER_CYCLE - phase / 3) for phase in range(3))
    phases = [round(rms * math.sqrt(2) * math.sin(angle)) for angle in angles]
    return b"".join(_CHANNEL.pack(v, 0) for v in phases) + _CHANNEL.pack(sum(phases), _DERIVED)
