"""The signal list: what each stream carries, and which inputs take it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from goose.control_block import ControlBlock
from goose.dataset import DataSet
from goose.frame import format_mac
from goosesim.model.attributes import parents
from goosesim.model.descriptions import signal_descriptions
from goosesim.model.inputs import goose_inputs
from goosesim.model.model import Stream, System
from goosesim.model.scl_record import Input

_INDEX = re.compile(r"\([0-9]+\)")


class SignalRow(NamedTuple):
    """A signal of a stream, and one input that takes it. What the files do not give is None."""

    signal: str
    description: str | None = None
    type: str | None = None
    publisher: str | None = None
    stream: str | None = None
    member: int | None = None  # its place in the data set, from 1
    mac: str | None = None
    appid: str | None = None  # with 0x, since a spreadsheet would make 10 of 0010
    vlan: int | None = None
    priority: int | None = None
    other_addresses: str | None = None
    dat_set: str | None = None
    go_id: str | None = None
    conf_rev: int | None = None
    subscriber: str | None = None
    input: str | None = None
    input_description: str | None = None
    note: str | None = None  # what is wrong


def signal_rows(system: System) -> Iterator[SignalRow]:
    """Stream by stream. Then come the blocks that are left out, and the inputs that get nothing."""
    inputs = [taker for taker in goose_inputs(system) if taker.source]
    by_stream, subscribers = defaultdict(list), defaultdict(list)
    for taker in inputs:
        by_stream[taker.stream].append(taker)
    for subscription in system.subscriptions:
        subscribers[subscription.stream].append(subscription.ied)
    descriptions, listed = signal_descriptions(system), set()
    for name, stream in system.streams.items():
        takers = _Takers(name, by_stream[name], subscribers[name])
        for row in _signals(stream, descriptions):
            yield from takers.rows(row)
        listed |= takers.listed
    for name, (ied, cause, members) in system.scl.left_out.items():
        note = f"the block is left out: {cause}"
        for number, member in enumerate(members, 1):
            yield SignalRow(member, publisher=ied, stream=name, member=number, note=note)
    for taker in inputs:
        if taker not in listed:
            yield _taken(SignalRow(taker.source, stream=taker.stream or None), taker)


def _signals(stream: Stream, descriptions: Mapping[str, str]) -> Iterator[SignalRow]:
    block = stream.block
    dataset, row = block.dataset, _of_block(stream.ied, block)
    unresolved = dict(dataset.unresolved)
    for index, member in enumerate(dataset.places(len(dataset.members) + len(unresolved))):
        if member is None:
            note = "the member could not be resolved"
            yield row._replace(signal=unresolved[index], member=index + 1, note=note)
            continue
        for leaf in DataSet("", (member,)).leaves:
            words = descriptions.get(leaf.ref)
            yield SignalRow(leaf.ref, words, leaf.type.name, *row[3:])._replace(member=index + 1)


def _of_block(ied: str, block: ControlBlock) -> SignalRow:
    others = (
        f"{format_mac(a.destination) if a.destination else 'any MAC'}, APPID "
        f"{'any' if a.appid is None else f'0x{a.appid:04X}'}, VLAN {a.vlan}"
        for a in block.other_addresses
    )
    assumed = ", ".join(sorted(block.assumed))
    return SignalRow(
        "",
        publisher=ied,
        stream=block.gocb_ref,
        mac=format_mac(block.destination),
        appid=f"0x{block.appid:04X}",
        vlan=block.vlan,
        priority=None if block.vlan is None else block.priority,
        other_addresses="; ".join(others) or None,
        dat_set=block.dat_set,
        go_id=block.go_id,
        conf_rev=block.conf_rev,
        note=f"not in the file, but assumed: {assumed}" if assumed else None,
    )


class _Takers:
    """Those of one stream. A subscriber that names no signal of it takes them all."""

    def __init__(self, stream: str, inputs: Sequence[Input], subscribers: Sequence[str]) -> None:
        self.listed: set[Input] = set()
        self._by_source = defaultdict(list)
        for taker in inputs:
            self._by_source[taker.source].append(taker)
        choosy = {taker.ied for taker in inputs if taker.source != stream}
        self._of_all = [ied for ied in subscribers if ied not in choosy]

    def rows(self, row: SignalRow) -> list[SignalRow]:
        node = row.signal.partition(".")[0]
        holders = row.signal, *parents(row.signal, node), node
        names = dict.fromkeys((*holders, *(_INDEX.sub("", name) for name in holders)))
        takers = [taker for name in names for taker in self._by_source.get(name, ())]
        self.listed.update(takers)
        rows = [_taken(row, taker) for taker in takers]
        return rows + [row._replace(subscriber=ied) for ied in self._of_all] or [row]


def _taken(row: SignalRow, taker: Input) -> SignalRow:
    return row._replace(
        subscriber=taker.ied,
        input=taker.label,
        input_description=taker.description or None,
        note="; ".join(filter(None, (row.note, taker.fault))) or None,
    )
