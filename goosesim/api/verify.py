"""`Scenario.verify`."""

from typing import TYPE_CHECKING

from goosesim import collector
from goosesim.api.arguments import nanoseconds, whole_number
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.api.source import Source
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.engines.verification.proof import Proof
    from goosesim.model.model import System

_MOST_LOSSES = 64


def verify(
    self: Source,
    *,
    losses: int | None = None,
    max_states: int | None = None,
    max_time: str = "5min",
    counterexample: Target | None = None,
    json: Target | None = None,
    junit: Target | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> "Proof":
    """Checks the expectations on every run in which a subscriber loses up to `losses` in a row.

    It has `passed` only if every one is proved. Those that are open when `max_states`, `max_time`
    or `stop` ends the search are `unknown`. `counterexample` is written only if there is one.
    Raises InputError if the scenario cannot be explored.
    """
    from goosesim.engines.verification.proof import prove
    from goosesim.engines.verification.search import Limits

    if losses is not None:
        losses = whole_number("losses", losses, 0, _MOST_LOSSES)
    if max_states is not None:
        max_states = whole_number("max_states", max_states, 1)
    limits = Limits(max_states, nanoseconds("--max-time", max_time))
    (system, files), reporter = self._load(), Reporter(on_progress, stop)

    def progress(states: int) -> bool:
        return reporter.tell(system.name, states, None, f"{states:,} states")

    with Outputs(files) as outputs:
        json_file = outputs.open(json, Format.JSON) if json else None
        junit_file = outputs.open(junit, Format.JUNIT) if junit else None
        scenario_file = outputs.open(counterexample, Format.YAML) if counterexample else None
        with collector.paused(lasting=True):
            proof = prove(system, losses, limits, progress)
        if json_file:
            write_json(json_file, proof.to_json())
        if junit_file:
            from goosesim.export.junit import proof_cases, write_junit

            write_junit(junit_file, proof.name, proof_cases(proof), proof.assumptions)
        if scenario_file and (replay := _first_counterexample(system, proof)):
            scenario_file.write(replay.encode())
        elif scenario_file:
            outputs.discard(scenario_file)
    return proof


def _first_counterexample(system: "System", proof: "Proof") -> str | None:
    from goosesim.format.yaml_tree.yaml_writer import format_yaml

    witness = proof.counterexample
    if witness is None:
        return None
    comment = f"A run of {system.name}, found by goosesim verify.\n{witness.verdict.detail}"
    return format_yaml(witness.document(system), comment)
