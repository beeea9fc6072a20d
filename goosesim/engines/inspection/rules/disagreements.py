"""A signal is followed in one stream. A value that only another one shows must not be missed."""

from collections.abc import Iterable, Iterator, Mapping

from goose.values import Value
from goosesim.engines.inspection.rules.history import News
from goosesim.engines.inspection.rules.knowledge import Doubt


class Disagreements:
    """`sources` has the stream in which each signal is followed, and `values` its last word."""

    def __init__(self, sources: Mapping[str, str], values: Mapping[str, Value]) -> None:
        self._sources, self._values = sources, values
        # By signal and stream: a value that the followed stream has yet to show. NaN needs `repr`.
        self._open: dict[str, dict[str, tuple[str, Doubt]]] = {}

    def take(self, news: News) -> Iterator[tuple[str, Doubt]]:
        """After the `values` have taken it. Yields each signal that had a value nobody judged."""
        for ref, value in news.values.items():
            source, awaited = self._sources[ref], self._open.get(ref)
            if source == news.stream:
                if awaited:
                    self._open[ref] = {s: a for s, a in awaited.items() if a[0] != repr(value)}
                continue
            if awaited and (earlier := awaited.pop(news.stream, None)):
                yield ref, earlier[1]
            if repr(value) != repr(self._values[ref]):
                text = f"{news.stream} has a value of {ref} that {source} does not show"
                doubt = Doubt(f"{text} (frame {news.frame})")
                self._open.setdefault(ref, {})[news.stream] = repr(value), doubt

    def unsettled(self, refs: Iterable[str]) -> Doubt | None:
        return next((doubt for ref in refs for _, doubt in self._open.get(ref, {}).values()), None)
