"""The last net: plain runs, which must agree with all that a proof says cannot happen."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from goosesim.engines.verification.goals import goals_of
from goosesim.engines.verification.plain_runs import sample_scripts, usual_script, witnesses_among
from goosesim.engines.verification.witness import Witness, expectation_of
from goosesim.model.model import Expectation, Reachable, Response, System

OUR_BUG = (
    "BUG IN GOOSESIM: the proof said `{verdict}`, but a plain run disagrees: {detail}. Trust no "
    "verdict of this proof. Unless a machine of yours remembers something outside its state, "
    "please report it, with the scenario"
)
_USUAL_BATCHES = 100
_SAMPLES = 2
_SAMPLE_BATCHES = 1


def denied(expectation: Expectation, verdict: str, bound: int | None) -> Iterator[Expectation]:
    """What no run may fail, or reach if it is a `reachable`, given the verdict."""
    if isinstance(expectation, Reachable):
        if verdict == "violated":
            yield expectation
    elif verdict in ("holds", "vacuous"):
        yield expectation
        if isinstance(expectation, Response) and bound is not None and bound < expectation.within:
            yield replace(expectation, within=bound)
        example = goals_of(expectation)[1]
        if verdict == "vacuous" and example and (premise := expectation_of(example)):
            yield premise


def disagreements(
    system: System, losses: int, claims: Mapping[Expectation, int]
) -> dict[int, tuple[Expectation, Witness]]:
    """By the number that `claims` gives, the first claim that a run contradicts, and the run."""
    found: dict[int, tuple[Expectation, Witness]] = {}
    usual, samples = [usual_script(system)], sample_scripts(system, losses, _SAMPLES)
    for scripts, batches in ((usual, _USUAL_BATCHES), (samples, _SAMPLE_BATCHES)):
        runs = witnesses_among(system, scripts, claims, most_batches=batches, must_replay=False)
        for claim, witness in runs:
            found.setdefault(claims[claim], (claim, witness))
    return found
