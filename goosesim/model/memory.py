"""An estimate of the memory that a run needs, so that too large a system is refused beforehand."""

from collections import Counter
from collections.abc import Iterable, Sequence

from goosesim.errors import Place
from goosesim.format.keys.faults import FaultSpec, PublisherFaultSpec, ReceiverFaultSpec
from goosesim.format.yaml_tree.allowance import gigabytes, too_large
from goosesim.format.yaml_tree.tree import Map, entries, size
from goosesim.model.model import Subscription

# What each was measured to take in a run, rounded up. The `limits` benchmark checks them.
_BYTES = {
    "keys and values": 250,
    "timeline entries": 3000,
    "rows of CSV timelines": 1200,
    "cells of CSV timelines": 150,
    "expectations": 4000,
    "faults": 2000,
    "IEDs": 2500,
    "logical devices": 1500,
    "nodes": 3500,
    "data sets": 1500,
    "streams": 8500,
    "declarations of data": 600,
    "attributes": 300,
    "characters in references": 1,
    "members of data sets": 150,
    "subscriptions": 7000,
    "terms of conditions": 300,
    "pairs of a fault and a stream that it acts on": 4500,
    "transfers to time": 1100,
    "pairs of a stream and a switch": 500,
}
_SHARE_OF_A_GIGABYTE = 880_000_000  # the rest is Python's, and for outputs


class MemoryEstimate:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._left = _SHARE_OF_A_GIGABYTE * gigabytes()

    def add(self, what: str, count: int, place: Place) -> None:
        """Raises InputError, which names what takes the most."""
        self._counts[what] += count
        self._left -= count * _BYTES[what]
        if self._left < 0:
            most = max(self._counts, key=lambda kind: self._counts[kind] * _BYTES[kind])
            cause = f"a run would be past the limit of {gigabytes()} GB of memory"
            raise too_large(f"{cause}, with {self._counts[most]:,} {most} or more", place)

    def add_document(self, document: Map) -> None:
        """What can be counted before anything is validated or made."""
        ieds = entries(document, "ieds")
        devices = [device for ied in ieds for device in entries(ied, "ldevices")]
        nodes = entries(document, "plant") + [n for d in devices for n in entries(d, "nodes")]
        counts = {
            "keys and values": size(document),
            "timeline entries": len(entries(document, "timeline")),
            "expectations": len(entries(document, "expect")),
            "faults": len(entries(document, "faults")),
            "IEDs": len(ieds),
            "logical devices": len(devices),
            "nodes": len(nodes),
            "data sets": sum(len(entries(device, "datasets")) for device in devices),
            "streams": sum(len(entries(device, "gse_controls")) for device in devices),
            "declarations of data": sum(
                len(data) for node in nodes if isinstance(data := node.get("data"), Map)
            ),
        }
        for what, count in counts.items():
            self.add(what, count, document.place)


def pairs_with_faults(
    faults: Iterable[FaultSpec], subscriptions: Sequence[Subscription], streams: int
) -> int:
    chosen = Counter(
        (ied, stream) for s in subscriptions for ied in (s.ied, None) for stream in (s.stream, None)
    )
    pairs = 0
    for fault in faults:
        if isinstance(fault, ReceiverFaultSpec):
            pairs += chosen[fault.ied, fault.stream]
        elif isinstance(fault, PublisherFaultSpec):
            pairs += 1 if fault.stream or fault.ied else streams
    return pairs
