"""What `--set` reaches, and what it says when it cannot."""

import pytest

import goosesim
from goosesim import InputError
from tests.support import MS, TRIP, write

LISTED = "network:\n  vlans:\n    - {id: 10, delay: 4 ms}\n"


@pytest.mark.parametrize(
    ("network", "step"),
    [
        ("", ".0"),
        ("", "[0]"),
        ("", ".10"),
        ("network:\n", ".*"),
        ("network: {vlans: }\n", ".0"),
        ("network: {vlans: [{id: 20}]}\n", ".10"),
        (LISTED, ".0"),
    ],
)
def test_a_vlan_in_use_has_a_delay_to_set_even_if_it_is_not_listed(network, step):
    assert LISTED in TRIP.read_text()
    path, events = write(TRIP.read_text().replace(LISTED, network)), []
    goosesim.load(path, set={f"network.vlans{step}.delay": "7 ms"}).run(on_event=events.append)
    assert next(event["t_ns"] for event in events if event["kind"] == "receive") == 7 * MS


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("trains", "2.5", "whole numbers such as 0..7, not '1..1.5' (where trains is 2.5)"),
        ("trains", "x", "'x' is not a usable number (where trains is x)"),
        ("train", "2", "unknown parameter or key 'train'. Did you mean 'trains'?"),
        ("network.vlans.99.delay", "1 ms", "the list has no entry '99'"),
    ],
)
def test_a_bad_setting_is_named(key, value, message):
    with pytest.raises(InputError) as refusal:
        goosesim.load("line/four_trains", set={key: value})
    assert message in str(refusal.value)
