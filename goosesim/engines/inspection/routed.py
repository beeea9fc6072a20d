"""What the session headers of routed GOOSE and Sampled Values say of their senders."""

from dataclasses import dataclass, replace

from goose.capture.links import Link
from goose.capture.session import Session
from goosesim.engines.inspection.capture_counts import MAX_PUBLISHERS
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.publisher import show_ip
from goosesim.engines.inspection.result import Routing, StreamReport
from goosesim.findings import Severity
from goosesim.wording import counted


@dataclass(slots=True)
class _Kind:
    """The packets between two addresses that are protected in one way."""

    first_frame: int
    first: Session
    count: int = 0


class Sessions:
    def __init__(self) -> None:
        self._kinds: dict[tuple[bytes, bytes, bool, str, str], _Kind] = {}

    def take(self, frame: int, link: Link, session: Session) -> None:
        key = link.source, link.group or b"", session.is_goose, session.signature, session.cipher
        if key not in self._kinds:
            if len(self._kinds) >= MAX_PUBLISHERS:
                return
            self._kinds[key] = _Kind(frame, session._replace(messages=(), damage=None))
        self._kinds[key].count += 1

    def note(self, notes: Notes) -> None:
        for (source, group, is_goose, signature, cipher), kind in self._kinds.items():
            what = "routed GOOSE" if is_goose else "routed Sampled Values"
            text = f"{what} from {show_ip(source)} to {show_ip(group)}"
            amount = f"{counted(kind.count, 'frame')}, the first with key {kind.first.key_id}"
            if cipher:
                text = f"{text} is encrypted with {cipher}, so it is not analysed: {amount}"
                notes.add(Severity.WARNING, "encrypted", kind.first_frame, None, text)
            elif signature:
                text = f"{text} is signed with {signature}, which is not checked: {amount}"
                notes.add(Severity.INFO, "signed", kind.first_frame, None, text)

    def with_routing(self, streams: tuple[StreamReport, ...]) -> tuple[StreamReport, ...]:
        """Each with what the first readable packet between its addresses said."""
        firsts = {
            (show_ip(source), show_ip(group)): kind.first
            for (source, group, is_goose, _, cipher), kind in reversed(self._kinds.items())
            if is_goose and not cipher
        }

        def completed(stream: StreamReport) -> StreamReport:
            routing = stream.routing
            if routing and (first := firsts.get((stream.source, routing.destination))):
                said = first.version, first.key_id, first.signature or None
                routing = Routing(routing.destination, *said)
            others = tuple(map(completed, stream.other_publishers))
            return replace(stream, routing=routing, other_publishers=others)

        return tuple(map(completed, streams))
