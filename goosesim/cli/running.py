"""The work of `run`: what a simulated and a live run share, and the simulated one."""

import gc
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rich.console import Console

from goosesim.cli.terminal.printing import make_console, safe
from goosesim.cli.terminal.progress import INTERRUPTED, progress_bar, stop_requests
from goosesim.cli.terminal.run_summary import show_result, show_verdicts
from goosesim.cli.terminal.trace import trace_to
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Result
from goosesim.export.recording import record
from goosesim.loading.systems import run_duration
from goosesim.model.model import System
from goosesim.outputs import STANDARD_OUTPUT, Outputs, write_json
from goosesim.wording import show_time


class Job(NamedTuple):
    """A system, the files that it was read from, and the options of any run."""

    system: System
    files: Sequence[Path]
    duration: str | None
    seed: int
    pcap: str | None
    events: str | None
    json: str | None
    tap: str | None
    labels: str | None
    report: str | None
    trace: bool
    quiet: bool

    def targets(self) -> dict[str, str | None]:
        return {name: getattr(self, name) for name in ("pcap", "events", "labels", "report")}

    def console(self) -> Console:
        return make_console(*self.targets().values(), self.json, quiet=self.quiet)

    def observe(self, outputs: Outputs, console: Console, start_ns: int) -> Observers:
        observers = record(self.system, outputs, start_ns, tap=self.tap, **self.targets())
        if self.trace:
            observers.sinks.append(trace_to(console))
        return observers

    def conclude(self, console: Console, result: Result) -> int:
        """The last words after the summary, and the exit status."""
        if self.quiet and not result.passed:
            show_verdicts(make_console(stderr=True), result, only_failed=True)
        for what, target in (("Capture", self.pcap), ("Report", self.report)):
            if target and target != STANDARD_OUTPUT:
                console.print(safe(f"{what}: {target}"), soft_wrap=True)
        return INTERRUPTED if result.interrupted else 0 if result.passed else 1


def simulate(job: Job) -> int:
    """Returns the exit status."""
    system, console = job.system, job.console()
    until = run_duration(system, job.duration)
    with stop_requests() as stop, Outputs(job.files) as outputs:
        json_file = outputs.open(job.json) if job.json else None
        observers = job.observe(outputs, console, system.spec.start)
        simulation = Simulation(system, job.seed, observers)
        gc.freeze()
        gc.enable()
        with progress_bar(system.name, until, hidden=job.quiet or job.trace) as update:
            for now in simulation.advance(until):
                update(now, show_time(now))
                if stop.is_set():
                    break
        result = simulation.result(interrupted=simulation.clock.now < until)
        observers.finish(result)
        if json_file:
            write_json(json_file, result.to_json())
    show_result(console, result)
    return job.conclude(console, result)
