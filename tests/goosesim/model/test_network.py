"""Each mistake is on the line that is marked."""

import pytest

import goosesim
from goosesim.errors import InputError
from tests.support import TRIP, cli, extend

STREAM = "PROTLD0/LLN0$GO$gcbTrip"
ONE = "network:\n  switches:\n  - {name: S1, ieds: [PROT, BAY]}\n"
THREE = ONE + "  - {name: S2}\n  - {name: S3}\n  links:\n"
RING = THREE + "  - {between: [S1, S2]}\n  - {between: [S2, S3]}\n  - {between: [S3, S1]} #!"


def link(keys):
    return f"{THREE}  - {{{keys}}} #!"


def fault(keys, network=""):
    return f"{network}faults:\n- {{{keys}}} #!"


def traffic(kind, keys):
    return f"network:\n  {kind}:\n  - {{name: X, {keys}}} #!"


MISTAKES = [
    (RING, "a loop, S3 - S2 - S1 - S3"),
    (THREE + "  - {between: [S1, S2]}\n  - {between: [S2, S1]} #!", "a loop, S2 - S1 - S2"),
    (link("between: [S2, S2]"), "a loop, S2 - S2"),
    (link("between: [S1, S22]"), "Did you mean 'S2'"),
    (link("between: [S1]"), "the two ends"),
    (link("between: [PROT, BAY]"), "needs a switch"),
    (link("between: [PROT, S2]"), "PROT has one port"),
    (link("between: [S1, S2], rate: 100"), "bit rate with its unit"),
    (link("between: [S1, S2], rate: 100 MB/s"), "bit rate with its unit"),
    (link("between: [S1, S2], rate: 0 Mbit/s"), "more than zero"),
    (link("between: [S1, S2], lan: A"), "needs `prp: true`"),
    (link("between: [S1, S2], dealy: 1 us"), "Did you mean 'delay'"),
    (ONE + "  - {name: BAY} #!", "'BAY' is defined twice"),
    (ONE + "  - {name: S2, ieds: [BAI]} #!", "Did you mean 'BAY'"),
    (ONE + "  - {name: S2, queue: 0} #!", "at least 1"),
    ("network:\n  switches: [{name: S, ieds: [PROT]}] #!", "BAY is plugged into no switch"),
    (
        "network:\n  switches: [{name: S, ieds: [PROT]}, {name: T, ieds: [BAY]}] #!",
        "no links lead from PROT to BAY",
    ),
    ("network:\n  prp: true #!", "`prp` needs `switches`"),
    ("network:\n  rate: 1 Gbit/s #!", "`rate` needs `switches`"),
    (
        ONE + "  - {name: A, lan: A}\n  - {name: B, lan: B}\n  prp: true\n"
        "  links: [{between: [A, B]}] #!",
        "would join LAN A to LAN B",
    ),
    (traffic("sampled_values", "ied: PROT, rate: 50"), "4000 frames a second"),
    (traffic("sampled_values", "ied: MU"), "unknown IED 'MU'"),
    (traffic("background", "ied: BAY, to: BAY, rate: 1 Mbps"), "cannot send to itself"),
    (traffic("background", "ied: BAY, rate: 1 Mbps, size: 9000"), "at most 1518"),
    (fault("kind: jiter"), "Did you mean 'jitter'"),
    (fault("kind: jitter"), "'delay' is missing"),
    (fault("kind: loss, probability: 30"), "at most 1"),
    (fault("kind: drop, at: 2 s, until: 1 s"), "later than at"),
    (fault("kind: drop, stream: gcbTrip"), "unknown stream"),
    (fault("kind: drop, lan: B"), "needs `prp: true`"),
    (fault("kind: silence, ied: BAY"), "`ied` is the publisher"),
    (fault("kind: conf_rev, conf_rev: 1"), "is the right confRev"),
    (fault("kind: second_publisher"), "'stream' is missing"),
    (fault(f"kind: second_publisher, stream: {STREAM}, set: {{x: 1}}"), "unknown member 'x'"),
    (fault(f"kind: second_publisher, stream: {STREAM}, set: {{PROTLD0/PTRC1.Tr.q: 7.5}}"), "Tr.q"),
    (fault("kind: link_down, switch: S1"), "the bus has no links"),
    (fault("kind: link_down, switch: S11", ONE), "Did you mean 'S1'"),
    (fault("kind: link_down, link: [BAY, PROT]", ONE), "unknown link"),
    (fault("kind: link_down, ied: BAY, switch: S1", ONE), "only one of"),
    ("timeline:\n- {at: 1 s, simulation_mode: {BAI: true}} #!", "Did you mean 'BAY'"),
    ("expect:\n- {name: x, transfer: TT7} #!", "unknown class"),
    ("expect:\n- {name: x, transfer: TT6, ied: PROT} #!", "unknown subscriber"),
]


@pytest.mark.parametrize(("source", "cause"), MISTAKES, ids=[cause for _, cause in MISTAKES])
def test_a_mistake_gets_its_line_and_cause(source, cause):
    path = extend(TRIP, source)
    with pytest.raises(InputError) as raised:
        goosesim.load(path)
    assert cause in raised.value.cause
    assert path.read_text().splitlines()[raised.value.place.line - 1].endswith("#!")


def test_the_command_refuses_a_loop_by_name():
    assert "S3 - S2 - S1 - S3" in cli("run", extend(TRIP, RING), status=2).stderr
