"""Gives each subscription on a switched network the bounds of its delay.

The delays depend on how often streams change, and that on the delays. So a number of changes is
assumed, and raised until exploring with the delays that follow from it finds no more. Then no run
can be the first to exceed either.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from bus.link import FCS, GAP, PREAMBLE
from bus.packet import Flow
from bus.prp import TRAILER_SIZE
from bus.sampled_values import MergingUnit
from goose.clock import SECOND
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.budget import Budget
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.network_bounds import LanBounds, Load, delay_bound
from goosesim.engines.verification.stream_loads import (
    Changes,
    count_changes,
    is_driven,
    stream_load,
)
from goosesim.engines.verification.world import World
from goosesim.format.keys.network import BackgroundSpec, SampledValuesSpec
from goosesim.model.model import Subscription, System
from goosesim.model.stamps import state_causes
from plant import Span


def with_delay_bounds(system: System, losses: int, budget: Budget) -> System:
    network = system.spec.network
    if network.is_plain_bus:
        return system
    verify = system.spec.verify.model_copy(update={"losses": losses})  # under PRP, they reorder
    system = replace(system, spec=system.spec.model_copy(update={"verify": verify}))
    causes, trees = state_causes(system), Simulation(system, system.spec.seed).medium.trees()
    changes: dict[str, Changes] = {name: int(is_driven(system, causes[name])) for name in causes}
    while True:
        loads = {name: stream_load(system, name, causes[name], changes[name]) for name in causes}
        loads |= {traffic.name: _traffic_load(traffic) for traffic in network.traffic}
        if network.prp:
            loads = {n: load._replace(size=load.size + TRAILER_SIZE) for n, load in loads.items()}
        lans = [LanBounds(tree, loads) for tree in trees]
        bounds = {s: _bound(system, lans, s) for s in system.subscriptions}
        system = replace(system, delay_bounds=bounds)
        bounded = [s for s, bound in bounds.items() if isinstance(bound, Span)]
        rivals = {flow for s in bounded for lan in lans for flow in lan.rivals(s.stream, s.ied)}
        counted = [n for n in causes if n in rivals and is_driven(system, causes[n])]
        found = count_changes(system, counted, _explore(losses, budget))
        more = {name: count for name, count in found.items() if _is_more(count, changes[name])}
        if not more:
            return system
        changes |= more


def _is_more(count: Changes, assumed: Changes) -> bool:
    return isinstance(assumed, int) and (isinstance(count, str) or count > assumed)


def _explore(losses: int, budget: Budget) -> Callable[[System], Explorer]:
    def explore(part: System) -> Explorer:
        failures = part.spec.verify.failures if part.spec.verify.may_fail else 0
        explorer = Explorer(World(part, [], losses, failures), budget.tick)
        for _ in explorer.over_approximate():
            pass
        return explorer

    return explore


def _bound(system: System, lans: list[LanBounds], subscription: Subscription) -> Span | str:
    if system.streams[subscription.stream].ied == subscription.ied:
        return Span(0, 0)  # an IED hears its own frames with no network between
    return delay_bound(lans, subscription.stream, subscription.ied)


def _traffic_load(spec: SampledValuesSpec | BackgroundSpec) -> Load:
    if isinstance(spec, SampledValuesSpec):
        flow = Flow(spec.name, bytes(6), spec.vlan, spec.priority)
        unit = MergingUnit(flow, bytes(6), appid=spec.appid, rate=spec.rate, current=0, voltage=0)
        size, rate = next(unit.packets(0, 0)).size, Fraction(spec.rate, SECOND)
    elif not spec.rate:
        return Load(0)
    elif spec.arrivals == "poisson":
        return Load(spec.size, unbounded="its frames come at random, so any number may at once")
    else:
        size = spec.size
        rate = Fraction(spec.rate, 8 * (PREAMBLE + size + FCS + GAP) * SECOND)
    return Load(size, 1 + rate, rate)  # its times are rounded to a nanosecond
