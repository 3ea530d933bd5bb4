import itertools
import pickle
from xml.etree import ElementTree

import networkx
import numpy
import pytest
import vcpc
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.cluster import DBSCAN
from sklearn.neighbors import KNeighborsClassifier
from vcpc import Corpus, Tree


def test_two_trees_have_a_distance_a_mapping_and_a_picture():
    graph = networkx.DiGraph([("top", "left"), ("top", "right"), ("right", "low")])
    networkx.set_node_attributes(graph, {"top": "r", "left": "<a>", "right": "b", "low": "c"}, "label")
    a, b = Tree.from_networkx(graph), Tree.parse("{r{x}{c}}")
    assert a.distance(b) == 2 and a.mapping(b) == {"top": 0, "left": 1, "low": 2}
    common = a.common_subtree(Tree.parse("{c{b{y}}}"), "unrooted")
    assert (str(common), common.nodes) == ("{b{c}}", ("right", "low"))
    assert a.common_subtree(Tree.parse("{c}"), "rooted") is None
    picture = ElementTree.fromstring(a.draw_mapping(b, a.mapping(b))._repr_svg_())
    assert "<a>" in picture.itertext()
    with pytest.raises(vcpc.InputError, match="there is no measure 'minor'"):
        a.distance(b, "minor")


def test_matrices_go_into_scipy_and_scikit_learn_as_they_are(random_corpus):
    corpus = random_corpus(40, 7, ["a", "b", 3])
    condensed, square = corpus.distances(measure="subtree"), corpus.distances(corpus, "subtree")
    assert condensed.tolist() == [a.distance(b, "subtree") for a, b in itertools.combinations(corpus, 2)]
    assert (squareform(condensed) == square).all() and hierarchy.linkage(condensed, "average").shape == (
        39,
        4,
    )
    classes = corpus.tree_sizes()
    model = KNeighborsClassifier(1, metric="precomputed").fit(square, classes)
    assert model.predict(corpus[:5].distances(corpus, "subtree")).tolist() == classes[:5].tolist()
    near, model = (
        corpus.within(1, corpus, "subtree").to_scipy(),
        DBSCAN(1, min_samples=3, metric="precomputed"),
    )
    assert model.fit_predict(near).tolist() == model.fit_predict(square).tolist()


def test_nearest_trees_are_the_least_of_the_matrix(random_corpus):
    corpus = random_corpus(60, 6, ["a", "b"])
    square, nearest = corpus.distances(corpus), corpus.nearest(3)
    numpy.fill_diagonal(square, numpy.inf)
    assert nearest.trees.reshape(-1, 3).tolist() == numpy.argsort(square, kind="stable")[:, :3].tolist()
    assert all(square[tree, other] == distance for tree, other, distance in nearest)
    assert list(pickle.loads(pickle.dumps(nearest))) == list(nearest)
    assert len(corpus.nearest(1, Corpus())) == 0 and Corpus().distances(corpus).shape == (0, 60)


def test_pickles_of_version_1_1_load(root):
    query, neighbors = pickle.loads((root / "tests/golden/python_v1_1.pickle").read_bytes())
    assert (query.text(), query.names()) == ("{a {/é+/ @x}}", ["x"])
    assert (list(neighbors), neighbors.shape) == ([(0, 1, 1.0), (1, 0, 1.0)], (2, 2))


def test_small_calls_past_their_brief_limit_still_answer():
    a, b = (Tree([None] + [0] * 200, range(first, first + 201)) for first in (0, 100))
    with pytest.raises(vcpc.LimitReached):
        a.distance(b, "unrooted", work_limit=1_000_000)
    assert a.distance(b, "unrooted") == a.distance(b, "unrooted", threads=1) == 400
    assert len(a.mapping(b, "unrooted")) == 1
    with pytest.raises(vcpc.InputError, match="line 1"):
        Tree.parse("{a{b}")
    with pytest.raises(TypeError):
        a.distance("{a}")
