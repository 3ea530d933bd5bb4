"""The costs of edits, in each form that Python gives them, as the table that the library takes."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ._files import FilePath, is_path
from ._values import label_text

Rule = tuple[str, Any, Any, float]
Costs = FilePath | Mapping[str, float] | Iterable[Rule] | Callable[[Any, Any], float]


def table_of(costs: Any) -> str:
    if is_path(costs):
        return Path(costs).read_text("utf-8")
    if isinstance(costs, Mapping):
        costs = [(edit, "*", "*", cost) for edit, cost in costs.items()]
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(["edit", "from", "to", "cost"])
    writer.writerows((edit, label_text(old), label_text(new), float(cost)) for edit, old, new, cost in costs)
    return table.getvalue()


def rules_of(cost: Callable[[Any, Any], float], own: Iterable[Any], others: Iterable[Any]) -> Iterator[Rule]:
    """Asks a function once about each distinct pair of labels. None stands for no vertex."""
    old, new = ({label: _literally(label) for label in dict.fromkeys(labels)} for labels in (own, others))
    yield from (("delete", text, "*", cost(label, None)) for label, text in old.items())
    yield from (("insert", "*", text, cost(None, label)) for label, text in new.items())
    yield from (("relabel", old[a], new[b], cost(a, b)) for a in old for b in new if a != b)


def _literally(label: Any) -> str:
    text = label_text(label)
    return f"\\{text}" if text.lstrip("\\") == "*" else text
