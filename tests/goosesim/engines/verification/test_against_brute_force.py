"""The explorer against an enumerator that knows nothing of zones, on random small systems.

Every bound is a whole number of ticks and is included, so whole ticks reach every discrete state.
"""

import random

import pytest

from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.proof import prove
from goosesim.engines.verification.world import World
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from goosesim.model.model import Reachable
from plant import Choice, Input, Machine, Port, Span, Start, Step
from tests.support import MS, write

STATES, TIMERS, NODES = 3, ("a", "b"), 3
DELAY = GAP = 1


def make_table(rng):
    def reaction(is_input):
        # An input starts no timer that takes no time, and sets no output: that keeps queues short.
        low = rng.randint(2 if is_input else 1, 4)
        return {
            "state": rng.randrange(STATES),
            "out": None if is_input else rng.choice([None, False, True]),
            "start": rng.choice([None, *TIMERS, *TIMERS]),
            "span": (low, low + rng.choice([0, 0, 0, 1, 2])),
            "cancel": rng.choice([None, None, *TIMERS]),
        }

    return {
        (state, event): [reaction(event in (False, True)) for _ in range(rng.choice([1, 1, 1, 2]))]
        for state in range(STATES)
        for event in ("start", *TIMERS, False, True)
    }


def table_machine(tables):
    class Table(Machine[int]):
        number: int

        inputs = {"in": Port("BOOLEAN")}
        outputs = {"Out": Port("BOOLEAN"), "State": Port("INT8"), "Seen": Port("BOOLEAN")}

        def initial(self):
            return 0

        def react(self, state, event):
            key = "start" if isinstance(event, Start) else event.name
            key = event.value if isinstance(event, Input) else key
            return Choice([self.step(r, event) for r in tables[self.number][state, key]])

        def step(self, reaction, event):
            outputs = {"State": reaction["state"], "Seen": event.inputs["in"]}
            outputs |= {} if reaction["out"] is None else {"Out": reaction["out"]}
            span = Span(*(ticks * MS for ticks in reaction["span"]))
            start = {reaction["start"]: span} if reaction["start"] else {}
            cancel = [reaction["cancel"]] if reaction["cancel"] else []
            return Step(reaction["state"], outputs, start=start, cancel=cancel)

    return Table


def ring(conditions):
    """Each node reads the one before it, over GOOSE."""
    ieds = [
        {
            "name": f"N{n}",
            "ldevices": [
                {
                    "inst": "L",
                    "nodes": [
                        {
                            "name": "T",
                            "type": "table",
                            "settings": {"number": n},
                            "inputs": {"in": f"N{(n - 1) % NODES}L/T.Out"},
                        }
                    ],
                    "datasets": [{"name": "ds", "members": ["T.Out"]}],
                    "gse_controls": [{"name": "gcb", "dataset": "ds", "gaps": [GAP]}],
                }
            ],
        }
        for n in range(NODES)
    ]
    network = {"vlans": [{"id": 0, "delay": f"{DELAY} ms"}]}
    expect = [{"name": condition, "reachable": condition} for condition in conditions]
    return write(
        format_yaml({"duration": "1 ms", "network": network, "ieds": ieds, "expect": expect})
    )


