"""Comparing the streams of a capture with those of an SCL file or a scenario."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from goose.capture.links import Link
from goose.control_block import Address, Check, ControlBlock
from goose.errors import InvalidValueError
from goose.matching import mismatches, nearest_addresses
from goosesim.engines.inspection.blind_spots import BlindSpots
from goosesim.engines.inspection.findings import Notes, show_span
from goosesim.engines.inspection.members import decode
from goosesim.engines.inspection.publisher import Publisher
from goosesim.errors import suggest
from goosesim.findings import Severity
from goosesim.format.keys.ieds import GseControlSpec
from goosesim.model.declared_settings import controls_of
from goosesim.model.model import Stream, System
from goosesim.wording import counted

_SLOW_HEARTBEAT = 1.1
_MOST_SUGGESTIONS = 20

Mismatch = tuple[Severity, int, str]


def compare(
    system: System, captured: Mapping[str, Sequence[Publisher]], duration: int, notes: Notes
) -> None:
    controls, ignored = controls_of(system), ignored_by_all(system)
    missing = [name for name in system.streams if name not in captured]
    left_out, unexpected = system.scl.left_out, []
    for name, publishers in captured.items():
        if name in system.streams:
            continue
        if name in left_out:
            text = f"it is configured, but not compared: {left_out[name].cause}"
            notes.add(Severity.WARNING, "not_compared", publishers[0].first_frame, name, text)
        else:
            unexpected.append(name)
    for index, name in enumerate(unexpected):
        nearest = suggest(name, missing) if index < _MOST_SUGGESTIONS else ""
        text = "it is not in the configuration" + nearest * nearest.startswith(". Did")
        notes.add(Severity.WARNING, "unexpected_stream", captured[name][0].first_frame, name, text)
    vlans = {
        nearest_addresses(stream.block, _sent_to(sender.link), sender.settings.appid)[0].vlan or 0
        for name, stream in system.streams.items()
        for sender in captured.get(name, ())
    }
    for name, stream in system.streams.items():
        if name not in captured:
            severity, text = _absence(stream, vlans, duration, notes.blind)
            notes.add(severity, "missing_stream", None, name, text)
        elif stream.block.dataset.unresolved:
            frame = captured[name][0].first_frame
            notes.add(Severity.WARNING, "not_compared", frame, name, _unresolved(stream.block))
        for publisher in captured.get(name, ()):
            told = set()
            found = _mismatches(publisher, stream.block, controls[name], ignored.get(name, ()))
            for severity, frame, text in found:
                if text not in told:
                    told.add(text)
                    notes.add(severity, "mismatch", frame, name, text)


def _absence(
    stream: Stream, vlans_seen: set[int], duration: int, blind: BlindSpots
) -> tuple[Severity, str]:
    """It is an error only if the capture should have seen the stream."""
    text = "it is configured, but missing from the capture"
    vlan, heartbeat = stream.block.vlan or 0, stream.block.curve.gaps[-1]
    if not stream.enabled:
        return Severity.INFO, f"{text}. It is configured as disabled"
    if duration < heartbeat:
        return (
            Severity.WARNING,
            f"{text}, which is shorter than its {show_span(heartbeat)} heartbeat",
        )
    if not blind.were_clear_for(heartbeat, 0, duration):
        return Severity.WARNING, f"{text}, and may be among the frames that were missed"
    if vlans_seen and vlans_seen.isdisjoint(a.vlan or 0 for a in stream.block.addresses):
        return Severity.WARNING, f"{text}, as is every other stream of VLAN {vlan}"
    return Severity.ERROR, text


def _mismatches(
    publisher: Publisher, block: ControlBlock, control: GseControlSpec, ignored: Collection[Check]
) -> Iterator[Mismatch]:
    """What the configuration leaves open, or the capture did not keep, is not compared.

    An error is what a subscriber refuses. Every subscriber takes a frame that differs in `ignored`.
    """
    stated = {key for key in control.model_fields_set if getattr(control, key) is not None}
    longest = 0
    for frame, link, settings in publisher.variants:
        refused = mismatches(block, settings, _sent_to(link), ignored)
        for wrong in refused + mismatches(block, settings, _sent_to(link), {*Check} - {*ignored}):
            text = f"{wrong.field} is {wrong.seen}, but is configured as {wrong.wanted}"
            if wrong in refused:
                yield Severity.ERROR, frame, text
            else:
                yield Severity.WARNING, frame, f"{text}. Its subscribers are set to ignore that"
        alike = nearest_addresses(block, _sent_to(link), settings.appid)
        longest = max(longest, *(max(address.curve.gaps) for address in alike))
        doubts = (_tag_doubts(link, address, "priority" in stated) for address in alike)
        yield from ((Severity.WARNING, frame, text) for text in min(doubts, key=len))
    for frame, data in publisher.samples:
        try:
            block.dataset.read(decode(data))
        except InvalidValueError as error:
            yield Severity.ERROR, frame, f"the members are not as configured: {error}"
    heartbeat = publisher.sequencer.curve.measure()[1]
    if heartbeat and heartbeat > _SLOW_HEARTBEAT * longest and stated & {"max_time", "gaps"}:
        text = f"the heartbeat is {show_span(heartbeat)}, but is configured as {show_span(longest)}"
        yield Severity.WARNING, publisher.first_frame, text


def _sent_to(link: Link) -> bytes | None:
    """A routed frame's MAC address is the network's choice."""
    return None if link.group else link.destination


def _tag_doubts(link: Link, address: Address, has_priority: bool) -> list[str]:
    """Switches add, change and strip tags, so no subscriber looks at them."""
    has_vlan = bool(link.vlan and address.vlan)
    return [
        f"{name} is {seen}, but is configured as {wanted}"
        for name, seen, wanted, applies in (
            ("VLAN", link.vlan, address.vlan, has_vlan),
            ("priority", link.priority, address.priority, has_vlan or has_priority),
        )
        if applies and seen not in (None, wanted)
    ]


def ignored_by_all(system: System) -> dict[str, frozenset[Check]]:
    """For each stream that has subscribers, the checks that none of them makes."""
    common: dict[str, frozenset[Check]] = {}
    for subscription in system.subscriptions:
        ignored = system.ieds[subscription.ied].client_settings.ignored
        common[subscription.stream] = common.get(subscription.stream, ignored) & ignored
    return common


def _unresolved(block: ControlBlock) -> str:
    members = block.dataset.unresolved
    names = ", ".join(f"{name} (member {position + 1})" for position, name in members)
    return (
        f"{counted(len(members), 'FCDA')} of the configuration could not be resolved, so only the "
        f"other members are compared: {names}"
    )
