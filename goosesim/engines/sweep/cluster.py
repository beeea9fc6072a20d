"""Workers of a Dask cluster."""

import logging
import pkgutil
import queue
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Self

from goosesim.engines.sweep.batch import Batch, Outcome, WorkersLost, run_batch
from goosesim.engines.sweep.dask_versions import version_mismatch
from goosesim.engines.sweep.packed_point import code_digest
from goosesim.errors import InputError

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 60
_EXPECTED = "expected an address such as tcp://127.0.0.1:8786"
_RECOUNT_SECONDS = 1
_BATCHES_PER_THREAD = 2  # one runs while the next is on its way


class ClusterWorkers:
    """A context. `jobs` limits the batches under way, and `tell` is given news for the user."""

    batch_seconds = 1.0

    def __init__(self, address: str, jobs: int | None, tell: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask, from the extra `cluster`: pip install 'dask[distributed]'"
            ) from None
        if not address.strip():
            raise InputError(f"--scheduler: {_EXPECTED}")
        self._dask: Any = distributed
        self._address, self._jobs, self._tell = address.strip(), jobs, tell
        self._batches: dict[Any, Batch] = {}  # by future
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads, self._counted_at = 0, -float("inf")
        self._deserted_at: float | None = None

    def __enter__(self) -> Self:
        # Dask logs tracebacks of the troubles that are explained here, or got over.
        for name in ("distributed", "distributed.client", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", "Sending large graph|Mismatched versions")
        self._client = self._connect()
        try:
            self._require_goosesim()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(Exception):  # the scheduler may be gone. If not, it drops our tasks
            self._client.close(timeout=CONNECT_SECONDS)

    def capacity(self) -> int:
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._count_threads()
        # With no worker there is still a task, which tells an adaptive cluster to start one.
        wanted = max(self._threads * _BATCHES_PER_THREAD, 1)
        return min(wanted, self._jobs or wanted)

    def submit(self, batch: Batch) -> None:
        try:
            # As a plain tuple of arguments, Dask would search the batch for tasks and keys.
            future = self._client.submit(_Task(batch, code_digest()), pure=False)
        except Exception:
            raise self._scheduler_lost() from None
        self._batches[future] = batch
        future.add_done_callback(self._ended.put)

    def collect(self, timeout: float) -> list[tuple[Batch, Outcome | None]]:
        try:
            future = self._ended.get(timeout=timeout)
        except queue.Empty:
            return []
        batch = self._batches.pop(future)
        try:
            return [(batch, future.result(timeout=CONNECT_SECONDS))]
        except (self._dask.KilledWorker, TimeoutError):
            # The second is a worker that died after it had finished, and took the result along.
            return [(batch, None)]
        except Exception as error:
            if future.status != "error":
                raise self._scheduler_lost() from None
            cause = self._mismatch() or _first_line(error)
            raise WorkersLost(f"the cluster cannot run the sweep: {cause}") from None

    def _connect(self) -> Any:
        # Made in two steps, because one that fails to start hangs and complains when it is freed.
        client = self._dask.Client.__new__(self._dask.Client)
        started: Future[None] = Future()

        def start() -> None:
            try:
                client.__init__(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
                started.set_result(None)
            except Exception as error:
                started.set_exception(error)

        # Dask's own timeout does not cover a port that accepts and is silent, or is a web server's.
        threading.Thread(target=start, daemon=True).start()
        try:
            started.result(timeout=1.5 * CONNECT_SECONDS)
        except Exception as error:
            client.status = "closed"
            if not isinstance(error, TimeoutError) and (mismatch := self._mismatch()):
                raise InputError(mismatch) from None
            reason = "none answers there" if isinstance(error, OSError) else _first_line(error)
            if isinstance(error, ValueError):
                reason = _EXPECTED
            cause = f"cannot reach a Dask scheduler at {self._address}: {reason}"
            raise InputError(cause) from None
        return client

    def _require_goosesim(self) -> None:
        """Dask would only report that it cannot unpickle a task."""
        probe = (pkgutil.resolve_name, f"{__name__}:CONNECT_SECONDS")
        try:
            answers = self._client.run(*probe, on_error="return")
            answers[self._address] = self._client.run_on_scheduler(*probe)
        except ImportError as error:
            answers = {self._address: error}
        except Exception:
            raise self._scheduler_lost() from None
        for address, answer in answers.items():
            if isinstance(answer, ImportError):
                advice = "Install it for the scheduler and for every worker"
                raise InputError(f"goosesim cannot be imported at {address}: {answer}. {advice}")

    def _count_threads(self) -> None:
        try:
            ask = self._client.scheduler.ncores
            threads = self._client.sync(ask, callback_timeout=5 * CONNECT_SECONDS)
        except Exception:
            raise self._scheduler_lost() from None
        self._threads, self._counted_at = sum(threads.values()), time.monotonic()
        if self._threads:
            self._deserted_at = None
        elif self._deserted_at is None:
            self._deserted_at = self._counted_at
            self._tell(f"{self._address} has no workers. Waiting {NO_WORKER_SECONDS} s for one")
        elif self._counted_at - self._deserted_at > NO_WORKER_SECONDS:
            raise WorkersLost(f"{self._address} has had no workers for {NO_WORKER_SECONDS} s")

    def _scheduler_lost(self) -> WorkersLost:
        lost = f"the connection to the Dask scheduler at {self._address} is lost"
        return WorkersLost(self._mismatch() or lost)

    def _mismatch(self) -> str | None:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop already
            asked = thread.submit(version_mismatch, self._dask, self._address, CONNECT_SECONDS / 2)
            return asked.result()


class _Task:
    __name__ = "goosesim"  # what the dashboard calls it

    def __init__(self, batch: Batch, digest: str) -> None:
        self._batch, self._digest = batch, digest

    def __call__(self) -> Outcome:
        return run_batch(self._batch, self._digest)


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
