"""What stands in the brackets of `corpus[...]`: numbers, ids, slices and masks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._values import flat, is_boolean, is_mapping, is_missing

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
    if str(getattr(index, "dtype", "")).startswith("bool"):
        return corpus.select(index)
    if is_mapping(index):
        index = _chosen_keys(dict(index))
    items = flat(index, "trees")
    if len(items) > 0 and all(isinstance(name, str) for name in items):
        return corpus.select([_number_of_id(corpus, name) for name in items])
    # A pandas mask goes by its index, which `items` has lost.
    return corpus.select(index if hasattr(index, "iloc") else items)


def aligned(corpus: Corpus, mask: Any) -> Any:
    """Puts a pandas mask whose index has the trees' ids in the order of the trees. Anything else is left."""
    if not _is_pandas_mask(mask) or len(mask) != len(corpus):
        return mask
    column = mask if mask.ndim == 1 else mask.iloc[:, 0]
    keys = list(column.index)
    # The numbers of rows may also be ids, by chance.
    if set(keys) == set(range(len(keys))):
        return column
    by_id, numbers_of_id = dict(zip(map(str, keys), column, strict=True)), corpus._numbers_of_id
    if len(by_id) == len(keys) and by_id.keys() == numbers_of_id.keys():
        return [by_id[name] for name in corpus.ids()]
    for row, key in enumerate(keys):
        if row not in numbers_of_id.get(key, [row]):
            raise InputError(
                f"row {row} of the mask has the id {key!r} of another tree, but its index is not just the "
                "trees' ids; pass .to_numpy() to go by row, or .reindex(corpus.ids()) to go by id"
            )
    return column


def _chosen_keys(choices: dict[Any, Any]) -> list[Any]:
    """A dict stands for its keys, but a mask leaves out those that are False."""
    if any(map(is_boolean, choices.values())) and any(map(is_missing, choices.values())):
        raise InputError("a mask of trees must have only True and False, and no missing value")
    return [key for key, value in choices.items() if not is_boolean(value) or value]


def _is_pandas_mask(values: Any) -> bool:
    is_column = hasattr(values, "iloc") and values.shape[1:] in ((), (1,))
    return is_column and len(values) > 0 and all(map(is_boolean, flat(values, "trees")))


def _number_of_id(corpus: Corpus, name: str) -> int:
    found = corpus._numbers_of_id.get(name, [])
    if len(found) != 1:
        raise KeyError(f"{len(found) or 'no'} trees have the id {name!r}")
    return found[0]
