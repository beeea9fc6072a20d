"""The differences in who takes which stream, and in what feeds each input."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from goosesim.engines.comparison.result import Revision
from goosesim.findings import Severity
from goosesim.model.inputs import goose_inputs
from goosesim.model.model import System
from goosesim.model.scl_record import UNDESCRIBED, Input

_Taking = tuple[str, str]  # an IED and a stream
# The inputs of one node and name, by source, stream and fault. A value and its quality share one.
_Slot = dict[tuple[str, str, str], Input]


def subscription_changes(old: System, new: System) -> Iterator[Revision]:
    before, after = goose_inputs(old), goose_inputs(new)
    taken_before, taken_after = _takings(old), _takings(new)
    # The order of a file decides which stream serves an input that names none.
    by_order = _by_order(before, after) | _by_order(after, before)
    for ied, stream in sorted((taken_before ^ taken_after) - by_order):
        if (ied, stream) in taken_after:
            what = Severity.INFO, "subscription_added", f"{ied} now takes {stream}"
        else:
            what = Severity.WARNING, "subscription_removed", f"{ied} no longer takes {stream}"
        place = (new.streams.get(stream) or old.streams[stream]).place
        yield Revision(*what, place, gocb_ref=stream, ieds=(ied,))
    slots_before = _slots(before, incomparable_inputs(old, new))
    slots_after = _slots(after, incomparable_inputs(new, old))
    for key in sorted({*slots_before, *slots_after}):
        yield from _slot_changes(slots_before.get(key, {}), slots_after.get(key, {}))


def _takings(system: System) -> set[_Taking]:
    return {(subscription.ied, subscription.stream) for subscription in system.subscriptions}


def _by_order(inputs: list[Input], others: list[Input]) -> set[_Taking]:
    """The subscriptions that rest only on guesses, for inputs that the other file has too."""
    shared = {other[:4] for other in others if other.guessed}
    guesses = {(i.ied, i.stream) for i in inputs if i.guessed and i[:4] in shared}
    return guesses and guesses - {(i.ied, i.stream) for i in inputs if not i.guessed}


def incomparable_inputs(system: System, other: System) -> set[Input]:
    """YAML has no ExtRef. Where `other` only `subscribes`, those of an SCL file have no match."""
    from_yaml = other.ieds.keys() - other.scl.ieds
    if not (from_yaml and system.scl.inputs):
        return set()
    inputs = goose_inputs(other)
    whole = _takings(other) - {(taker.ied, taker.stream) for taker in inputs}
    slots = {taker[:3] for taker in inputs}
    return {
        taker
        for taker in system.scl.inputs
        if taker.source and taker.ied in from_yaml and taker[:3] not in slots
        if not taker.stream or (taker.ied, taker.stream) in whole
    }


def _slots(inputs: Iterable[Input], left_out: set[Input]) -> dict[tuple[str, ...], _Slot]:
    slots: dict[tuple[str, ...], _Slot] = defaultdict(dict)
    for taker in inputs:
        stream = "any" if taker.guessed else taker.stream
        if not (left_out and taker in left_out):
            slots[taker[:3]][taker.source, stream, taker.fault] = taker
    return slots


def _slot_changes(before: _Slot, after: _Slot) -> Iterator[Revision]:
    gone, come = (
        [here[key] for key in sorted(here.keys() - there.keys()) if here[key].source]
        for here, there in ((before, after), (after, before))
    )
    for one in gone[:]:
        if other := next((taker for taker in come if taker.source == one.source), None):
            gone.remove(one)
            come.remove(other)
            yield from _rebound(one, other)
    while gone and come and gone[0].name:  # only a name shows that an input is the same one
        yield from _rebound(gone.pop(0), come.pop(0))
    unbound = next((taker for taker in after.values() if taker.name and not taker.source), None)
    for taker in gone:
        if unbound:
            words = f"loses its source {taker.source}: it is bound to nothing"
            yield _change(Severity.ERROR, "source_lost", unbound, words, taker.stream)
        else:
            yield _change(
                Severity.WARNING, "input_removed", taker, f"no longer takes {taker.source}"
            )
    for taker in come:
        if taker.fault and taker.fault != UNDESCRIBED:
            words = f"has no source: it wants {taker.source}, but {taker.fault}"
            yield _change(Severity.ERROR, "source_lost", taker, words)
        else:
            yield _change(Severity.INFO, "input_added", taker, f"now takes {taker.source}")


def _rebound(one: Input, other: Input) -> Iterator[Revision]:
    is_same = one.source == other.source
    if other.fault and not (is_same and one.fault == other.fault):
        if not one.fault:
            wants = "" if is_same else f"it wants {other.source}, but "
            words = f"loses its source {one.source}: {wants}{other.fault}"
            yield _change(Severity.ERROR, "source_lost", other, words, one.stream)
        else:
            words = (
                f"wanted {one.source}, but {one.fault}. It wants {other.source}, but {other.fault}"
            )
            yield _change(Severity.WARNING, "input_changed", other, words)
    elif not is_same:
        words = f"takes {other.source} in place of {one.source}"
        yield _change(Severity.WARNING, "input_changed", other, words)
    elif one.fault and not other.fault:
        yield _change(Severity.INFO, "input_changed", other, f"now gets {other.source}")
    elif one.stream != other.stream:
        words = f"takes {other.source} from {other.stream} in place of {one.stream}"
        yield _change(Severity.WARNING, "input_changed", other, words)


def _change(severity: Severity, kind: str, taker: Input, words: str, stream: str = "") -> Revision:
    named = f"the input {taker.label}" if taker.name else f"an input of {taker.node}"
    message, stream = f"{taker.ied}: {named} {words}", taker.stream or stream
    return Revision(
        severity, kind, message, taker.place, gocb_ref=stream or None, ieds=(taker.ied,)
    )
