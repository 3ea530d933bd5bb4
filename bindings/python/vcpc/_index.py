"""A list of trees that grows."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING, Any

from ._corpus import Corpus
from ._native import NONE, Function, Handle, as_bytes, ask_text, checked, constant, get, lib
from ._neighbors import Neighbors, find_neighbors
from ._options import Measure, Options, settings, with_rules
from ._tree import Tree

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Index(Handle):
    """Trees with their ids, for a program that sees them one at a time. They are numbered as in a corpus.

    Any number of threads may ask while none adds. An add during any other call raises `InputError`.
    """

    _free = lib.vcpc_index_free

    def __init__(self, corpus: Corpus | None = None) -> None:
        """Starts with the trees of a corpus, or with none."""
        self._adopt(lib.vcpc_index_new, corpus if corpus is None else checked(corpus, Corpus))

    def add(self, tree: Tree, id: object = "") -> int:
        """Adds a tree, with its attributes, and gives its class. The id is turned into text."""
        return int(get(ctypes.c_uint32, lib.vcpc_index_add, self, checked(tree, Tree), *as_bytes(str(id))))

    def find(self, tree: Tree) -> int | None:
        """The class of the trees that are equal to this one, or None if there are none."""
        found = int(get(ctypes.c_uint32, lib.vcpc_index_find, self, checked(tree, Tree)))
        return None if found == NONE else found

    def size(self) -> int:
        """The number of trees, as `len` gives it."""
        return len(self)

    @property
    def class_count(self) -> int:
        """The number of isomorphism classes."""
        return int(lib.vcpc_index_class_count(self))

    def class_size(self, class_number: int) -> int:
        """How many trees a class has."""
        return int(get(ctypes.c_uint32, lib.vcpc_index_class_size, self, class_number))

    def id(self, index: int) -> str:
        """The id that a tree was added with."""
        return ask_text(lib.vcpc_index_id, self, index)

    def _labels(self) -> Any:
        return self.corpus()._labels()

    def _neighbors(
        self, function: Function, tree: Tree, bound: float, measure: Measure, options: Options
    ) -> Neighbors:
        arguments = self, checked(tree, Tree), bound, constant("measure", measure)
        with settings(with_rules(options, tree, self)) as native:
            return find_neighbors((1, len(self)), function, *arguments, native)

    def nearest(
        self, tree: Tree, count: int, measure: Measure = "edit", **options: Unpack[Options]
    ) -> Neighbors:
        """The `count` trees that are nearest to this one. Ties go to the lower tree number."""
        return self._neighbors(lib.vcpc_index_nearest, tree, count, measure, options)

    def within(
        self, tree: Tree, distance: float, measure: Measure = "edit", **options: Unpack[Options]
    ) -> Neighbors:
        """As `nearest`, for all the trees that are at most `distance` away."""
        return self._neighbors(lib.vcpc_index_within, tree, float(distance), measure, options)

    def corpus(self, **options: Unpack[Options]) -> Corpus:
        """The corpus of the trees so far. Save it, or ask it anything else."""
        return Corpus._from(options, lib.vcpc_index_corpus, self)

    def __contains__(self, tree: object) -> bool:
        return isinstance(tree, Tree) and self.find(tree) is not None

    def __len__(self) -> int:
        return int(lib.vcpc_index_size(self))

    def __repr__(self) -> str:
        return f"<vcpc.Index of {len(self)} trees in {self.class_count} classes>"

    def __reduce__(self) -> Any:
        return type(self), (self.corpus(),)
