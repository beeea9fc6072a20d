import pytest

import goosesim
from goosesim.engines.live.choice import choose_ieds
from tests.support import TRIP, cli_json

IEDS = ("PROT", "BAY1", "BAY2", "BAY10")


@pytest.mark.parametrize(
    ("only", "exclude", "chosen"),
    [
        ([], ["PROT"], ("BAY1", "BAY2", "BAY10")),
        (["BAY?"], [], ("BAY1", "BAY2")),
        (["BAY1", "P*"], [], ("PROT", "BAY1")),
        (["BAY*"], ["BAY[2-9]"], ("BAY1", "BAY10")),
    ],
)
def test_names_and_patterns_choose(only, exclude, chosen):
    assert choose_ieds(IEDS, only, exclude) == chosen


@pytest.mark.parametrize(
    ("only", "exclude", "words"),
    [
        (["BAY*", "bay*"], [], r"--only: no IED matches 'bay\*'. There are PROT, BAY1"),
        ([], ["PORT"], "--except: unknown IED 'PORT'. Did you mean"),
        ([], [""], "--except: unknown IED ''"),
        (["PROT"], ["P*"], "leaves no IED"),
    ],
)
def test_a_choice_of_nothing_is_refused(only, exclude, words):
    with pytest.raises(goosesim.InputError, match=words):
        choose_ieds(IEDS, only, exclude)


def test_except_takes_an_ied_from_a_capture_and_needs_a_source():
    scenario = goosesim.load(TRIP)
    scenario.run(pcap="all.pcap")
    by_name = scenario.run(capture="all.pcap", only="BAY")
    assert cli_json("run", TRIP, "--capture", "all.pcap", "--except", "P*") == by_name.to_json()
    with pytest.raises(goosesim.InputError, match="--except is for a run on a real wire"):
        scenario.run(exclude="PROT")
