"""One sender of a stream: its settings, its members and its states, as the capture goes."""

from ipaddress import ip_address
from typing import NamedTuple

from goose.capture.links import Link
from goose.capture.pdu_header import Settings
from goose.frame import format_mac
from goosesim.engines.inspection.counters import Change, Sequencer
from goosesim.engines.inspection.findings import Notes, RoutedName, show_span
from goosesim.engines.inspection.members import Shape, Shapes
from goosesim.engines.inspection.redundancy import Twins
from goosesim.findings import Severity

_MOST_VARIANTS = 16  # of settings and of members, kept to compare with a configuration


class RawChange(NamedTuple):
    frame: int
    time: int
    st_num: int
    t: bytes
    data: bytes | None
    how: Change


class Publisher:
    """The frames of one gocbRef from one source address, either simulated or real."""

    def __init__(self, notes: Notes, frame: int, time: int, link: Link, settings: Settings) -> None:
        self.configured_name = settings.gocb_ref
        self.stream = settings.gocb_ref if link.group is None else RoutedName(settings.gocb_ref)
        self.source = show_source(link)
        # Of its last frame: from t to sqNum, the width and the limit of that, and the rest.
        self.around_sq_num: tuple[bytes, int, int, bytes] | None = None
        self.is_judged = False  # rules read it
        self.address = 0  # which of its block's, if that has several
        self.first_frame, self.first_time, self.last_time = frame, time, time
        self.frames = self.states = self.changes_left_out = 0
        self.link, self.settings = link, settings
        self.variants = [(frame, link, settings)]
        self.samples: list[tuple[int, bytes]] = []  # a frame and its allData, for each shape
        self.changes: list[RawChange] = []
        self.sequencer = Sequencer(notes, self.stream)
        self.shapes = Shapes()
        self.shape: Shape | None = None
        self.mirrors = False  # its first frame repeated another publisher's state
        self._last_shape: Shape | None = None
        self._shape_conf_rev: int | None = None
        self.twins = Twins()
        self._notes = notes
        self._check_flags(frame, settings, None)

    def configure(self, frame: int, link: Link, settings: Settings) -> None:
        """For a frame whose addresses or settings differ from the last one's."""
        old_link, old = self.link, self.settings
        self.link, self.settings = link, settings
        if (old, _address(old_link)) == (settings, _address(link)):
            return
        if _differ(old.conf_rev, settings.conf_rev):
            text = f"confRev changes from {old.conf_rev} to {settings.conf_rev}"
            text += ". Subscribers refuse the one that they were not configured for"
            self._note(Severity.WARNING, "conf_rev_changed", frame, text)
        for name, before, after in (
            ("APPID", f"{old.appid:04X}", f"{settings.appid:04X}"),
            ("datSet", old.dat_set, settings.dat_set),
            ("goID", old.go_id, settings.go_id),
            ("the destination", show_destination(old_link), show_destination(link)),
        ):
            if _differ(before, after):
                text = f"{name} changes from {before} to {after}"
                self._note(Severity.WARNING, "settings_changed", frame, text)
        self._check_flags(frame, settings, old)
        if (settings.num_entries, settings.conf_rev) != (old.num_entries, old.conf_rev):
            self.shape = None  # so that the members are looked at again
        if len(self.variants) < _MOST_VARIANTS and not any(
            (_address(seen), known) == (_address(link), settings)
            for _, seen, known in self.variants
        ):
            self.variants.append((frame, link, settings))

    def reshape(self, frame: int, shape: Shape, data: bytes) -> None:
        """For a frame whose members' types differ from the last one's."""
        conf_rev, entries = self.settings.conf_rev, self.settings.num_entries
        if entries is not None and entries != len(shape):
            text = f"numDatSetEntries is {entries}, but allData has {len(shape)}"
            self._note(Severity.ERROR, "entry_count", frame, text)
        elif self._last_shape not in (None, shape) and conf_rev == self._shape_conf_rev:
            text = f"the members' number or types change, but confRev stays {conf_rev}"
            self._note(Severity.ERROR, "members_changed", frame, text)
        if shape != self._last_shape and len(self.samples) < _MOST_VARIANTS:
            self.samples.append((frame, data))
        self.shape = self._last_shape = shape
        self._shape_conf_rev = conf_rev

    def note_end(self, end: int, has_both_lans: bool, notes: Notes) -> None:
        """`end` is the time of the capture's last frame."""
        sequencer = self.sequencer
        sequencer.gaps.note_open(notes)
        if sequencer.has_stopped(end):
            text = (
                f"the stream stops: its last frame has a timeAllowedtoLive of "
                f"{sequencer.to_live:,} ms, and the capture goes on for "
                f"{show_span(end - sequencer.time)}"
            )
            notes.add(Severity.WARNING, "silent", sequencer.frame, self.stream, text)
        if sequencer.copies:
            text = (
                f"{sequencer.copies:,} of its frames repeat one that came by another interface, "
                "VLAN or redundant path"
            )
            notes.add(Severity.INFO, "expected_duplicates", sequencer.first_copy, self.stream, text)
        is_redundant = has_both_lans and self.twins.are_usual(self.frames)
        is_whole = not notes.blind.touch(self.first_time, end)
        for lane, frame, count in self.twins.losses(end) if is_redundant and is_whole else ():
            text = f"{lane} lacks {count:,} or more frames that the other brings, from this one"
            notes.add(Severity.WARNING, "redundancy_lost", frame, self.stream, text)

    def _check_flags(self, frame: int, settings: Settings, old: Settings | None) -> None:
        if settings.nds_com and not (old and old.nds_com):
            text = "ndsCom is set: the publisher needs commissioning, and subscribers refuse it"
            self._note(Severity.ERROR, "nds_com", frame, text)
        if settings.simulation and not (old and old.simulation):
            text = f"{self.source} sends it with the simulation (test) flag"
            if not settings.simulation_bit:
                text += ", but without the header's bit, as in Edition 1"
            self._note(Severity.INFO, "simulated", frame, text)
        if _bit_disagrees(settings) and not (old and _bit_disagrees(old)):
            text = (
                "the header's simulation bit is set, but the PDU's flag is not. Subscribers may "
                "differ on whether it is simulated"
            )
            self._note(Severity.WARNING, "simulation_mismatch", frame, text)

    def _note(self, severity: Severity, kind: str, frame: int, text: str) -> None:
        self._notes.add(severity, kind, frame, self.stream, text)


def show_mac(mac: bytes | None) -> str | None:
    return None if mac is None else format_mac(mac)


def show_ip(address: bytes) -> str:
    return str(ip_address(address)) if len(address) in (4, 16) else "an address that is cut off"


def show_source(link: Link) -> str:
    return format_mac(link.source) if link.group is None else show_ip(link.source)


def show_destination(link: Link) -> str | None:
    return show_mac(link.destination) if link.group is None else show_ip(link.group)


def _address(link: Link) -> tuple[object, ...]:
    """A router changes all but the IP address."""
    return (link.destination, link.vlan, link.priority) if link.group is None else (link.group,)


def _bit_disagrees(settings: Settings) -> bool:
    return settings.simulation_bit and not settings.simulation


def _differ(before: object, after: object) -> bool:
    """A field that the capture did not keep differs from nothing."""
    return before is not None and after is not None and before != after
