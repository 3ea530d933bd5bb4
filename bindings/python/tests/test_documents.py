"""Documents against trees that are built by the definition, from what Python's own parsers give."""

import json
import random
from xml.etree import ElementTree

import lxml.etree
import lxml.html
import pytest
from vcpc import Tree

STRINGS = [
    "",
    "a",
    "é",
    "10",
    "9",
    "1",
    "1.",
    "true",
    "NaN",
    "#object",
    '"a"',
    "[1,\n2]",
    " {} ",
    "{a}",
    "a\\",
    "🌳",
    "\uffff",
]


def random_value(rng, depth):
    size = rng.randint(0, 4)
    if depth and rng.random() < 0.4:
        return {key: random_value(rng, depth - 1) for key in rng.sample(STRINGS, size)}
    if depth and rng.random() < 0.5:
        return [random_value(rng, depth - 1) for _ in range(size)]
    return rng.choice([*STRINGS, 1, -2.5, None, True])


def is_json(text):
    try:
        json.loads(text, parse_constant=int)
    except ValueError:
        return False
    return True


def vertices(value, parent, found, has_values):
    if isinstance(value, dict | list):
        own = len(found)
        found.append((parent, "#object" if isinstance(value, dict) else "#array"))
        for item in sorted(value, key=str.encode) if isinstance(value, dict) else value:
            if isinstance(value, dict):
                found.append((own, item))
                vertices(value[item], len(found) - 1, found, has_values)
            else:
                vertices(item, own, found, has_values)
    elif has_values:
        is_bare = isinstance(value, str) and not is_json(value) and value not in ("#object", "#array")
        found.append((parent, value if is_bare else json.dumps(value, ensure_ascii=False)))
    return found


def listed(tree):
    return tree.parents().tolist(), tree.vertex_labels()


@pytest.mark.parametrize("coloring", ["all", "inner"])
def test_json_documents(coloring):
    rng = random.Random(1)
    for _ in range(1000):
        value = [random_value(rng, 3)]
        text = json.dumps(value, ensure_ascii=rng.random() < 0.5, indent=rng.choice([None, 1]))
        wanted = Tree(*zip(*vertices(value, None, [], coloring == "all"), strict=True))
        assert listed(Tree.parse(text, format="document", coloring=coloring)) == listed(wanted), text


def random_element(rng, depth, names):
    texts = [
        "",
        " \n ",
        "a",
        " b\r\nc ",
        "&amp;&#x7b;",
        "<![CDATA[<&]]>",
        "<!-- c -->",
        "<?p q?>",
        "&e;",
        "\xa0",
    ]
    name = rng.choice(names)
    attributes = "".join(
        f' {key}="{rng.choice([*texts[:5], "&t;"])}"' for key in rng.sample(names, rng.randint(0, 2))
    )
    parts = [
        random_element(rng, depth - 1, names) if depth and rng.random() < 0.4 else rng.choice(texts)
        for _ in range(4)
    ]
    return f"<{name}{attributes}>{''.join(parts)}</{name}>"


@pytest.mark.parametrize("coloring", ["all", "inner", "shape"])
@pytest.mark.parametrize("library", [ElementTree, lxml.etree])
def test_xml_and_its_elements_give_one_tree(library, coloring):
    rng = random.Random(2)
    names, spaces = (
        (["a", "b", "é"], "")
        if library is ElementTree
        else (["a", "m:a", "n:b", "xml:lang"], " xmlns='u' xmlns:m='v' xmlns:n='w'")
    )
    for _ in range(300):
        inside = random_element(rng, 3, names)
        text = f"<!DOCTYPE r [<!ENTITY t 'x&#9;y'><!ENTITY e '&t;'>]><r{spaces}>{inside}</r>"
        wanted = Tree.from_element(library.fromstring(text), coloring=coloring)
        assert listed(Tree.parse(text, coloring=coloring)) == listed(wanted), text


def test_html_comes_in_as_an_element():
    page = lxml.html.fromstring("<div><p>x<br><input checked></div>")
    assert str(Tree.from_element(page, coloring="inner")) == "{div{p{#text}{br}{input{@checked}}}}"
    deep = ElementTree.ElementTree(ElementTree.fromstring("<a>" * 5000 + "</a>" * 5000))
    assert len(Tree.from_element(deep)) == 5000
    with pytest.raises(TypeError, match="element"):
        Tree.from_element("<a/>")
