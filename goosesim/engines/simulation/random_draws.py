"""Random draws. Each source has its own generator, so adding one changes no other's draws."""

import random
from typing import Any

from goosesim.model.model import Node
from plant import Choice, Span


class Chance:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self._generators: dict[str, random.Random] = {}

    def generator(self, name: str) -> random.Random:
        if name not in self._generators:
            # A string seed is hashed with SHA-512, so PYTHONHASHSEED has no say.
            self._generators[name] = random.Random(f"{self.seed}/{name}")
        return self._generators[name]

    def duration(self, node: Node, timer: str, span: Span) -> int:
        if span.low == span.high:
            return span.low
        return self.generator(f"{node.ref}/{timer}").randint(span.low, span.high)

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        return self.generator(node.ref).choices(range(len(choice.steps)), choice.weights)[0]
