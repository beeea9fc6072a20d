"""A counterexample's part of a page: its waveforms, its messages, and its picture."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import NamedTuple

from goose.message import Message
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.story import before_failure, story
from goosesim.engines.verification.witness import Witness, scripted
from goosesim.errors import InputError
from goosesim.export.report import diagrams
from goosesim.export.report.messages import clock, message_row
from goosesim.export.report.page import Html, Page, note, tag, with_code
from goosesim.export.report.picture.film import Film
from goosesim.export.report.picture.player import player
from goosesim.export.report.sections import value_lines
from goosesim.export.report.timing_diagram import timing_diagram
from goosesim.model.model import System
from goosesim.model.units import signal_units
from goosesim.wording import counted

_ROWS_ON_A_SHEET, _MOST_ROWS = 30, 89
_MOST_SAMPLES = 12  # of a measurement whose changes each get a row
_LANDING = 100_000_000  # ns. The picture shows a frame under way only if it has seen it arrive


class Case(NamedTuple):
    name: str
    system: System
    witness: Witness
    replays: bool = True  # it is a run of `system`, and not one with stand-ins


def counterexample_section(page: Page, title: str, case: Case) -> None:
    verdict = case.witness.verdict
    source = "The simulator ran it on the scenario's real parts."
    parts = [
        tag(
            "p",
            tag("b", case.name),
            *with_code(f": {verdict.rounded_detail}."),
            *value_lines(verdict),
        ),
        note(source if case.replays else "It was found with other stand-ins around the part."),
    ]
    before = before_failure(case.witness.events, verdict)
    if waveforms := list(timing_diagram(before, verdict, signal_units(case.system))):
        parts += [tag("h3", "Waveforms"), *waveforms]
    latest, picture = _run_again(page, case) if case.replays else ({}, [])
    parts += [tag("h3", "Messages"), *_messages(case, _on_their_way(case, before, latest))]
    page.section(title, *parts, *[tag("h3", "Picture")] * bool(picture), *picture)


def _run_again(page: Page, case: Case) -> tuple[dict[str, Message], list[Html]]:
    """For what a witness does not keep: the first frame of each latest state, and the picture."""
    system, at = scripted(case.system, case.witness.script), case.witness.verdict.t_ns or 0
    latest: dict[str, Message] = {}

    def sent(message: Message) -> None:
        if message.sq_num == message.state.block.first_sq_num and message.sent_at < at:
            latest[message.state.block.gocb_ref] = message

    observers = Observers(sent=[sent])
    film = Film(system, observers) if system.spec.report.drawings else None
    run = Simulation(system, system.spec.seed, observers)
    deque(run.advance(at + 1), maxlen=0)
    if film:
        with suppress(InputError):  # what goes wrong after the failure is no part of it
            deque(run.advance(at + _LANDING), maxlen=0)
    return latest, player(page, film, at, [(case.name, at)]) if film else []


def _on_their_way(
    case: Case, events: Sequence[Record], latest: Mapping[str, Message]
) -> Iterator[tuple[int, diagrams.Row]]:
    """A race is lost to the state that has not arrived, and no event tells of that."""
    system = case.system
    taken = {(e["ied"], e["stream"]): e["st_num"] for e in events if e["kind"] == "receive"}
    read = [ref for ref in case.witness.verdict.values if ref in system.attributes]
    for ied, stream in sorted(Influence(system).cone(read).subscriptions):
        if (first := latest.get(stream)) and taken.get((ied, stream)) != first.state.st_num:
            text = f"{stream.rpartition('$')[2]} stNum {first.state.st_num}: not taken in time"
            publisher = system.streams[stream].ied
            row = diagrams.Row(clock(first.sent_at), text, publisher, ied, pending=True)
            yield first.sent_at, row


def _messages(case: Case, pending: Iterable[tuple[int, diagrams.Row]]) -> Iterator[Html]:
    verdict = case.witness.verdict
    events = _without_samples(story(case.witness.events, verdict, room=_ROWS_ON_A_SHEET))
    timed = [(event["t_ns"], message_row(case.system, event)) for event in events]
    rows = [row for _, row in sorted([*timed, *pending], key=itemgetter(0))]
    text = "The frames and changes that can bear on it, in order but not to scale."
    if len(rows) > _MOST_ROWS:
        text += f" It leaves out {counted(len(rows) - _MOST_ROWS, 'earlier event')}."
    yield note(text)
    failure = diagrams.Row(clock(verdict.t_ns or 0), f"Failed: {verdict.rounded_detail}")
    rows = [*rows[-_MOST_ROWS:], failure]
    sheets = -(-len(rows) // _ROWS_ON_A_SHEET)
    size = -(-len(rows) // sheets)
    for start in range(0, len(rows), size):
        yield diagrams.sequence(rows[start : start + size], rows)


def _without_samples(events: Sequence[Record]) -> list[Record]:
    """A measurement that changes all the time would push everything else out. Its last stays."""
    samples: dict[str, list[int]] = {}
    for index, event in enumerate(events):
        if isinstance(event.get("value"), float):
            samples.setdefault(event["ref"], []).append(index)
    dropped = {i for found in samples.values() if len(found) > _MOST_SAMPLES for i in found[:-1]}
    return [event for index, event in enumerate(events) if index not in dropped]
