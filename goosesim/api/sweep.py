"""`Scenario.sweep`."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

from goosesim.api.arguments import whole_number
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.api.source import Source
from goosesim.errors import InputError
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.engines.sweep.result import Sweep


class SweepError(InputError):
    """A sweep could not go on. `result` has the runs that it had finished."""

    result: "Sweep"


def sweep(
    self: Source,
    *,
    runs: int = 100,
    vary: Mapping[str, Iterable[object]] | Iterable[str] = (),
    step: str | float | Iterable[str | float] = (),
    seed: int | None = None,
    duration: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    json: Target | None = None,
    csv: Target | None = None,
    report: Target | None = None,
    on_warning: Callable[[str], object] | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> "Sweep":
    """Runs `runs` seeds, from `seed` on, at each point of a grid, in other processes.

    `vary` gives the values to try for each parameter or path: a mapping, or texts such as
    `PATH=A,B`. With `step`, one for all or one for each, `LOW..HIGH` is a range of values.
    The scenario's files are read again for each point. `scheduler` is the address of a
    Dask cluster, and `on_warning` is told if that has no workers. Raises InputError, which is a
    SweepError if some runs were finished.
    """
    from goosesim.engines.sweep.batch import WorkersLost
    from goosesim.engines.sweep.cluster import ClusterWorkers
    from goosesim.engines.sweep.dispatch import dispatch
    from goosesim.engines.sweep.local import LocalWorkers
    from goosesim.engines.sweep.plan import plan_sweep
    from goosesim.engines.sweep.table import write_csv

    def warn(news: str) -> None:
        if on_warning:
            on_warning(news)

    reporter = Reporter(on_progress, stop)
    jobs = None if jobs is None else whole_number("jobs", jobs, 1)
    workers = LocalWorkers(jobs) if scheduler is None else ClusterWorkers(scheduler, jobs, warn)
    result = plan_sweep(
        self._origin,
        runs=whole_number("runs", runs, 1),
        vary=vary,
        steps=[str(s) for s in ([step] if isinstance(step, str | int | float) else step)],
        fixed=self._settings,
        seed=None if seed is None else whole_number("seed", seed),
        duration=duration,
        nodes=self._nodes,
        on_point=lambda share: reporter.tell("Checking the points", share, 1),
    )
    lost: WorkersLost | None = None
    with Outputs(result.files) as outputs:
        json_file = outputs.open(json, Format.JSON) if json else None
        csv_file = outputs.open(csv, Format.CSV) if csv else None
        report_file = outputs.open(report, Format.HTML) if report else None
        try:
            with workers:
                for done, failed in () if reporter.stopped else dispatch(result, workers):
                    note = f"{done:,} runs, {failed:,} failed"
                    if reporter.tell(result.name, done, result.planned_runs, note):
                        break
        except InputError as error:
            if not result.runs:
                raise
            if not isinstance(error, WorkersLost):
                raise _with_result(error, result) from None
            lost = error  # what was finished is good, so its files are written
        if json_file:
            write_json(json_file, result.to_json())
        if csv_file:
            write_csv(csv_file, result)
        if report_file:
            from goosesim.export.report.sweep_page import write_sweep_report

            write_sweep_report(report_file, result)
    if lost:
        raise _with_result(lost, result)
    return result


def _with_result(error: InputError, result: "Sweep") -> SweepError:
    partial = SweepError(error.cause, error.place)
    partial.result = result
    return partial
