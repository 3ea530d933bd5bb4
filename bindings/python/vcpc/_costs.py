"""The costs of edits, in each form that Python gives them, as the table that the library takes."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._files import FilePath, is_path
from ._values import label_text

Rule = tuple[str, Any, Any, float]
Costs = FilePath | Mapping[str, Any] | Iterable[Rule] | Callable[[Any, Any], float]


def table_of(costs: Any) -> str:
    if is_path(costs):
        return Path(costs).read_text("utf-8")
    if isinstance(costs, Mapping):
        costs = [rule for edit, given in costs.items() for rule in _rules_for(edit, given)]
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(["edit", "from", "to", "cost"])
    writer.writerows((edit, label_text(old), label_text(new), float(cost)) for edit, old, new, cost in costs)
    return table.getvalue()


def _rules_for(edit: str, given: Any) -> Iterator[Rule]:
    """`given` is one cost for all labels, or a dict by label, or for a relabelling by pair of labels."""
    for key, cost in given.items() if isinstance(given, Mapping) else [(None, given)]:
        if key is None:
            yield edit, "*", "*", cost
        elif edit == "relabel":
            yield edit, key[0], key[1], cost
        else:
            yield (edit, "*", key, cost) if edit == "insert" else (edit, key, "*", cost)


def rules_of(cost: Callable[[Any, Any], float], own: Iterable[Any], others: Iterable[Any]) -> list[Rule]:
    """Asks a function once about each distinct pair of labels. None stands for no vertex."""

    def rule(edit: str, a: Any, b: Any) -> Rule:
        answer = float(cost(a, b))
        if not answer >= 0 or (answer == math.inf and edit != "relabel"):
            raise InputError(
                f"the cost of {a, b} is {answer}; it must be 0 or more, and finite unless it relabels"
            )
        return edit, "*" if a is None else old[a], "*" if b is None else new[b], answer

    old, new = ({label: _literally(label) for label in dict.fromkeys(labels)} for labels in (own, others))
    rules = [rule("delete", label, None) for label in old] + [rule("insert", None, label) for label in new]
    # No edit is left to cost 1, but that would still set the precision of the others.
    dearest = max((own[3] for own in rules), default=1)
    rules += [(edit, "*", "*", dearest) for edit in ("delete", "insert", "relabel")]
    return rules + [rule("relabel", a, b) for a in old for b in new if a != b]


def _literally(label: Any) -> str:
    text = label_text(label)
    return f"\\{text}" if text.lstrip("\\") == "*" else text
