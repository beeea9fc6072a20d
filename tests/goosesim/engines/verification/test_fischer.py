"""Fischer's mutual exclusion: it is safe just if the wait outlasts the longest write."""

import pytest

from plant import Input, Machine, Port, Span, Start, Step, Timeout
from tests.support import write
from tests.support.proofs import verdicts


class Register(Machine[None]):
    """Takes the value of whichever process pulses it."""

    other_inputs = Port("INT8")
    outputs = {"id": Port("INT8")}

    def react(self, state, event):
        if isinstance(event, Input) and event.value:
            return Step(None, {"id": max(event.value, 0)})
        return None


class Process(Machine[str]):
    id: int
    write: Span
    wait: Span

    inputs = {"id": Port("INT8")}
    outputs = {"write": Port("INT8"), "critical": Port("BOOLEAN")}

    def initial(self):
        return "idle"

    def react(self, state, event):
        rest = {"next": Span.of("1 ms .. 20 ms")}
        if not isinstance(event, Start | Timeout):
            return None
        match state:
            case "idle" if event.inputs["id"] == 0 and isinstance(event, Timeout):
                return Step("writing", {"write": 0}, start={"next": self.write})
            case "writing":
                return Step("waiting", {"write": self.id}, start={"next": self.wait})
            case "waiting" if event.inputs["id"] == self.id:
                return Step("critical", {"critical": True}, start=rest)
            case "critical":
                return Step("idle", {"critical": False, "write": -1}, start=rest)
        return Step("idle", start=rest)


SCENARIO = """
    params: {wait: 1 ms}
    duration: 1 s
    plant:
      - name: R
        type: register
        inputs: {for_each: {n: 1..3}, entries: {p$(n): plant/P$(n).write}}
      - for_each: {n: 1..3}
        name: P$(n)
        type: process
        settings: {id: $(n), write: 0 ms .. 5 ms, wait: $(wait) .. 9 ms}
        inputs: {id: plant/R.id}
    expect:
      - name: exclusion
        never: >-
          plant/P1.critical and plant/P2.critical or plant/P1.critical and plant/P3.critical or
          plant/P2.critical and plant/P3.critical
      - {name: progress, reachable: plant/P3.critical}
"""


@pytest.mark.parametrize(
    ("wait", "verdict"),
    [("7 ms", "holds"), ("5000001 ns", "holds"), ("5 ms", "violated"), ("2 ms", "violated")],
)
def test_exclusion_follows_the_timing(wait, verdict):
    found = verdicts(write(SCENARIO), nodes=[Register, Process], set={"wait": wait})
    assert found == [verdict, "holds"]
