"""What to tell the user of a search that was too large."""

from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.islands import Island
from goosesim.wording import counted

_MOST_NAMED = 6
_WITHOUT_END = 1_000  # states of one machine


def advice(explorer: Explorer) -> str:
    """Which IEDs multiply its states, and what to try."""
    world = explorer.world
    counts = {_name(island): island.machine_states() for island in world.islands}
    tripping = [c for c in world.channels if c.supervised and c.guarantee.longest_outage]
    for channel in tripping:
        island = next(i for i in world.islands if channel.subscription.ied in i.owners)
        counts[_name(island)] = max(2, counts[_name(island)])
    ranked = sorted((name for name in counts if counts[name] > 1), key=lambda n: -counts[n])
    named = [f"{name} ({counted(counts[name], 'state')})" for name in ranked]
    tries = []
    for island in world.islands:
        if counts[_name(island)] >= _WITHOUT_END:
            tries.append(f"bounding what {_name(island)} counts or remembers")
    if tripping:
        ieds = list(dict.fromkeys(channel.subscription.ied for channel in tripping))
        tries.append(f"more `grace` for {listed(ieds)}, so that supervision cannot trip")
    if any(channel.may_fail for channel in world.channels):
        tries.append("fewer subscriptions in `may_fail`")
    if any(channel.guarantee.losses for channel in world.channels):
        tries.append("fewer --losses")
    if len(ranked) > 2:
        tries.append("fewer IEDs of one kind, or naming in `verify.unconstrained` those that")
        tries[-1] += " the expectation need not rely on"
    tries.append("a higher limit")
    multiplied = f"The states are multiplied by {listed(named)}. " if named else ""
    return f"{multiplied}Try {'; '.join(tries)}; or `goosesim sweep`"


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _name(island: Island) -> str:
    ieds = sorted(name for name in island.owners if not name.startswith("plant/"))
    return " with ".join((ieds or sorted(island.owners))[:_MOST_NAMED])
