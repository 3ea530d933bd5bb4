"""Data frames with a row for each vertex."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ._arrays import Array
from ._errors import InputError
from ._native import NONE
from ._options import attribute_names

if TYPE_CHECKING:
    from ._corpus import Corpus

OWN_COLUMNS = ["tree", "id", "parent", "label"]
Numbers = str | Iterable[str] | bool
"""The attributes to give as numbers: one name, several, or True for each that has only numbers."""

# A number with a leading zero, such as a postal code, would not come back as it was.
_NUMBER = re.compile(r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def column_of(name: str, texts: list[str], numbers: Numbers) -> Any:
    """An attribute's values, as text or as numbers. Among numbers, an empty value is a missing one."""
    import pandas

    column, wanted = pandas.Series(texts, dtype=str), attribute_names(numbers)
    if name not in wanted and "*" not in wanted:
        return column
    codes, distinct = pandas.factorize(column)
    values = [text for text in distinct if text]
    other = next((text for text in values if not _NUMBER.fullmatch(text)), None)
    if other is not None and name in wanted:
        raise InputError(f"the attribute {name!r} has the value {other!r}, which is no number")
    whole = [text for text in values if other is None and text.lstrip("+-").isdigit()]
    kind, dtype, bound = (int, "Int64", 2**63) if len(whole) == len(values) else (float, "float64", 2**53)
    too_large = next((text for text in whole if len(text) > 20 or not -bound <= int(text) < bound), None)
    if too_large is not None and name in wanted:
        raise InputError(f"the attribute {name!r} has the value {too_large}, which {dtype} cannot hold")
    if name not in wanted and (other is not None or too_large is not None or not values):
        return column
    return pandas.Series(pandas.array([kind(text) if text else None for text in distinct], dtype).take(codes))


def check_numbers(numbers: Numbers, names: Sequence[str]) -> None:
    for name in attribute_names(numbers):
        if name not in ("*", *names):
            raise InputError(f"numbers= names {name!r}, which is not among the attributes {list(names)}")


def vertex_numbers(sizes: Array) -> tuple[Array, Array]:
    """For the vertices of some trees, back to back: the tree of each, and its number there."""
    import numpy

    sizes = sizes.astype("q")
    trees = numpy.repeat(numpy.arange(len(sizes)), sizes)
    return trees, numpy.arange(len(trees)) - (numpy.cumsum(sizes) - sizes)[trees]


def of_vertices(corpus: Corpus, numbers: Numbers) -> Any:
    import numpy
    import pandas

    # An iterator would give the names only once.
    numbers, names = attribute_names(numbers), corpus.attribute_names()
    check_numbers(numbers, ["label", *names])
    (trees, vertices), ids, parents = vertex_numbers(corpus.tree_sizes()), corpus.ids(), corpus.parents()
    are_ids_of_use = "" not in ids and len(set(ids)) == len(ids)
    columns = {
        "tree": pandas.Series(numpy.array(ids, object)[trees], dtype=str) if are_ids_of_use else trees,
        "id": vertices,
        "parent": pandas.arrays.IntegerArray(parents.astype("q"), parents == NONE),
        "label": column_of("label", corpus.attribute_at("label", trees, vertices), numbers),
    }
    for name in names:
        heading = name
        while heading in columns or (heading != name and heading in names):
            heading += "_"
        columns[heading] = column_of(name, corpus.attribute(name), numbers)
    return pandas.DataFrame(columns)
