"""The steps of mining a corpus that is split into partitions.

A tree that is frequent in the whole is frequent, at the same share, in some partition. So the partitions' own
frequent trees are all the candidates, and a join with each partition gives their supports.
"""

import math
from collections.abc import Sequence

import numpy

from ._arrays import Array
from ._corpus import Corpus
from ._errors import InputError
from ._native import NONE
from ._options import Options
from ._order import Order
from ._tree import Tree


def least_support(min_support: int | float, sizes: Sequence[int]) -> int:
    """As `Corpus.min_support_for`, if it is a share."""
    if hasattr(min_support, "__index__"):
        if min_support < 1:
            raise InputError("the least support must be at least 1")
        return int(min_support)
    if not 0 < min_support <= 1:
        raise InputError(f"a share must be above 0 and at most 1, but this one is {min_support}")
    return max(math.ceil(min_support * sum(sizes) * (1 - 1e-14)), 1)


def mine_own(
    corpus: Corpus, support: int, sizes: Sequence[int], largest: int | None, options: Options
) -> Corpus:
    # A tree that is below this in every partition has at most `support - 1` in all.
    own_support = 1 + (support - 1) * len(corpus) // max(sum(sizes), 1)
    return corpus.mine(own_support, max_size=largest, **options)[0]


def union(found: Sequence[Corpus]) -> Corpus:
    every = Corpus(tree for corpus in found for tree in corpus)
    return every.select(every.representatives())


def count(corpus: Corpus, candidates: Corpus, options: Options) -> Array:
    return numpy.diff(candidates.join(corpus, **options).rows()[0]).astype("I")


def _listing_key(tree: Tree) -> list[tuple[int, bool, int | bytes]]:
    """The library lists mined trees of one support and size by the depths and labels of their vertices."""
    depths = {NONE: -1}
    for vertex, parent in enumerate(tree.parents().tolist()):
        depths[vertex] = depths[parent] + 1
    return [
        (depths[vertex], True, label.encode()) if isinstance(label, str) else (depths[vertex], False, label)
        for vertex, label in enumerate(tree.vertex_labels())
    ]


def choose(
    candidates: Corpus,
    counts: Sequence[Array],
    support: int,
    which: str,
    sizes: tuple[int, int],
    options: Options,
) -> tuple[Corpus, Array]:
    supports = sum(counts, numpy.zeros(len(candidates), "I"))
    frequent, supports = candidates.select(supports >= support), supports[supports >= support]
    own_sizes = frequent.tree_sizes()
    is_wanted = (sizes[0] <= own_sizes) & (own_sizes <= sizes[1])
    if which != "all":
        offsets, larger = Order(frequent, **options).covers(**options).rows()
        smaller = numpy.repeat(numpy.arange(len(frequent)), numpy.diff(offsets.astype("q")))
        is_wanted[smaller[supports[smaller] == supports[larger]] if which == "closed" else smaller] = False
    listed = sorted(
        numpy.flatnonzero(is_wanted).tolist(),
        key=lambda tree: (-int(supports[tree]), own_sizes[tree], _listing_key(frequent.tree(tree))),
    )
    return frequent.select(listed), supports[listed]
