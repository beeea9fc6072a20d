"""What to tell the user of a search that was too large."""

from collections import Counter
from operator import itemgetter

from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.islands import Island
from goosesim.wording import counted

_MOST_NAMED = 6
_WITHOUT_END = 1_000  # states of one machine


def advice(explorer: Explorer) -> str:
    """Which IEDs multiply its states, and what to try."""
    world = explorer.world
    counts = {_name(island): island.machine_states() for island in world.islands}
    for island, channels in _own_channels(explorer).items():
        in_flight = set(map(itemgetter(*channels), (state.channels for state in explorer.states)))
        counts[_name(island)] = max(counts[_name(island)], len(in_flight))
    tripping = [c for c in world.channels if c.can_trip]
    ranked = sorted((name for name in counts if counts[name] > 1), key=lambda n: -counts[n])
    named = [f"{name} ({counted(counts[name], 'state')})" for name in ranked]
    tries = []
    for island in world.islands:
        if island.machine_states() >= _WITHOUT_END:
            tries.append(f"bounding what {_name(island)} counts or remembers")
    if tripping:
        ieds = list(dict.fromkeys(channel.subscription.ied for channel in tripping))
        tries.append(f"more `grace` for {listed(ieds)}, so that supervision cannot trip")
    if any(channel.may_fail for channel in world.channels):
        tries.append("fewer subscriptions in `may_fail`")
    if any(channel.guarantee.losses for channel in world.channels):
        tries.append("fewer --losses")
    if len(ranked) > 2:
        tries.append("fewer IEDs of one kind")
        tries.append("`verify.unconstrained` or a stand-in for those that it need not rely on")
    tries.append("a higher limit")
    multiplied = f"The states are multiplied by {listed(named)}. " if named else ""
    return f"{multiplied}Try {'; '.join(tries)}; or `goosesim sweep`"


def _own_channels(explorer: Explorer) -> dict[Island, list[int]]:
    """Each channel counts for the end that has fewer: for the bay, and not for the hub."""
    world = explorer.world
    island_of = {name: island for island in world.islands for name in island.owners}
    ends = [(island_of[c.publisher], island_of[c.subscription.ied]) for c in world.channels]
    degrees = Counter(end for both in ends for end in both)
    own: dict[Island, list[int]] = {}
    for index, both in enumerate(ends):
        own.setdefault(min(both, key=degrees.__getitem__), []).append(index)
    return own


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _name(island: Island) -> str:
    ieds = sorted(name for name in island.owners if not name.startswith("plant/"))
    return " with ".join((ieds or sorted(island.owners))[:_MOST_NAMED])
