"""All that a real client tells its nodes, at the very times, is a path of the explorer's world.

The run is a plain one of one stream. The world is walked along with it, with exact zones.
"""

import itertools
import json
import random
from dataclasses import replace

import pytest

from goose.client import Client
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.events import Kind
from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.world import World
from goosesim.loading.systems import load_system
from goosesim.model.model import Action
from tests.goosesim.engines.verification.test_guarantee import patterns
from tests.support import MS, write
from tests.support.proofs import EVERY_FRAME
from tests.support.walks import Walk, changes_of

VALUE, OTHER, STREAM = "PL/GGIO1.N", "PL/GGIO1.M", "PL/LLN0$GO$g"
SEEN, HEARD = "SL/GGIO1.Ind1.stVal", "SL/LGOS1.St.stVal"


def one_stream(gaps, factor=2, *, subscriber=(), publisher=(), block=(), faults=(), **keys):
    control = {"name": "g", "dataset": "d", "gaps": list(gaps)}
    device = {
        "inst": "L",
        "nodes": [{"name": "GGIO1", "data": {"N": "BOOLEAN", "M": "BOOLEAN"}}],
        "datasets": [{"name": "d", "members": ["GGIO1.N", "GGIO1.M"]}],
        "gse_controls": [{**control, "tal_factor": factor, **dict(block)}],
    }
    follower = {"name": "GGIO1", "type": "follower", "inputs": {"in": VALUE}}
    scenario = {
        "ieds": [
            {"name": "P", "ldevices": [device], **dict(publisher)},
            {"name": "S", "ldevices": [{"inst": "L", "nodes": [follower]}], **dict(subscriber)},
        ],
        "faults": [EVERY_FRAME, *faults],
        "expect": [{"name": "both", "reachable": f"{SEEN} and {HEARD}"}],
        **keys,
    }
    return load_system(write(json.dumps(scenario)), [], {})[0]


def toggles(system, times, ref=VALUE):
    place = system.document.place
    added = (Action(time, None, None, "toggle", ref, {}, place) for time in times)
    return replace(system, timeline=(*system.timeline, *added))


def trace(system, is_lost, end, seed=0):
    """Each change of what the subscriber's nodes know, with its time."""
    port_losses, receive = iter(is_lost), Client.receive
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Client, "receive", lambda *frame: next(port_losses, 0) or receive(*frame))
        return changes_of(Simulation(system, seed), (SEEN, HEARD), end)


def walk_of(system, losses, **how):
    return Walk(World(system, [goals_of(system.expectations[0])[1]], losses, **how), (SEEN, HEARD))


CURVES = [
    ((1, 2, 4, 8), 2, 1, 0),
    ((1, 2, 4), 2, 2, 0),
    ((1, 2, 4), 1, 1, 0),
    ((1, 2, 4), 1, 2, 3),
    ((1, 2, 4), 0.5, 0, 0),
    ((2, 2, 5), 1.5, 2, 1),
    ((1, 3), 3, 3, 0),
]


@pytest.mark.parametrize(("gaps", "factor", "losses", "grace"), CURVES)
def test_the_curve_allows_every_pattern_of_losses(gaps, factor, losses, grace):
    plain = one_stream(gaps, factor, subscriber={"grace": f"{grace} ms"})
    end, kinds = 36 * MS, set()
    for changes, others in (((), ()), ((3 * MS + 1,), ()), ((6 * MS, 7 * MS), (12 * MS,))):
        system = toggles(toggles(plain, changes), others, OTHER)
        walk = walk_of(system, losses, on_curve=True)
        assert walk.world.channels[0].on_curve
        for seen in {trace(system, pattern, end) for pattern in patterns(6, losses)}:
            assert walk.allows(seen, end), seen
        kinds |= walk.kinds
    assert {Kind.TRIP, Kind.RECOVERY} <= kinds


