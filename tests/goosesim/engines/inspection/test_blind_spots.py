"""What a listener missed excuses a publisher, and nothing else does."""

import pytest

from goose.capture.reader import Interface
from goosesim.engines.inspection.analyser import Analyser
from goosesim.loading.systems import load_system
from tests.support import MS, TRIP
from tests.support.captures import START, frame, timed
from tests.support.field import samples

SOURCE = Interface(1)


def kinds(frames, blind, end, against=None):
    analyser = Analyser(against)
    analyser.wait_until(START)
    for start, stop in blind:
        analyser.blind.add(start * MS, stop * MS)
    for number, (stamp, raw) in enumerate(timed(frames), 1):
        analyser.take((number, stamp, SOURCE, raw, 0))
    analyser.wait_until(START + end * MS)
    return sorted(f"{f.severity[0]} {f.kind}" for f in analyser.result("wire").findings)


@pytest.mark.parametrize(
    ("second", "blind", "found"),
    [
        (frame(3, 2), [], ["e tal_overrun", "w sq_num_gap", "w st_num_gap"]),
        (frame(3, 2), [(500, 4000)], []),
        (frame(3, 2), [(3000, 4000)], ["e tal_overrun"]),  # it had run out before
        (frame(1, 1), [(500, 4000)], ["e tal_overrun"]),  # the counters show that none was missed
        (frame(1, 2), [(5100, 5200)], ["e tal_overrun", "w sq_num_gap"]),
    ],
)
def test_gaps_and_overruns(second, blind, found):
    assert kinds([frame(1, 0), (5000, second)], blind, 5500) == found


def test_a_stream_that_stopped_unheard_is_found_silent_in_the_end():
    frames = [(1000 * n, frame(1, n)) for n in range(4)]
    assert kinds(frames, [(3500, 9000)], 10_500) == []
    assert kinds(frames, [(3500, 9000)], 11_500) == ["w silent"]


def test_a_stream_is_missing_only_if_it_could_have_been_heard():
    system = load_system(TRIP, (), {})[0]
    assert kinds([], [(100, 4900)], 5000, system) == ["w missing_stream"]
    assert kinds([], [(100, 200)], 5000, system) == ["e missing_stream"]


def test_samples():
    frames = samples([*range(40), *range(400, 440)])
    assert kinds(frames, [], 400) == ["w sv_missing", "w sv_silent"]
    assert kinds(frames, [(20, 90), (150, 350)], 400) == []
