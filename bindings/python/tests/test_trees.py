import copy
import pickle
import random
from xml.etree import ElementTree

import networkx
import numpy
import pytest
import vcpc
from vcpc import NONE, Tree

parse = Tree.parse


def test_trees_are_values():
    a, b, c = parse("{r{a}{b}}"), parse("(b,a)r;"), parse("{r{a}}")
    assert a == b != c and c < a and a >= b and a != "{r{a}{b}}"
    assert sorted({a, b, c}) == [c, a]
    assert c in a and a not in c
    assert eval(repr(b)) == b and str(b) == "{r{a}{b}}" and b.write(format="newick") == "(a,b)r;"
    for again in pickle.loads(pickle.dumps(b)), copy.copy(b):
        assert (again, again.vertex_labels()) == (b, ["r", "b", "a"])


def test_constructors_agree():
    tree = parse("{r{7}{é{007}}}")
    labels = ["r", 7, "é", "007"]
    assert tree.vertex_labels() == labels and tree.labels() == [7, "007", "r", "é"]
    assert Tree([None, 0, 0, 2], labels) == Tree(numpy.array([-1, 0, 0, 2]), numpy.array(labels)) == tree
    assert (
        Tree.from_edges([(0, 1), (0, 2), (2, 3)], labels)
        == Tree.from_edges([(1, 0), (3, 2), (0, 2)], labels, 0)
        == tree
    )
    assert Tree.decode(*tree.encode()).relabel(tree.labels()) == Tree.from_key(tree.key()) == tree
    assert tree.search_array() == [[2], [0, 3], [], [1], []]
    assert Tree.from_search_array(tree.search_array()) == Tree(tree.parents(), tree.colors())
    assert Tree.prufer_decode(tree.prufer_encode(), labels) == tree
    assert vcpc.parent_columns(tree.encode()[0]).tolist() == [3, 2, 3, NONE]
    assert tree.reroot(3).recenter() == tree.recenter() and tree.canonical_numbers().tolist() == [0, 1, 2, 3]
    assert parse("{0}").fingerprint() != parse("{1}").fingerprint() and Tree([None]) == parse("{0}")


def test_vectors(root):
    relations = "subtree ordered rooted complete unrooted topological minor".split()  # noqa: SIM905
    for row in (root / "tests/vectors/relations.tsv").read_text().splitlines()[1:]:
        pattern, host, *answers = (parse(cell) if "{" in cell else int(cell) for cell in row.split("\t"))
        counts = [
            len(pattern.sites_in(host)),
            pattern.count_occurrences_in(host),
            pattern.count_maps_in(host),
        ]
        assert [pattern.is_in(host, relation) for relation in relations] + counts == answers
        assert [len(list(maps)) for maps in (pattern.occurrences_in(host), pattern.maps_in(host))] == answers[
            -2:
        ]


def test_errors():
    with pytest.raises(ValueError, match="never closed") as caught:
        parse("\n {a")
    assert (caught.value.line, pickle.loads(pickle.dumps(caught.value)).column) == (2, 2)
    star = Tree([None] + [0] * 30)
    assert star.orbits().tolist() == [0] + [1] * 30
    for kind, action in [
        (OSError, lambda: Tree.read("no/such/file")),
        (OverflowError, star.count_automorphisms),
        (vcpc.LimitReached, lambda: star.count_occurrences_in(star, work_limit=0)),
        (vcpc.Unsupported, lambda: star.is_in(star, "ordered", wildcard="*")),
        (vcpc.InputError, lambda: star.is_in(star, "inside")),
        (vcpc.InputError, lambda: Tree([None, 2**32])),
        (vcpc.InputError, lambda: Tree(numpy.array([-1, 2**32]))),
        (vcpc.InputError, lambda: Tree([None, 0], ["a"])),
        (vcpc.InputError, lambda: Tree.prufer_decode([0], root=2**32)),
        (TypeError, lambda: Tree(numpy.array([-1, 0.5]))),
        (TypeError, lambda: star.is_in(vcpc.Corpus())),
        (TypeError, lambda: "{0}" in star),
        (TypeError, lambda: parse("{a}", colouring="all")),
    ]:
        with pytest.raises(kind):
            action()


def test_networkx_ids_appear_in_maps():
    host = networkx.DiGraph([("top", ("x", 1)), ("top", "y"), ("y", "z")])
    networkx.set_node_attributes(host, {"top": "r", ("x", 1): "a", "y": "a", "z": "b"}, "kind")
    tree, pattern = Tree.from_networkx(host, "kind"), parse("{*{a{b}}}")
    found = pattern.find_in(pickle.loads(pickle.dumps(tree)), wildcard="*")
    assert found == {0: "top", 1: "y", 2: "z"} and "penwidth" in pattern.draw_match(tree, found)
    assert parse("{a}").sites_in(tree) == [("x", 1), "y"] and "v0 -> " in tree.draw()
    assert networkx.utils.graphs_equal(tree.to_networkx("kind"), host)
    turned = Tree.from_networkx(host.to_undirected(), "kind", root="z")
    assert turned.isomorphism(tree.reroot("z")) == {node: node for node in host}
    for graph, words in (
        (host, "no attribute"),
        (host.to_undirected(), "needs a root"),
        (networkx.cycle_graph(3), "no tree"),
    ):
        with pytest.raises(vcpc.InputError, match=words):
            Tree.from_networkx(graph)


def test_subtree_agrees_with_networkx():
    rng = random.Random(1)

    def tree(size):
        return Tree([None] + [rng.randrange(vertex) for vertex in range(1, size)], rng.choices("ab", k=size))

    for _ in range(200):
        pattern, host = tree(rng.randint(1, 5)), tree(10)
        matcher = networkx.isomorphism.DiGraphMatcher(host.to_networkx(), pattern.to_networkx(), dict.__eq__)
        assert pattern.count_maps_in(host) == len(list(matcher.subgraph_isomorphisms_iter()))


def test_the_notebook_picture_keeps_labels_as_text():
    picture = ElementTree.fromstring(Tree([None, 0, 0], ["<b>&", "x\0", 5])._repr_svg_())
    assert [text.text for text in picture.iterfind("{*}text")] == ["<b>&", "5", "x\ufffd"]
