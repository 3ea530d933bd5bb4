import math

import pytest
import vcpc
import vcpc.dask
from vcpc import Corpus, Tree


def test_costs_come_in_four_forms(tmp_path):
    a, b = Tree.parse("{r{a}}"), Tree.parse("{r{7}{*}}")
    (path := tmp_path / "costs.csv").write_text("edit,from,to,cost\ninsert,*,*,2\nrelabel,*,*,inf\n")
    rows = [("insert", None, "*", 2), ("relabel", "a", "*", math.inf), ("relabel", "r", "*", math.inf)]
    by_label = {"insert": {7: 2, "*": 2}, "relabel": {("a", "*"): math.inf, ("r", "*"): math.inf}}

    def cost(old, new):
        return 2 if old is None else 1 if new is None else math.inf

    for costs in path, rows, {"insert": 2, "relabel": math.inf}, by_label, cost:
        assert a.distance(b, costs=costs) == 5
        assert a.mapping(b, costs=costs) == {0: 0}
        assert Corpus([a]).distances(Corpus([b]), costs=costs, normalize=True).tolist() == [[5 / 8]]
        assert vcpc.Index(Corpus([b])).nearest(a, 1, costs=costs).distances.tolist() == [5]


def test_a_function_is_asked_once_about_each_pair():
    asked = []
    corpus = Corpus.parse("{a{7}{7}} {*{a}} {a}")
    found = corpus.nearest(1, costs=lambda *pair: asked.append(pair) or (0.5 if "*" in pair else 1))
    assert found.distances.tolist() == [2, 0.5, 0.5]
    assert len(asked) == len(set(asked)) == 12
    assert (7, "*") in asked
    assert corpus[0].distance(corpus[2], costs=lambda *pair: 1e-13) == pytest.approx(2e-13, rel=1e-9, abs=0)


def test_bad_costs_are_told():
    corpus = Corpus.parse("{a} {a{b}}")
    with pytest.raises(vcpc.InputError, match="0 or more"):
        corpus.distances(costs=lambda old, new: math.nan)
    with pytest.raises(vcpc.InputError, match="not symmetric"):
        corpus.distances(costs={"insert": 2})
    with pytest.warns(vcpc.Warning, match="no tree has the label"):
        corpus.within(1, costs=[("delete", "z", None, 2)])


def test_written_order_counts_where_it_applies(random_corpus):
    a, b = Tree.parse("{div{b}{a}}"), Tree.parse("{div{a}{b}}")
    assert (a.distance(b), a.distance(b, siblings="written")) == (0, 2)
    assert a.write(siblings="written") == "{div{b}{a}}"
    assert a.draw(siblings="written") != a.draw()
    assert a.draw(siblings="written")._repr_svg_() != a.draw()._repr_svg_()
    assert "<svg" in a.draw_mapping(b, {0: 0}, siblings="written")._repr_svg_()
    assert a.is_in(b, "canonical")
    with pytest.raises(vcpc.Unsupported):
        a.is_in(b, siblings="written")
    corpus = random_corpus(60, 7, "ab")
    split = vcpc.dask.nearest([corpus[:25], corpus[25:]], 3, siblings="written", normalize=True).compute()
    assert list(split) == list(corpus.nearest(3, siblings="written", normalize=True))


def test_a_diff_is_a_list_an_outline_and_safe_html():
    a = Tree.parse("{r{<b>}{x}}").with_attributes({"ms": [1, None, None]})
    diff = a.diff(Tree.parse("{r{x}}").with_attributes({"ms": [3, None]}))
    assert list(diff) == [
        ("attribute", 0, 0, "r", "1", "3", "ms"),
        ("delete", 1, None, "r/<b>", "<b>", None, None),
    ]
    assert str(diff).endswith("-   r/<b>")
    assert "&lt;b&gt;" in diff._repr_html_()
    assert not a.diff(a)
