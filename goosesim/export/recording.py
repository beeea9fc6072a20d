"""A run's files: its capture, labels, event log and report."""

import json

from bus.packet import Packet
from goose.capture.writer import PcapngWriter, PcapWriter
from goose.message import Message
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.errors import InputError, suggest
from goosesim.model.model import System
from goosesim.outputs import Format, Outputs, Target
from goosesim.outputs.endings import ending_of


def record(
    system: System,
    outputs: Outputs,
    start_ns: int,
    *,
    pcap: Target | None = None,
    events: Target | None = None,
    tap: str | None = None,
    labels: Target | None = None,
    report: Target | None = None,
) -> Observers:
    """Observers that write the given files, and must `finish` after the run.

    `start_ns` is the UTC time of instant 0.
    """
    if tap is not None and tap not in system.ieds:
        raise InputError(f"unknown IED to tap {tap!r}{suggest(tap, system.ieds)}")
    if tap is not None and pcap is None:
        raise InputError("a tap needs a capture to write to: add --pcap FILE")
    if labels is not None and pcap is None:
        raise InputError("labels need a capture to describe: add --pcap FILE")
    observers = Observers()
    if pcap is not None:
        writer = PcapngWriter if ending_of(pcap) == ".pcapng" else PcapWriter
        write = writer(outputs.open(pcap, Format.CAPTURE), start_ns).write

        def write_sent(frame: Message | Packet) -> None:
            write(frame.sent_at, frame.encode())

        if tap is None:
            observers.wire.append(write_sent)
        else:
            observers.taps[tap] = [write]
    if labels is not None:
        from goosesim.engines.simulation.labels import Labels

        observers.labels = Labels(outputs.open(labels, Format.CSV), tap)
        if tap is None:
            observers.wire.append(observers.labels.sent)
    if events is not None:
        file = outputs.open(events, Format.JSON_LINES)

        def write_event(event: Record) -> None:
            file.write(json.dumps(event).encode() + b"\n")

        observers.sinks.append(write_event)
    if report is not None:
        from goosesim.export.report.recorder import Recorder
        from goosesim.export.report.run_page import write_run_report

        recorder = Recorder(system, observers)
        page = outputs.open(report, Format.HTML)
        observers.at_end.append(lambda run: write_run_report(page, recorder, run))
    return observers
