"""Every real run is a path, at the very times, of each kind of world that a proof relies on.

The systems are random, and mix all that a proof can take.
"""

import json
import random
from collections import Counter

import pytest

from goosesim import InputError
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.budget import Budget, Limits
from goosesim.engines.verification.channels import Shelter
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.refusals import require_explorable
from goosesim.engines.verification.sheltering import Sheltering
from goosesim.engines.verification.switched_delays import with_delay_bounds
from goosesim.engines.verification.unconstrained import can_be_free
from goosesim.engines.verification.witness import scripted
from goosesim.engines.verification.world import World
from goosesim.loading.systems import load_system
from plant import Choice, Input, Lost, Machine, Port, Restored, Span, Step, Timeout
from tests.support import MS, write
from tests.support.walks import TooFar, Walk, changes_of

IEDS = ("I0", "I1", "I2")
A, B = "I0L/GGIO1.A.stVal", "I0L/GGIO1.B.stVal"
PORTS = dict.fromkeys("ab", Port("BOOLEAN", supervised=True))
OUTPUTS = dict.fromkeys(("A.stVal", "B.stVal"), Port("BOOLEAN"))


class Witness(Machine[int]):
    """Its outputs depend on the kind and the order of all that it is told."""

    inputs, outputs = PORTS, OUTPUTS

    def initial(self):
        return 0

    def react(self, state, event):
        kind = {Lost: 1, Restored: 2, Input: 3}.get(type(event), 0)
        if kind:
            state = (2 * state + kind + (event.name == "a") + event.inputs["b"]) % 3
        if isinstance(event, Input) and event.name == "a":
            return Choice([Step(state, start={"t": Span(MS, 2 * MS)}), Step(state)])
        late = {"A.stVal": event.inputs["a"]} if isinstance(event, Timeout) else {}
        return Step(state, {"B.stVal": state == 1, **late})


class Device(Machine[None]):
    """It follows `a` after a while, and B is its alarm. A `quirk` lets a loss do more."""

    quirk: str = ""
    inputs, outputs = PORTS, OUTPUTS

    def react(self, state, event):
        match event:
            case Input(name="a") if not (self.quirk == "deaf" and event.lost):
                return Step(None, start={"move": Span(MS, 2 * MS)})
            case Timeout("move"):
                return Step(None, {"A.stVal": event.inputs["a"]})
            case Lost():
                return Step(None, start={"alarm": MS}, cancel=["move"] * (self.quirk == "stops"))
            case Restored():
                return Step(None, {"B.stVal": False}, cancel=["alarm"])
            case Timeout():
                dropped = {"A.stVal": False} if self.quirk == "drops" else {}
                return Step(None, {"B.stVal": True, **dropped})
        return None


def stream(ied):
    return f"{ied}L/LLN0$GO$g"


