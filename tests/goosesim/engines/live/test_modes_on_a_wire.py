"""Quality, modes, relay times and the fixed-length encoding between two processes."""

from tests.support import history
from tests.support.live import Live
from tests.support.relays import BREAKER, POSITION, PROT_MOD, TRIP, Q, T, two_ieds


def test_a_breaker_ignores_a_real_relay_in_test(near, far):
    """The bay's own file says nothing of a test."""
    keys = {
        "members": [TRIP, Q, T],
        "prot": {"output_delay": "1 ms .. 2 ms"},
        "bay": {"input_delay": "1 ms .. 2 ms", "simulation_mode": True},
        "duration": "10 min",
    }
    ours = two_ieds([BREAKER], **keys).rename("bay.yaml")
    theirs = two_ieds([BREAKER], {PROT_MOD: "test"}, {TRIP: True}, **keys)
    bay = Live(far, ours, "--only", "BAY").started()
    fixed = "ieds.PROT.ldevices.0.gse_controls.0.fixed_offs=true"
    relay = Live(near, theirs, "--only", "PROT", "--set", fixed)
    assert "test flag" in bay.wait_for("ignored", source=TRIP)["reason"]
    relay.stop(), bay.stop()
    assert [value for _, value in history(bay.events, POSITION)] == ["on"]
    assert history(bay.events, T)[-1][1] == history(relay.events, T)[-1][1] > "2000"
