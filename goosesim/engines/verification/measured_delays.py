"""Scripts for a switched network, whose delays no script can set.

A script is run, the first frame that comes at another time than planned is measured, and the
script is made again. So a counterexample has the network's real delays, and never its bounds.
"""

from collections.abc import Callable, Iterator

from goosesim.engines.simulation.event_log import Record
from goosesim.engines.verification.channel_plan import Heard
from goosesim.engines.verification.path_to_run import Realisation, Script

_MOST_ROUNDS = 40


def measured_scripts(
    realisation: Realisation, events_of: Callable[[Script], list[Record]]
) -> Iterator[Script]:
    for _ in range(_MOST_ROUNDS):
        script = next(realisation.scripts(), None)
        if script is None:
            return
        planned = sorted(realisation.heard, key=lambda heard: heard.time)
        slack = max((heard.history.channel.delays.network.high for heard in planned), default=0)
        events = events_of(script._replace(end=script.end + slack)) if planned else []
        errors = ((heard, _error(heard, events)) for heard in planned)
        if (first := next((pair for pair in errors if pair[1]), None)) is None:
            break
        realisation.measured[first[0].tie.step] = first[0].network + first[1]
    yield from realisation.scripts()


def _error(heard: Heard, events: list[Record]) -> int:
    """How much later than planned it happened. 0 if it did not, or left no trace."""
    subscription, network = heard.history.channel.subscription, heard.history.channel.delays.network
    kinds = ("lost",) if heard.tie.is_loss else ("receive", "restored")
    errors = [
        event["t_ns"] - heard.time
        for event in events
        if event["kind"] in kinds
        and (event["ied"], event["stream"]) == (subscription.ied, subscription.stream)
    ]
    possible = [error for error in errors if network.low <= heard.network + error <= network.high]
    return int(min(possible, key=abs, default=0))
