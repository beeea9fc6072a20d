"""A run in progress, and the changes that can be made to it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from goosesim.api.arguments import Duration, nanoseconds
from goosesim.api.running import Running
from goosesim.errors import InputError, Place
from goosesim.outputs import Format, Target

if TYPE_CHECKING:
    from goosesim.engines.simulation.operating import Operator


class Run(Running):
    """Get one from `Scenario.start`. It stands still between calls, and is for one thread.

    Each change is one step, taken now, and acts as the same entry in the scenario would. Changes
    can also be made by your own processes on `env`, and by `on_event`. A wrong one raises
    InputError and changes nothing, so the run can go on.
    """

    def set(self, values: Mapping[str, object]) -> None:
        """Gives values to attributes, by reference, as one change. A `q` or a Mod is one too."""
        self._act("set", values)

    def __setitem__(self, ref: str, value: object) -> None:
        self.set({ref: value})

    def toggle(self, ref: str) -> None:
        """Negates a BOOLEAN, or switches a Dbpos."""
        self._act("toggle", ref)

    def enable(self, stream: str) -> None:
        """Starts a stream again from stNum 1."""
        self._act("enable", stream)

    def disable(self, stream: str) -> None:
        """Silences a stream."""
        self._act("disable", stream)

    def restart(self, ied: str) -> None:
        """Starts an IED's machines, servers and clients anew."""
        self._act("restart", ied)

    def simulation_mode(self, ied: str, on: bool = True) -> None:
        """Says whether an IED takes frames that have the simulation flag."""
        self._act("simulation_mode", {ied: on})

    def add_fault(
        self,
        fault: str | Mapping[str, object] = {},
        /,
        *,
        lasting: Duration | None = None,
        **keys: object,
    ) -> int:
        """Adds a fault, given as under `faults`, or as its kind and keys. Returns its number.

        It begins now unless it has an `at`, and goes on for `lasting`, to its `until`, or until it
        is ended. `at` and `until` count from instant 0.
        """
        from goosesim.model.additions import entry

        operator = self._ready()
        self._keep_up_with_the_wire()
        given = entry(
            {**({"kind": fault} if isinstance(fault, str) else fault), **keys}, "add_fault"
        )
        if lasting is not None and "until" in given:
            raise InputError("give only one of lasting and until", given.place)
        span = None if lasting is None else nanoseconds("lasting", lasting)
        written, spec = operator.timed_fault(given, span, self._additions)
        if self._emulator and (cause := self._emulator.why_idle(spec)):
            raise InputError(f"it would do nothing: {cause}", given.place)
        number = len(operator.faults)
        with self._working():
            operator.put_fault(number, written, spec)
        return number

    def end_fault(self, number: int) -> None:
        """Ends a fault now, as an `until` would. The scenario's own have the first numbers."""
        operator = self._ready()
        if number not in range(len(operator.faults)):
            cause = f"there is no fault {number!r}: the run has had {len(operator.faults)}"
            raise InputError(f"{cause}, numbered from 0", Place("end_fault"))
        self._keep_up_with_the_wire()
        with self._working():
            operator.end_fault(int(number))

    def faults(self) -> dict[int, dict[str, Any]]:
        """The keys of each fault that is not over, by its number."""
        operator = self._changes()
        numbered = enumerate(zip(operator.faults, operator.fault_entries, strict=True))
        return {n: dict(keys) for n, (fault, keys) in numbered if not operator.is_over(fault)}

    def save(self, target: Target) -> None:
        """Writes a scenario that has the changes, lasts until now, and gives the same frames.

        It is whole in itself, but for your own nodes. The run may have ended.
        """
        from goosesim.format.keys.spec import in_reading_order
        from goosesim.format.yaml_tree.yaml_writer import format_yaml

        document = in_reading_order(self._changes().document())
        comment = f"A run of {document['name']}, with all that was done to it."
        with self._outputs.beside() as outputs:
            outputs.open(target, Format.YAML).write(format_yaml(document, comment).encode())

    def _act(self, kind: str, target: object) -> None:
        from goosesim.model.additions import entry

        operator = self._ready()
        keys = entry({"at": "0 s", kind: target}, kind)
        action = self._additions.action(keys)
        if self._emulator and (cause := self._emulator.why_not_ours(action)):
            raise InputError(cause, keys.place)
        self._keep_up_with_the_wire()
        with self._working():
            operator.act(keys, action)

    def _changes(self) -> "Operator":
        if self._operator is None:
            raise InputError("the run was started read-only, so it cannot be changed")
        return self._operator

    def _ready(self) -> "Operator":
        self._require_open()
        if self._simulation.system.spec.replay:
            raise InputError("a counterexample follows its script, so its run cannot be changed")
        return self._changes()

    def _keep_up_with_the_wire(self) -> None:
        """Real time has passed since the last call, and a change happens at the present."""
        is_at_rest = not (self._is_advancing or self._clock.is_catching_up)
        if self._emulator and self._is_on_a_wire and is_at_rest:
            self._emulator.open()
            self._advance_to(max(self._emulator.real_time(), self.now_ns))
