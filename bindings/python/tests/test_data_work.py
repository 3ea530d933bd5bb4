import gzip
import io
from xml.etree import ElementTree

import numpy
import pandas
import pytest
import vcpc
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from vcpc import Corpus, Forest, Order, Tree
from vcpc.sklearn import MotifCounter


def texts(corpus):
    return [str(tree) for tree in corpus]


def test_frames_are_read_as_tables_are():
    vertices = pandas.DataFrame({"ID": [7, 8, 9], "Parent ID": [None, 7, 7], "label": [1.0, None, 2.5]})
    assert (
        texts(Corpus.from_frame(vertices))
        == texts(Corpus.from_frame(vertices.set_index("ID")))
        == ["{1{}{2.5}}"]
    )
    edges = pandas.DataFrame({"boss": ["#a", "#a"], "staff": ["b;c", 'd"\n']})
    assert Corpus.from_frame(edges, source_field="boss", target_field="staff")[0].labels() == [
        "#a",
        "b;c",
        'd"\n',
    ]
    trees = Corpus.from_frame(pandas.DataFrame({"name": ["x", "y"], "newick": ["(a,b)c;", "(d)e;"]}))
    assert texts(trees) == ["{c{a}{b}}", "{e{d}}"]
    with pytest.raises(vcpc.InputError, match="line 3"):
        Corpus.from_frame(pandas.DataFrame({"id": [1, 2], "parent": [None, 5]}))
    with pytest.raises(TypeError, match="expected a data frame"):
        Corpus.from_frame({"id": [1]})


def test_a_corpus_comes_back_from_its_frame(root, random_corpus):
    words = Corpus.read(root / "tests/samples/sentences.conllu", attributes=["id", "form"])
    assert list(words.to_frame()) == ["tree", "id", "parent", "label", "id_", "form"]
    back = Corpus.from_frame(words.to_frame(), attributes="form")
    assert (back.ids(), back.attribute("form")) == (words.ids(), words.attribute("form"))
    for corpus in (
        words,
        random_corpus(50, 6, ["NA", "", 3, "a,b", " x ", "1.0"]),
        Corpus.parse("{a} {a}"),
        Corpus(),
    ):
        back = Corpus.from_frame(corpus.to_frame())
        assert texts(back) == texts(corpus) and back.parents().tolist() == corpus.parents().tolist()


def test_open_files_are_read(tmp_path):
    assert texts(Corpus.read(io.StringIO("{é}"))) == ["{é}"]
    assert Tree.read(io.BytesIO(gzip.compress(b"(a)b;"))) == Tree.parse("{b{a}}")
    edges, places = (
        io.StringIO("source,target,weight\né,b,1\n"),
        io.BytesIO("id,label\né,p\nb,t\n".encode("cp1252")),
    )
    assert texts(Forest.read(edges, places, "p", encoding="cp1252").corpus) == ["{p{t}}"]
    (tmp_path / "bad").write_text("{a")
    with (tmp_path / "bad").open() as file, pytest.raises(vcpc.InputError, match="bad: line 1, column 1"):
        Corpus.read(file)


def test_a_corpus_takes_slices_masks_and_ids():
    corpus = Corpus.parse("p\t{a}\nq\t{b{c}}\nr\t{d}\nr\t{e}")
    assert corpus["q"] == corpus[numpy.int64(1)] == corpus[-3] and corpus[::-2].ids() == ["r", "q"]
    assert corpus[corpus.tree_sizes() > 1].ids() == corpus[["q"]].ids() == corpus[[1]].ids() == ["q"]
    assert corpus[pandas.Series(["q", "p"])].ids() == ["q", "p"] and len(corpus[[]]) == 0
    for name, cause in ("r", "2 trees have"), ("s", "no trees have"):
        with pytest.raises(KeyError, match=cause):
            corpus[name]


def test_a_dict_chooses_its_keys_but_for_those_that_are_false():
    corpus = Corpus.parse("p\t{a}\nq\t{b}")
    assert corpus[{0: False, 1: True}].ids() == corpus[{"p": False, "q": True}].ids() == ["q"]
    assert corpus[{"q": 0, "p": 2.5}].ids() == corpus[dict.fromkeys("qp")].ids() == ["q", "p"]
    with pytest.raises(vcpc.InputError, match="missing value"):
        corpus[{0: None, 1: True}]


