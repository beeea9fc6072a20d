"""A scenario that toggles a machine's input, and the parts of such machines and their states."""

from dataclasses import dataclass, field
from typing import NamedTuple

from plant import Machine, Port

TOGGLED = """
    duration: 9 s
    plant:
      - {name: W, data: {x: BOOLEAN}}
      - {name: M, type: subject, inputs: {x: plant/W.x}}
    timeline: [{at: 1 s, every: 1 s, toggle: plant/W.x}]
    expect: [{name: e, never: plant/M.bad}]
"""


class Base(Machine):
    inputs = {"x": Port("BOOLEAN")}
    outputs = {"bad": Port("BOOLEAN")}


class Ready(NamedTuple):
    shots: object


@dataclass(frozen=True)
class Noted:
    note: object = field(compare=False)
