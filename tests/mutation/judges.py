"""A bundled scenario's run or proof, as a judge of mutants.

Machines are pure. So a mutant that repeats every reaction of the unchanged run cannot change its
result, and the judge need not be run. That spares most of the work.
"""

import contextlib
import signal
import sys
import time
from collections import defaultdict
from dataclasses import replace

import goosesim
from goosesim.model.catalogue import built_in
from plant import Event, Machine

LOSSES = 2


class Failed(BaseException):
    """Ends a run at its first failure. goosesim would take an Exception for a machine's fault."""


class TooSlow(BaseException):
    pass


class Judge:
    def __init__(self, scenario, proves):
        self.scenario, self.proves = scenario, proves
        self.passed, self.seconds = True, 0.0
        self.reactions = defaultdict(list)  # by each function that they call
        self.machines = {}

    def __str__(self):
        return f"{'verify' if self.proves else 'run'} {self.scenario}"

    def record(self, files, limit):
        """Judges the unchanged code. False if it is refused, or takes over `limit` CPU seconds."""
        began = time.process_time()
        try:
            with self._recording(files), cpu_limit(limit):
                self.passed = self._passes()
        except (goosesim.InputError, TooSlow):
            return False
        self.seconds = time.process_time() - began
        self.machines = {key: (m, _outline(m)) for key, (m, _) in self.machines.items()}
        return True

    def objection(self, function):
        """Why the code as it now is, with `function` changed, fails here. None if it does not."""
        try:
            with cpu_limit(2 + 3 * self.seconds):
                if self._is_unaffected(function):
                    return None
                if self._passes(_stop_at_failure if self.passed else None) == self.passed:
                    return None
        except Failed:
            pass
        except TooSlow:
            return "endless"
        except Exception:
            return "error"
        return "expectation"

    def _passes(self, on_event=None):
        scenario = goosesim.load(self.scenario)
        if self.proves:
            return scenario.verify(losses=LOSSES, max_time="1h").passed
        return scenario.run(on_event=on_event).passed

    def _is_unaffected(self, function):
        calls = self.reactions.get((function.__module__, function.__qualname__), ())
        return all(_outline(m) == outline for m, outline in self.machines.values()) and all(
            method(*arguments) == result for method, arguments, result in calls
        )

    @contextlib.contextmanager
    def _recording(self, files):
        seen = set()
        near = [machine for machine in built_in().values() if is_near(machine, files)]
        methods = {
            (owner, name, vars(owner)[name])
            for machine in near
            for owner in machine.__mro__
            for name in ("react", "waits")
            if name in vars(owner) and owner is not Machine
        }
        names = {str(file) for file in files}

        def recorded(method):
            def call(machine, state, *event):
                if sys.getprofile():  # one machine within another
                    return method(machine, state, *event)
                key = method, id(machine), state, *map(_event_key, event)
                if key in seen:
                    return method(machine, state, *event)
                seen.add(key)
                self.machines[id(machine)] = machine, None
                arguments = machine, state, *map(_frozen, event)
                result, called = _traced(method, arguments, names)
                for function in called:
                    self.reactions[function].append((method, arguments, result))
                return result

            return call

        for machine, name, method in methods:
            setattr(machine, name, recorded(method))
        try:
            yield
        finally:
            for machine, name, method in methods:
                setattr(machine, name, method)


def is_near(machine, files):
    """Whether a type of machine is in the folder of one of the files, or below it."""
    home = sys.modules[machine.__module__].__file__
    return any(home.startswith(str(file.parent)) for file in files)


@contextlib.contextmanager
def cpu_limit(seconds):
    def expire(*_):
        raise TooSlow

    signal.signal(signal.SIGPROF, expire)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _traced(method, arguments, files):
    """The call's result, and the functions in `files` that it went through."""
    called = set()

    def note(frame, kind, _):
        if kind == "call" and frame.f_code.co_filename in files:
            called.add((frame.f_globals["__name__"], frame.f_code.co_qualname))

    sys.setprofile(note)
    try:
        return method(*arguments), called
    finally:
        sys.setprofile(None)


def _outline(machine):
    """All that a machine tells goosesim besides its reactions."""
    type(machine).model_validate(dict(machine))
    ports = machine.input_ports(), machine.output_ports(), list(machine.coarse_ports())
    return *ports, machine.initial(), machine.integrates()


def _event_key(event: Event):
    facts = tuple(event.inputs.values()), frozenset(event.lost), event.elapsed, event.timed
    return type(event), getattr(event, "name", None), *facts


def _frozen(event: Event):
    return replace(event, inputs=dict(event.inputs), lost=frozenset(event.lost))


def _stop_at_failure(event):
    if event["kind"] == "failed":
        raise Failed
