"""What stands in the brackets of `corpus[...]`: numbers, ids, slices and masks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._values import flat, is_boolean, is_series

if TYPE_CHECKING:
    from ._corpus import Corpus
    from ._tree import Tree


def item(corpus: Corpus, index: Any) -> Tree | Corpus:
    if isinstance(index, str):
        return corpus.tree(_number_of_id(corpus, index))
    if is_boolean(index):
        raise TypeError("a lone True or False chooses no tree; a mask has one for each")
    if isinstance(index, slice):
        return corpus.select(range(len(corpus))[index])
    if isinstance(index, tuple) and index[1:] == (...,):
        # This is how scikit-learn asks for rows.
        return item(corpus, index[0])
    if not isinstance(index, Iterable) or getattr(index, "ndim", 1) == 0:
        return corpus.tree(index)
    items: Any = index if str(getattr(index, "dtype", "")).startswith("bool") else flat(index, "trees")
    are_ids = len(items) > 0 and all(isinstance(name, str) for name in items)
    return corpus.select([_number_of_id(corpus, name) for name in items] if are_ids else items)


def by_number(corpus: Corpus, mask: Any) -> Any:
    """A pandas mask whose index has the trees' ids goes by those, in whatever order they are."""
    if not is_series(mask) or len(mask) != len(corpus) or not all(isinstance(key, str) for key in mask.index):
        return mask
    is_by_id = (
        all(map(is_boolean, mask))
        and set(mask.index) == corpus._numbers_of_id.keys()
        and mask.index.is_unique
    )
    return mask.reindex(corpus.ids()).to_list() if is_by_id else mask


def _number_of_id(corpus: Corpus, name: str) -> int:
    found = corpus._numbers_of_id.get(name, [])
    if len(found) != 1:
        raise KeyError(f"{len(found) or 'no'} trees have the id {name!r}")
    return found[0]
