"""Many trees: classes, search, join and mining."""

from __future__ import annotations

import ctypes
import functools
import itertools
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from . import _arrow, _frames, _indexing
from ._arrays import (
    Array,
    ask,
    ask_list,
    at_most,
    attribute_table,
    c_strings,
    colors_of,
    fill,
    label_table,
    numbers,
    same_length,
    signed,
    take_columns,
)
from ._errors import Error
from ._files import File, FilePath, as_pipe, contents, is_open, is_path, path_list
from ._matrices import Counts, Pairs
from ._native import (
    NONE,
    ClassMethod,
    Function,
    Handle,
    as_bytes,
    ask_text,
    c_string,
    call,
    checked,
    constant,
    exception_of,
    get,
    handles,
    lib,
    take_text,
    written,
)
from ._neighbors import Neighbors, find_neighbors
from ._options import (
    Measure,
    Options,
    Relation,
    Unit,
    attribute_names,
    for_text,
    for_writing,
    settings,
    with_rules,
)
from ._parts import Places, Repeats
from ._picture import Picture
from ._tree import Label, Tree, as_label
from ._values import chosen, flat, numpy, side_by_side

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Cause(Handle):
    _free = lib.vcpc_error_free


class _Builder(Handle):
    _free = lib.vcpc_builder_free


class _Mined(Handle):
    _free = lib.vcpc_mined_free


class _Stream(Handle):
    _free = lib.vcpc_stream_free


def _is_parquet(path: Any) -> bool:
    return os.fsdecode(path).endswith(".parquet") or _arrow.is_parquet(path)