def random_scenario(rng):
    def some(chance, **keys):
        return keys if rng.random() < chance else {}

    def at():
        return f"{rng.randrange(30)} ms"

    def ied(name, node):
        members = [f"GGIO1.{o}.stVal" for o in "AB"]
        members += rng.choice([[], [], [], ["GGIO1.A.q"], ["GGIO1.B.t"]]) if has_modes else []
        curve = {"gaps": rng.choice([[1, 2, 4, 8], [2, 4, 8], [5], [4, 1, 6]])}
        block = {"name": "g", "dataset": "d", "tal_factor": rng.choice([1, 2, 2, 4]), **curve}
        device = {
            "inst": "L",
            "nodes": [{"name": "GGIO1", **node}],
            "datasets": [{"name": "d", "members": members}],
            "gse_controls": [block | some(0.08, simulation=True)],
        }
        spans = ("1 ms", "0 s .. 1 ms", "1 ms .. 3 ms")
        return {
            "name": name,
            "ldevices": [device],
            "grace": f"{rng.choice([0, 0, 3, 60])} ms",
            **some(0.3, accept_restart=True),
            **some(0.5, simulation_mode=True),
            **some(0.2, input_delay=rng.choice(spans)),
            **some(0.2, output_delay=rng.choice(spans)),
        }

    def reader(source, other):
        kind = rng.choice([{"type": "witness"}, {"type": "device"}])
        if kind["type"] == "device":
            kind["settings"] = {"quirk": rng.choice(["", "", "", "deaf", "stops", "drops"])}
        return kind | {"inputs": {"a": f"{source}L/GGIO1.A.stVal", "b": other}}

    def change():
        name = rng.choice(IEDS)
        changes = [
            {"restart": name},
            {"restart": name},
            {"disable": stream(name)},
            {"simulation_mode": {name: rng.random() < 0.5}},
            {"toggle": A},
        ]
        mod = f"{name}L/{rng.choice(['LLN0', 'GGIO1'])}.Mod.stVal"
        modes = [
            {"set": {mod: rng.choice(["on", "test", "test/blocked", "off"])}},
            {"set": {"I0L/GGIO1.A.q": rng.choice(["invalid", "good+test", "good"])}},
        ]
        return rng.choice(changes + 2 * modes * has_modes)

    def fault():
        window = some(0.5, at=f"{(begins := rng.randrange(20))} ms", until=f"{begins + 5} ms")
        which = some(0.7, stream=stream(rng.choice(IEDS))) | some(0.3, probability=0.5)
        delay = f"{rng.choice([1, 2, 7])} ms"
        return {"kind": rng.choice(["delay", "jitter"]), "delay": delay, **window, **which}

    has_modes = rng.random() < 0.35
    data = {"A.stVal": "BOOLEAN", "A.q": "Quality", "B.stVal": "BOOLEAN"}
    seen = [f"{name}L/GGIO1.{output}.stVal" for name in IEDS[1:] for output in "AB"]
    seen += [f"{rng.choice(IEDS[1:])}L/LGOS1.St.stVal"] * (rng.random() < 0.2)
    changes = [{"toggle": ref} for ref in (A, A, rng.choice([A, B]))]
    changes += [change() for _ in range(rng.choice([0, 0, 1, 2, 3]))]
    network = {"vlans": [{"id": 0, "delay": rng.choice(["1 ms", "1 ms", "4 ms", "0 s"])}]}
    if rng.random() < 0.15:
        network = {"switches": [{"name": "SW", "ieds": IEDS}], **some(0.5, prp=True)}
    return {
        "ieds": [
            ied("I0", {"data": data}),
            ied("I1", reader("I0", B)),
            ied("I2", reader("I1", rng.choice([B, seen[1], seen[1]]))),
        ],
        "network": network,
        "timeline": [{"at": at(), **entry} for entry in changes],
        "faults": [fault()] if rng.random() < 0.3 else [],
        "expect": [{"name": "all", "never": " and ".join(seen)}],
        "verify": {"losses": rng.randrange(3), **some(0.2, may_fail=[{}])},
    }


def worlds(system, rng):
    """Each with what it must get right."""
    losses, goal = system.spec.verify.losses, goals_of(system.expectations[0])[0]
    failures = len(system.spec.verify.may_fail)
    for how in ({}, {"on_curve": True}, {"on_frames": True}):
        world = World(system, [goal], losses, failures, **how)
        if not how or any(c.on_curve for c in world.channels) or any(world._arrivals):
            yield next(iter(how), "plain"), world, goal.refs
    free = rng.choice([[], ["I0"], ["I0", "I1"]])
    refs = [ref for ref in goal.refs if ref[:2] not in free]
    near = Influence(system).cone(refs, cut=free).part_of(system)
    if not any("LGOS" in ref for ref in refs) and all(can_be_free(near, ied) for ied in free):
        sheltering = Sheltering(system, losses, goal.refs, Purity(system.nodes))
        shelter = sheltering.shelter(near, free, [goal])
        if free or shelter != Shelter():
            world = World(near, [goal], losses, failures, free, shelter=shelter)
            kind = "calm" if shelter.calm else "rough" if shelter.rough else "free"
            yield kind, world, [ref for ref in refs if ref not in shelter.swayed]


def check(seed):
    """The kinds of world that a run was followed through."""
    rng, end, followed = random.Random(seed), 50 * MS, []
    scenario = random_scenario(rng)
    system = load_system(write(json.dumps(scenario)), [Witness, Device], {})[0]
    losses = system.spec.verify.losses
    faults = [{"kind": "loss", "probability": 0.6, "in_a_row": losses}] * bool(losses)
    if system.spec.verify.may_fail:
        failed = rng.choice(system.subscriptions)
        names = {"stream": failed.stream, "ied": failed.ied}
        faults.append({"kind": "drop", "at": f"{rng.randrange(30)} ms", **names})
    try:
        system = with_delay_bounds(system, losses, Budget(Limits(300), lambda states: False))
        require_explorable(system)
    except InputError:
        return followed
    tried = scripted(system, Script(end, faults + scenario["faults"], {}))
    for kind, world, refs in worlds(system, rng):
        walk = Walk(world, refs, most_zones=600)
        try:
            for run in range(2):
                changes = changes_of(Simulation(tried, run), refs, end)
                assert walk.allows(changes, end - 1), (seed, kind, run, changes)
                followed.append(kind)
        except (TooFar, LimitReached):
            pass
    return followed


@pytest.mark.parametrize("first", [0, 20, 40])
def test_every_run_is_a_path_of_every_world(first):
    followed = Counter(kind for seed in range(first, first + 20) for kind in check(seed))
    assert followed.keys() >= {"plain", "on_curve", "on_frames", "free", "calm"}
