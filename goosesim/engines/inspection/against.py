"""Comparing the streams of a capture with those of an SCL file or a scenario."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from goose.errors import InvalidValueError
from goose.scl.source import is_scl
from goosesim.engines.inspection.findings import Notes, show_span
from goosesim.engines.inspection.members import decode
from goosesim.engines.inspection.publisher import Publisher, show_mac
from goosesim.errors import suggest
from goosesim.findings import Severity
from goosesim.format.keys.ieds import GseControlSpec
from goosesim.model.declared_settings import controls_of
from goosesim.model.model import Stream, System

_SLOW_HEARTBEAT = 1.1
_MOST_SUGGESTIONS = 20

Mismatch = tuple[Severity, int, str]


def compare(
    system: System, captured: Mapping[str, Sequence[Publisher]], duration: int, notes: Notes
) -> None:
    controls = controls_of(system)
    missing = [name for name in system.streams if name not in captured]
    left_out, unexpected = _left_out(system), []
    for name, publishers in captured.items():
        if name in system.streams:
            continue
        if name in left_out:
            text = f"it is configured, but not compared: {left_out[name]}"
            notes.add(Severity.WARNING, "not_compared", publishers[0].first_frame, name, text)
        else:
            unexpected.append(name)
    for index, name in enumerate(unexpected):
        nearest = suggest(name, missing) if index < _MOST_SUGGESTIONS else ""
        text = "it is not in the configuration" + nearest * nearest.startswith(". Did")
        notes.add(Severity.WARNING, "unexpected_stream", captured[name][0].first_frame, name, text)
    vlans = {s.block.vlan or 0 for name, s in system.streams.items() if name in captured}
    for name, stream in system.streams.items():
        if name not in captured:
            severity, text = _absence(stream, vlans, duration)
            notes.add(severity, "missing_stream", None, name, text)
        for publisher in captured.get(name, ()):
            told = set()
            for severity, frame, text in _mismatches(publisher, stream, controls[name]):
                if text not in told:
                    told.add(text)
                    notes.add(severity, "mismatch", frame, name, text)


def _left_out(system: System) -> dict[str, str]:
    """The blocks that an SCL file has, but that could not be loaded, and why."""
    parts = (finding.message.partition(" is left out: ") for finding in system.findings)
    return {name: cause for name, _, cause in parts if cause}


def _absence(stream: Stream, vlans_seen: set[int], duration: int) -> tuple[Severity, str]:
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
    if vlans_seen and vlan not in vlans_seen:
        return Severity.WARNING, f"{text}, as is every other stream of VLAN {vlan}"
    return Severity.ERROR, text


def _mismatches(
    publisher: Publisher, stream: Stream, control: GseControlSpec
) -> Iterator[Mismatch]:
    """What the configuration leaves open, or the capture did not keep, is not compared."""
    block = stream.block
    stated = {key for key in control.model_fields_set if getattr(control, key) is not None}
    # A scenario's default is its word. Where SCL has no confRev, 1 is only our guess.
    has_conf_rev = "conf_rev" in stated or not is_scl(Path(stream.place.file))
    for frame, link, settings in publisher.variants:
        # Switches add, change and strip tags, and few subscribers look at goID.
        has_vlan = bool(link.vlan and block.vlan)
        for severity, name, seen, wanted, applies in (
            (Severity.ERROR, "confRev", settings.conf_rev, block.conf_rev, has_conf_rev),
            (Severity.ERROR, "datSet", settings.dat_set, block.dataset.ref, True),
            (
                Severity.ERROR,
                "APPID",
                f"{settings.appid:04X}",
                f"{block.appid:04X}",
                "appid" in stated,
            ),
            (
                Severity.ERROR,
                "MAC",
                show_mac(link.destination),
                show_mac(block.destination),
                "mac" in stated,
            ),
            (Severity.WARNING, "goID", settings.go_id, block.go_id, True),
            (Severity.WARNING, "VLAN", link.vlan, block.vlan, has_vlan),
            (
                Severity.WARNING,
                "priority",
                link.priority,
                block.priority,
                has_vlan or "priority" in stated,
            ),
        ):
            if applies and seen is not None and seen != wanted:
                yield severity, frame, f"{name} is {seen}, but is configured as {wanted}"
    for frame, data in publisher.samples:
        try:
            block.dataset.read(decode(data))
        except InvalidValueError as error:
            yield Severity.ERROR, frame, f"the members are not as configured: {error}"
    heartbeat, longest = publisher.sequencer.curve.measure()[1], max(block.curve.gaps)
    if heartbeat and heartbeat > _SLOW_HEARTBEAT * longest and stated & {"max_time", "gaps"}:
        text = f"the heartbeat is {show_span(heartbeat)}, but is configured as {show_span(longest)}"
        yield Severity.WARNING, publisher.first_frame, text