def test_the_curve_allows_no_outage_that_frames_cannot_make():
    system = one_stream((2, 4, 8, 16))
    rough, fine = walk_of(system, 1), walk_of(system, 1, on_curve=True)

    def outage(begins, ends):
        times = zip((0, 4, begins, ends), (False, True, False, True), strict=True)
        return [(time * MS, (False, heard)) for time, heard in times], 90 * MS

    spans = list(itertools.combinations(range(5, 37), 2))
    real = {trace(system, pattern, 90 * MS) for pattern in patterns(6, 1)}
    made = [span for span in spans if tuple(outage(*span)[0]) in real]
    assert [span for span in spans if fine.allows(*outage(*span))] == made
    assert made == [(8, 10), (14, 18), (26, 34)]
    assert rough.allows(*outage(5, 13))


def at_random(rng, losses):
    chance, in_a_row = rng.choice([0, 0.4, 0.9]), 0
    while True:
        in_a_row = (in_a_row + 1) * (in_a_row < losses and rng.random() < chance)
        yield in_a_row


def upset(kind, rng):
    def at():
        return f"{rng.randrange(30)} ms"

    if kind == "restart":
        ieds = rng.choice(["P", "S", "PS", "PP", "SS", "PSP"])
        return {"timeline": [{"at": at(), "restart": ied} for ied in ieds]}
    if kind == "simulation_mode":
        modes = [{"at": at(), kind: {"S": rng.random() < 0.6}} for _ in range(3)]
        return {"timeline": modes, "block": {"simulation": True}}
    begins = rng.randrange(20)
    window = rng.choice([{}, {"at": f"{begins} ms", "until": f"{begins + rng.choice([1, 6])} ms"}])
    some = rng.choice([{}, {"probability": 0.5}, {"count": 2}])
    return {"faults": [{"kind": kind, "delay": f"{rng.choice([1, 2, 7])} ms", **window, **some}]}


def check_at_random(kind, seed, runs=4):
    rng = random.Random(f"{kind} {seed}")
    slow = [{}, {}, {"input_delay": "1 ms .. 3 ms"}], [{}, {}, {"output_delay": "0 ms .. 2 ms"}]
    subscriber = {
        "grace": f"{rng.choice([0, 0, 5, 30])} ms",
        "accept_restart": rng.random() < 0.4,
        "simulation_mode": rng.random() < 0.5,
        **rng.choice(slow[0]),
    }
    gaps, factor = rng.choice([(1, 2, 4), (2, 4, 8), (3,), (4, 1)]), rng.choice([1, 2, 3])
    keys = upset(kind, rng)
    system = one_stream(gaps, factor, subscriber=subscriber, publisher=rng.choice(slow[1]), **keys)
    for ref, count in ((VALUE, 3), (OTHER, rng.randrange(2))):
        system = toggles(system, [rng.randrange(40) * MS for _ in range(count)], ref)
    order = list(system.timeline)
    rng.shuffle(order)
    system, losses, end = replace(system, timeline=tuple(order)), rng.randrange(3), 120 * MS
    walk = walk_of(system, losses, on_curve=rng.random() < 0.5)
    for run in range(runs):
        # Frames are lost in the order of their arrival, which jitter would change.
        lost = () if walk.world.channels[0].guarantee.overtakes else at_random(rng, losses)
        lossy = {"kind": "loss", "probability": 0.6 * (lost == ()), "in_a_row": losses}
        faults = [system.spec.faults[0].model_copy(update=lossy), *system.spec.faults[1:]]
        tried = replace(system, spec=system.spec.model_copy(update={"faults": faults}))
        seen = trace(tried, lost, end, seed=run)
        assert walk.allows(seen, end - 1), (kind, seed, run, seen)
    return walk.kinds


@pytest.mark.parametrize(
    ("kind", "telling"),
    [
        ("restart", Kind.REJOIN),
        ("simulation_mode", Kind.DETECTION),
        ("delay", Kind.TRIP),
        ("jitter", Kind.ECHO),
    ],
)
def test_the_world_allows_what_a_client_does_when_upset(kind, telling):
    assert telling in set().union(*(check_at_random(kind, seed) for seed in range(15)))
