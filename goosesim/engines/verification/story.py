"""What is worth telling of a run that ends in a failure."""

from collections.abc import Iterable
from itertools import takewhile

from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.result import Verdict

_TOLD = ("value", "receive", "fault", "lost", "restored", "unheard", "enable", "disable", "restart")


def before_failure(events: Iterable[Record], verdict: Verdict) -> list[Record]:
    return list(takewhile(lambda e: (e["kind"], e.get("name")) != ("failed", verdict.name), events))


def story(events: Iterable[Record], verdict: Verdict, room: int = 0) -> list[Record]:
    """The events up to the failure, less initial values.

    Frames that changed nothing at once are left out too, unless there is `room` for all.
    """
    seen: set[str] = set()
    told: list[Record] = []
    for event in before_failure(events, verdict):
        match event:
            case {"kind": "value", "ref": ref} if ref not in seen:
                seen.add(ref)
            case {"kind": "value", "ref": ref} if "/LGOS" in ref and ref not in verdict.values:
                pass
            case {"kind": kind} if kind in _TOLD:
                told.append(event)
    if len(told) <= room:
        return told
    return [
        event
        for event, following in zip(told, [*told[1:], {}], strict=False)
        if event["kind"] != "receive"
        or (following.get("kind") == "value" and following["t_ns"] == event["t_ns"])
    ]
