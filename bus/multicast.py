"""Hands a stream's messages to all its subscribers on a bus, through their faults."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from goose.client import Client
from goose.message import Message

if TYPE_CHECKING:  # a run with no faults need not import them
    from bus.fault_gate import Gate, Receiver

Subscribers = Sequence[tuple[Client, "Gate | None"]]


def receivers(subscribers: Subscribers) -> "list[Receiver]":
    """What to call, in order, with each message."""
    picks = [gate.picks() for _, gate in subscribers if gate]
    if picks and None not in picks:
        return [_together(subscribers, [each for some in picks for each in some or ()])]
    return [gate.receiver(c.receive) if gate else c.receive for c, gate in subscribers]


def _together(subscribers: Subscribers, picks: Sequence[Iterator[bool]]) -> "Receiver":
    """Most messages meet no fault at any subscriber, which one look at all the picks shows."""
    rows = zip(*picks, strict=False)
    receive_all = Client.together([client for client, _ in subscribers])

    def receive(message: Message, now: int) -> None:
        row = next(rows)
        if not any(row):
            receive_all(message, now)
            return
        picked = iter(row)
        for client, gate in subscribers:
            if not (gate and gate.stops(message, picked, now)):
                client.receive(message, now)

    return receive
