"""The simulator's monitors, shown only what a capture makes certain.

A failure needs evidence, and so does a pass. A rule that has neither is not judged.
"""

from dataclasses import replace

from goosesim.engines.inspection.rules.knowledge import Doubt, Knowledge, Truth
from goosesim.engines.inspection.rules.verdict import CaptureVerdict, Measurement
from goosesim.engines.simulation.monitors import (
    AlwaysMonitor,
    Monitor,
    ReachableMonitor,
    ResponseMonitor,
    Scene,
)
from goosesim.model.model import Always, Reachable, Response
from plant.units import format_duration

MOST_MEASUREMENTS = 1000


class Rule(Monitor):
    """What the three kinds share. `look` takes the place of `observe`."""

    knowledge: Knowledge
    doubt: Doubt | None = None  # that keeps it from passing
    began: int | None = None

    def look(self) -> None:
        raise NotImplementedError

    def with_frames(self, verdict: CaptureVerdict) -> CaptureVerdict | Doubt:
        raise NotImplementedError

    def note(self, doubt: Doubt) -> None:
        is_graver = self.doubt is None or doubt.is_fault > self.doubt.is_fault
        if is_graver and not doubt.is_excused:
            self.doubt = doubt

    def decide(self, passed: bool, detail: str) -> None:
        super().decide(passed, detail)
        assert self.decided
        known = {r: v for r, v in self.decided.values.items() if r not in self.knowledge.unknown}
        self.decided = replace(self.decided, values=known)

    def outcome(self) -> CaptureVerdict | Doubt:
        """As if the capture ended now."""
        if self.decided is None and (self.doubt or self.began is None):
            return self.doubt or Doubt("the capture ends before all that it reads has been heard")
        return self.with_frames(CaptureVerdict(**vars(self.verdict())))


class _ConditionRule(Rule):
    _frame: int | None = None

    def watch(self, expectation: Always | Reachable, knowledge: Knowledge) -> Rule:
        self.knowledge, self._truth = knowledge, knowledge.compile(expectation.condition)
        return self

    def look(self) -> None:
        if isinstance(truth := self._truth(), Doubt):
            return self.note(truth)
        if self.began is None:
            self.began = self.scene.clock.now
        self.observe()
        if self.decided:
            self._frame = self.knowledge.frame_of(self.refs)
        return None

    def with_frames(self, verdict: CaptureVerdict) -> CaptureVerdict:
        return replace(verdict, detail=verdict.detail + _at(self._frame), frame=self._frame)


class _AlwaysRule(_ConditionRule, AlwaysMonitor):
    pass


class _ReachableRule(_ConditionRule, ReachableMonitor):
    pass


class _ResponseRule(Rule, ResponseMonitor):
    """A `when` counts from the frame that shows it, but may have risen as early as `_earliest`."""

    def watch(self, expectation: Response, knowledge: Knowledge) -> Rule:
        self.knowledge = knowledge
        self._conditions = expectation.when, expectation.then
        self._truths = knowledge.compile(expectation.when), knowledge.compile(expectation.then)
        self._is_when = self._is_then = self._was_inherited = False
        self._when, self._then = lambda _: self._is_when, lambda _: self._is_then
        self._blur: tuple[int, Doubt] | None = None  # since when `when` is in doubt, and why
        self._earliest: tuple[int, Doubt] | None = None  # the same, of the open obligation
        self._met_in_blur: Doubt | None = None
        self._maybe_met: Doubt | None = None
        self._trigger: int | None = None
        self._failed_trigger: int | None = None
        self._measured: list[Measurement] = []
        self._telling: Measurement | None = None
        return self

    def look(self) -> None:
        when, then = (truth() for truth in self._truths)
        blur, now = self._blur, self.scene.clock.now
        if isinstance(when, Doubt):
            self._blur = blur or (now, when)
            if not when.is_timing:
                self.note(when)
            if then is not False:
                self._met_in_blur = when
        else:
            if self.began is None:
                self._begin(when, then)
                blur = self._met_in_blur = None
            elif blur and when == self._is_when:
                self.note(blur[1])  # it may have fallen and risen, or the other way round
            if when and not self._was_true and self._since is None:
                self._earliest, self._maybe_met = blur, self._met_in_blur
                self._trigger = self.knowledge.frame_of(self._conditions[0].refs)
            self._is_when, self._blur, self._met_in_blur = when, None, None
        self._is_then = then is True
        self.observe()
        if self._since is not None and isinstance(then, Doubt):
            self._maybe_met = then
            if self.timer.due is None:  # it has failed, and by how much cannot be told
                self._since = None

    def _begin(self, when: bool, then: Truth) -> None:
        """Only a publisher's first state tells since when a `when` has been true."""
        self.began = self.scene.clock.now
        if when and not self.knowledge.initial.issuperset(self._conditions[0].refs):
            self._was_true = self._was_inherited = True
            if then is not True:
                text = "its `when` was already true when first seen, and its `then` was not"
                self.note(Doubt(text + _at(self.knowledge.frame_of(self._conditions[0].refs))))

    def met(self, since: int) -> None:
        super().met(since)
        now = self.scene.clock.now
        if self._earliest and now - self._earliest[0] > self._within:
            self.note(self._earliest[1])
        frame = max(self.knowledge.frame_of(self._conditions[1].refs) or 0, self._trigger or 0)
        measured = Measurement(since, now - since, self._trigger, frame or None)
        if len(self._measured) < MOST_MEASUREMENTS:
            self._measured.append(measured)
        if self.decided:
            if since + self._within == self.decided.t_ns:
                self._telling = measured
        elif self._telling is None or measured.response_ns > self._telling.response_ns:
            self._telling = measured

    def overdue(self) -> None:
        if self._maybe_met:
            self.note(replace(self._maybe_met, is_excused=False))
            self._since = None
        elif self.decided is None:
            self._failed_trigger, self._telling = self._trigger, None
            super().overdue()

    def with_frames(self, verdict: CaptureVerdict) -> CaptureVerdict | Doubt:
        telling, detail = self._telling, verdict.detail.replace("the run ", "the capture ")
        if self.decided:
            detail = detail.replace(", and not", f"{_at(self._failed_trigger)}, and not")
            if telling:
                took = format_duration(telling.response_ns)
                detail += f". It took {took}{_at(telling.response_frame)}"
        elif telling:
            frames = f" (frames {telling.trigger_frame} to {telling.response_frame})"
            met, semicolon, rest = detail.partition(";")
            detail = met + frames + semicolon + rest
        elif self._since is not None:
            return Doubt(f"the capture ends before the deadline of its trigger{_at(self._trigger)}")
        elif self._was_inherited:
            return Doubt("its `when` and `then` were both already true when first seen")
        return replace(
            verdict,
            detail=detail,
            frame=telling.trigger_frame if telling else self._failed_trigger,
            response_frame=telling.response_frame if telling else None,
            measurements=tuple(self._measured),
            measurements_left_out=self._met - len(self._measured),
        )


def make_rule(
    expectation: Always | Reachable | Response, scene: Scene, knowledge: Knowledge
) -> Rule:
    match expectation:
        case Always():
            return _AlwaysRule(expectation, scene).watch(expectation, knowledge)
        case Reachable():
            return _ReachableRule(expectation, scene).watch(expectation, knowledge)
        case Response():
            return _ResponseRule(expectation, scene).watch(expectation, knowledge)


def _at(frame: int | None) -> str:
    return "" if frame is None else f" (frame {frame})"
