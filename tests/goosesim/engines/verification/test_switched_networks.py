"""The bound on a switched network's delay, against closed forms and against runs."""

import json
import random

import pytest

from goosesim import InputError
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.budget import Budget, Limits
from goosesim.engines.verification.switched_delays import with_delay_bounds
from goosesim.loading.systems import load_system
from plant import Machine, Port, Span, Step
from tests.support import MS, TRIP, extend, write
from tests.support.proofs import CASES, verdicts, verify

US = 1000


class Chatter(Machine[bool]):
    every: Span

    outputs = {"A": Port("BOOLEAN")}

    def initial(self):
        return False

    def react(self, state, event):
        return Step(not state, {"A": state}, start={"again": self.every})


def bounds(system, losses=0):
    return with_delay_bounds(system, losses, Budget(Limits(), lambda states: False)).delay_bounds


def station(network="", switch="", more=""):
    return extend(
        TRIP,
        f"""
        ieds: [{{name: PC}}]
        network: {{switches: [{{name: SW, ieds: [PROT, BAY, PC], {switch}}}], {network}}}
        {more}
        """,
    )


def load(priority, arrivals="poisson", rate="50 Mbit/s", more=""):
    flow = f"name: load, ied: PC, to: BAY, rate: {rate}, priority: {priority}"
    return f"background: [{{{flow}, arrivals: {arrivals}, {more}}}]"


def only_bound(scenario):
    (bound,) = bounds(load_system(scenario, [], {})[0]).values()
    return bound


def test_a_lower_priority_blocks_for_one_frame_however_much_there_is():
    idle, loaded = only_bound(station()), only_bound(station(load(3, rate="200 Mbit/s")))
    assert loaded.high - idle.high == (8 + 1518 + 4 + 12) * 80
    assert loaded.low == idle.low == 2 * (8 + 60 + 4) * 80 + 5 * US


@pytest.mark.parametrize(
    ("network", "switch", "cause"),
    [
        (
            load(4),
            "",
            "load has priority 4 on the link from SW to BAY, and its frames come at",
        ),
        (load(7, "periodic", "100 Mbit/s"), "", r"at priority 4 and above can need 10\d% of"),
        (load(4, "periodic"), "queue: 2", "whose queue holds 2, so frames may be lost"),
        ("prp: true, " + load(5, more="lan: B"), "", "to BAY in LAN B, and its frames come at"),
    ],
)
def test_a_delay_with_no_bound_is_refused_with_the_reason(network, switch, cause):
    with pytest.raises(InputError, match=cause):
        verify(station(network, switch))


def test_traffic_that_goes_another_way_does_not_matter():
    elsewhere = load(7).replace("to: BAY", "to: PROT")
    assert only_bound(station(elsewhere)) == only_bound(station())


@pytest.mark.parametrize(
    ("every", "priority", "cause"),
    [("10 us", 4, "it can have 16 new states or more in 2 ms"), ("10 us", 3, ""), ("1 ms", 5, "")],
)
def test_gooses_own_traffic_must_be_bounded(every, priority, cause):
    scenario = extend(
        TRIP,
        f"""
        network: {{switches: [{{name: SW, ieds: [PROT, BAY, PC]}}]}}
        ieds:
          - name: PC
            ldevices:
              - inst: L
                nodes: [{{name: GGIO1, type: chatter, settings: {{every: {every}}}}}]
                datasets: [{{name: d, members: [GGIO1.A]}}]
                gse_controls: [{{name: g, dataset: d, vlan: 10, priority: {priority}}}]
        """,
    )
    settings = {"network.switches.0.multicast_filtering": False}
    system = load_system(scenario, [Chatter], settings)[0]
    (bound,) = bounds(system).values()
    assert cause in bound if cause else bound.high < MS


@pytest.mark.parametrize(("losses", "verdict"), [(2, "holds"), (3, "violated")])
def test_a_trip_through_a_loaded_switch(losses, verdict):
    short = {"timeline.0.at": "50 ms", "duration": "100 ms"}
    assert verdicts(station(load(0, rate="20 Mbit/s")), losses, set=short) == [verdict]


