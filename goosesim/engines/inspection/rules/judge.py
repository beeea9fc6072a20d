"""A scenario's expectations, judged on a capture's states in the order of time.

Whether a stream kept its values is known only from its next frame. So news is held back until every
stream has spoken of its time, or too much is waiting.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter

from goose.capture.pdu_header import Counters
from goose.clock import MILLISECOND, SECOND, Clock, Paused, Rank
from goosesim.engines.inspection.against import ignored_by_all
from goosesim.engines.inspection.blind_spots import BlindSpots
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.publisher import Publisher
from goosesim.engines.inspection.rules.disagreements import Disagreements
from goosesim.engines.inspection.rules.history import TOGETHER, History, Kind, News
from goosesim.engines.inspection.rules.knowledge import Doubt, Knowledge
from goosesim.engines.inspection.rules.monitors import Rule, make_rule
from goosesim.engines.inspection.rules.states import LATENESS
from goosesim.engines.inspection.rules.verdict import CaptureVerdict
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.monitors import Scene
from goosesim.engines.simulation.result import Unjudged
from goosesim.model.model import System, Transfer, expectation_refs
from plant.units import format_duration

MOST_WAITING = 8192  # states
MOST_HELD = 32_768  # pieces of news
_FOR_EVER = 2**200

Verdicts = tuple[tuple[CaptureVerdict, ...], tuple[Unjudged, ...]]


class Judge:
    def __init__(self, system: System, blind: BlindSpots) -> None:
        self.epoch = 0  # time 0, since 1970
        self.first_record = 0  # its time, which is later than 0 if a wire was quiet at first
        self._system, self._clock, self._blind = system, Clock(), blind
        self._carriers: dict[str, list[str]] = {}
        for name, stream in system.streams.items():
            for ref in stream.refs:
                self._carriers.setdefault(ref, []).append(name)
        self._obstacles: dict[int, str] = {}
        for index, expectation in enumerate(system.expectations):
            if isinstance(expectation, Transfer):
                self._obstacles[index] = "a transfer is timed at both ends, and a capture has one"
            elif absent := [r for r in expectation_refs(expectation) if r not in self._carriers]:
                self._obstacles[index] = f"no stream carries {absent[0]}"
        judged = {i: e for i, e in enumerate(system.expectations) if i not in self._obstacles}
        refs = {ref: None for each in judged.values() for ref in expectation_refs(each)}
        defaults = {ref: system.attributes[ref].initial for ref in refs}
        unheard = Doubt("the capture began too late to show all that it reads", is_excused=True)
        self._knowledge = knowledge = Knowledge(defaults, unheard)
        scene = Scene(self._clock, knowledge.values, Journal(self._clock, []))
        self._rules = {
            index: make_rule(each, scene, knowledge)
            for index, each in judged.items()
            if not isinstance(each, Transfer)
        }
        self._readers: dict[str, list[Rule]] = {}
        for rule in self._rules.values():
            for ref in rule.refs:
                self._readers.setdefault(ref, []).append(rule)
        self.histories = self._histories(refs)
        self._sources: dict[str, str] = {}  # for each signal, the first stream that brought it
        self._disagreements = Disagreements(self._sources, knowledge.values)
        self._held: list[News] = []
        self._start: int | None = None  # the clock's 0. Frames need not be in the order of time
        self._earliest = self._latest = self._shift = self._waiting = 0

    def _histories(self, refs: Iterable[str]) -> dict[str, History]:
        system, read = self._system, dict[str, list[str]]()
        for ref in refs:
            for name in self._carriers[ref]:
                read.setdefault(name, []).append(ref)
        ignored = ignored_by_all(system)
        stopped = {action.target for action in system.timeline if action.kind == "disable"}
        return {
            name: History(
                stream,
                read[name],
                ignored.get(name, ()),
                name in stopped or not stream.enabled,
                self._blind,
            )
            for name, stream in system.streams.items()
            if name in read
        }

    def take(
        self,
        publisher: Publisher,
        frame: int,
        counters: Counters,
        change: Change | None,
        data: bytes,
    ) -> None:
        """For each readable frame of a stream that is among its `histories`."""
        time = publisher.last_time + self._shift
        states = self.histories[publisher.configured_name].states
        if states.take(publisher, frame, time, counters, change, data):
            self._earliest, self._latest = min(self._earliest, time), max(self._latest, time)
            self._waiting += 1
            if self._waiting >= MOST_WAITING:
                self.settle(self._latest - self._shift)

    def step_back(self, jump: int) -> None:
        """The capture's clock was set back. What lay between the two times is not known."""
        self._shift += jump + 1
        for history in self.histories.values():
            history.states.break_off()

    def settle(self, now: int, is_end: bool = False) -> None:
        """Judges as far as can be, with the capture at `now`."""
        now += self._shift
        until = _FOR_EVER if is_end else now - LATENESS
        histories = self.histories.values()
        if self._start is None:
            self._begin()
        if sum(len(h.states.waiting) + len(h.states.claims) for h in histories) > MOST_HELD:
            until = _FOR_EVER
        for history in histories:
            self._held += history.news(until, self._start or 0, self.epoch - self._shift)
            newest = history.states.newest
            if newest is None or newest.deadline < min(now, until):
                self._held += history.stop()
            elif is_end and self._blind.touch(newest.last_time, now):
                self._held += history.stop()  # no frame is left to tell what was missed
            elif is_end and history.states.ends_unread():
                self._held += history.stop("has a state that cannot be read")
            elif len(self._held) > MOST_HELD and newest.last_time < now - LATENESS:
                self._held += history.stop("is too slow to be waited for", is_fault=False)
        settled = [] if is_end else [h.settled for h in histories if h.settled is not None]
        horizon = min([now + 1, until, *settled])
        self._held.sort(key=itemgetter(0, 1))
        due = [news for news in self._held if news.time < horizon]
        del self._held[: len(due)]
        self._tell(_as_one(due))
        self._advance(horizon)
        self._waiting = 0

    def verdicts(self, is_timed: bool) -> Verdicts:
        """As far as it has settled."""
        verdicts, unjudged = [], []
        for index, expectation in enumerate(self._system.expectations):
            if index in self._obstacles:
                outcome: CaptureVerdict | Doubt = Doubt(self._obstacles[index])
            elif not is_timed:
                outcome = Doubt("the capture gives no time for some of its frames")
            else:
                outcome = self._outcome(self._rules[index])
            if isinstance(outcome, Doubt):
                unjudged.append(Unjudged(index, expectation.name, outcome.reason, outcome.is_fault))
            else:
                verdicts.append(outcome)
        return tuple(verdicts), tuple(unjudged)

    def _begin(self) -> None:
        """A stream that is not heard within its timeAllowedtoLive is no longer excused."""
        self._start = self._earliest
        opening = self._start + self.first_record
        for name in self.histories:
            curve = self._system.streams[name].block.curve
            wait = max(curve.time_allowed_to_live(len(curve.gaps)) * MILLISECOND, SECOND)
            doubt = Doubt(f"{name} is not heard in the capture's first {format_duration(wait)}")
            self._held.append(News(opening + wait, 0, name, Kind.UNHEARD, 0, {}, doubt))
        self._look(self._readers, [rule for rule in self._rules.values() if not rule.refs])

    def _tell(self, due: list[News]) -> None:
        """What several streams say in one instant is one step, as it is for their publishers."""
        touched: dict[str, None] = {}
        spoken: set[str] = set()
        time = None
        for news in due:
            if news.kind is Kind.UNHEARD and self._sources.keys() >= {*self._refs_of(news)}:
                continue
            if news.time != time or news.stream in spoken:
                self._look(touched)
                touched, spoken, time = {}, set(), news.time
                self._advance(time)
            spoken.add(news.stream)
            touched |= dict.fromkeys(self._learn(news))
        self._look(touched)

    def _learn(self, news: News) -> Iterable[str]:
        """Returns the signals that it bears on."""
        knowledge, sources, stream = self._knowledge, self._sources, news.stream
        if news.kind is Kind.UNHEARD:
            refs = [ref for ref in self._refs_of(news) if ref not in sources]
        elif news.doubt and not news.values:
            refs = [ref for ref in self._refs_of(news) if sources.get(ref) == stream]
        else:
            knowledge.initial.update(
                ref for ref in news.values if news.kind is Kind.INITIAL and ref not in sources
            )
            refs = [ref for ref in news.values if sources.setdefault(ref, stream) == stream]
        values = {ref: news.values[ref] for ref in refs if ref in news.values}
        if news.doubt is None:
            knowledge.values.update(values)
            knowledge.frames.update(dict.fromkeys(refs, news.frame))
            knowledge.changing.pop(stream, None)
            for ref in refs:
                knowledge.unknown.pop(ref, None)
            for ref, doubt in self._disagreements.take(news):
                self._note((ref,), doubt)
        elif news.kind is Kind.CHANGING:
            knowledge.changing[stream] = news.doubt, values
        elif news.kind is Kind.RIVAL:
            self._note(refs, news.doubt)
        else:
            knowledge.unknown.update(dict.fromkeys(refs, news.doubt))
        return refs

    def _note(self, refs: Iterable[str], doubt: Doubt) -> None:
        for rule in (rule for ref in refs for rule in self._readers[ref]):
            rule.note(doubt)

    def _refs_of(self, news: News) -> Iterable[str]:
        return self.histories[news.stream].refs

    def _look(self, refs: Iterable[str], others: Iterable[Rule] = ()) -> None:
        for rule in dict.fromkeys((*(r for ref in refs for r in self._readers[ref]), *others)):
            if rule.is_watching:
                rule.look()

    def _advance(self, time: int) -> None:
        """Deadlines before `time` pass. One at that very instant can still be met."""
        clock, until = self._clock, time - (self._start or 0)
        if until > clock.now and not clock.skip_to(until):
            with clock.pause(until, Rank.STOP), suppress(Paused):
                while True:
                    clock.step()

    def _outcome(self, rule: Rule) -> CaptureVerdict | Doubt:
        for ref in rule.refs:
            if ref not in self._sources:
                return self._absence(self.histories[self._carriers[ref][0]])
        outcome = rule.outcome()
        if isinstance(outcome, Doubt):
            return outcome
        if rule.decided is None and (doubt := self._disagreements.unsettled(rule.refs)):
            return doubt
        remarks = []
        if began := (rule.began or 0) // MILLISECOND * MILLISECOND:
            remarks.append(f"judged from {format_duration(began)}")
        for name in dict.fromkeys(self._sources[ref] for ref in rule.refs):
            states = self.histories[name].states
            remarks += [f"{name} is simulated"] * states.has_simulated
            remarks += [f"simulated frames of {name} are left out"] * states.ignores_simulated
        return replace(outcome, detail="; ".join((outcome.detail, *remarks)))

    def _absence(self, history: History) -> Doubt:
        if refusal := history.states.refusal:
            return Doubt(f"{history.name} is refused: {refusal}", is_fault=True)
        return Doubt(f"the capture has no readable frame of {history.name}", not history.may_stop)


def _as_one(due: list[News]) -> list[News]:
    """A device sends one change in several streams, frame by frame. They get the first's time."""
    firsts: dict[tuple[str, bytes], News] = {}
    latest: dict[str, int] = {}
    for index, news in enumerate(due):
        if news.origin:
            first = firsts.setdefault(news.origin, news)
            is_free = latest.get(news.stream, first.time) <= first.time
            if is_free and first.stream != news.stream and news.time - first.time <= TOGETHER:
                due[index] = news._replace(time=first.time)
        latest[news.stream] = due[index].time
    return sorted(due, key=itemgetter(0, 1))
