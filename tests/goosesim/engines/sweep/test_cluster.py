"""Against a real Dask scheduler and worker processes, which these tests start on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from goosesim.engines.sweep.batch import Batch, run_batch
from tests.support import TRIP, cli, cli_json, environment, needs_unix, write
from tests.support.sweeps import (
    finished,
    laggard,
    logged,
    losing_a_worker,
    started,
    wait_until,
    with_prelude,
)

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """Its processes work in a folder of their own, where none of the sweep's files is."""

    def __init__(self, folder, *options):
        self.folder, self.processes = folder, []
        options = "--port", "0", "--scheduler-file", "at.json", *options
        self.scheduler = self._start("scheduler", *options)
        file = folder / "at.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, count):
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        workers = [self._start("worker", self.address, *options) for _ in range(count)]
        for worker in workers:
            wait_until(lambda log=worker.log: "Registered to" in log.read_text())
        return workers

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()

    def _start(self, role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        path = self.folder / f"{len(self.processes)}.log"
        with path.open("w") as log:
            process = subprocess.Popen(command, cwd=self.folder, env=environment(), stderr=log)
        process.log = path
        self.processes.append(process)
        return process


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.close()


@needs_unix
def test_a_cluster_gives_the_local_result_even_if_a_worker_is_killed(cluster):
    workers = cluster.add_workers(2)
    on_cluster = ["--scheduler", cluster.address]
    arguments = [*laggard(), "--runs", 400, "--vary", "expect.0.within=3ms,7ms"]
    local = cli_json("sweep", *arguments, status=1)
    Path("log").unlink()
    with started(*arguments, *on_cluster) as sweep:
        wait_until(lambda: logged("run"))
        for name in ("laggard.yaml", "nodes.py", "timing/limits.py"):
            Path(name).unlink()
        assert finished(sweep, 1)[1:] == ("", local)
    assert set(logged("run")) == {worker.pid for worker in workers}
    assert sorted(logged("load")) == sorted({sweep.pid, *logged("run")})

    # The workers have the old neighbour of the nodes' file, and must not use it.
    arguments = [*laggard(longest_ms=200), "--runs", 600]
    local = cli_json("sweep", *arguments, status=1)
    Path("log").unlink()
    with losing_a_worker(*arguments, *on_cluster) as sweep:
        assert finished(sweep, 1)[1:] == ("", local)


@needs_unix
def test_a_sweep_waits_for_workers_and_keeps_its_results_when_it_is_cut_short(cluster):
    arguments = [*laggard(), "--runs", 10**9, "--scheduler", cluster.address]
    impatient = with_prelude("import goosesim.engines.sweep.cluster as c; c.NO_WORKER_SECONDS = 0")
    with started(*arguments, command=impatient) as sweep:
        _, errors, result = finished(sweep, 2)
    assert "has had no workers" in errors and result is None

    with started(*arguments) as sweep:
        assert "has no workers. Waiting" in sweep.stderr.readline()
        cluster.add_workers(1)
        wait_until(lambda: len(logged("run")) > 20)
        os.killpg(sweep.pid, signal.SIGINT)
        output, _, result = finished(sweep, 130)
    assert result["runs"] and f"Interrupted after {result['runs']:,} of" in output

    Path("out.json").unlink()
    # The worker may still be on the last sweep's batch. It loads changed nodes anew.
    with Path("nodes.py").open("a") as nodes:
        nodes.write("LOG = LOG.with_name('later')\n")
    with started(*arguments) as sweep:
        wait_until(lambda: len(logged("run", "later")) > 20)
        cluster.scheduler.kill()
        _, errors, result = finished(sweep, 2)
    assert "is lost" in errors and result["runs"] and result["interrupted"]


def test_a_worker_without_goosesim_is_named(cluster):
    write("raise ImportError('not installed')", cluster.folder / "goosesim.py")
    cluster.add_workers(1)
    errors = cli("sweep", TRIP, "--scheduler", cluster.address, status=2).stderr
    assert "goosesim cannot be imported at tcp://127.0.0.1:" in errors


def test_a_scheduler_of_another_version_is_no_network_fault(tmp_path):
    # As 2024.8 does, it refuses the arguments with which a newer client greets it.
    older = """
        def dask_setup(scheduler):
            packages = {"distributed": "2024.8.0", "python": "3.10.4.final.0"}
            scheduler.handlers["identity"] = lambda unknown_to_the_client: {}
            scheduler.handlers["versions"] = lambda: {"packages": packages}
        """
    with closing(Cluster(tmp_path, "--preload", write(older, "older.py"))) as cluster:
        errors = cli("sweep", TRIP, "--scheduler", cluster.address, status=2).stderr
    assert "has Dask 2024.8.0 on Python 3.10, but this computer has Dask" in errors


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_named(listens):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if listens:
            deaf.listen()
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        quick = with_prelude("import goosesim.engines.sweep.cluster as c; c.CONNECT_SECONDS = 0.2")
        with started(TRIP, "--scheduler", address, command=quick) as sweep:
            _, errors, result = finished(sweep, 2)
    assert errors == f"error: cannot reach a Dask scheduler at {address}: none answers there\n"
    assert result is None


def test_a_missing_extra_is_named():
    without_dask = with_prelude("import sys; sys.modules['distributed'] = None")
    with started(TRIP, "--scheduler", "", command=without_dask) as sweep:
        assert "pip install 'dask[distributed]'" in finished(sweep, 2)[1]


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port"])
def test_what_is_no_address_is_refused(address):
    assert "expected an address" in cli("sweep", TRIP, "--scheduler", address, status=2).stderr


def test_a_worker_with_other_code_refuses_the_work():
    outcome = run_batch(Batch(0, b"", range(1), 1), digest="of another release")
    assert "another version of goosesim" in str(outcome.error)