class Corpus(Handle):
    """An immutable list of trees, sorted into classes that are numbered in order of first appearance."""

    _free = lib.vcpc_corpus_free
    _skipped: list[Error] | None = None
    """Set by a pickle, since packed bytes do not hold them."""

    def __init__(self, trees: Iterable[Tree | Corpus] = (), **options: Unpack[Options]) -> None:
        """Builds a corpus of some trees, or of the trees of some corpora, which keep their ids.

        It keeps vertex numbers and attributes, but no networkx node ids.
        """
        builder = _Builder._make(lib.vcpc_builder_new)
        for are_corpora, run in itertools.groupby(trees, lambda item: isinstance(item, Corpus)):
            if are_corpora:
                for corpus in run:
                    call(lib.vcpc_builder_add_corpus, builder, corpus)
            else:
                call(lib.vcpc_builder_add, builder, *handles(run, Tree))
        with settings(options) as native:
            self._adopt(lib.vcpc_builder_build, builder, native)

    @classmethod
    def _from(cls, options: Options, function: Function, *arguments: object) -> Corpus:
        with settings(options) as native:
            return cls._make(function, *arguments, native)

    @classmethod
    def parse(cls, text: str | bytes, **options: Unpack[Options]) -> Corpus:
        """Reads text that holds any number of trees, in any format."""
        return cls._from(for_text(text, options), lib.vcpc_corpus_parse, *as_bytes(text))

    @classmethod
    def read(cls, path: File | Iterable[FilePath], **options: Unpack[Options]) -> Corpus:
        """Reads a file of text, compressed with gzip or not, or one that `save` wrote. "-" is standard input.

        The file is given by its path, or open. A list of paths is read as `read_files` does, and a Parquet
        file as `from_frame` does.
        """
        if is_open(path):
            with contents(path) as text:
                return cls.parse(text, **options)
        if not is_path(path):
            return cls.read_files(path_list(path), **options)
        if _is_parquet(path):
            return cls.from_frame(path, **options)
        return cls._from(options, lib.vcpc_corpus_read, *map(c_string, path_list(path)))

    @classmethod
    def read_files(cls, paths: Iterable[FilePath], **options: Unpack[Options]) -> Corpus:
        """Reads several files, each in its own format. A tree that has no id is named by its file."""
        return cls._from(
            options, lib.vcpc_corpus_read_files, *c_strings(list(map(c_string, path_list(paths))))
        )

    @classmethod
    def stream(cls, path: File | Iterable[FilePath], **options: Unpack[Options]) -> Iterator[Corpus]:
        """Reads what `read` does as a series of corpora, in little memory.

        A corpus comes when a megabyte or so has been read, or when a pipe pauses. A file whose trees do not
        come one after another gives a single one.
        """
        # Every step needs the names, and an iterator would give them only once.
        options["attributes"] = attribute_names(options.get("attributes"))
        if is_open(path):
            with as_pipe(path) as pipe:
                yield from cls._steps([pipe], for_text(cast(Any, path).read(0), options))
        elif is_path(path) and _is_parquet(path):
            yield cls.from_frame(path, **options)
        else:
            yield from cls._steps(path_list(path), options)

    @classmethod
    def _steps(cls, paths: list[FilePath], options: Options) -> Iterator[Corpus]:
        stream = _Stream._make(lib.vcpc_corpus_stream, *c_strings(list(map(c_string, paths))))
        while (corpus := cls._from(options, lib.vcpc_stream_next, stream))._as_parameter_:
            yield corpus

    @classmethod
    def from_parents(
        cls,
        parents: Iterable[int | None],
        labels: Iterable[Label] | None,
        sizes: Iterable[int],
        **options: Unpack[Options],
    ) -> Corpus:
        """Builds a corpus from trees laid back to back. Tree i has `sizes[i]` vertices, numbered from 0."""
        parents, labels = side_by_side(parents=parents, labels=labels)
        argument, count = numbers(parents, "parents", parents=True)
        colors, table = colors_of(labels, count)
        return cls._from(
            options,
            lib.vcpc_corpus_from_parents,
            argument,
            colors,
            count,
            *numbers(sizes, "sizes"),
            *label_table(table),
        )

    @classmethod
    def from_trees(cls, trees: Iterable[Tree], **options: Unpack[Options]) -> Corpus:
        """The same as `Corpus(trees)`."""
        return cls._from(options, lib.vcpc_corpus_from_trees, *handles(trees, Tree))

    @classmethod
    def from_arrow(cls, frame: Any, **options: Unpack[Options]) -> Corpus:
        """Reads whatever has an Arrow stream, by `__arrow_c_stream__`. `from_frame` takes that and more."""
        return cls._from(options, lib.vcpc_corpus_from_arrow, _arrow.stream_of(frame))

    @classmethod
    def from_frame(cls, frame: Any, **options: Unpack[Options]) -> Corpus:
        """Reads a frame of pandas, Polars, PyArrow or DuckDB, or a Parquet file by its path.

        It has a row for each vertex, edge or tree. Its columns are found as in a table, and a named index
        counts as a column. With `skip_bad`, trees that each had a row and no id get the index as their ids.
        """
        frame = _arrow.read_parquet(frame) if is_path(frame) else frame
        frame = frame.collect() if hasattr(frame, "collect_schema") and hasattr(frame, "collect") else frame
        if list(getattr(frame, "column_names", getattr(frame, "columns", [])))[:4] == _frames.OWN_COLUMNS:
            options.setdefault("label_field", "label")
        corpus = cls.from_arrow(frame, **options)
        if not options.get("skip_bad") or any(corpus.ids()):
            return corpus
        skipped = corpus.skipped()
        index = frame.index if hasattr(frame, "iloc") else range(len(corpus) + len(skipped))
        left_out = {cause.row for cause in skipped}
        corpus = corpus.with_ids([name for row, name in enumerate(index) if row not in left_out])
        corpus._skipped = skipped
        return corpus

    def to_frame(self, numbers: _frames.Numbers = False) -> Any:
        """A pandas frame with a row for each vertex, which `from_frame` reads back.

        The columns are `tree`, `id`, `parent`, `label` and the attributes. A tree goes by its id if all have
        different ones, and otherwise by its number. An attribute with one of those four names gets a "_".
        `numbers` names the attributes to give as numbers, or is True for each that has only numbers.
        """
        return _frames.of_vertices(self, numbers)

    @classmethod
    def unpack(cls, packed: bytes, **options: Unpack[Options]) -> Corpus:
        """The corpus that `pack` made these bytes of."""
        return cls._from(options, lib.vcpc_corpus_unpack, *as_bytes(packed))

    def pack(self) -> bytes:
        """The trees, with vertex numbers, ids and attributes, as bytes that every later release reads."""
        return written(self.vertex_count, lib.vcpc_corpus_pack, lib.vcpc_corpus_pack_alloc, self)

    def save(self, path: FilePath, **options: Unpack[Options]) -> None:
        """Writes a file that `read` opens much faster than text. It appears whole or not at all."""
        with settings(options) as native:
            call(lib.vcpc_corpus_save, self, c_string(path), native)

    def write(self, **options: Unpack[Options]) -> str:
        """Every tree as `Tree.write` has it, one a line."""
        with settings(for_writing(options)) as native:
            twins = lib.vcpc_corpus_write, lib.vcpc_corpus_write_alloc
            return written(self.vertex_count, *twins, self, native).decode()

    def select(self, trees: Iterable[int], **options: Unpack[Options]) -> Corpus:
        """The corpus of the trees with these numbers, or of those for which a mask is True."""
        indexes = numbers(chosen(_indexing.aligned(self, trees), len(self), "trees"), "trees")
        return self._from(options, lib.vcpc_corpus_select, self, *indexes)

    def with_attributes(self, columns: Mapping[str, Iterable[Any]], **options: Unpack[Options]) -> Corpus:
        """As `Tree.with_attributes`, with the values of all the trees back to back."""
        table = attribute_table(columns, range(self.vertex_count))
        return self._from(options, lib.vcpc_corpus_with_attributes, self, *table)

    def with_ids(self, ids: Iterable[object], **options: Unpack[Options]) -> Corpus:
        """The same trees with other ids, one for each. An id is turned into text as a label is."""
        return self._from(options, lib.vcpc_corpus_with_ids, self, *label_table(flat(ids, "ids")))

    def recenter(self, **options: Unpack[Options]) -> Corpus:
        """The same trees, each hung from its centre, so that classes are those of undirected trees."""
        return self._from(options, lib.vcpc_corpus_recenter, self)

    def size(self) -> int:
        """The number of trees, as `len` gives it."""
        return len(self)

    def tree(self, index: int) -> Tree:
        """One of the trees, as `corpus[index]` gives it."""
        return Tree._make(lib.vcpc_corpus_tree, self, self._number(index))

    @property
    def class_count(self) -> int:
        """The number of isomorphism classes."""
        return int(lib.vcpc_corpus_class_count(self))

    @property
    def vertex_count(self) -> int:
        """The number of vertices in all the trees together."""
        return int(lib.vcpc_corpus_vertex_count(self))

    def attribute_names(self) -> list[str]:
        """The names of the attributes. Every tree has them all, though their values may be empty."""
        count = lib.vcpc_corpus_attribute_count(self)
        return ask_list(count, bytes.decode, lib.vcpc_corpus_attribute_names, self)

    def attribute(self, name: str) -> list[str]:
        """As `Tree.attribute`, for the vertices of all the trees, back to back."""
        return ask_list(self.vertex_count, bytes.decode, lib.vcpc_corpus_attribute, self, c_string(name))

    def attribute_at(self, name: str, trees: Iterable[int], vertices: Iterable[int]) -> list[str]:
        """The value at vertex `vertices[i]` of tree `trees[i]`, for each i. Any name in a query will do."""
        argument, count = numbers(trees, "trees")
        places = argument, same_length(count, numbers(vertices, "vertices"), "vertices"), count
        return ask_list(count, bytes.decode, lib.vcpc_corpus_attribute_at, self, c_string(name), *places)

    def skipped(self) -> list[Error]:
        """An error, with its line and column, for each bad tree that `skip_bad` left out of this corpus."""
        if self._skipped is not None:
            return list(self._skipped)
        indexes = range(lib.vcpc_corpus_skipped_count(self))
        return [cast(Error, exception_of(_Cause._make(lib.vcpc_corpus_skipped, self, i))) for i in indexes]

    def id(self, index: int) -> str:
        """The id that a tree had in its file, which is empty if it had none."""
        return ask_text(lib.vcpc_corpus_id, self, self._number(index))

    def ids(self) -> list[str]:
        """The id of each tree."""
        return ask_list(len(self), bytes.decode, lib.vcpc_corpus_ids, self)

    def tree_sizes(self) -> Array:
        """The number of vertices in each tree."""
        return fill(len(self), lib.vcpc_corpus_tree_sizes, self)

    def parents(self) -> Array:
        """As `Tree.parents`, for the vertices of all the trees, back to back."""
        return fill(self.vertex_count, lib.vcpc_corpus_parents, self)

    def classes(self) -> Array:
        """The class of each tree."""
        return fill(len(self), lib.vcpc_corpus_classes, self)

    def representatives(self) -> Array:
        """The first tree of each class."""
        return fill(self.class_count, lib.vcpc_corpus_representatives, self)

    def class_sizes(self) -> Array:
        """How many trees each class has."""
        return fill(self.class_count, lib.vcpc_corpus_class_sizes, self)

    def members(self, class_number: int) -> Array:
        """The trees of a class, ascending."""
        return ask(lib.vcpc_corpus_members, self, class_number)

    def class_keys(self) -> list[bytes]:
        """The key of each class."""
        return ask_list(self.class_count, bytes, lib.vcpc_corpus_class_keys, self)

    def _search(self, function: Function, tree: Tree, relation: Relation, options: Options) -> Array:
        with settings(options) as native:
            return at_most(
                len(self), function, self, checked(tree, Tree), constant("relation", relation), native
            )

    def hosts_of(self, pattern: Tree, relation: Relation = "subtree", **options: Unpack[Options]) -> Array:
        """The numbers of the trees that contain `pattern`. The first search builds an index."""
        return self._search(lib.vcpc_corpus_hosts_of, pattern, relation, options)

    def patterns_in(self, host: Tree, relation: Relation = "subtree", **options: Unpack[Options]) -> Array:
        """The numbers of the trees that are in `host`. The first search builds an index."""
        return self._search(lib.vcpc_corpus_patterns_in, host, relation, options)

    def join(self, hosts: Corpus, relation: Relation = "subtree", **options: Unpack[Options]) -> Pairs:
        """Every pair of a tree of this corpus and a tree of `hosts` that contains it."""
        with settings(options) as native:
            return Pairs._make(
                lib.vcpc_join, self, checked(hosts, Corpus), constant("relation", relation), native
            )

    def join_counts(self, hosts: Corpus, unit: Unit = "sites", **options: Unpack[Options]) -> Counts:
        """How often each tree of this corpus is a subtree of each tree of `hosts`."""
        with settings(options) as native:
            return Counts._make(
                lib.vcpc_join_counts, self, checked(hosts, Corpus), constant("unit", unit), native
            )

    def min_support_for(self, share: float) -> int:
        """The least number of trees that make up a share of the corpus, which is above 0 and at most 1."""
        # By its text, so that NumPy's 32-bit 0.1 is a tenth and no more.
        share = float(share) if isinstance(share, Fraction) else float(str(share))
        return int(get(ctypes.c_uint32, lib.vcpc_corpus_min_support_for, self, share))

    def _in_trees(self, support: int | float) -> int:
        return operator.index(support) if hasattr(support, "__index__") else self.min_support_for(support)

    def mine(
        self,
        min_support: int | float,
        which: Literal["all", "closed", "maximal"] = "all",
        min_size: int = 0,
        max_size: int | None = None,
        **options: Unpack[Options],
    ) -> tuple[Corpus, Array]:
        """The subtrees of at least `min_support` trees, and their supports, the highest first.

        A float is a share of the corpus, so 1 means one tree and 1.0 means all.
        """
        min_support = self._in_trees(min_support)
        sizes = min_size, NONE if max_size is None else max_size
        with settings(options) as native:
            mined = _Mined._make(
                lib.vcpc_mine, self, min_support, constant("frequent", which), *sizes, native
            )
        trees = Corpus._make(lib.vcpc_mined_corpus, mined)
        return trees, fill(len(trees), lib.vcpc_mined_supports, mined)

    def mine_rare(
        self,
        min_support: int | float,
        min_size: int = 0,
        max_size: int | None = None,
        **options: Unpack[Options],
    ) -> tuple[Corpus, Array, Array]:
        """The subtrees of fewer than `min_support` trees whose own subtrees all have that support.

        It gives those trees, their supports, and their part supports: the least support of a tree inside
        each. The highest part support comes first.
        """
        arguments = self._in_trees(min_support), min_size, NONE if max_size is None else max_size
        with settings(options) as native:
            mined = _Mined._make(lib.vcpc_corpus_mine_rare, self, *arguments, native)
        trees = Corpus._make(lib.vcpc_mined_corpus, mined)
        supports = signed(fill(len(trees), lib.vcpc_mined_supports, mined))
        return trees, supports, signed(fill(len(trees), lib.vcpc_mined_part_supports, mined))

    def join_places(self, hosts: Corpus, **options: Unpack[Options]) -> Places:
        """Where each tree of this corpus is a subtree of each tree of `hosts`, with one map for each site."""
        with settings(options) as native:
            arguments = lib.vcpc_corpus_join_places, self, checked(hosts, Corpus), native
            trees, patterns, vertices = take_columns(["trees", "patterns", "vertices"], *arguments)
        return Places(trees, patterns, vertices, self.tree_sizes())

    def repeats(
        self, min_count: int = 2, min_size: int = 2, maximal: bool = False, **options: Unpack[Options]
    ) -> Repeats:
        """The complete subtrees that occur at least `min_count` times, the largest first.

        A complete subtree is a vertex with all its descendants. `maximal` leaves out those that occur only as
        parts of larger repeats.
        """
        names = "counts", "sizes", "classes", "trees", "vertices"
        with settings(options) as native:
            return Repeats(
                *take_columns(names, lib.vcpc_corpus_repeats, self, min_count, min_size, maximal, native)
            )

    def subtree_classes(self, **options: Unpack[Options]) -> Array:
        """The class of each vertex's complete subtree, for the vertices of all the trees, back to back."""
        with settings(options) as native:
            return signed(fill(self.vertex_count, lib.vcpc_corpus_subtree_classes, self, native))

    def subtree_counts(self, **options: Unpack[Options]) -> Counts:
        """How often each of those classes is in each tree. It has a row for each class."""
        with settings(options) as native:
            return Counts._make(lib.vcpc_corpus_subtree_counts, self, native)

    def subtrees(self, trees: Iterable[int], vertices: Iterable[int], **options: Unpack[Options]) -> Corpus:
        """The corpus of the complete subtree at vertex `vertices[i]` of tree `trees[i]`, for each i."""
        argument, count = numbers(trees, "trees")
        places = argument, same_length(count, numbers(vertices, "vertices"), "vertices"), count
        return self._from(options, lib.vcpc_corpus_subtrees, self, *places)

    def splits(self, rooted: bool = False, **options: Unpack[Options]) -> list[tuple[int, tuple[Label, ...]]]:
        """The splits of these phylogenies, or with `rooted` their clades, each as its count and its names.

        The commonest come first. A split is given as its side without the least name.
        """
        with settings(options) as native:
            columns = take_columns(
                ["counts", "sizes", "vertices"], lib.vcpc_corpus_splits, self, rooted, native
            )
        counts, sizes, leaves = (column.tolist() for column in columns)
        names = map(self[0].vertex_labels().__getitem__, leaves) if leaves else iter(())
        return [
            (count, tuple(itertools.islice(names, size))) for count, size in zip(counts, sizes, strict=True)
        ]

    def consensus(
        self, min_support: int | float = 0, rooted: bool = False, **options: Unpack[Options]
    ) -> Tree:
        """The tree of the splits that more than half of the trees have, with their counts as inner labels.

        `min_support` asks for more: a number of trees, or as a float a share of them.
        """
        with settings(options) as native:
            return Tree._make(lib.vcpc_corpus_consensus, self, self._in_trees(min_support), rooted, native)

    def report(self, path: FilePath | None = None, title: str = "", **options: Unpack[Options]) -> str | None:
        """Writes a web page on what is common and what is rare. With no path, it returns the page."""
        with settings(options) as native:
            page = take_text(lib.vcpc_corpus_report, self, c_string(title), native)
        if path is None:
            return page
        Path(os.fsdecode(path)).write_text(page, encoding="utf-8")
        return None

    def distances(
        self, others: Corpus | None = None, measure: Measure = "edit", **options: Unpack[Options]
    ) -> Array:
        """The distance from each tree to each of `others`, as a matrix that scikit-learn takes.

        With no others, it gives each pair of this corpus's trees once, as SciPy's clustering takes them.
        Without NumPy, the rows of a matrix are back to back.
        """
        arguments = self, others if others is None else checked(others, Corpus), constant("measure", measure)
        count = len(self) * (len(self) - 1) // 2 if others is None else len(self) * len(others)
        with settings(with_rules(options, self, self if others is None else others)) as native:
            found = fill(count, lib.vcpc_corpus_distances, *arguments, native, code="d")
        return found.reshape(len(self), len(others)) if others is not None and numpy() else found

    def _labels(self) -> Iterable[Label]:
        return map(
            as_label, dict.fromkeys(self.attribute_at("label", *_frames.vertex_numbers(self.tree_sizes())))
        )

    def _neighbors(
        self, function: Function, bound: float, others: Corpus | None, measure: Measure, options: Options
    ) -> Neighbors:
        shape = len(self), len(self if others is None else checked(others, Corpus))
        with settings(with_rules(options, self, self if others is None else others)) as native:
            return find_neighbors(shape, function, self, bound, others, constant("measure", measure), native)

    def nearest(
        self, count: int, others: Corpus | None = None, measure: Measure = "edit", **options: Unpack[Options]
    ) -> Neighbors:
        """The `count` nearest of `others` to each tree. Ties go to the lower tree number.

        With no others they are from this corpus, and a tree is not its own neighbour, but an equal tree is.
        """
        return self._neighbors(lib.vcpc_corpus_nearest, count, others, measure, options)

    def within(
        self,
        distance: float,
        others: Corpus | None = None,
        measure: Measure = "edit",
        **options: Unpack[Options],
    ) -> Neighbors:
        """As `nearest`, for all the trees that are at most `distance` away."""
        return self._neighbors(lib.vcpc_corpus_within, float(distance), others, measure, options)

    def draw(self, **options: Unpack[Options]) -> str:
        """The picture of each tree in turn. With `format="svg"`, it has the first trees side by side."""
        return Picture.draw(lambda native: take_text(lib.vcpc_corpus_draw, self, native), options)

    def draw_order(self, covers: Pairs, **options: Unpack[Options]) -> str:
        """The Hasse diagram: a picture of the classes and the covers of their order, as for `Tree.draw`."""
        arguments = self, checked(covers, Pairs)
        return Picture.draw(
            lambda native: take_text(lib.vcpc_corpus_draw_order, *arguments, native),
            options,
            lambda: ask_text(lib.vcpc_draw_order, *arguments),
        )

    def _number(self, index: int) -> int:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no tree {index} among {len(self)}")
        return operator.index(index) % len(self)

    @functools.cached_property
    def _numbers_of_id(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, name in enumerate(self.ids()):
            found.setdefault(name, []).append(number)
        return found

    @overload
    def __getitem__(self, index: int | str) -> Tree: ...

    @overload
    def __getitem__(self, index: slice | Iterable[Any]) -> Corpus: ...

    def __getitem__(self, index: Any) -> Tree | Corpus:
        """A number or an id gives a tree. A slice, a mask, or a list of numbers or of ids gives a corpus."""
        return _indexing.item(self, index)

    @property
    def shape(self) -> tuple[int]:
        """The number of trees, as arrays give it. It lets scikit-learn split a corpus in one call."""
        return (len(self),)

    def __contains__(self, item: object) -> bool:
        return item in self._numbers_of_id if isinstance(item, str) else any(tree == item for tree in self)

    def __iter__(self) -> Iterator[Tree]:
        return (self.tree(index) for index in range(len(self)))

    def __len__(self) -> int:
        return int(lib.vcpc_corpus_size(self))

    def __repr__(self) -> str:
        return f"<vcpc.Corpus of {len(self)} trees in {self.class_count} classes>"

    def __reduce__(self) -> Any:
        skipped = self.skipped()
        return ClassMethod(type(self), "unpack"), (self.pack(),), {"_skipped": skipped} if skipped else None
