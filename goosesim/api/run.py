"""A run in progress."""

from contextlib import ExitStack
from types import TracebackType
from typing import TYPE_CHECKING, Self

from goosesim.api.progress import Reporter
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.result import Result
from goosesim.errors import InputError
from goosesim.findings import Finding
from goosesim.outputs import Outputs
from goosesim.wording import show_time

if TYPE_CHECKING:
    from goosesim.engines.live.emulator import Emulator
    from goosesim.engines.live.result import StreamStatus, Wire


class Run:
    """Get one from `Scenario.start`."""

    def __init__(
        self,
        simulation: Simulation,
        emulator: "Emulator | None",
        end: int | None,
        resources: ExitStack,
        outputs: Outputs,
        reporter: Reporter,
    ) -> None:
        self._simulation, self._emulator, self._end = simulation, emulator, end
        self._resources, self._outputs, self._reporter = resources, outputs, reporter
        self._result: Result | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.discard() if error else self.close()

    @property
    def wire(self) -> "Wire | None":
        """What is sent and expected on the interface. None in a simulation."""
        return self._emulator.wire() if self._emulator else None

    def status(self, stream: str) -> "StreamStatus":
        assert self._emulator
        return self._emulator.status(stream)

    def counts(self) -> dict[str, int]:
        assert self._emulator
        return self._emulator.counts()

    def warnings(self) -> list[Finding]:
        return self._emulator.troubles.news() if self._emulator else []

    def advance(self) -> None:
        simulation, emulator = self._simulation, self._emulator
        for now in emulator.run() if emulator else simulation.advance(self._end or 0):
            if self._reporter.tell(simulation.system.name, now, self._end, show_time(now)):
                break
            if emulator:
                self._outputs.flush()  # so that a pipe's reader sees the run as it goes

    def result(self) -> Result:
        assert self._result
        return self._result

    def close(self) -> None:
        if self._closed:
            return
        self._closed, simulation = True, self._simulation
        with self._resources:
            if self._emulator:
                self._result = self._emulator.result()
            else:
                self._result = simulation.result(simulation.clock.now < (self._end or 0))
                simulation.observers.finish(self._result)

    def discard(self) -> None:
        """Ends the run, and leaves every file as it was before."""
        if not self._closed:
            self._closed = True
            self._resources.__exit__(InputError, InputError("discarded"), None)
