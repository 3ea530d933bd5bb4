import pickle
import runpy

import pytest
import vcpc
from vcpc import Corpus, InputError, ReadError, Tree


def test_several_files(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    one.write_text("{a}")
    two.write_text("(b)a; c;")
    for corpus in Corpus.read([one, str(two)]), Corpus.read({two, one}), Corpus.read_files(iter([one, two])):
        assert corpus.write() == "{a}\n{a{b}}\n{c}\n"
        assert [corpus.id(index) for index in range(3)] == [str(one), f"{two}:0", f"{two}:1"]
    assert (Corpus.read(one).id(0), Corpus.read_files(str(one)).id(0)) == ("", str(one))
    with pytest.raises(ReadError, match="three"):
        Corpus.read([one, tmp_path / "three"])
    with one.open() as file, pytest.raises(TypeError, match="open file"):
        Corpus.read_files(file)


def test_skipped_trees_are_errors_with_a_place():
    text = "{a}\n{b}}\n{c}\n"
    with pytest.raises(InputError) as fatal:
        Corpus.parse(text)
    corpus = Corpus.parse(text, skip_bad=True)
    for owner in corpus, pickle.loads(pickle.dumps(corpus)):
        [cause] = owner.skipped()
        assert (type(cause), str(cause), cause.line, cause.column) == (InputError, str(fatal.value), 2, 4)
    assert corpus.select([0]).skipped() == []
    with pytest.raises(TypeError, match="True or False"):
        Corpus.parse(text, skip_bad="no")


def test_topology():
    trees = [str(Tree.parse("((a,b)x,(c));", topology=kind)) for kind in ("none", "rooted", "unrooted")]
    assert trees == ["{{{c}}{x{a}{b}}}", "{{{a}{b}}{c}}", "{{a}{b}{c}}"]


def test_a_warning_points_at_the_caller_and_names_a_keyword():
    text = '{"name": "kit", "version": "--from"}'
    for read in Tree.parse, Corpus.parse:
        with pytest.warns(vcpc.Warning, match="format='document'") as told:
            read(text)
        assert [(each.filename, each.message.line, each.message.column) for each in told] == [
            (__file__, 1, 17)
        ]
        with pytest.raises(InputError, match="one vertex"):
            read(text, strict=True)
    told = []
    Corpus.parse("{a}", label_field="--id", warning=told.append)
    assert [str(warning) for warning in told] == [
        'line 1, column 1: label_field="--id" does nothing, since these trees have no use for it'
    ]
    with pytest.raises(ZeroDivisionError):
        Corpus.parse(text, warning=lambda _: 1 / 0)


def test_a_plan_is_a_dict_of_options(tmp_path):
    (path := tmp_path / "table").write_text("""x\nid;parent;"it's\né --a"\n1;-1;r\n""", "utf-8")
    plan = vcpc.sniff(path, label_field="it's\né --a", skip_bad=True, threads=1)
    fields = {"id_field": "id", "parent_field": "parent", "label_field": "it's\né --a"}
    table = {
        "format": "csv",
        "encoding": "utf-8",
        "separator": ";",
        "header": 2,
        "comment": "#",
        "missing": "-1",
    }
    assert plan == table | fields | {"skip_bad": True} and Corpus.read(path, **plan).write() == "{r}\n"
    assert plan.flags().startswith("--from csv --encoding utf-8 --separator ';'")
    assert Corpus.parse("from,to\n-1,a\n", missing=[-1, "?"]).write() == "{a}\n"


@pytest.mark.filterwarnings("ignore::vcpc.Warning")
def test_ordinary_files_give_their_trees_with_and_without_their_plans(root):
    file, right = runpy.run_path(root / "tests/releases/ordinary.py")["file"], 0
    for seed in range(5000):
        _, text, trees = file(seed)
        try:
            corpus = Corpus.parse(text, attributes=True)
        except InputError:
            continue
        right += sorted(corpus) == sorted(Corpus.parse("\n".join(trees), format="bracket"))
        planned = Corpus.parse(text, **vcpc.sniff_text(text, attributes=True))
        assert (planned.write(format="json"), planned.ids()) == (corpus.write(format="json"), corpus.ids()), (
            text
        )
        assert planned.parents().tolist() == corpus.parents().tolist(), text
    # The rest are ambiguous.
    assert right > 4850


def test_newick_has_lengths_and_json_any_attribute():
    tree = Tree.parse("(A:1,B:2e-3)[&label=95];", attributes=True)
    with pytest.warns(vcpc.Warning, match='"label" are left out'):
        assert tree.write(format="newick") == "(A:1,B:2e-3);"
    assert Tree.parse(tree.write(format="json"), attributes=True).attribute("label") == ["95", "", ""]
