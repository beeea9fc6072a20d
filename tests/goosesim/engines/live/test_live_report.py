"""`--report` on a live run."""

from pathlib import Path

from goosesim.engines.live.emulator import Emulator, connect
from goosesim.engines.live.scope import make_scope
from goosesim.engines.simulation.observers import Observers
from goosesim.loading.systems import load_system
from tests.support import MS, TRIP, TRIP_STREAM
from tests.support.live import Live

QUICK = ("--set", "timeline.0.at=0.1s", "--duration", "0.2s")


def report(end, *options, status=0):
    Live(end, TRIP, *QUICK, "--report", "live.html", *options).finish(status)
    return Path("live.html").read_text("utf-8")


def test_it_names_the_interface_and_gives_the_verdict(near):
    page = report(near)
    assert "live on near0" in page and "1 expectation passed" in page and TRIP_STREAM in page


def test_what_cannot_be_judged_has_not_passed(near):
    page = report(near, "--only", "PROT")
    assert "1 expectation not judged" in page and "expectation passed" not in page


def test_a_stream_that_never_came_fails_it(near):
    page = report(near, "--only", "BAY", status=1)
    assert 'bad">1 expectation not judged' in page and "no frame was accepted" in page


def test_it_is_told_when_frames_left_and_not_when_they_were_due(near):
    system, charted, captured = load_system(TRIP, (), {})[0], [], []
    scope = make_scope(system, ())
    observers = Observers(sent=[charted.append], wire=[captured.append])
    interface = near.open(lambda: connect(scope, near.interface))
    emulator = Emulator(scope, interface, lambda _: observers, seed=0, until=10 * MS, flagged=True)
    list(emulator.advance(10 * MS))
    emulator.finish(emulator.result())
    times = [message.sent_at for message in charted]
    assert times == [frame.sent_at for frame in captured]
    assert all(left > due * MS for left, due in zip(times, (0, 2, 6), strict=True))
