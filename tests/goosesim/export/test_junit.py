"""JUnit XML, as junitparser reads it."""

from junitparser import JUnitXml

import goosesim
from tests.support import TRIP, cli

TRIPPED, SEEN = "PROTLD0/PTRC1.Tr.general", "BAYLD0/GGIO1.Ind1.stVal"
EXPECT = [
    {"name": "<in> & \x1b time", "when": TRIPPED, "then": SEEN, "within": "10 ms"},
    {"name": "twin", "never": SEEN},
    {"name": "twin", "when": "false", "then": SEEN, "within": "1 s"},
]


def read(path="out.xml"):
    (suite,) = JUnitXml.fromfile(path)
    return suite, {case.name: [type(r).__name__ for r in case.result] for case in suite}


def test_a_run_passes_fails_and_skips():
    goosesim.load(TRIP, set={"expect": EXPECT}).run(junit="out.xml")
    suite, cases = read()
    assert cases == {"<in> & \\x1b time": [], "twin": ["Failure"], "twin (2)": ["Skipped"]}
    assert (suite.name, suite.tests, suite.failures, suite.skipped) == ("Trip signal", 3, 1, 1)
    (failure,) = list(suite)[1].result
    assert failure.message == "violated at 2.504 s" and f"{SEEN} = true" in failure.text


def test_only_what_is_proved_passes():
    goosesim.load(TRIP, set={"expect": EXPECT}).verify(junit="out.xml")
    suite, cases = read()
    assert list(cases.values()) == [[], ["Failure"], ["Failure"]]
    assert list(suite)[2].result[0].message.startswith("vacuous")


def test_a_run_that_was_cut_short_is_an_error():
    try:
        with goosesim.load(TRIP).start(junit="out.xml") as run:
            run.advance("3 s")
            raise KeyboardInterrupt
    except KeyboardInterrupt:
        assert list(read()[1].values()) == [[], ["Error"]]


def test_both_commands_have_the_option():
    cli("run", TRIP, "--junit", "run.xml")
    cli("verify", TRIP, "--losses", 3, "--junit", "verify.xml", status=1)
    assert (read("run.xml")[0].failures, read("verify.xml")[0].failures) == (0, 1)
