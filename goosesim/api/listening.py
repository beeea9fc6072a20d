"""`goosesim.inspect`, with an interface in place of a capture."""

import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from bus.interface import Traffic
from bus.sockets import HAS_PACKET_SOCKETS
from goose.capture.writer import PcapngWriter, PcapWriter
from goosesim import collector
from goosesim.api.progress import Reporter
from goosesim.engines.inspection.analyser import Analyser
from goosesim.engines.inspection.events import OnEvent
from goosesim.engines.inspection.findings import CaptureFinding
from goosesim.engines.live.bulletin import Bulletin
from goosesim.engines.live.connection import open_wire
from goosesim.engines.live.listener import Listener, LiveInspection
from goosesim.engines.live.pacing import RealTime
from goosesim.errors import InputError
from goosesim.findings import Severity
from goosesim.outputs import Format, Outputs, Target
from goosesim.outputs.endings import ending_of
from goosesim.wording import counted

if TYPE_CHECKING:
    from goosesim.model.model import System


class Listening:
    """A context that holds the outputs which only listening has. `listen` once within it."""

    def __init__(
        self,
        outputs: Outputs,
        interface: str,
        until: int | None,
        sampled_values: bool,
        pcap: Target | None,
        save: Target | None,
    ) -> None:
        self.interruption: KeyboardInterrupt | None = None  # to be raised once the files are whole
        self._outputs, self._name, self._until = outputs, interface, until
        self._hears_samples = sampled_values or not HAS_PACKET_SOCKETS
        self._writers: list[Callable[[int, bytes], None]] = []
        self._ends = ExitStack()
        if pcap:
            writer = PcapngWriter if ending_of(pcap) == ".pcapng" else PcapWriter
            self._writers.append(writer(outputs.open(pcap, Format.CAPTURE)).write)
        self._scenario = outputs.open(save, Format.YAML) if save else None

    def __enter__(self) -> Self:
        if self._scenario:
            # Through a capture, so that the scenario is just what `convert` would make.
            folder = self._ends.enter_context(tempfile.TemporaryDirectory())
            name = "".join(c if c.isalnum() or c in ".-" else "_" for c in self._name[:64])
            self._heard = self._ends.enter_context(Path(folder, f"heard_on_{name}").open("wb"))
            self._writers.append(PcapWriter(self._heard).write)
        return self

    def __exit__(self, *_: object) -> None:
        self._ends.close()

    def listen(
        self,
        analyser: Analyser,
        system: "System | None",
        on_event: OnEvent | None,
        reporter: Reporter,
    ) -> LiveInspection:
        hears = Traffic.GOOSE | Traffic.ROUTED
        hears |= Traffic.SAMPLED_VALUES if self._hears_samples else Traffic.NOTHING
        groups = [s.block.destination for s in system.streams.values()] if system else []
        with collector.brief_collections(), closing(open_wire(self._name, hears, groups)) as wire:
            listener = Listener(wire, RealTime(lead=0), analyser, self._writers)
            is_stopped = self._follow(listener, analyser, system, on_event, reporter)
            listener.finish(self._until)
        # With no set end, being stopped is the way to end.
        interrupted = (is_stopped and self._until is not None) or listener.failure is not None
        inspection = LiveInspection(
            **vars(analyser.result(self._name, interrupted)),
            interface=self._name,
            hears_sampled_values=self._hears_samples,
            overflows=listener.overflows,
            failure=listener.failure,
        )
        return self._saved(inspection)

    def _follow(
        self,
        listener: Listener,
        analyser: Analyser,
        system: "System | None",
        on_event: OnEvent | None,
        reporter: Reporter,
    ) -> bool:
        """True if it was stopped."""
        bulletin = Bulletin(analyser, system, on_event) if on_event else None
        try:
            if on_event:
                on_event(
                    {
                        "t_ns": 0,
                        "kind": "listening",
                        "interface": self._name,
                        "duration_ns": self._until,
                        "hears_sampled_values": self._hears_samples,
                    }
                )
            for now in listener.listen(self._until):
                if bulletin:
                    bulletin.look(now)
                self._outputs.flush()  # so that a pipe's reader sees it as it goes
                if reporter.tell(self._name, now, self._until, counted(listener.frames, "frame")):
                    return True
        except KeyboardInterrupt as interruption:
            self.interruption = None if self._until is None else interruption
            return True
        return False

    def _saved(self, inspection: LiveInspection) -> LiveInspection:
        """What was heard cannot be heard again, so a failure here costs no other output."""
        if self._scenario is None:
            return inspection
        from goosesim.export.convert import convert

        self._heard.close()
        try:
            conversion = convert(self._heard.name, "heard.yaml", (), {})
        except InputError as error:
            self._outputs.discard(self._scenario)
            cause = str(error).replace(self._heard.name, self._name)
            finding = CaptureFinding(
                Severity.ERROR,
                "not_saved",
                f"no scenario was made: {cause}",
                frame=None,
                gocb_ref=None,
            )
            counts = Counter(inspection.finding_counts) + Counter(
                [(finding.severity, finding.kind)]
            )
            return replace(
                inspection, findings=(*inspection.findings, finding), finding_counts=counts
            )
        self._scenario.write(conversion.content)
        omissions = tuple(replace(finding, place=None) for finding in conversion.findings)
        return replace(inspection, save_findings=omissions)
