"""Keeps supervision from multiplying the states, where each stream could trip by itself.

An island on which a loss changes only some attributes, such as an alarm, is explored with no
losses, and those attributes may be anything. A lone machine that reads them is not told what really
came: after a frame, and at any time, it gets any events that frames could give it.
"""

from collections.abc import Collection, Sequence

from goose.basic_types import QualityType
from goosesim.engines.verification.channels import Shelter, make_channels
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.islands import owner, partition, stands_alone
from goosesim.engines.verification.loss_effects import loss_effects
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.unconstrained import can_be_open, domain
from goosesim.model.model import Connection, Node, Subscription, System


class Sheltering:
    def __init__(self, part: System, losses: int, read: Collection[str], purity: Purity) -> None:
        self._part, self._purity = part, purity
        self._island_of = {name: tuple(group) for group in partition(part) for name in group}
        read = {*read, *(c.source for node in part.nodes for c in node.inputs if c.source)}
        channels = make_channels(part, losses, read)
        self.tripping = [c.subscription for c in channels if c.can_trip]
        self._watched = {s for s in part.subscriptions if f"{s.lgos}.St.stVal" in read}
        self._troubled = {self._island_of[subscription.ied] for subscription in self.tripping}
        self._effects: dict[tuple[str, ...], set[str] | None] = {}

    def effects(self, name: str) -> set[str] | None:
        """The attributes that trips can change on an owner's island. None if that is any."""
        island = self._island_of[name]
        if island not in self._troubled:
            return set()
        if island not in self._effects:
            self._effects[island] = loss_effects(self._part, island, self._purity)
        return self._effects[island]

    def shelter(self, near: System, free: Collection[str], goals: Sequence[Goal]) -> Shelter:
        """For a world of the machines of `near`, in which the owners in `free` may do anything."""
        fed: dict[Subscription, list[tuple[Node, Connection]]] = {}
        subscriptions = {(s.ied, s.stream): s for s in near.subscriptions}
        nodes: dict[tuple[str, ...], list[Node]] = {}
        for node in near.nodes:
            nodes.setdefault(self._island_of[node.ied or node.ref], []).append(node)
            for c in node.inputs:
                if node.ied and c.stream:
                    fed.setdefault(subscriptions[node.ied, c.stream], []).append((node, c))
        may_be_rough = {
            subscription
            for subscription, inputs in fed.items()
            if stands_alone(near, nodes[self._island_of[subscription.ied]])
            and subscription not in self._watched
            and not any(isinstance(c.type, QualityType) for _, c in inputs)
        }
        needed = {ref for goal in goals for ref in goal.refs if not may_be_any(near, goal, ref)}
        needed |= {
            str(c.source)
            for subscription, inputs in fed.items()
            for node, c in inputs
            if subscription not in may_be_rough or not can_be_open(near, node, c)
        }
        calm: set[Subscription] = set()
        swayed: set[str] = set()
        for subscription in self.tripping:
            if self._island_of[subscription.ied] in nodes:
                effects = self.effects(subscription.ied)
                if effects is not None and effects.isdisjoint(needed):
                    calm.add(subscription)
                    swayed |= effects
        rough = {s for s, inputs in fed.items() if any(c.source in swayed for _, c in inputs)}
        # A machine that can be told of any loss already has little to gain from real ones.
        exposed = {
            node
            for subscription, inputs in fed.items()
            for node, c in inputs
            if c.supervised and (subscription in rough or owner(near, str(c.source)) in free)
        }
        rough |= {s for s in may_be_rough & {*self.tripping} - calm if fed[s][0][0] in exposed}
        return Shelter(frozenset(calm), frozenset(rough), frozenset(swayed))


def may_be_any(system: System, goal: Goal, ref: str) -> bool:
    """Whether a goal can be judged without knowing an attribute."""
    return goal.condition is not None and bool(domain(system.attributes[ref].type))
