"""One sender of a stream: its settings, its members and its states, as the capture goes."""

from typing import NamedTuple

from goose.capture.links import Link
from goose.capture.pdu_header import Settings
from goose.frame import format_mac
from goosesim.engines.inspection.counters import Change, Sequencer
from goosesim.engines.inspection.findings import Notes, show_span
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
        self.stream = settings.gocb_ref
        self.first_frame, self.first_time, self.last_time = frame, time, time
        self.frames = self.states = 0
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
        if (old, old_link[2:5]) == (settings, link[2:5]):
            return
        if _differ(old.conf_rev, settings.conf_rev):
            text = f"confRev changes from {old.conf_rev} to {settings.conf_rev}"
            text += ". Subscribers refuse the one that they were not configured for"
            self._note(Severity.WARNING, "conf_rev_changed", frame, text)
        for name, before, after in (
            ("APPID", f"{old.appid:04X}", f"{settings.appid:04X}"),
            ("datSet", old.dat_set, settings.dat_set),
            ("goID", old.go_id, settings.go_id),
            ("the destination", show_mac(old_link.destination), show_mac(link.destination)),
        ):
            if _differ(before, after):
                text = f"{name} changes from {before} to {after}"
                self._note(Severity.WARNING, "settings_changed", frame, text)
        self._check_flags(frame, settings, old)
        if (settings.num_entries, settings.conf_rev) != (old.num_entries, old.conf_rev):
            self.shape = None  # so that the members are looked at again
        if len(self.variants) < _MOST_VARIANTS and not any(
            (seen[2:5], known) == (link[2:5], settings) for _, seen, known in self.variants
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

    def finish(self, end: int, has_both_lans: bool) -> None:
        """`end` is the time of the capture's last frame."""
        sequencer = self.sequencer
        sequencer.gaps.close_all()
        if sequencer.is_silent(end):
            text = (
                f"the stream stops: its last frame has a timeAllowedtoLive of "
                f"{sequencer.to_live:,} ms, and the capture goes on for "
                f"{show_span(end - sequencer.time)}"
            )
            self._note(Severity.WARNING, "silent", sequencer.frame, text)
        if sequencer.copies:
            text = (
                f"{sequencer.copies:,} of its frames repeat one that came by another interface, "
                "VLAN or redundant path"
            )
            self._note(Severity.INFO, "expected_duplicates", sequencer.first_copy, text)
        for lane, frame, count in self.twins.losses(end) if has_both_lans else ():
            text = f"{lane} lacks {count:,} or more frames that the other brings, from this one"
            self._note(Severity.WARNING, "redundancy_lost", frame, text)

    def _check_flags(self, frame: int, settings: Settings, old: Settings | None) -> None:
        if settings.nds_com and not (old and old.nds_com):
            text = "ndsCom is set: the publisher needs commissioning, and subscribers refuse it"
            self._note(Severity.ERROR, "nds_com", frame, text)
        if settings.simulation and not (old and old.simulation):
            text = f"{show_mac(self.link.source)} sends it with the simulation (test) flag"
            self._note(Severity.INFO, "simulated", frame, text)

    def _note(self, severity: Severity, kind: str, frame: int, text: str) -> None:
        self._notes.add(severity, kind, frame, self.stream, text)


def show_mac(mac: bytes | None) -> str | None:
    return None if mac is None else format_mac(mac)


def _differ(before: object, after: object) -> bool:
    """A field that the capture did not keep differs from nothing."""
    return before is not None and after is not None and before != after
