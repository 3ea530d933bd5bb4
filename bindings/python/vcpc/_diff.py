"""What differs between two trees."""

import html
import json
from collections.abc import Hashable, Iterator, Sequence
from typing import Literal, NamedTuple

from ._native import Handle, ask_text, lib
from ._options import settings

_COLORS = {"-": "#c62828", "+": "#2e7d32", "~": "#b26a00", ">": "#00838f"}


class Edit(NamedTuple):
    """One difference between two trees."""

    kind: Literal["delete", "insert", "relabel", "attribute"]
    """What it does."""
    a: Hashable | None
    """The node of the first tree. An insertion has one only if its subtree has moved from there."""
    b: Hashable | None
    """The node of the second. A deletion has one only if its subtree has moved there."""
    path: str
    """Where it is, as the outline has that."""
    old: str | None
    """The label or the value in the first tree."""
    new: str | None
    """That in the second."""
    attribute: str | None
    """The name of the attribute that has changed."""


class Diff(Handle):
    """The edits that turn one tree into another. It prints as an outline, and iterating gives each `Edit`."""

    _free = lib.vcpc_diff_free
    _nodes: tuple[Sequence[Hashable], Sequence[Hashable]]

    def edits(self) -> list[Edit]:
        """One for each vertex that is deleted, inserted or relabelled, and for each changed attribute."""
        edits = []
        for edit in map(json.loads, self.write("json").split("\n")[:-1]):
            vertices = zip(self._nodes, (edit["a"], edit["b"]), strict=True)
            a, b = (None if vertex is None else nodes[vertex] for nodes, vertex in vertices)
            texts = edit.get("from"), edit.get("to"), edit.get("attribute")
            edits.append(Edit(edit["edit"], a, b, edit["path"], *texts))
        return edits

    def write(self, format: Literal["auto", "json"] = "auto") -> str:
        """The outline, or JSON with an object for each edit, one a line. It is empty if nothing differs."""
        with settings({"format": format}) as native:
            return ask_text(lib.vcpc_diff_write, self, native)

    def __iter__(self) -> Iterator[Edit]:
        return iter(self.edits())

    def __len__(self) -> int:
        return int(lib.vcpc_diff_count(self))

    def __str__(self) -> str:
        return self.write().removesuffix("\n")

    def __repr__(self) -> str:
        return f"<vcpc.Diff of {len(self)} edits>"

    def _repr_html_(self) -> str:
        lines = (str(self) or "Nothing differs.").split("\n")
        spans = (
            f'<span style="color:{_COLORS.get(line[0], "gray")}">{html.escape(line)}</span>' for line in lines
        )
        return "<pre>" + "\n".join(spans) + "</pre>"
