"""The life of a run in progress: its time, its readings, and its end. `Run` adds the changes."""

import atexit
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from types import TracebackType
from typing import TYPE_CHECKING, Self

import simpy

from goose.clock import Rank
from goose.values import Value
from goosesim.api.arguments import Duration, nanoseconds
from goosesim.api.progress import Reporter
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.result import Result, Verdict
from goosesim.errors import InputError, Place, suggest
from goosesim.findings import Finding
from goosesim.loading.systems import require_in_era
from goosesim.outputs import Outputs
from goosesim.wording import exact_time, show_time

if TYPE_CHECKING:
    from goosesim.api.station import Station
    from goosesim.engines.live.partial_run import PartialRun
    from goosesim.engines.live.result import Wire
    from goosesim.engines.simulation.operating import Operator
    from goosesim.engines.simulation.readings import Readings
    from goosesim.engines.simulation.status import Statuses, StreamStatus
    from goosesim.model.additions import Additions

_FOR_EVER = 2**62


class Running:
    def __init__(
        self,
        simulation: Simulation,
        *,
        emulator: "PartialRun | None",
        operator: "Operator | None",
        end: int | None,
        resources: ExitStack,
        outputs: Outputs,
        reporter: Reporter,
    ) -> None:
        self._simulation, self._emulator, self._operator = simulation, emulator, operator
        self._clock, self._end, self._reporter = simulation.clock, end, reporter
        self._resources, self._outputs = resources, outputs
        self._is_on_a_wire = self.wire is not None
        self._final: Result | None = None
        self._failure: str | None = None
        self._closed = self._is_advancing = self._interrupted = False
        self._clock.before_run = self._require_virtual_time
        atexit.register(self.close)  # or else one that is forgotten would leave its drafts behind

    def __enter__(self) -> Self:
        self._require_open()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        """After a failed `assert`, the capture is just what is wanted, so the files are kept."""
        self._interrupted |= error is not None
        self.close()

    def __repr__(self) -> str:
        state = "ended" if self._closed else "failed" if self._failure else "standing"
        return f"<Run {str(self._simulation.system.name)!r}, {state} at {show_time(self.now_ns)}>"

    @property
    def now_ns(self) -> int:
        """Nanoseconds since instant 0."""
        return self._clock.now

    @property
    def duration_ns(self) -> int | None:
        """Where `advance()` goes. None on a wire, unless a duration was given."""
        return self._end

    @property
    def failure(self) -> str | None:
        """What broke the run off. After any other error, it can go on."""
        return self._failure

    @property
    def env(self) -> simpy.Environment:
        """For processes of your own. Its time is in nanoseconds. Move it only with `advance`."""
        return self._clock

    @cached_property
    def station(self) -> "Station":
        """The IEDs, streams and signals."""
        from goosesim.api.station import describe

        return describe(self._simulation.system, self._simulation.local)

    @property
    def wire(self) -> "Wire | None":
        """What is sent and expected on the interface. None in a simulation."""
        return self._emulator.wire() if self._emulator else None

    def __getitem__(self, ref: str) -> Value:
        """An attribute's present value. Raises InputError if it has none."""
        simulation = self._simulation
        if ref not in simulation.system.attributes:
            self._additions.reference(str(ref), "run[]")
            simulation.admit(readable=[ref])
        if self._emulator and not self._emulator.knows(ref):
            raise InputError(f"{ref} is not simulated, and no frame has brought it", Place("run[]"))
        return self._readings.value(ref)

    def __contains__(self, ref: str) -> bool:
        """Whether it has a value: on a wire, another IED's has none until a frame brings it."""
        with suppress(InputError):
            return self[ref] is not None
        return False

    def status(self, stream: str) -> "StreamStatus":
        """A stream's health, counters and values."""
        if stream not in (streams := self._simulation.system.streams):
            raise InputError(f"unknown stream {stream!r}{suggest(str(stream), streams)}")
        return self._emulator.status(stream) if self._emulator else self._statuses.of(stream)

    def verdicts(self) -> tuple[Verdict, ...]:
        """Of all the expectations, as if the run ended now. One that has a `t_ns` is final."""
        return self._simulation.steps.monitors.verdicts()

    def counts(self) -> dict[str, int]:
        """How many frames were `sent`. On a wire, also `received`, `malformed` and the like."""
        return self._emulator.counts() if self._emulator else {"sent": self._simulation.frames()}

    def warnings(self) -> list[Finding]:
        """The troubles of the wire and the host that have arisen since the last call."""
        return self._emulator.warnings() if self._emulator and not self._closed else []

    def advance(self, duration: Duration | None = None) -> None:
        """Runs up to, not including, that much later. With no `duration`, to the scenario's end.

        Raises InputError if a node fails or the wire does. The run can then only be read and ended.
        """
        if duration is None:
            self._advance_to(max(self._end or _FOR_EVER, self.now_ns))
        else:
            self._advance_to(self._later("advance", duration))

    def run_until(
        self, condition: str | Callable[[], object], *, within: Duration | None = None
    ) -> bool:
        """Runs until a condition, as `expect` writes them, or a function of yours, is true.

        It stops at that instant. False if the time runs out first: that is `within` from now, its
        last instant included, or else the scenario's end.
        """
        self._require_open()
        self._require_at_rest("advance")
        holds = condition if callable(condition) else self._compiled(condition)
        last = (self._end or _FOR_EVER) - 1 if within is None else self._later("within", within)
        if (is_met := bool(holds())) or last < self.now_ns:
            return is_met
        with ExitStack() as pauses:

            def look() -> None:
                nonlocal is_met
                if not is_met and holds():
                    is_met = True
                    pauses.enter_context(self._clock.pause(self.now_ns, Rank.PAUSE))

            if within is not None:
                pauses.enter_context(self._clock.pause(last, Rank.PAUSE))
            if self._emulator:
                self._emulator.open()
            with self._readings.watched(look):
                self._advance_to(last + 1)
        return is_met

    def result(self) -> Result:
        """What the run has found: so far, or in all once it has ended."""
        if self._final:
            return self._final
        result = self._result_now()
        # The distributions go on growing.
        subscriptions, traffic = deepcopy((result.subscriptions, result.traffic))
        return replace(result, subscriptions=subscriptions, traffic=traffic)

    def close(self) -> None:
        """Ends the run where it stands, and completes its files, as the end of a `with` does."""
        if self._closed:
            return
        self._require_at_rest("close")
        try:
            if self._operator and not self._failure:
                with self._working():
                    self._operator.finish_instant()
        finally:
            self._mark_closed()
            with self._resources:
                self._final = self._result_now()
                (self._emulator or self._simulation.observers).finish(self._final)

    def discard(self) -> None:
        """Ends the run, and leaves every file as it was before."""
        if not self._closed:
            self._require_at_rest("discard")
            self._mark_closed()
            self._outputs.discard_all()
            with self._resources:
                self._final = self._result_now()

    def _mark_closed(self) -> None:
        self._closed = True
        self._simulation.journal.sinks.clear()  # reading a Beh for the first time is a step
        atexit.unregister(self.close)

    def _result_now(self) -> Result:
        interrupted = self._interrupted or self._failure is not None
        result = (self._emulator or self._simulation).result(interrupted)
        return replace(result, failure=self._failure)

    def _later(self, name: str, duration: Duration) -> int:
        until = self.now_ns + nanoseconds(name, duration)
        require_in_era(self._simulation.start_ns + until)
        return until

    def _advance_to(self, until: int) -> None:
        self._require_open()
        self._require_at_rest("advance")
        name, emulator = self._simulation.system.name, self._emulator
        self._is_advancing = True
        try:
            with self._working(), closing((emulator or self._simulation).advance(until)) as times:
                for now in times:
                    if self._reporter.tell(name, now, self._end, show_time(now)):
                        # With no set end, being stopped is the way to end.
                        self._interrupted = self._end is not None
                        break
                    if self._is_on_a_wire:
                        self._outputs.flush()  # so that a pipe's reader sees the run as it goes
        finally:
            self._is_advancing = False
        if self._operator and self.now_ns < until:
            self._operator.mark_late()

    def _compiled(self, source: str) -> Callable[[], bool]:
        simulation, emulator = self._simulation, self._emulator
        condition = self._additions.condition(str(source), "run_until")
        simulation.admit(readable=condition.refs)
        if emulator and (unknown := [r for r in condition.refs if not emulator.can_know(r)]):
            cause = f"{unknown[0]} is neither simulated nor in a stream"
            raise InputError(cause, Place("run_until"))
        holds, refs, read = condition.compile(), condition.refs, self._readings.value

        def is_true() -> bool:
            # A default is not what the other IED has said.
            is_known = emulator is None or all(map(emulator.knows, refs))
            return is_known and holds({ref: read(ref) for ref in refs})

        return is_true

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Whatever breaks off a step leaves the machines in no state to go on from."""
        try:
            yield
        except BaseException as error:
            cause = str(error) if isinstance(error, InputError) else repr(error)
            self._failure = self._failure or cause
            raise

    def _require_open(self) -> None:
        if self._closed:
            ended = f"the run has ended, at {exact_time(self.now_ns)}, and can only be read"
            raise InputError(f"{ended}. Start another with scenario.start()")
        if self._failure:
            raise InputError(f"the run has failed, and can only be read: {self._failure}")

    def _require_virtual_time(self) -> None:
        self._require_open()
        if self._emulator:
            raise InputError("env.run would not keep real time: on a wire, use run.advance")

    def _require_at_rest(self, what: str) -> None:
        if self._is_advancing or self._clock.is_catching_up or self._clock.active_process:
            cause = f"cannot {what} the run from inside it. A process waits with run.env.timeout()"
            raise InputError(cause)

    @cached_property
    def _additions(self) -> "Additions":
        from goosesim.model.additions import Additions

        return Additions(self._simulation.system)

    @cached_property
    def _readings(self) -> "Readings":
        from goosesim.engines.simulation.readings import Readings

        return Readings(self._simulation)

    @cached_property
    def _statuses(self) -> "Statuses":
        from goosesim.engines.simulation.status import Statuses

        return Statuses(self._simulation)