def brute_force(tables, losses):
    """A node is (state, out, seen, timers, queue). A timer is (name, ticks left), drawn at once."""

    def react(world, n, event):
        state, out, seen, timers, queue = world[n]
        for reaction in tables[n][state, event]:
            kept = [t for t in timers if t[0] not in (reaction["cancel"], reaction["start"])]
            low, high = reaction["span"]
            starts = [[(reaction["start"], ticks)] for ticks in range(low, high + 1)]
            for started in starts if reaction["start"] else [[]]:
                new_out = out if reaction["out"] is None else reaction["out"]
                after = list(world)
                after[n] = (reaction["state"], new_out, seen, tuple(sorted(kept + started)), queue)
                if new_out != out:
                    *rest, inbox = after[(n + 1) % NODES]
                    after[(n + 1) % NODES] = (*rest, (*inbox, (new_out, 0)))
                yield tuple(after)

    def successors(world):
        for n, (state, out, seen, timers, queue) in enumerate(world):
            for timer in timers:
                if timer[1] == 0:
                    rest = tuple(t for t in timers if t != timer)
                    yield from react(put(world, n, (state, out, seen, rest, queue)), n, timer[0])
            for place, (value, age) in enumerate(queue[: losses + 1]):
                if age >= DELAY:
                    after = put(world, n, (state, out, value, timers, queue[place + 1 :]))
                    yield from react(after, n, value) if value != seen else [after]
        timers_wait = all(left > 0 for node in world for _, left in node[3])
        if timers_wait and all(age < DELAY + losses * GAP for node in world for _, age in node[4]):
            yield tuple(
                (
                    *node[:3],
                    tuple((t, k - 1) for t, k in node[3]),
                    tuple((v, a + 1) for v, a in node[4]),
                )
                for node in world
            )

    def put(world, n, node):
        return (*world[:n], node, *world[n + 1 :])

    worlds = [((0, False, False, (), ()),) * NODES]
    for n in range(NODES):
        worlds = [after for world in worlds for after in react(world, n, "start")]
    seen = set(worlds)
    for world in worlds:
        for after in successors(world):
            if after not in seen:
                seen.add(after)
                worlds.append(after)
        if len(seen) > 8_000:
            return None
    return {tuple(node[:3] for node in world) for world in seen}


def small_system(seed):
    """Random tables are drawn until their system is neither trivial nor large."""
    rng = random.Random(seed)
    while True:
        tables, losses = [make_table(rng) for _ in range(NODES)], rng.choice([0, 1, 2])
        expected = brute_force(tables, losses)
        if expected and len(expected) >= 20:
            return tables, losses, expected


def condition_for(world):
    parts = [
        f"N{n}L/T.{name} == {str(value).lower()}"
        for n, node in enumerate(world)
        for name, value in zip(("State", "Out", "Seen"), node, strict=True)
    ]
    return " and ".join(parts)


def explore(tables, losses, exact):
    path = ring([condition_for([(0, False, False)] * NODES)])
    system, _ = load_system(path, [table_machine(tables)], {})
    world = World(system, [goals_of(system.expectations[0])[1]], losses)
    explorer = Explorer(world, lambda new: None)
    for _ in explorer.exact(None) if exact else explorer.over_approximate():
        pass
    return {
        tuple(tuple(values[f"N{n}L/T.{a}"] for a in ("State", "Out", "Seen")) for n in range(NODES))
        for values in map(world.values, explorer.states)
    }


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6, 8, 9, 10, 11, 12, 13])
def test_zones_reach_exactly_what_whole_ticks_reach_and_hulls_no_less(seed):
    tables, losses, expected = small_system(seed)
    assert explore(tables, losses, exact=True) == expected
    assert explore(tables, losses, exact=False) >= expected


def test_verdicts_agree_also_where_the_hull_finds_too_much():
    spurious_count = replayed = 0
    for seed in (100, 102, 105, 109):
        tables, losses, expected = small_system(seed)
        spurious = sorted(explore(tables, losses, exact=False) - expected)[:2]
        real = random.Random(seed).sample(sorted(expected), 4)
        path = ring([condition_for(world) for world in (*spurious, *real)])
        system, _ = load_system(path, [table_machine(tables)], {})
        assert all(isinstance(expectation, Reachable) for expectation in system.expectations)
        found = [judgement.verdict for judgement in prove(system, losses).expectations]
        assert found[: len(spurious)] == ["violated"] * len(spurious)
        # With losses, the guarantee can allow a state that real frames do not.
        assert set(found[len(spurious) :]) <= ({"holds", "unknown"} if losses else {"holds"})
        spurious_count += len(spurious)
        replayed += found.count("holds")
    assert spurious_count > 0
    assert replayed >= 14
