"""From a command's arguments to a sweep whose every point is known to be valid."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from goosesim.engines.sweep.grid import Axes, as_text, grid, parse_axes
from goosesim.engines.sweep.packed_point import pack, pack_nodes
from goosesim.engines.sweep.result import Point, Sweep
from goosesim.engines.sweep.totals import Tally
from goosesim.errors import InputError
from goosesim.findings import Finding
from goosesim.loading.systems import Origin, load_system, run_duration
from goosesim.model.catalogue import Catalogue, NodeSource
from goosesim.model.node_files import NodeFile
from goosesim.model.run_end import after_the_end

MAX_RUNS = 10**12  # at each point


def plan_sweep(
    file: Origin,
    *,
    runs: int,
    vary: Axes = (),
    steps: Sequence[str] = (),
    fixed: Mapping[str, object] | None = None,
    seed: int | None = None,
    duration: str | None = None,
    nodes: Sequence[NodeSource] = (),
    on_point: Callable[[float], bool] = lambda share: False,
) -> Sweep:
    """Raises InputError.

    `on_point` is told the share of the points that has been checked, and says whether to stop.
    """
    if runs > MAX_RUNS:
        raise InputError(f"--runs: {runs:,} is past the limit of {MAX_RUNS:,}")
    common_settings = {path: as_text(value) for path, value in (fixed or {}).items()}
    overruled = [key for key, got in (("seed", seed), ("duration", duration)) if got is not None]
    combinations = grid(parse_axes(vary, [*common_settings, *overruled], steps))
    paths = [Path(node) for node in nodes if isinstance(node, str | Path)]
    sources = [NodeFile.read(Path(n)) if isinstance(n, str | Path) else n for n in nodes]
    machines = Catalogue(sources).own.values()
    packed_nodes = pack_nodes([s.packed() if isinstance(s, NodeFile) else s for s in sources])
    common = [word for path in paths for word in ("--nodes", str(path))]
    common += ["--duration", duration] if duration else []

    points: list[Point] = []
    findings: dict[Finding, None] = {}
    titles, files = [], dict.fromkeys(paths)
    for varied in combinations:
        settings = {**common_settings, **varied}
        words = [word for item in settings.items() for word in ("--set", "=".join(item))]
        try:
            system, read = load_system(file, machines, settings)
            until = run_duration(system, duration)
        except InputError as error:
            raise _at_point(error, varied) from None
        first = system.spec.seed if seed is None else seed
        seeds, packed_point = range(first, first + runs), pack(system.document, packed_nodes, until)
        has_command = isinstance(file, str | Path) and len(paths) == len(nodes)
        arguments = (str(file), *words, *common) if has_command else ()
        points.append(
            Point(
                varied,
                seeds,
                until,
                arguments,
                packed_point,
                Tally(system),
                system.transfer_limits(),
                f", set={settings!r}" if settings else "",
            )
        )
        titles.append((str(system.name), system.spec.description))
        files |= dict.fromkeys(read)
        findings |= dict.fromkeys((*system.findings, *after_the_end(system, until)))
        if on_point(len(points) / len(combinations)):
            break
    return Sweep(
        name=titles[0][0],
        description=titles[0][1],
        fixed=common_settings,
        planned_runs=runs * len(combinations),
        points=tuple(points),
        findings=tuple(findings),
        files=tuple(files),
    )


def _at_point(error: InputError, varied: Mapping[str, str]) -> InputError:
    """Names the point, unless the error already blames one of its settings."""
    settings = [f"{path}={value}" for path, value in varied.items()]
    if not settings or not error.place or error.place.file in settings:
        return error
    return InputError(f"{error.cause}\nwith {' '.join(settings)}", error.place)
