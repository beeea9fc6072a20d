"""Automata as Graphviz text."""

from collections.abc import Collection, Iterator, Sequence

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.problem import PROJECTION, SUPERVISOR
from goosesim.engines.synthesis.result import Synthesis
from goosesim.errors import InputError, suggest

LEGIBLE = 40  # states. Graphviz also takes minutes over a few hundred


def chosen(synthesis: Synthesis, names: Sequence[str]) -> list[Automaton]:
    """Those named. With no names: the file's own automata, and the results that are small."""
    problem = synthesis.problem
    written = {each.name: each for each in (*problem.all_plants(), *problem.all_specifications())}
    for name in names:
        if name not in written and name not in synthesis.automata:
            known = [*written, *synthesis.automata]
            raise InputError(f"--draw: there is no automaton {name!r}{suggest(name, known)}")
    names = names or [*written, *(name for name, is_small in _results(synthesis) if is_small)]
    return [written.get(name) or synthesis.automata[name]() for name in dict.fromkeys(names)]


def too_large(synthesis: Synthesis) -> list[str]:
    return [name for name, is_small in _results(synthesis) if not is_small]


def _results(synthesis: Synthesis) -> Iterator[tuple[str, bool]]:
    for level in synthesis.levels:
        for kind, size in ((SUPERVISOR, level.supervisor), (PROJECTION, level.projection)):
            if size and size.states:
                yield f"{level.name}/{kind}", size.states <= LEGIBLE


def to_dot(automata: Sequence[Automaton], controllable: Collection[str]) -> str:
    """One graph, with a box for each automaton. Names need no escapes: the format allows none."""
    lines = [
        "// Double border: marked. Solid arrow: controllable. Dashed arrow: uncontrollable.",
        "digraph automata {",
        "  rankdir=LR; fontname=Helvetica;",
        "  node [fontname=Helvetica]; edge [fontname=Helvetica, fontsize=11];",
    ]
    for index, automaton in enumerate(automata):
        lines.append(f"  subgraph cluster_{index} {{")
        lines += (f"    {line}" for line in _statements(automaton, f"a{index}", controllable))
        lines.append("  }")
    return "\n".join([*lines, "}\n"])


def _statements(automaton: Automaton, prefix: str, controllable: Collection[str]) -> Iterator[str]:
    nodes = {state: f"{prefix}_{number}" for number, state in enumerate(automaton.states)}
    yield f'label="{automaton.name}";'
    if nodes:
        yield f"{prefix} [shape=point]; {prefix} -> {prefix}_0;"
    for state, node in nodes.items():
        yield f'{node} [label="{state}", peripheries={1 + (state in automaton.marked)}];'
    for state, moves in automaton.states.items():
        arrows: dict[tuple[str, str], list[str]] = {}
        for event, target in moves.items():
            style = "solid" if event in controllable else "dashed"
            arrows.setdefault((target, style), []).append(event)
        for (target, style), events in arrows.items():
            label = "\\n".join(events)
            yield f'{nodes[state]} -> {nodes[target]} [label="{label}", style={style}];'
