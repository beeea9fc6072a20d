"""Supervisors as a file that a scenario can include, to make a `supervisor` node that runs them."""

from typing import Any

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.result import Synthesis
from goosesim.format.yaml_tree.yaml_writer import format_yaml

_HEADING = """Supervisors made by `goosesim synthesize` for: {name}
Include this file once for each node that is to run some of them, and give that node its
`commands` and `inputs`. To change a supervisor, change its automata and synthesise again."""


def stored_supervisors(synthesis: Synthesis) -> str:
    supervisors = {
        name: _settings(automaton, synthesis.problem.controllable)
        for name, automaton in synthesis.supervisors().items()
    }
    params = {"ied": "SUP", "ldevice": "LD0", "node": "GAPC1", "use": list(supervisors)}
    automata = [{"for_each": {"name": "$(use)"}, "item": "$(supervisors[name])"}]
    node = {"name": "$(node)", "type": "supervisor", "settings": {"automata": automata}}
    document = {
        "version": 1,
        "ieds": [{"name": "$(ied)", "ldevices": [{"inst": "$(ldevice)", "nodes": [node]}]}],
        "params": {**params, "supervisors": supervisors},
    }
    return format_yaml(document, _HEADING.format(name=synthesis.problem.name))


def _settings(automaton: Automaton, controllable: frozenset[str]) -> dict[str, Any]:
    return {
        "controllable": sorted(automaton.events & controllable),
        "uncontrollable": sorted(automaton.events - controllable),
        "states": automaton.states,
    }
