"""The general graph matchers that people use today, each timed on some (pattern, host) pairs."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import igraph
import networkx
import rustworkx
import vcpc

Pairs = Sequence[tuple[vcpc.Tree, vcpc.Tree]]
Timing = tuple[float, list[bool]]
_color_ids: dict[vcpc.Label, int] = {}


def _colors(tree: vcpc.Tree) -> list[int]:
    return [_color_ids.setdefault(label, len(_color_ids)) for label in tree.vertex_labels()]


def _edges(tree: vcpc.Tree) -> list[tuple[int, int]]:
    return [(parent, child) for child, parent in enumerate(tree.parents().tolist()) if parent != vcpc.NONE]


def _time(pairs: Pairs, convert: Callable[[vcpc.Tree], Any], test: Callable[[Any, Any], bool]) -> Timing:
    """Building the peer's graphs is not timed."""
    graphs = [(convert(pattern), convert(host)) for pattern, host in pairs]
    start = time.perf_counter()
    answers = [test(pattern, host) for pattern, host in graphs]
    return time.perf_counter() - start, answers


def networkx_isomorphic(pairs: Pairs) -> Timing:
    return _time(pairs, vcpc.Tree.to_networkx, lambda a, b: networkx.is_isomorphic(a, b, dict.__eq__))


def networkx_subtree(pairs: Pairs) -> Timing:
    def test(pattern: Any, host: Any) -> bool:
        return bool(networkx.isomorphism.DiGraphMatcher(host, pattern, dict.__eq__).subgraph_is_isomorphic())

    return _time(pairs, vcpc.Tree.to_networkx, test)


def igraph_subtree(pairs: Pairs) -> Timing:
    def convert(tree: vcpc.Tree) -> Any:
        return igraph.Graph(len(tree), _edges(tree), directed=True), _colors(tree)

    def test(pattern: Any, host: Any) -> bool:
        return bool(host[0].subisomorphic_vf2(pattern[0], color1=host[1], color2=pattern[1]))

    return _time(pairs, convert, test)


def rustworkx_subtree(pairs: Pairs) -> Timing:
    def convert(tree: vcpc.Tree) -> Any:
        graph = rustworkx.PyDiGraph()
        graph.add_nodes_from(_colors(tree))
        graph.add_edges_from_no_data(_edges(tree))
        return graph

    return _time(
        pairs, convert, lambda pattern, host: rustworkx.is_subgraph_isomorphic(host, pattern, int.__eq__)
    )


def boost_subtree(program: Path, pairs: Pairs) -> Timing:
    with tempfile.NamedTemporaryFile("w") as file:
        for tree in (tree for pair in pairs for tree in pair):
            print(len(tree), *tree.parents().tolist(), *_colors(tree), file=file)
        file.flush()
        seconds, answers = subprocess.check_output([program, file.name], text=True).split()
    return float(seconds), [answer == "1" for answer in answers]
