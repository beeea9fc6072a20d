"""An exception in a user's machine ends a proof only if a real run can cause it."""

import pytest

from goosesim import InputError
from plant import Choice, Step, Timeout
from tests.support import MS, write
from tests.support.proofs import CASES, verify
from tests.support.subjects import TOGGLED, Base


def test_an_exception_that_no_real_frame_can_cause_is_no_obstacle():
    (judgement,) = verify(CASES / "raises.yaml", 1, nodes=[CASES / "raises.py"]).values()
    assert (judgement.verdict, judgement.bound_ns) == ("holds", 6 * MS)


def test_an_exception_that_lost_frames_cause_comes_with_its_run():
    nodes = write((CASES / "raises.py").read_text().replace("4.5 ms", "5.5 ms"), "later.py")
    with pytest.raises(InputError, match="cannot happen") as raised:
        verify(CASES / "raises.yaml", 1, nodes=[nodes])
    assert "A run gets there at 1.006 s" in str(raised.value)
    assert "1.000000 s  plant/W.fault = true" in str(raised.value)
    assert "drop at BAY" in str(raised.value)


def test_an_exception_is_found_in_a_machine_that_no_expectation_depends_on():
    class Subject(Base):
        def react(self, state, event):
            if isinstance(event, Timeout):
                raise KeyError("rare")
            return Choice([Step(0), Step(0, start={"t": MS})], [1, 0])

    with pytest.raises(InputError, match=r"plant/M failed on Timeout.*rare"):
        verify(write(TOGGLED), nodes=[Subject], set={"expect.0.never": "plant/W.x and false"})
