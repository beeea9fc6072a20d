import goosesim
from tests.support import TRIP, extend

LATE = """
    timeline: [{at: 6 s, toggle: PROTLD0/PTRC1.Tr.general}, {at: 5 s, restart: BAY}]
    faults: [{kind: drop, at: 1 min}]
    """


def warnings(result):
    return [(f.place.line, f.message) for f in result.findings if f.kind == "after_the_end"]


def test_what_comes_at_or_after_the_end_is_told_by_run_check_and_sweep():
    scenario = goosesim.load(extend(TRIP, LATE))
    stops = "does not happen: the run stops just before 5 s"
    expected = [
        (3, f"The timeline entry at 5 s {stops}. That also goes for 1 other"),
        (4, f"The fault at 60 s {stops}"),
    ]
    assert warnings(scenario.run()) == warnings(scenario.check()) == expected
    assert warnings(scenario.sweep(runs=1, jobs=1)) == expected
    assert not warnings(scenario.run(duration="61 s"))
