import multiprocessing
import os
import shlex
import signal
from pathlib import Path

import psutil
import pytest

from goosesim.engines.sweep.local import LocalWorkers
from tests.support import cli, cli_json, needs_unix
from tests.support.sweeps import (
    finished,
    is_gone,
    laggard,
    logged,
    losing_a_worker,
    started,
    wait_until,
    with_prelude,
)

METHODS = multiprocessing.get_all_start_methods()


def starting_by(method):
    return with_prelude(f"import multiprocessing; multiprocessing.set_start_method({method!r})")


def test_any_number_of_jobs_and_any_start_method_give_the_same_result():
    arguments = [*laggard(), "--runs", 150, "--vary", "expect.0.within=3ms,7ms"]
    alone = cli_json("sweep", *arguments, "--jobs", 1, status=1)
    for method, jobs in zip(METHODS, (3, 2, 2), strict=False):
        Path("log").unlink()
        with started(*arguments, "--jobs", jobs, command=starting_by(method)) as sweep:
            assert finished(sweep, 1)[2] == alone
        assert len(set(logged("run"))) == jobs
        assert sorted(logged("load")) == sorted({sweep.pid, *logged("run")})


@pytest.mark.parametrize("method", METHODS)
@needs_unix
def test_ctrl_c_reports_what_is_finished_and_leaves_no_worker(method):
    arguments = [*laggard(), "--runs", 10**9, "--jobs", 2, "--csv", "out.csv"]
    with started(*arguments, command=starting_by(method)) as sweep:
        wait_until(lambda: len(logged("run")) > 20)
        family = psutil.Process(sweep.pid).children(recursive=True)
        os.killpg(sweep.pid, signal.SIGINT)
        output, errors, result = finished(sweep, 130)
    runs = result["points"][0]["runs"]
    assert result["interrupted"] and 0 < runs <= len(logged("run"))
    assert f"Interrupted after {runs:,} of 1,000,000,000 runs" in output and not errors
    assert Path("out.csv").read_text().splitlines()[1].startswith(f"{runs},prompt")
    wait_until(lambda: all(is_gone(process.pid) for process in family))


@pytest.mark.parametrize(("how", "status"), [("SIGTERM", 130), ("SIGKILL", -9)])
@needs_unix
def test_workers_in_a_long_run_end_with_the_sweep(how, status):
    with started(*laggard(), "--duration", "10000000 min", "--jobs", 2) as sweep:
        wait_until(lambda: len(logged("run")) == 2)
        sweep.send_signal(getattr(signal, how))
        finished(sweep, status)
    wait_until(lambda: all(map(is_gone, logged("run"))))


@needs_unix
def test_the_work_of_a_killed_worker_is_done_again():
    arguments = [*laggard(), "--runs", 600, "--jobs", 2]
    with losing_a_worker(*arguments) as sweep:
        result = finished(sweep, 1)[2]
    assert len(set(logged("run"))) == 3
    assert result == cli_json("sweep", *arguments, status=1)


def test_a_run_that_kills_its_workers_is_named_and_the_rest_is_kept():
    with started(*laggard(), "--set", "trouble=die", "--jobs", 1) as sweep:
        _, errors, result = finished(sweep, 2)
    command = shlex.split(errors.partition("workers keep dying in the run: ")[2])
    cli(*command[1:], status=9)
    assert result["interrupted"] and result["runs"] == int(command[4])


@pytest.mark.parametrize(("platform", "capacity"), [("win32", 61), ("linux", 128)])
def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch, platform, capacity):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        workers = LocalWorkers(128)
    assert workers.capacity() == capacity
