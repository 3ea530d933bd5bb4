"""Small pictures of trees for notebooks, which need no Graphviz."""

import html
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ._native import NONE

MOST_VERTICES = 500
_MOST_CHARACTERS = 20
CHARACTER, LINE = 7.5, 14
_EDGE, _GAP = 24, 8
_PLAIN, _BOLD = 'stroke="gray"', 'stroke="black" stroke-width="2.5"'


class Picture(str):
    """Text for Graphviz, which a notebook shows as a picture."""

    _svg: Callable[[], str | None]

    def __new__(cls, dot: str, svg: Callable[[], str | None]) -> "Picture":
        self = super().__new__(cls, dot)
        self._svg = svg
        return self

    def _repr_svg_(self) -> str | None:
        return self._svg()

    def __reduce__(self) -> Any:
        return str, (str(self),)


class Drawing(NamedTuple):
    """Some shapes, and the size that they take."""

    width: float
    height: float
    shapes: list[str]


def document(width: float, height: float, shapes: Sequence[str]) -> str:
    style = 'font-family="monospace" font-size="12" text-anchor="middle"'
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>{"".join(shapes)}</svg>'


def box(
    x: float, top: float, width: float, lines: Sequence[str], fill: str, stroke: str = _PLAIN
) -> list[str]:
    """Lines of text in a box that is centred on `x`."""
    frame = f'x="{x - width / 2}" y="{top}" width="{width}" height="{LINE * len(lines) + 8}"'
    printable = ("".join(c if c.isprintable() else "\ufffd" for c in line) for line in lines)
    texts = (
        f'<text x="{x}" y="{top + 15 + LINE * row}">{html.escape(line)}</text>'
        for row, line in enumerate(printable)
    )
    return [f'<rect {frame} rx="6" fill="{fill}" {stroke}/>', *texts]


def written_places(parents: Sequence[int]) -> list[int]:
    """Each vertex's place in preorder, with siblings in the order of their numbers."""
    below: dict[int, list[int]] = {}
    for vertex, parent in enumerate(parents):
        below.setdefault(parent, []).append(vertex)
    places, waiting = [0] * len(parents), below[NONE]
    for place in range(len(parents)):
        vertex = waiting.pop()
        places[vertex] = place
        waiting += reversed(below.get(vertex, []))
    return places


def tree(
    parents: Sequence[int],
    captions: Sequence[Sequence[str]],
    places: Sequence[int],
    marks: Mapping[int, str],
    fills: Sequence[str] = (),
) -> Drawing:
    """Gives each subtree a strip as wide as it needs, and centres its root there.

    A caption is a vertex's label and any further lines. If there are `marks`, their vertices stand out from
    the others, and get that text after their labels. Without `fills`, each label has its own colour.
    """
    texts = [
        [_shorten(label) + _shorten(marks.get(vertex, "")), *map(_shorten, rest)]
        for vertex, (label, *rest) in enumerate(captions)
    ]
    widths = [14 + CHARACTER * max(map(len, lines)) for lines in texts]
    height = LINE * max(map(len, texts)) + 8
    preorder = sorted(range(len(parents)), key=places.__getitem__)
    strips, below = [0.0] * len(parents), [0.0] * len(parents)
    for vertex in reversed(preorder):
        strips[vertex] = max(widths[vertex] + _GAP, below[vertex])
        if parents[vertex] != NONE:
            below[parents[vertex]] += strips[vertex]

    tops, free_from = {NONE: (0.0, 2 - height - _EDGE)}, {NONE: 0.0}
    edges, boxes = [], []
    for vertex in preorder:
        parent = parents[vertex]
        x, y = tops[vertex] = free_from[parent] + strips[vertex] / 2, tops[parent][1] + height + _EDGE
        free_from[parent] += strips[vertex]
        free_from[vertex] = x - below[vertex] / 2
        if parent != NONE:
            line = _BOLD if vertex in marks and parent in marks else _PLAIN
            bottom = tops[parent][1] + LINE * len(texts[parent]) + 8
            edges.append(f'<path d="M{tops[parent][0]} {bottom}L{x} {y}" {line}/>')
        hue = zlib.crc32(captions[vertex][0].encode()) % 360
        fill = fills[vertex] if fills else "white" if marks and vertex not in marks else f"hsl({hue},70%,82%)"
        boxes += box(x, y, widths[vertex], texts[vertex], fill, _BOLD if vertex in marks else _PLAIN)
    return Drawing(free_from[NONE], max(y for _, y in tops.values()) + height + 2, edges + boxes)


def gallery(drawings: Sequence[Drawing], titles: Sequence[str]) -> str:
    """Drawings side by side under their titles, in as many rows as they need."""
    shapes, x, y, right, bottom = [], 0.0, 0.0, 0.0, 0.0
    for drawing, title in zip(drawings, titles, strict=True):
        width = max(drawing.width, CHARACTER * len(title))
        if x and x + width > 900:
            x, y = 0.0, bottom + 2 * _GAP
        shapes += box(x + width / 2, y, width, [title], "none", 'stroke="none"')
        corner = f"{x + (width - drawing.width) / 2} {y + _EDGE}"
        shapes += [f'<g transform="translate({corner})">', *drawing.shapes, "</g>"]
        right, bottom = max(right, x + width), max(bottom, y + _EDGE + drawing.height)
        x += width + _EDGE
    return document(right, bottom, shapes)


def _shorten(text: str) -> str:
    return text[:_MOST_CHARACTERS] + "…" * (len(text) > _MOST_CHARACTERS)