def test_orders_and_forests_show_as_pictures(random_corpus):
    order = Order(Corpus.parse("<p>\t{a}\nq\t{a{b}}\nr\t{a{b}}"))
    assert {"<p>", "class 1: 2 trees", "{a{b}}"} <= set(ElementTree.fromstring(order._repr_svg_()).itertext())
    assert Order(random_corpus(500, 8, "abc"))._repr_svg_() is None and Order(Corpus())._repr_svg_() is None
    forest = Forest.from_edges([0], [1], [2.5], ["port", "a&b"], [0], attributes="weight")
    assert {"a&b", "1", "2.5"} <= set(ElementTree.fromstring(forest._repr_svg_()).itertext())


@pytest.mark.parametrize("model", [RandomForestClassifier(20, random_state=0), SVC(kernel="linear")])
def test_motifs_are_features_for_scikit_learn(random_corpus, model):
    corpus = random_corpus(300, 8, ["a", "b"])
    has_motif = [Tree.parse("{a{b}}") in tree for tree in corpus]
    counter = MotifCounter(0.1, max_size=2)
    for trees in corpus, list(corpus):
        assert cross_val_score(make_pipeline(counter, model), trees, has_motif, cv=3).min() > 0.95
    assert "{a{b}}" in counter.fit(corpus).get_feature_names_out()
    assert model.fit(counter.motifs_.join(corpus).to_scipy().T, has_motif).classes_.tolist() == [False, True]


def test_frames_lose_nothing_in_silence():
    named = Corpus([Tree([None, 0, 0], ["", "", "x"]).with_attributes({"name": list("pqr")})])
    assert texts(Corpus.from_frame(named.to_frame())) == texts(named)
    frame = pandas.DataFrame(
        {"id": [1, 2], "parent": [None, 1], "label": ["\0", 'a"'], "raw": [b"\xff", [1]]}
    )
    assert Corpus.from_frame(frame)[0].vertex_labels() == ["\0", 'a"']
    with pytest.raises(vcpc.InputError, match="row 1"):
        Corpus.from_frame(pandas.DataFrame({"t": ["{a{b}}", None, "{c}"]}))


def test_a_mask_goes_by_the_ids_in_its_index():
    corpus = Corpus.parse("z\t{a}\ny\t{b}\nx\t{c}")
    assert corpus[pandas.Series([True, False, False], corpus.ids()).sort_index()].ids() == ["z"]
    assert "y" in corpus and "w" not in corpus and Tree.parse("{c}") in corpus


def test_motifs_are_counted_in_an_iterator_or_a_column():
    corpus = Corpus.parse("{a{b}} {a{b}{b}} {a}")
    wanted = MotifCounter(2).fit_transform(corpus).toarray().tolist()
    assert wanted == [[1, 1], [1, 1], [1, 0]]
    for trees in iter(corpus), pandas.DataFrame({"t": pandas.Series(list(corpus))}):
        assert MotifCounter(2).fit_transform(trees).toarray().tolist() == wanted


def test_attributes_that_would_share_a_heading_each_get_a_column():
    corpus = Corpus.parse("{a}").with_attributes({"id": ["x"], "id_": ["y"]})
    assert corpus.to_frame().iloc[0, 4:].to_dict() == {"id__": "x", "id_": "y"}


def test_a_mask_of_any_pandas_kind_goes_by_the_ids_in_its_index():
    corpus = Corpus.parse("{a} {b} {c}").with_ids([10, 2, 1])
    mask = pandas.Series([True, False, False], index=["1", "2", "10"])
    for kind in mask, mask.astype(object), mask.astype("boolean"), mask.to_frame(), mask.rename(int):
        assert corpus[kind].ids() == corpus.select(kind).ids() == ["1"]
    for by_row in mask.set_axis(["10", "x", "y"]), mask.reset_index(drop=True):
        assert corpus[by_row].ids() == corpus.with_ids([10, 0, 1])[by_row].ids() == ["10"]
    with pytest.raises(vcpc.InputError, match="row 0 of the mask has the id '1' of another tree"):
        corpus[mask.rename({"2": "x"})]
