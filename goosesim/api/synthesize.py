"""`goosesim.synthesize`."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from goosesim.api.arguments import names, whole_number
from goosesim.engines.synthesis import drawing
from goosesim.engines.synthesis.hierarchy import MAX_STATES, synthesise
from goosesim.engines.synthesis.problem import load_problem
from goosesim.engines.synthesis.result import Synthesis
from goosesim.engines.synthesis.storing import stored_supervisors
from goosesim.errors import InputError
from goosesim.outputs import Format, Outputs, Target, write_json


def synthesize(
    source: str | Path,
    *,
    set: Mapping[str, object] | None = None,
    max_states: int | None = None,
    supervisors: Target | None = None,
    dot: Target | None = None,
    draw: str | Iterable[str] = (),
    json: Target | None = None,
) -> Synthesis:
    """Computes supervisors from a file of plant and specification automata.

    `supervisors` is written only if every check has passed. `dot` gets the automata that `draw`
    names, or else all that are small. Raises InputError.
    """
    drawn = names(draw)
    if drawn and not dot:
        raise InputError("--draw needs --dot F, which says where to write the drawing")
    limit = MAX_STATES if max_states is None else whole_number("max_states", max_states, 1)
    problem = load_problem(source, set)
    with Outputs(problem.files) as outputs:
        json_file = outputs.open(json, Format.JSON) if json else None
        store = outputs.open(supervisors, Format.YAML) if supervisors else None
        dot_file = outputs.open(dot, Format.DOT) if dot else None
        synthesis = synthesise(problem, limit)
        if dot_file:
            automata = drawing.chosen(synthesis, drawn)
            dot_file.write(drawing.to_dot(automata, problem.controllable).encode())
            synthesis.not_drawn = [] if drawn else drawing.too_large(synthesis)
        if json_file:
            write_json(json_file, synthesis.to_json())
        if store and synthesis.passed:
            store.write(stored_supervisors(synthesis).encode())
        elif store:
            outputs.discard(store)
    return synthesis
