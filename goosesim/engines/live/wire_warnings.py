"""Warnings about the wire and the host. Each is told as it arises, and summed up at the end."""

from collections.abc import Iterator, Mapping

from bus.interface import Interface
from goose.clock import MILLISECOND
from goosesim.engines.live.inbound import Inbound
from goosesim.engines.live.outbound import Outbound
from goosesim.engines.live.pacing import TOO_LATE, RealTime
from goosesim.engines.live.real_ieds import Watcher
from goosesim.findings import Finding, Severity
from goosesim.wording import some
from plant.units import format_duration

_NOTICEABLE_STEP = 20 * MILLISECOND


class Troubles:
    def __init__(
        self,
        interface: Interface,
        real: RealTime,
        outbound: Outbound,
        inbound: Inbound,
        watchers: Mapping[str, Watcher],
    ) -> None:
        self._interface, self._real = interface, real
        self._outbound, self._inbound, self._watchers = outbound, inbound, watchers
        self._latest: dict[tuple[str, str], Finding] = {}

    def news(self) -> list[Finding]:
        """Those that have arisen since the last call."""
        present = {(k, about): Finding(Severity.WARNING, k, text) for k, about, text in self._now()}
        fresh = [finding for key, finding in present.items() if key not in self._latest]
        self._latest |= present
        return fresh

    def all(self) -> list[Finding]:
        self.news()
        findings, inbound = list(self._latest.values()), self._inbound
        if inbound.foreign:
            names = ", ".join(inbound.foreign_streams)
            message = f"streams that the scenario does not have were ignored, among them {names}"
            findings.append(Finding(Severity.INFO, "foreign_streams", message))
        return findings

    def _now(self) -> Iterator[tuple[str, str, str]]:
        """The kind, the subject and the message of each."""
        name, outbound, inbound = self._interface.name, self._outbound, self._inbound
        if outbound.too_late:
            late = f"{_frames(outbound.too_late)} left more than {format_duration(TOO_LATE)} late"
            yield "overload", "out", f"{late}: simulate fewer IEDs, or free this machine"
        if lost := self._interface.overflows():
            yield "overload", "in", f"{_frames(lost)} came faster than could be read, and were lost"
        if not self._interface.has_link():
            yield "no_link", "", f"{name} had no link for a time: check the cable and its other end"
        for cause, count in outbound.unsent.items():
            yield "unsent", cause, f"{_frames(count)} could not be sent: {cause}"
        if inbound.malformed:
            first = inbound.first_malformed
            yield "malformed", "", f"{_frames(inbound.malformed)} could not be read; first: {first}"
        if inbound.rivals:
            message = "another device publishes what is simulated here, and is ignored"
            yield "second_publisher", "", f"{message}: {some(inbound.rivals)}"
        for stream, watcher in self._watchers.items():
            client = watcher.client
            if watcher.refusal and (not client.heard or client.is_lost):
                yield "refused", stream, f"{stream} was refused: {watcher.refusal}"
            if client.heard and client.changed_at > self._real.now() + MILLISECOND:
                message = "is ahead of this machine's clock, so its transfer times mean nothing"
                yield "clocks_differ", stream, f"the `t` of {stream} {message}"
        if abs(step := self._real.wall_clock_step()) > _NOTICEABLE_STEP:
            message = "`t` and capture times go on from the time before"
            yield "clock_step", "", f"the wall clock was set by {step / 1e9:+.3f} s: {message}"


def _frames(count: int) -> str:
    return f"{count:,} frame{'' if count == 1 else 's'}"
