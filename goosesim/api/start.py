"""`Scenario.start`, and `Scenario.run`, which is a start and one advance to the end."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from goosesim import collector
from goosesim.api.arguments import names, whole_number
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.api.source import Source
from goosesim.errors import InputError
from goosesim.loading.systems import run_duration
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.api.run import Run
    from goosesim.engines.live.partial_run import PartialRun
    from goosesim.engines.live.scope import Scope
    from goosesim.engines.simulation.event_log import Sink
    from goosesim.engines.simulation.observers import Observers
    from goosesim.engines.simulation.result import Result


def run(
    self: Source,
    *,
    seed: int | None = None,
    duration: str | None = None,
    pcap: Target | None = None,
    events: Target | None = None,
    tap: str | None = None,
    labels: Target | None = None,
    report: Target | None = None,
    json: Target | None = None,
    junit: Target | None = None,
    on_event: "Sink | None" = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
    capture: str | Path | None = None,
    only: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
) -> "Result":
    """Simulates it, with the meaning that `goosesim run` gives to the same options.

    With a `capture`, it simulates the IEDs that do not publish in it, and gives them the others'
    recorded frames. `only` and `exclude` (`--except`) choose others, by names or shell patterns.

    `on_event` is called with each event, as a dict. Raises InputError for bad arguments, and
    if a node fails or a loop takes no time; existing files are then left as they were.
    """
    with start(
        self,
        seed=seed,
        duration=duration,
        pcap=pcap,
        events=events,
        tap=tap,
        labels=labels,
        report=report,
        json=json,
        junit=junit,
        on_event=on_event,
        on_progress=on_progress,
        stop=stop,
        capture=capture,
        only=only,
        exclude=exclude,
        read_only=True,
    ) as whole:
        try:
            whole.advance()
        except BaseException:
            whole.discard()
            raise
    return whole.result()


def start(
    self: Source,
    *,
    seed: int | None = None,
    duration: str | None = None,
    pcap: Target | None = None,
    events: Target | None = None,
    tap: str | None = None,
    labels: Target | None = None,
    report: Target | None = None,
    json: Target | None = None,
    junit: Target | None = None,
    on_event: "Sink | None" = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
    interface: str | None = None,
    capture: str | Path | None = None,
    only: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    simulation_flag: bool = True,
    read_only: bool = False,
) -> "Run":
    """Gives a run that stands at instant 0. Use it in a `with`, whose end completes its files.

    It takes what `run` does. With `interface`, it keeps real time and sends real frames. It then
    simulates the IEDs in `only`, or all, less those in `exclude`, and expects the others on the
    wire. A run that is `read_only` can be advanced and read but not changed, and is faster.
    Raises InputError.
    """
    only, exclude = names(only), names(exclude)
    choice = "--only" if only else "--except" if exclude else None
    _check_sources(interface, capture, choice, simulation_flag)
    with ExitStack() as resources, collector.paused(lasting=True):
        from goosesim.api.run import Run
        from goosesim.engines.simulation.engine import Simulation
        from goosesim.export.recording import record

        system, files = self._load()
        seed = system.spec.seed if seed is None else whole_number("seed", seed)
        end: int | None = run_duration(system, duration)
        outputs = resources.enter_context(Outputs([*files, *([Path(capture)] if capture else [])]))
        emulator: PartialRun | None = None
        operator = None
        if not read_only:
            from goosesim.engines.simulation.operating import Listener, Operator

            listener = Listener(on_event)
            on_event = listener if on_event else None

        def observe(start_ns: int) -> "Observers":
            writers = _result_writers(outputs, json, junit)
            targets = {"pcap": pcap, "events": events, "labels": labels, "report": report}
            observers = record(system, outputs, start_ns, tap=tap, **targets)
            observers.at_end += writers
            observers.sinks += [on_event] if on_event else []
            return observers

        if capture is not None:
            from goosesim.engines.live.playback import Playback
            from goosesim.engines.live.recording import open_recording

            recording = resources.enter_context(open_recording(capture))
            scope = _checked(recording.scope(system, only, exclude), tap, labels)
            end = recording.end(scope) if duration is None else end
            emulator = Playback(scope, recording, observe, seed=seed, changeable=not read_only)
            simulation = emulator.simulation
        elif interface is None:
            observers = observe(system.spec.start)
            simulation = Simulation(system, seed, observers, changeable=not read_only)
        else:
            from goosesim.engines.live.emulator import Emulator, connect
            from goosesim.engines.live.scope import make_scope

            scope = _checked(make_scope(system, only, exclude), tap, labels)
            if duration is None and "duration" not in system.spec.model_fields_set:
                end = None
            emulator = Emulator(
                scope,
                resources.enter_context(closing(connect(scope, interface))),
                observe,
                seed=seed,
                until=end,
                flagged=simulation_flag,
                changeable=not read_only,
            )
            simulation = emulator.simulation
            resources.enter_context(collector.brief_collections())
        if not read_only:
            operator = Operator(simulation, listener)
            operator.on_fault += [emulator.put_fault] if emulator else []
        return Run(
            simulation,
            emulator=emulator,
            operator=operator,
            end=end,
            resources=resources.pop_all(),
            outputs=outputs,
            reporter=Reporter(on_progress, stop),
        )


def _result_writers(
    outputs: Outputs, json: Target | None, junit: Target | None
) -> "list[Callable[[Result], None]]":
    writers: list[Callable[[Result], None]] = []
    if json:
        json_file = outputs.open(json, Format.JSON)
        writers.append(lambda result: write_json(json_file, result.to_json()))
    if junit:
        from goosesim.export.junit import run_cases, write_junit

        file = outputs.open(junit, Format.JUNIT)
        writers.append(lambda r: write_junit(file, r.name, run_cases(r), [f"seed {r.seed}"]))
    return writers


def _check_sources(
    interface: str | None, capture: str | Path | None, choice: str | None, simulation_flag: bool
) -> None:
    if interface is not None and capture is not None:
        raise InputError("the other IEDs' frames come from --interface or from --capture, not both")
    if interface is None and not simulation_flag:
        raise InputError("--no-simulation-flag is for a run on a real wire: add --interface IF")
    if choice and interface is None and capture is None:
        raise InputError(
            f"{choice} is for a run on a real wire: add --interface IF, or --capture F"
        )


def _checked(scope: "Scope", tap: str | None, labels: Target | None) -> "Scope":
    if labels:
        raise InputError("--labels is for simulated runs: what befell a real frame is not known")
    if tap in scope.system.ieds and tap not in scope.local:
        raise InputError(f"--tap: {tap} is not simulated, so its port cannot be tapped")
    return scope
