"""A test rig: one machine, driven by hand, with no scenario and no network."""

from collections.abc import Collection, Iterable
from typing import Any, Generic

from plant.machine import Choice, Event, Input, Lost, Machine, Restored, S, Start, Timeout
from plant.units import Span, parse_duration


class Rig(Generic[S]):
    """Starts `machine` with the given inputs. Give every input that has no default.

    `outputs` holds what the machine has set so far, and `timers` the span of each running timer.
    Of a `Choice`, the rig takes the step numbered `choice`. A port that the machine does not have
    raises ValueError, or KeyError from `outputs`, with the nearest name that it does have.
    """

    def __init__(self, machine: Machine[S], /, **inputs: Any) -> None:
        self.machine = machine
        self.state = machine.initial()
        self.outputs: dict[str, Any] = _Outputs(machine)
        self.timers: dict[str, Span] = {}
        self.choice = 0
        ports = machine.input_ports()
        if machine.other_inputs is None:
            self._require_inputs(inputs, ports)
        self._inputs = {name: port.default for name, port in ports.items()} | inputs
        self._lost: frozenset[str] = frozenset()
        self._now = self._reacted_at = 0
        self._due: dict[str, int] = {}
        self._send(Start())

    def set(self, **inputs: Any) -> None:
        """Changes inputs together, as one frame does."""
        self._require_inputs(inputs, self._inputs)
        changed = {name: value for name, value in inputs.items() if self._inputs[name] != value}
        self._inputs.update(changed)
        for name, value in changed.items():
            self._send(Input(name, value))

    def wait(self, duration: str) -> None:
        """Lets time pass. Each timer takes the longest time of its span."""
        end = self._now + parse_duration(duration)
        while self._due and min(self._due.values()) <= end:
            name = min(self._due, key=self._due.__getitem__)
            self._now = self._due.pop(name)
            del self.timers[name]
            self._send(Timeout(name))
        self._now = end

    def lose(self, name: str) -> None:
        self._require_inputs([name], self._inputs)
        self._lost |= {name}
        self._send(Lost(name))

    def restore(self, name: str) -> None:
        self._require_inputs([name], self._inputs)
        self._lost -= {name}
        self._send(Restored(name))

    def _require_inputs(self, names: Iterable[str], known: Collection[str]) -> None:
        for name in names:
            if name not in known:
                raise ValueError(_no_port(self.machine, "input", name, known))

    def _send(self, event: Event) -> None:
        event.inputs, event.lost = self._inputs, self._lost
        if self.machine.continuous or self.machine.integrates():
            event.timed = True
            event.elapsed, self._reacted_at = self._now - self._reacted_at, self._now
        reaction = self.machine.react(self.state, event)
        if reaction is None:
            return
        step = reaction.steps[self.choice] if isinstance(reaction, Choice) else reaction
        self.state = step.state
        for name in step.outputs.keys() - self.machine.output_ports().keys():
            raise ValueError(_no_port(self.machine, "output", name, self.machine.output_ports()))
        self.outputs.update(step.outputs)
        for name in step.cancel:
            self.timers.pop(name, None)
            self._due.pop(name, None)
        for name, span in step.start.items():
            self.timers[name] = Span.of(span)
            self._due[name] = self._now + self.timers[name].high


class _Outputs(dict[str, Any]):
    def __init__(self, machine: Machine[Any]) -> None:
        self._machine = machine

    def __missing__(self, name: str) -> Any:
        ports = self._machine.output_ports()
        if name in ports:
            raise KeyError(f"{self._machine.type_name()} has not set {name!r} yet")
        raise KeyError(_no_port(self._machine, "output", name, ports))


def _no_port(machine: Machine[Any], way: str, name: str, known: Collection[str]) -> str:
    import difflib

    nearest = difflib.get_close_matches(str(name), list(known), n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listed = ", ".join(known) or "none"
    return f"{machine.type_name()} has no {way} {name!r}.{hint} Its {way}s are: {listed}"
