"""The work of `run --interface`."""

import gc
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from goosesim.cli.running import Job
from goosesim.cli.terminal.live_summary import show_live_result, show_start, show_unjudged
from goosesim.cli.terminal.live_table import LiveTable
from goosesim.cli.terminal.printing import make_console
from goosesim.cli.terminal.progress import stop_requests
from goosesim.engines.live.emulator import Emulator, connect
from goosesim.engines.live.scope import make_scope
from goosesim.errors import InputError
from goosesim.loading.systems import run_duration
from goosesim.outputs import Outputs, write_json


def emulate(job: Job, name: str, only: Sequence[str], flagged: bool) -> int:
    """Returns the exit status."""
    system, scope = job.system, make_scope(job.system, only)
    if job.labels:
        raise InputError("--labels is for simulated runs: what befell a real frame is not known")
    if job.tap in system.ieds and job.tap not in scope.local:
        raise InputError(f"--tap: {job.tap} is not simulated, so its port cannot be tapped")
    ends = job.duration is not None or "duration" in system.spec.model_fields_set
    until = run_duration(system, job.duration) if ends else None
    # What goes on a real wire is told even to those who asked for quiet.
    console, notices = job.console(), make_console(stderr=True)
    with (
        closing(connect(scope, name)) as interface,
        stop_requests() as stop,
        Outputs(job.files) as outputs,
    ):
        json_file = outputs.open(job.json) if job.json else None
        observe = partial(job.observe, outputs, console)
        emulator = Emulator(scope, interface, observe, seed=job.seed, until=until, flagged=flagged)
        show_start(notices, scope, name, flagged, until)
        gc.enable()
        with closing(LiveTable(notices, emulator, hidden=job.quiet or job.trace)) as table:
            for now in emulator.run():
                if stop.is_set():
                    break
                table.update(now)
                outputs.flush()  # so that a pipe's reader sees the run as it goes
                console.file.flush()
        result = emulator.result()
        if json_file:
            write_json(json_file, result.to_json())
    show_live_result(console, result)
    if job.quiet:
        show_unjudged(notices, result, only_awaited=True)
    status = job.conclude(console, result.run)
    if result.failure:
        raise InputError(result.failure)
    return status or int(not result.passed)
