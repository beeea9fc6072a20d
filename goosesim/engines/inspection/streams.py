"""From the publishers of a gocbRef, at the end of a capture, to the stream's report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from goose.data import read_timestamp
from goose.dataset import DataSet
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.members import Values, named_leaves
from goosesim.engines.inspection.publisher import Publisher, show_ip, show_mac
from goosesim.engines.inspection.result import Routing, StateChange, StreamReport
from goosesim.findings import Severity


def report_stream(
    publishers: Sequence[Publisher], dataset: DataSet | None, end: int
) -> StreamReport:
    real_first = sorted(publishers, key=lambda publisher: publisher.variants[0][2].simulation)
    main, *others = (_report(publisher, dataset, end) for publisher in real_first)
    frames = sum(publisher.frames for publisher in publishers)
    return replace(main, frames=frames, other_publishers=tuple(others))


def note_rivals(publishers: Sequence[Publisher], notes: Notes) -> None:
    """A test set beside the real device is no rival: subscribers choose by the simulation flag."""
    latest: dict[tuple[bool, int], Publisher] = {}
    for publisher in publishers:
        role = publisher.settings.simulation, publisher.address
        rival = latest.setdefault(role, publisher)
        if rival is publisher:
            continue
        new, old = publisher.source, rival.source
        if publisher.first_time > rival.last_time:
            severity, text = Severity.WARNING, f"{new} takes the stream over from {old}"
        elif publisher.mirrors:
            severity, text = Severity.WARNING, f"{new} sends the same states as {old}"
        else:
            severity, text = Severity.ERROR, f"{new} publishes it while {old} does too"
        notes.add(severity, "second_publisher", publisher.first_frame, publisher.stream, text)
        if publisher.last_time > rival.last_time:
            latest[role] = publisher


def _report(publisher: Publisher, dataset: DataSet | None, end: int) -> StreamReport:
    _, link, settings = publisher.variants[0]
    sequencer = publisher.sequencer
    curve, heartbeat = sequencer.curve.measure()
    leaves = named_leaves(publisher.samples[0][1], dataset) if publisher.samples else []
    return StreamReport(
        gocb_ref=str(publisher.stream),
        frames=publisher.frames,
        first_frame=publisher.first_frame,
        first_ns=publisher.first_time,
        last_ns=publisher.last_time,
        source=publisher.source,
        routing=None if link.group is None else Routing(show_ip(link.group)),
        mac=show_mac(link.destination),
        appid=settings.appid,
        vlan=link.vlan,
        priority=link.priority,
        dat_set=settings.dat_set,
        go_id=settings.go_id,
        conf_rev=settings.conf_rev,
        simulation=settings.simulation,
        nds_com=settings.nds_com,
        st_num=sequencer.state.st_num if sequencer.state else None,
        first_sq_num=int(
            not sequencer.gaps.counts_from_zero and bool(curve and curve[0].sq_num == 1)
        ),
        states=publisher.states,
        silent_after_ns=sequencer.time if sequencer.has_stopped(end) else None,
        members=tuple((name, kind) for name, kind, _ in leaves),
        curve=curve,
        heartbeat_ns=heartbeat,
        time_allowed_to_live_ms=sequencer.to_live,
        changes=tuple(_changes(publisher, dataset)),
        changes_left_out=publisher.changes_left_out,
    )


def _changes(publisher: Publisher, dataset: DataSet | None) -> Iterator[StateChange]:
    values = Values(dataset)
    for frame, time, st_num, t, data, how in publisher.changes:
        changed = None if data is None else values.update(data)
        yield StateChange(frame, time, st_num, read_timestamp(t, 0, 8), how, changed)
