"""Verifying in this process."""

from pathlib import Path

import goosesim
from goosesim.engines.verification.proof import prove
from goosesim.engines.verification.search import Limits
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from tests.support import write

CASES = Path(__file__).parents[1] / "data" / "proofs"
# With this fault a run takes no short cut: each frame goes through `Client.receive`.
EVERY_FRAME = {"kind": "loss", "probability": 0, "until": "1 h"}


def verify(source, losses=None, *, nodes=(), set=None, without=(), **limits):
    """The judgements, by name. Every counterexample is also written out and replayed."""
    system, _ = load_system(source, nodes, set or {})
    proof = prove(system, losses, Limits(**limits), without=without)
    for judgement in proof.expectations:
        if witness := judgement.counterexample:
            path = write(format_yaml(witness.document(system)), "counterexample.yaml")
            replayed = {v.name: v for v in goosesim.load(path, nodes=nodes).run().expectations}
            assert replayed[judgement.name] == witness.verdict
            assert not witness.verdict.passed
    return {judgement.name: judgement for judgement in proof.expectations}


def verdicts(source, losses=None, **options):
    return [judgement.verdict for judgement in verify(source, losses, **options).values()]
