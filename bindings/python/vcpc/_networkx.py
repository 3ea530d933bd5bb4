"""To and from networkx graphs."""

from collections.abc import Hashable, Sequence
from typing import Any

from ._errors import InputError
from ._native import NONE


def take_apart(
    graph: Any, label: str | None, root: Hashable | None
) -> tuple[tuple[Hashable, ...], list[tuple[int, int]], list[Any] | None, int | None]:
    """A graph's nodes, and its edges, labels and root in terms of their places among those."""
    import networkx

    nodes = tuple(graph.nodes)
    if not nodes or not networkx.is_tree(graph):
        raise InputError(
            f"the graph, with {len(nodes)} nodes and {len(graph.edges)} edges, is no tree: "
            "it must be connected and have no cycle"
        )
    if root is None and not graph.is_directed():
        raise InputError("an undirected graph needs a root")
    if root is not None and root not in graph:
        raise InputError(f"there is no node {root!r}")
    for node in nodes:
        if root is None and graph.in_degree(node) > 1:
            raise InputError(
                f"node {node!r} has several parents; give a root to ignore the edges' directions"
            )
        if label is not None and label not in graph.nodes[node]:
            raise InputError(f"node {node!r} has no attribute {label!r}; pass label=None for shape alone")
    number = {node: index for index, node in enumerate(nodes)}
    labels = None if label is None else [graph.nodes[node][label] for node in nodes]
    return nodes, [(number[a], number[b]) for a, b in graph.edges()], labels, number.get(root)


def put_together(
    nodes: Sequence[Hashable], parents: Sequence[int], labels: Sequence[object], label: str
) -> Any:
    import networkx

    graph = networkx.DiGraph()
    graph.add_nodes_from((node, {label: value}) for node, value in zip(nodes, labels, strict=True))
    graph.add_edges_from(
        (nodes[parent], node) for node, parent in zip(nodes, parents, strict=True) if parent != NONE
    )
    return graph
