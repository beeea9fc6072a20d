"""The least value of a setting at which every expectation holds.

Safety need not rise with a setting: a delay can be too short for one expectation and too long for
the next. So values are proved one by one from below, and none is inferred from its neighbours.
"""

import gc
import math
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial

from goosesim.engines.verification.budget import Limits
from goosesim.engines.verification.found import Found, Tried
from goosesim.engines.verification.proof import Proof, Status, prove
from goosesim.errors import InputError
from goosesim.format.ranges import Range
from goosesim.model.model import System
from goosesim.wording import counted
from plant.units import SECOND

MOST_TRIED_IN_TURN = 256
_STRIDES = 16  # into which a longer range is first divided
_WORST_FIRST = (Status.VIOLATED, Status.VACUOUS, Status.UNKNOWN)


class LeastSetting:
    """`load` gives the system for a value. `progress` has the value and its count of states.

    The limit of states is for each value, and that of time for all together.
    """

    def __init__(
        self,
        path: str,
        values: Range,
        load: Callable[[str], System],
        losses: int | None,
        limits: Limits,
        progress: Callable[[str, int], bool],
        without: Collection[str] = (),
    ) -> None:
        self._path, self._values, self._load = path, values, load
        self._losses, self._limits, self._without = losses, limits, without
        self._progress = progress
        self._deadline = time.monotonic_ns() + limits.time
        self._tried: dict[int, Tried] = {}
        self._states = 0
        self._least: int | None = None
        self._proved: tuple[System, Proof] | None = None  # at the least
        self._failed: dict[int, tuple[System, Proof]] = {}  # only the latest is kept
        self._is_cut_short = False

    def run(self) -> tuple[System, Proof]:
        """The proof at the value found, or else at the highest that was tried."""
        for index in self._order():
            self._try(index)
        below = max((i for i in self._tried if self._least is None or i < self._least), default=-1)
        if below >= 0 and below not in self._failed:
            self._try(below)
        system, failed = self._failed.get(below, (None, None))
        found = Found(
            self._path,
            None if self._least is None else self._values.value(self._least),
            self._claim(),
            tuple(self._tried[index] for index in sorted(self._tried)),
            self._tried.get(below),
            failed.counterexample if failed else None,
            system,
        )
        system, proof = self._proved or self._failed[below]
        return system, replace(proof, states=self._states, found=found)

    def _order(self) -> Iterator[int]:
        """Upward in strides, which are halved until they are single steps."""
        count = self._values.count
        stride = 1 if count <= MOST_TRIED_IN_TURN else 2 ** math.ceil(math.log2(count / _STRIDES))
        while stride:
            if self._least is None:
                indexes: Iterator[int] = _up_to(count - 1, stride)
            else:
                indexes = iter(range(max(0, self._least - 2 * stride), self._least, stride))
            for index in indexes:
                if self._least is not None and index >= self._least:
                    break
                if index not in self._tried:
                    is_late = time.monotonic_ns() > self._deadline
                    if self._tried and (is_late or self._progress(self._values.value(index), 0)):
                        self._is_cut_short = True
                        return
                    yield index
            stride //= 2

    def _try(self, index: int) -> None:
        value = self._values.value(index)
        seconds_left = max(1, math.ceil((self._deadline - time.monotonic_ns()) / SECOND))
        left = min(self._limits.time, seconds_left * SECOND)
        limits = replace(self._limits, time=left, ends_at_violation=index < self._values.count - 1)
        system = self._load(value)
        if not system.expectations:
            raise InputError("there is nothing to find: the scenario has no `expect`")
        try:
            progress = partial(self._progress, value)
            proof = prove(system, self._losses, limits, progress, self._without)
        except InputError as error:
            raise InputError(f"with {self._path}={value}: {error.cause}", error.place) from error
        self._states += proof.states
        self._tried[index] = _outcome(value, proof)
        if proof.passed:
            self._least, self._proved = index, (system, proof)
        else:
            self._failed = {index: (system, proof)}
        gc.collect(0)  # the caller may have paused it, and a search leaves its states in cycles

    def _claim(self) -> str:
        values, least = self._values, self._least
        lower = [t for index, t in sorted(self._tried.items()) if least is None or index < least]
        untried = (values.count if least is None else least) - len(lower)
        if least is None:
            last = values.value(values.count - 1)
            said = [f"No value of {self._path} from {values.value(0)} to {last} was proved safe."]
        else:
            said = [f"With {self._path} = {values.value(least)}, every expectation holds."]
        which = "" if least is None else " lower"
        for verdict, what in (
            (Status.VIOLATED, "an expectation is violated"),
            (Status.VACUOUS, "an expectation is vacuous"),
            (Status.UNKNOWN, "nothing was decided, so it may be safe there too"),
        ):
            if same := [tried.value for tried in lower if tried.verdict == verdict]:
                where = same[0] if len(same) == 1 else f"from {same[0]} to {same[-1]}"
                said.append(
                    f"At {len(same):,}{which} value{'s' * (len(same) > 1)}, {where}, {what}."
                )
        if untried:
            why = "the search was cut short" if self._is_cut_short else "the range is long"
            left = counted(untried, f"{which} value".strip())
            said.append(f"As {why}, it left out {left}, at which it may be safe too.")
        if least == 0:
            said.append("That is where the range begins, so lower values may be safe too.")
        beyond = "between the steps" if least is None else "above it, or between the steps"
        said.append(f"Nothing is claimed for values {beyond}: safety need not rise with a setting.")
        return " ".join(said)


def _up_to(last: int, stride: int) -> Iterator[int]:
    yield from range(0, last, stride)
    yield last


def _outcome(value: str, proof: Proof) -> Tried:
    for verdict in _WORST_FIRST:
        for judgement in proof.expectations:
            if judgement.verdict is verdict:
                return Tried(value, verdict, f"{judgement.name}: {judgement.detail}")
    if proof.passed:
        return Tried(value, Status.HOLDS, "")
    return Tried(value, Status.UNKNOWN, "a stand-in does not allow all that its part does")
