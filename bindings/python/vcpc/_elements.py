"""From an element of ElementTree or lxml to the tree that its XML would give."""

from collections.abc import Iterator
from typing import Any

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
_ESCAPES = str.maketrans({"\\": "\\\\", "{": "\\{", "}": "\\}", "\n": "\\n", "\r": "\\r", "\0": "\\0"})
_SPACE = " \t\n\r"


def _name(name: str, prefixes: dict[str, str | None]) -> str:
    """Both libraries write `{namespace}name`. Only lxml remembers the prefix that stood for it."""
    namespace, _, local = name.removeprefix("{").rpartition("}")
    if namespace not in prefixes:
        return name
    return f"{prefixes[namespace]}:{local}" if prefixes[namespace] else local


def _parts(element: Any, declared: dict[str | None, str], has_values: bool) -> Iterator[Any]:
    """An element's bracket text, with each child element in place of its own."""

    def valued(label: str, value: str) -> str:
        leaf = "{" + value.strip(_SPACE).translate(_ESCAPES) + "}"
        return "{" + label.translate(_ESCAPES) + leaf * has_values + "}"

    in_force = getattr(element, "nsmap", {})
    prefixes = {namespace: prefix for prefix, namespace in in_force.items() if prefix} | {
        _XML_NAMESPACE: "xml"
    }
    attributes = {_name(name, prefixes): value or "" for name, value in element.items()}
    for prefix, namespace in in_force.items() - declared.items():
        attributes[f"xmlns:{prefix}" if prefix else "xmlns"] = namespace
    own = {in_force[element.prefix]: element.prefix} if getattr(element, "prefix", 0) in in_force else {}
    yield "{" + _name(element.tag, own | {_XML_NAMESPACE: "xml"}).translate(_ESCAPES)
    yield from (valued(f"@{name}", attributes[name]) for name in sorted(attributes))
    text = element.text or ""
    for child in [*element, None]:
        # The tag of a comment or an instruction is a function, and the text goes on after it.
        if child is None or isinstance(child.tag, str):
            yield valued("#text", text) if text.strip(_SPACE) else ""
            text = ""
        if child is not None:
            yield (child, in_force) if isinstance(child.tag, str) else ""
            text += child.tail or ""
    yield "}"


def as_brackets(element: Any, has_values: bool) -> str:
    root = element.getroot() if hasattr(element, "getroot") else element
    if not isinstance(getattr(root, "tag", None), str):
        raise TypeError(f"expected an element of ElementTree or lxml, not {type(element).__name__}")
    pieces, open_elements = [], [_parts(root, {}, has_values)]
    while open_elements:
        part = next(open_elements[-1], None)
        if part is None:
            open_elements.pop()
        elif isinstance(part, str):
            pieces.append(part)
        else:
            open_elements.append(_parts(part[0], part[1], has_values))
    return "".join(pieces)
