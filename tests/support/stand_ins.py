"""Small systems with stand-ins: a gate that is finite, and a tank that is not."""

from typing import NamedTuple

import goosesim
from plant import Choice, Input, Machine, Port, Span, Start, Step, Timeout
from plant.units import SECOND
from tests.support import write


class Gate(Machine):
    """Follows `open` through a few stages. It finishes a move before it looks again."""

    stages: tuple[Span, ...]
    can_close: bool = True

    inputs = {"open": Port("BOOLEAN")}
    outputs = {"is_open": Port("BOOLEAN"), "moving": Port("BOOLEAN")}

    def initial(self):
        return False, 0

    def react(self, state, event):
        is_open, stage = state
        if stage and not isinstance(event, Timeout):
            return None
        if stage == len(self.stages):
            is_open, stage = not is_open, 0
        if stage or (event.inputs["open"] != is_open and (self.can_close or not is_open)):
            timers = {"move": self.stages[stage]}
            return Step((is_open, stage + 1), {"is_open": is_open, "moving": True}, start=timers)
        return Step((is_open, 0), {"is_open": is_open, "moving": False})


class Operator(Machine):
    """Changes its mind every so often, and rarely has a slip of the hand."""

    every: Span
    slip: bool = False

    outputs = {"wish": Port("BOOLEAN")}
    environment = True

    def initial(self):
        return False

    def react(self, state, event):
        wish = state != isinstance(event, Timeout)
        usual = Step(wish, {"wish": wish}, start={"next": self.every})
        hasty = Step(wish, {"wish": wish}, start={"next": SECOND // 2})
        return Choice([usual, hasty], [1, 0]) if self.slip else usual


class Level(NamedTuple):
    litres: float = 0.0
    filling: bool = False


class Tank(Machine):
    """Gains 1 litre a second while it is filled, and is drained at once when it is not."""

    inputs = {"fill": Port("BOOLEAN")}
    outputs = {"litres": Port("FLOAT64")}
    continuous = True

    def initial(self):
        return Level()

    def react(self, state, event):
        filling = event.inputs["fill"]
        litres = round(state.litres + state.filling * event.elapsed / SECOND, 9) if filling else 0.0
        timers = {"sample": SECOND // 4} if filling else {}
        return Step(Level(litres, filling), {"litres": litres}, start=timers, cancel=["sample"])


class TankStandIn(Machine):
    """Knows the level only as below `mark` or not."""

    rise: Span
    mark: float = 5

    inputs = Tank.inputs
    outputs = Tank.outputs

    def coarse_ports(self):
        return {"litres": lambda litres: self.mark if litres >= self.mark else 0.0}

    def react(self, state, event):
        match event:
            case Input("fill", True):
                return Step(None, start={"rise": self.rise})
            case Input() | Start():
                return Step(None, {"litres": 0.0}, cancel=["rise"])
        return Step(None, {"litres": self.mark})


class Gauge(Machine):
    limit: float

    inputs = {"litres": Port("FLOAT64")}
    outputs = {"full": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(None, {"full": event.inputs["litres"] >= self.limit})


NODES = (Gate, Operator, Tank, TankStandIn, Gauge)

_DESK = """
ieds:
  - name: DESK
    ldevices:
      - inst: LD0
        nodes: [{name: GAPC1, type: operator, settings: {every: $(every), slip: $(slip)}}]
        datasets: [{name: ds, members: [GAPC1.wish]}]
        gse_controls: [{name: gcb, dataset: ds}]
  - name: SITE
    grace: 2 s
    ldevices:
      - {inst: LD0, nodes: [{name: GGIO1, type: follower, inputs: {in: DESKLD0/GAPC1.wish}}]}
"""

GATE = f"""
params:
  real: [1 s .. 2 s, 500 ms .. 1 s]
  stages: [1.5 s .. 3 s]
  every: 4 s .. 6 s
  slip: false
  within: 3.01 s
duration: 20 s
{_DESK}
plant:
  - name: GATE
    type: gate
    settings: {{stages: $(real)}}
    inputs: {{open: SITELD0/GGIO1.Ind1.stVal}}
verify:
  losses: 2
  runs: 1
  stand_ins:
    - name: gate
      replaces: [plant/GATE]
      type: gate
      settings: {{stages: $(stages)}}
      inputs: {{open: SITELD0/GGIO1.Ind1.stVal}}
      outputs: {{is_open: plant/GATE.is_open}}
expect:
  - {{name: It opens, when: DESKLD0/GAPC1.wish, then: plant/GATE.is_open, within: $(within)}}
"""

TANK = f"""
params:
  rise: 5 s
  limit: 5
  every: 6 s .. 8 s
  slip: false
  within: 5.01 s
duration: 40 s
{_DESK}
plant:
  - {{name: TANK, type: tank, inputs: {{fill: SITELD0/GGIO1.Ind1.stVal}}}}
  - name: GAUGE
    type: gauge
    settings: {{limit: $(limit)}}
    inputs: {{litres: plant/TANK.litres}}
verify:
  losses: 2
  runs: 6
  stand_ins:
    - name: tank
      replaces: [plant/TANK]
      type: tank_stand_in
      settings: {{rise: $(rise)}}
      inputs: {{fill: SITELD0/GGIO1.Ind1.stVal}}
      outputs: {{litres: plant/TANK.litres}}
expect:
  - {{name: It fills, when: DESKLD0/GAPC1.wish, then: plant/GAUGE.full, within: $(within)}}
"""


def proof_of(text, extra="", nodes=(), **settings):
    """Whatever counterexample there is, is written to `found.yaml`. `__` in a name is a dot."""
    write(text, "base.yaml")
    given = {name.replace("__", "."): value for name, value in settings.items()}
    source = "base.yaml"
    if extra:
        params = {name: given.pop(name) for name in list(given) if "." not in name}
        source = write(f"include: {{file: base.yaml, params: {params}}}\n{extra}")
    loaded = goosesim.load(source, nodes=(*NODES, *nodes), set=given)
    return loaded.verify(counterexample="found.yaml")


def replayed(nodes=()):
    verdicts = goosesim.load("found.yaml", nodes=(*NODES, *nodes)).run().expectations
    return {verdict.name: verdict for verdict in verdicts}
