"""The operations of libFAUDES that synthesis needs. No other module touches it."""

import contextlib
import io
from collections.abc import Iterable, Sequence
from typing import Any

from goosesim.engines.synthesis.automaton import Automaton, Size
from goosesim.errors import InputError

Generator = Any  # libFAUDES' own automaton

_MISSING = """synthesize needs libFAUDES, from the extra `synthesis`. Install it with
  pip install '.[synthesis]'                       in a checkout of goosesim
  pip install 'path/to/goosesim.whl[synthesis]'    from a wheel
  pip install faudes                               beside an installed goosesim"""


class TooLarge(Exception):
    """A composition has passed the limit on states."""


class Library:
    def __init__(self, events: Iterable[str], controllable: Iterable[str], max_states: int) -> None:
        try:
            # On import it prints warnings about graphics, which would spoil `--json -`.
            with contextlib.redirect_stdout(io.StringIO()):
                import faudes
        except ImportError:
            raise InputError(_MISSING) from None
        self._faudes = faudes
        self._max_states = max_states
        # libFAUDES takes ASCII names only.
        self._symbols = {event: f"e{index}" for index, event in enumerate(sorted(events))}
        self._events = {symbol: event for event, symbol in self._symbols.items()}
        self._controllable = frozenset(controllable)

    def generator(self, automaton: Automaton) -> Generator:
        made = self._faudes.Generator()
        made.StateNamesEnabled(False)
        events = {event: made.InsEvent(self._symbols[event]) for event in automaton.events}
        states = {state: made.InsState() for state in automaton.states}
        made.SetInitState(next(iter(states.values())))
        for state in automaton.marked:
            made.SetMarkedState(states[state])
        for state, moves in automaton.states.items():
            for event, target in moves.items():
                made.SetTransition(states[state], events[event], states[target])
        return made

    def automaton(self, name: str, generator: Generator) -> Automaton:
        """States are numbered breadth first, by event name, whatever libFAUDES called them."""
        moves: dict[int, dict[str, int]] = {}
        for transition in _each(generator.TransRelBegin(), generator.TransRelSize()):
            event = self._events[generator.EventName(transition.Ev())]
            moves.setdefault(transition.X1(), {})[event] = transition.X2()
        order = [generator.InitState()] if generator.Size() else []
        numbers = dict.fromkeys(order, "0")
        states = {}
        for state in order:
            ways = sorted(moves.get(state, {}).items())
            for _, target in ways:
                if target not in numbers:
                    numbers[target] = str(len(order))
                    order.append(target)
            states[numbers[state]] = {event: numbers[target] for event, target in ways}
        marked = frozenset(numbers[s] for s in order if generator.ExistsMarkedState(s))
        return Automaton(name, self._names(generator.Alphabet()), states, marked)

    def size(self, generator: Generator) -> Size:
        return Size(generator.Size(), generator.TransRelSize())

    def compose(self, generators: Sequence[Generator]) -> Generator:
        """Raises TooLarge."""
        product = generators[0].Copy()
        product.Accessible()
        for generator in generators[1:]:
            product = self._faudes.Parallel(product, generator)
            if product.Size() > self._max_states:
                raise TooLarge
        return product

    def supervisor(self, plant: Generator, specifications: Sequence[Generator]) -> Generator:
        """The least restrictive one, with the fewest states. It has none if there is none."""
        # Starting from the plant keeps the product small, and gives it every event.
        wanted = self.compose([plant, *specifications])
        return self._minimal(self._faudes.SupCon(plant, self._can_disable(plant), wanted), plant)

    def project(self, generator: Generator, events: Iterable[str]) -> Generator:
        projection = self._faudes.Project(generator, self._set(events))
        return self._minimal(projection, projection)

    def is_controllable(self, plant: Generator, supervisor: Generator) -> bool:
        return bool(self._faudes.IsControllable(plant, self._can_disable(plant), supervisor))

    def is_nonblocking(self, generator: Generator) -> bool:
        return bool(self._faudes.IsNonblocking(generator))

    def are_nonconflicting(self, generators: Sequence[Generator]) -> bool:
        """It works part by part, so it needs no room for the whole composition."""
        vector = self._faudes.GeneratorVector()
        for generator in generators:
            vector.PushBack(generator)
        return bool(self._faudes.IsNonblocking(vector))

    def is_observer(self, generator: Generator, events: Iterable[str]) -> bool:
        return bool(self._faudes.IsNaturalObserver(generator, self._set(events)))

    def observer_events(self, generator: Generator, events: Iterable[str]) -> frozenset[str]:
        """`events`, and enough others that the projection is an observer."""
        extended = self._set(events)
        self._faudes.NaturalObserverExtension(generator, extended)
        return self._names(extended)

    def are_equal(self, one: Generator, other: Generator) -> bool:
        return bool(self._faudes.LanguageEquality(one, other))

    def _minimal(self, generator: Generator, alphabet_of: Generator) -> Generator:
        minimal = self._faudes.Generator()
        minimal.StateNamesEnabled(False)
        if generator.Size():
            self._faudes.StateMin(generator, minimal)
        # An event that is never enabled must stay in the alphabet, or it would always be.
        minimal.InsEvents(alphabet_of.Alphabet())
        return minimal

    def _can_disable(self, plant: Generator) -> Any:
        return self._set(self._controllable & self._names(plant.Alphabet()))

    def _set(self, events: Iterable[str]) -> Any:
        made = self._faudes.EventSet()
        for event in events:
            made.Insert(self._symbols[event])
        return made

    def _names(self, events: Any) -> frozenset[str]:
        indices = (item.Index() for item in _each(events.Begin(), events.Size()))
        return frozenset(self._events[events.SymbolicName(index)] for index in indices)


def _each(iterator: Any, count: int) -> Iterable[Any]:
    for _ in range(count):
        yield iterator
        iterator.Inc()
