"""The strongly connected components of a directed graph."""

from collections.abc import Collection, Iterable, Iterator, Mapping


def reversed_graph(graph: Mapping[int, Collection[int]]) -> dict[int, list[int]]:
    """Edges to nodes that are not in the graph are left out."""
    sources: dict[int, list[int]] = {node: [] for node in graph}
    for node, targets in graph.items():
        for target in targets:
            if target in sources:
                sources[target].append(node)
    return sources


def reachable(
    graph: Mapping[int, Collection[int]], starts: Iterable[int], avoided: Collection[int] = ()
) -> set[int]:
    found = set(starts)
    pending = list(found)
    for node in pending:
        new = {t for t in graph[node] if t in graph and t not in found and t not in avoided}
        found |= new
        pending += new
    return found


def cyclic_components(graph: Mapping[int, Collection[int]]) -> Iterator[set[int]]:
    """Those that have an edge, by Kosaraju's method."""
    sources, placed = reversed_graph(graph), set[int]()
    for node in reversed(_finishing_order(graph)):
        if node not in placed:
            component = reachable(sources, [node], placed)
            placed |= component
            if len(component) > 1 or node in graph[node]:
                yield component


def _finishing_order(graph: Mapping[int, Collection[int]]) -> list[int]:
    order: list[int] = []
    seen: set[int] = set()
    stack: list[tuple[int | None, Iterator[int]]] = [(None, iter(graph))]
    while stack:
        node, targets = stack[-1]
        following = next((t for t in targets if t in graph and t not in seen), None)
        if following is not None:
            seen.add(following)
            stack.append((following, iter(graph[following])))
            continue
        stack.pop()
        if node is not None:
            order.append(node)
    return order
