"""Looking at all of a stream's faults at once changes nothing."""

import pytest

from tests.support import TRIP, extend, run

STATION = """
ieds:
  - {for_each: {n: 1..4}, name: B$(n), grace: $(n // 3) ms, subscribes: [PROTLD0/LLN0$GO$gcbTrip]}
timeline: [{at: 0.1 s, every: 70 ms, until: 2 s, toggle: PROTLD0/PTRC1.Tr.general}]
"""


@pytest.mark.parametrize(
    "faults",
    [
        ["kind: loss, probability: 0.2"],
        ["kind: loss, probability: 0.5, in_a_row: 2, ied: B2", "kind: drop, count: 3"],
        ["kind: burst_loss, enter: 0.1, leave: 0.3", "kind: jitter, delay: 9 ms, probability: 0.1"],
        ["kind: duplicate, probability: 0.1", "kind: corrupt, probability: 0.05, count: 4"],
    ],
)
def test_a_fault_with_no_end_acts_as_one_that_outlasts_the_run(faults):
    def events(window):
        entries = ", ".join(f"{{{fault}{window}}}" for fault in faults)
        _, found = run(extend(TRIP, f"{STATION}faults: [{entries}]"))
        return [event for event in found if event["kind"] != "fault_window"]

    together = events("")
    assert together == events(", until: 1 h")
    assert {"fault", "receive"} <= {event["kind"] for event in together}
