"""Comparing the streams of a capture with those of an SCL file or a scenario."""

from collections.abc import Iterator, Mapping, Sequence

from goose.control_block import ControlBlock
from goose.errors import InvalidValueError
from goosesim.errors import suggest
from goosesim.findings import Severity
from goosesim.inspection.members import decode
from goosesim.inspection.notes import Notes, show_span
from goosesim.inspection.publisher import Publisher, show_mac
from goosesim.scenario.ieds import GseControlSpec
from goosesim.system.model import Stream, System

_SLOW_HEARTBEAT = 1.1
_MOST_SUGGESTIONS = 20

Mismatch = tuple[Severity, int, str]


def compare(
    system: System, captured: Mapping[str, Sequence[Publisher]], duration: int, notes: Notes
) -> None:
    controls = dict(_controls(system))
    missing = [name for name in system.streams if name not in captured]
    unexpected = [name for name in captured if name not in system.streams]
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
            for severity, frame, text in _mismatches(publisher, stream.block, controls.get(name)):
                if text not in told:
                    told.add(text)
                    notes.add(severity, "mismatch", frame, name, text)


def _controls(system: System) -> Iterator[tuple[str, GseControlSpec]]:
    for ied in system.spec.ieds:
        for device in ied.ldevices:
            for control in device.gse_controls:
                name = f"{device.ld_name or ied.name + device.inst}/LLN0$GO${control.name}"
                yield control.gocb_ref or name, control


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
    publisher: Publisher, block: ControlBlock, control: GseControlSpec | None
) -> Iterator[Mismatch]:
    """What the configuration leaves open, or the capture did not keep, is not compared."""
    given = {key for key, value in control or () if value is not None}
    stated = given & control.model_fields_set if control else set()
    for frame, link, settings in publisher.variants:
        # Switches add, change and strip tags, and few subscribers look at goID.
        has_vlan = bool(link.vlan and block.vlan)
        for severity, name, seen, wanted, applies in (
            (Severity.ERROR, "confRev", settings.conf_rev, block.conf_rev, True),
            (Severity.ERROR, "datSet", settings.dat_set, block.dataset.ref, True),
            (
                Severity.ERROR,
                "APPID",
                f"{settings.appid:04X}",
                f"{block.appid:04X}",
                "appid" in given,
            ),
            (
                Severity.ERROR,
                "MAC",
                show_mac(link.destination),
                show_mac(block.destination),
                "mac" in given,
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