def test_a_violation_has_the_networks_real_delays():
    network = {"switches": [{"name": "SW", "ieds": ["B1", "B2", "B3", "STN"]}]}
    scenario, settings = CASES / "breaker_failure.yaml", {"n": 3, "network": network}
    (judgement,) = verify(scenario, 1, set=settings).values()
    assert (120 + 45 + 2 * 2) * MS < judgement.bound_ns < 170 * MS
    assert verdicts(scenario, 1, set=settings | {"expect.0.within": "169 ms"}) == ["violated"]


def test_a_bound_is_not_taken_for_a_violation():
    limit = only_bound(station()).high
    for within, verdict in ((limit, "holds"), (limit - 1, "unknown"), (20 * US, "violated")):
        transfer = f"expect: [{{name: t, transfer: {within} ns}}]"
        settings = {"expect.0.within": f"{within} ns"}
        assert verdicts(station(more=transfer), set=settings) == [verdict] * 2


def random_network(rng):
    names = [f"I{number}" for number in range(5)]
    switches = [
        {"name": f"S{n}", "ieds": [], "queue": rng.choice([6, 256]), "multicast_filtering": n != 1}
        for n in range(3)
    ]
    ieds, timeline = [], []
    for name in names:
        rng.choice(switches)["ieds"].append(name)
        every = rng.choice(["300 us .. 900 us", "1 ms", None])
        source = {"type": "chatter", "settings": {"every": every}}
        nodes = [{"name": "GGIO1", **(source if every else {"data": {"A": "BOOLEAN"}})}]
        other = rng.choice([other for other in names if other != name])
        nodes.append({"name": "GGIO2", "type": "follower", "inputs": {"in": f"{other}L/GGIO1.A"}})
        if not every:
            timeline += [{"at": "5 ms", "toggle": f"{name}L/GGIO1.A"}] * rng.randrange(9)
        device = {
            "inst": "L",
            "nodes": nodes,
            "datasets": [{"name": "d", "members": ["GGIO1.A"]}],
            "gse_controls": [{"name": "g", "dataset": "d", "priority": rng.choice([4, 4, 6])}],
        }
        ieds.append({"name": name, "ldevices": [device]})
    background = [
        {
            "name": f"load{number}",
            "ied": rng.choice(names),
            "rate": f"{rng.choice([5, 30])} Mbit/s",
            "size": rng.choice([200, 1518]),
            **rng.choice([{}, {"priority": rng.choice([4, 5, 7]), "arrivals": "periodic"}]),
        }
        for number in range(3)
    ]
    network = {
        "switches": switches,
        "links": [{"between": ["S0", "S1"]}, {"between": ["S1", "S2"], "delay": "20 us"}],
        "background": background,
        "sampled_values": [{"name": "sv", "ied": rng.choice(names), "priority": 5}],
        "prp": rng.random() < 0.3,
    }
    scenario = {"ieds": ieds, "timeline": timeline, "network": network}
    return load_system(write(json.dumps(scenario)), [Chatter], {})[0]


def check_bounds(seed):
    """For each subscription that has a bound, how much of it a run has used."""
    system = random_network(random.Random(seed))
    found, simulation = bounds(system), Simulation(system, seed)
    delays = {subscription: [] for subscription in found}
    for subscriber in simulation.subscribers:

        def receive(message, now, times=delays[subscriber.subscription]):
            times.append((message.sent_at, now - message.sent_at))

        subscriber.client.receive = receive
    list(simulation.advance(15 * MS))
    sent = {name: simulation.frames_of(name) for name in system.streams}
    list(simulation.advance(30 * MS))
    for subscription, bound in found.items():
        if isinstance(bound, Span):
            early = [delay for at, delay in delays[subscription] if at < 15 * MS]
            assert len(early) == sent[subscription.stream]  # none was lost
            assert bound.low <= min(early) <= max(early) <= bound.high
            yield max(early) / bound.high


def test_no_frame_of_a_run_is_later_than_the_bound():
    shares = [share for seed in range(8) for share in check_bounds(seed)]
    assert len(shares) > 10
    assert max(shares) > 0.3
