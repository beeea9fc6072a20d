"""`goosesim.replay`."""

from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

from bus.interface import Traffic
from goosesim import collector
from goosesim.api.arguments import Duration, names, nanoseconds
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.engines.inspection.analyser import STANDARD_INPUT, open_capture
from goosesim.engines.live.connection import open_wire
from goosesim.engines.live.replay.plan import Planner, ReplayPlan
from goosesim.engines.live.replay.selection import Selection
from goosesim.engines.live.replay.sender import Replay, Sender
from goosesim.engines.live.replay.timetable import Timetable
from goosesim.errors import InputError
from goosesim.outputs import Format, Outputs, Target, write_json
from goosesim.wording import counted


def replay(
    capture: str | Path,
    *,
    interface: str,
    stream: str | Iterable[str] | None = None,
    simulation_flag: bool = True,
    max_gap: Duration | None = None,
    json: Target | None = None,
    on_start: Callable[[ReplayPlan], object] | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Replay:
    """Sends a capture's layer-2 GOOSE frames on a real network, with their recorded gaps.

    They are given the simulation flag. Without `simulation_flag` they are sent as they were
    recorded, and devices in service act on them. `stream` chooses the streams that have, or else
    contain, these names. No pause is longer than `max_gap`.

    The whole capture is read first, and `on_start` is told what will be sent. Raises InputError,
    with nothing sent, if the capture or the interface cannot be used. What goes wrong later is
    the result's `failure`.
    """
    if not isinstance(simulation_flag, bool):  # so that no None turns it off
        raise InputError(f"simulation_flag: expected True or False, got {simulation_flag!r}")
    longest = None if max_gap is None else nanoseconds("max_gap", max_gap)
    name = "standard input" if str(capture) == STANDARD_INPUT else str(capture)
    reporter, task = Reporter(on_progress, stop), Path(name).name
    with (
        closing(open_wire(str(interface), Traffic.NOTHING)) as wire,
        open_capture(capture, twice=True) as file,
        Outputs([Path(capture)]) as outputs,
    ):
        json_file = outputs.open(json, Format.JSON) if json else None
        planner = Planner(
            file, name, lambda n: reporter.tell(f"Reading {task}", n, None, counted(n, "frame"))
        )
        chosen = planner.choose(() if stream is None else names(stream))
        plan = planner.plan(wire.name, chosen, simulation_flag, longest)
        sender, is_stopped = Sender(wire, plan), planner.is_stopped
        if not is_stopped:
            if on_start:
                on_start(plan)
            file.seek(0)
            frames = Selection(file, chosen, simulation_flag).frames(planner.records)
            with collector.brief_collections():
                is_stopped = any(
                    reporter.tell(task, now, plan.duration_ns, f"{sender.sent:,} sent")
                    for now in sender.send(Timetable(longest).of(frames))
                )
        result = sender.result(is_stopped)
        if json_file:
            write_json(json_file, result.to_json())
    return result
