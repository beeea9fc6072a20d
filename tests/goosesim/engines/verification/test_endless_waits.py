"""Deadlock while timers tick. Violations are replayed."""

import pytest

import goosesim
from goosesim.engines.verification.cycles import cyclic_components
from goosesim.engines.verification.proof import prove
from goosesim.engines.verification.search import REDUCTIONS
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from plant import Choice, Input, Machine, Port, Span, Start, Step, Timeout
from tests.support import MS, write
from tests.support.proofs import verify

TICK = {"tick": 100 * MS}


class Asker(Machine[str]):
    """It gives up after `patience`, which each blink of the answerer renews."""

    ticks: bool = False
    patience: Span | None = None
    asks_again: bool = False

    inputs = {"answer": Port("BOOLEAN"), "blink": Port("BOOLEAN")}
    outputs = {"Ask": Port("BOOLEAN")}

    def initial(self):
        return "asking"

    def waits(self, state):
        return state == "asking"

    def react(self, state, event):
        patience = {"patience": self.patience} if self.patience else {}
        match event:
            case Start():
                return Step(state, {"Ask": True}, start=patience | (TICK if self.ticks else {}))
            case Timeout(name="tick"):
                return Step(state, start=TICK)
            case Input(name="blink"):
                return Step(state, start=patience)
            case Input() if self.asks_again:
                return Step(state, {"Ask": not event.value})
        return Step("done")


class Answerer(Machine[bool]):
    """It blinks for ever, and answers as its `way` says."""

    way: str
    blinks: Span = Span.of(100 * MS)

    inputs = {"ask": Port("BOOLEAN")}
    outputs = {"Answer": Port("BOOLEAN"), "Blink": Port("BOOLEAN")}

    def initial(self):
        return False

    def react(self, state, event):
        answer = {"Answer": event.inputs["ask"]}
        match event:
            case Input() if self.way in ("late", "forgets"):
                thinks = Step(state, start={"think": 1050 * MS})
                return Choice([thinks, Step(state)], [1, 0]) if self.way == "forgets" else thinks
            case Timeout(name="think"):
                return Step(state, answer)
            case Start() | Timeout():
                blink, again = {"Blink": not state}, {"blink": self.blinks}
                steps = [Step(not state, blink | more, start=again) for more in (answer, {})]
                return {"polls": steps[0], "may": Choice(steps)}.get(self.way, steps[1])
        return None


def pair(way, asker="{}", blinks="100 ms", over_goose=False, more=""):
    answerer = f"type: answerer, settings: {{way: {way}, blinks: {blinks}}}"
    if not over_goose:
        return write(f"""
            plant:
              - name: A
                type: asker
                settings: {asker}
                inputs: {{answer: plant/B.Answer, blink: plant/B.Blink}}
              - {{name: B, {answerer}, inputs: {{ask: plant/A.Ask}}}}
              {more}
        """)
    return write(f"""
        ieds:
          - name: A
            ldevices:
              - inst: L
                nodes:
                  - name: GGIO1
                    type: asker
                    settings: {asker}
                    inputs: {{answer: BL/GGIO1.Answer, blink: BL/GGIO1.Blink}}
                datasets: [{{name: d, members: [GGIO1.Ask]}}]
                gse_controls: [{{name: g, dataset: d}}]
          - name: B
            ldevices:
              - inst: L
                nodes: [{{name: GGIO1, {answerer}, inputs: {{ask: AL/GGIO1.Ask}}}}]
                datasets: [{{name: d, members: [GGIO1.Answer, GGIO1.Blink]}}]
                gse_controls: [{{name: g, dataset: d}}]
    """)


def judged(scenario, losses=0, **options):
    return verify(scenario, losses, nodes=[Asker, Answerer, Mute], **options)["No deadlock"]


class Mute(Machine[None]):
    outputs = {"Answer": Port("BOOLEAN")}

    def react(self, state, event):
        return None


@pytest.mark.parametrize("over_goose", [False, True])
@pytest.mark.parametrize(
    ("way", "asker", "verdict"),
    [
        ("never", "{}", "violated"),
        ("forgets", "{}", "violated"),
        ("forgets", "{ticks: true}", "violated"),
        ("never", "{patience: 200 ms}", "violated"),  # each blink puts its giving up off
        ("never", "{patience: 50 ms}", "holds"),
        ("late", "{ticks: true}", "holds"),
        ("polls", "{}", "holds"),
        ("may", "{}", "holds"),  # an answer can always still come
        (
            "late",
            "{asks_again: true}",
            "holds",
        ),  # it always waits, for answer after answer
    ],
)
def test_a_timer_that_ticks_hides_no_deadlock(way, asker, verdict, over_goose):
    assert judged(pair(way, asker, over_goose=over_goose), int(over_goose)).verdict == verdict


@pytest.mark.parametrize("without", [(), REDUCTIONS])
def test_nor_does_one_that_has_nothing_to_do_with_it(without):
    scenario = write("""
        plant:
          - {name: A, type: asker, inputs: {answer: plant/B.Answer, blink: plant/B.Answer}}
          - {name: B, type: mute}
          - {name: C, type: answerer, settings: {way: never}, inputs: {ask: plant/B.Answer}}
    """)
    judgement = judged(scenario, without=without)
    assert judgement.verdict == "violated"
    assert judgement.detail == "from 0 s, no answer can come for plant/A, though timers still run"


def test_a_wait_that_only_timing_can_prolong_is_not_called_safe():
    judgement = judged(pair("never", "{patience: 200 ms}", blinks="100 ms .. 300 ms"))
    assert judgement.verdict == "unknown"
    assert "plant/A waits" in judgement.detail


def test_the_counterexample_passes_once_the_answerer_is_mended():
    nodes = [Asker, Answerer]
    system = load_system(pair("never"), nodes, {})[0]
    path = write(format_yaml(prove(system).counterexample.document(system)), "found.yaml")
    assert not goosesim.load(path, nodes=nodes).run().passed
    assert goosesim.load(path, nodes=nodes, set={"plant.B.settings.way": "polls"}).run().passed


def test_cyclic_components():
    graph = {0: [1], 1: [2, 9], 2: [1, 3], 3: [4], 4: [4], 5: [0, 6], 6: [7], 7: [5]}
    assert sorted(map(sorted, cyclic_components(graph))) == [[1, 2], [4], [5, 6, 7]]
