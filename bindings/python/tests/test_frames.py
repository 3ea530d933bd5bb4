import datetime
import decimal
import importlib.util
import random

import duckdb
import numpy
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
import vcpc
from vcpc import Corpus, Query, Tree


def hide(monkeypatch, *modules):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name, *more: None if name in modules else find(name, *more)
    )


@pytest.fixture(params=["pandas", "pandas alone", "polars", "lazy", "pyarrow", "duckdb"])
def frame_of(request, monkeypatch):
    if request.param == "pandas alone":
        hide(monkeypatch, "pyarrow")
    return {
        "polars": polars.DataFrame,
        "lazy": polars.LazyFrame,
        "pyarrow": pyarrow.table,
        "duckdb": lambda columns: duckdb.from_arrow(pyarrow.table(columns)),
    }.get(request.param, pandas.DataFrame)


def test_only_a_null_is_missing(frame_of):
    edges = frame_of({"source": ["source", "NA", None], "target": ["target", "x", "# y"]})
    assert Corpus.from_frame(edges, strict=True).write() == "{source{target}}\n{NA{x}}\n{# y}\n"
    assert (
        Corpus.from_frame(frame_of({"parent": ["None", "x"], "child": ["x", "y"]})).write()
        == "{None{x{y}}}\n"
    )


def test_values_have_the_text_that_python_prints(frame_of):
    columns = {
        "whole": [-(2**40), None],
        "real": [2.5e-7, 3.0],
        "truth": [True, False],
        "text": ["é" * 20, "a\0"],
        "day": [datetime.date(1969, 12, 31), datetime.date(2024, 2, 29)],
        "time": [datetime.datetime(1900, 3, 1, 1, 2, 3, 400), None],
        "money": [decimal.Decimal("-0.05"), decimal.Decimal("12.30")],
        "wait": [datetime.timedelta(seconds=1.5), None],
    }
    corpus = Corpus.from_frame(
        frame_of({"id": [1, 2], "parent": [None, 1], "label": ["r", "a"], **columns}), attributes=True
    )
    wanted = {
        name: ["" if value is None else str(value) for value in values] for name, values in columns.items()
    }
    wanted |= {"real": ["2.5e-07", "3"], "wait": ["1500000", ""]}
    assert {name: corpus.attribute(name) for name in columns} == wanted


def test_arrow_layouts():
    columns = {
        "small": (pyarrow.array([0, 255, None], pyarrow.uint8()), ["255", ""]),
        "large": (pyarrow.array([0, 2**64 - 1, 1], pyarrow.uint64()), [str(2**64 - 1), "1"]),
        "coded": (pyarrow.array(["x", None, "y"]).dictionary_encode(), ["", "y"]),
        "viewed": (pyarrow.array(["", "long " * 4, "short"], pyarrow.string_view()), ["long " * 4, "short"]),
        "bytes": (pyarrow.array([b"ab", b"\0\xff", b"cd"], pyarrow.binary(2)), ["00ff", "6364"]),
        "lists": (pyarrow.array([[1], [2, None], []]), ["[2,null]", "[]"]),
        "structs": (pyarrow.array([{"a": "x"}, {"a": 'y"'}, None]), ['{"a":"y\\""}', ""]),
        "zoned": (
            pyarrow.array([0, 1, None], pyarrow.timestamp("ns", "Asia/Tokyo")),
            ["1970-01-01 00:00:00.000000001+00:00", ""],
        ),
        "nothing": (pyarrow.nulls(3), ["", ""]),
    }
    links = {"id": [0, 1, 2], "parent": [None, None, 1], "label": list("xra")}
    table = pyarrow.table(links | {name: column for name, (column, _) in columns.items()})
    for rows in table.slice(1), pyarrow.concat_tables([table.slice(1, 1), table.slice(0, 0), table.slice(2)]):
        corpus = Corpus.from_frame(rows, attributes=True, strict=True)
        assert [corpus.attribute(name) for name in columns] == [wanted for _, wanted in columns.values()]
    halves = pyarrow.table(links | {"half": numpy.zeros(3, "float16")})
    assert len(Corpus.from_frame(halves, strict=True)) == 2
    with pytest.warns(vcpc.Warning, match="half"):
        Corpus.from_frame(halves, attributes=True)
    with pytest.raises(vcpc.Unsupported, match="cast it"):
        Corpus.from_frame(halves, label_field="half")


def test_dates_are_those_of_the_calendar():
    rng = random.Random(1)
    days = [datetime.date.fromordinal(rng.randint(1, 3_652_059)) for _ in range(5000)]
    rows = pyarrow.table({"id": range(len(days)), "parent": [None] * len(days), "label": days})
    assert Corpus.from_frame(rows).write().split() == [f"{{{day}}}" for day in days]


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_large_frame_gives_what_its_table_does(random_corpus, is_shuffled):
    frame = polars.from_pandas(random_corpus(90_000, 12, "abc").to_frame())
    frame = frame.sample(fraction=1, shuffle=is_shuffled, seed=1)
    wanted = Corpus.parse(frame.write_csv()).pack()
    assert len(frame) > 2**19 and all(Corpus.from_frame(frame, threads=n).pack() == wanted for n in (1, 2))


@pytest.mark.parametrize("hidden", [[], ["pyarrow"], ["pyarrow", "polars"]])
def test_parquet_by_whichever_library_is_there(tmp_path, monkeypatch, hidden):
    pyarrow.parquet.write_table(
        pyarrow.table({"source": ["r"], "target": ["a"]}), path := tmp_path / "edges.parquet"
    )
    hide(monkeypatch, *hidden)
    assert Corpus.read(path).write() == Corpus.from_frame(str(path)).write() == "{r{a}}\n"
    hide(monkeypatch, "pyarrow", "polars", "duckdb")
    with pytest.raises(vcpc.Unsupported, match="install"):
        Corpus.read(path)


def test_the_trees_that_are_left_line_up_with_their_rows():
    frame = pandas.DataFrame({"glycan": ["Gal(b1-4)Glc", "Gal(b1-4", "Man(a1-3)Man"]}, [30, 10, 20])
    corpus = Corpus.from_frame(frame, skip_bad=True)
    assert (corpus.ids(), [cause.row for cause in corpus.skipped()]) == (["30", "20"], [1])


def test_numbers_are_numbers_when_asked():
    corpus = Corpus.parse("(a:1[&n=7,zip=01],b:2.5[&n=-1])r;", attributes=True)
    frame = corpus.to_frame(numbers=True)
    assert (frame["length"].sum(), frame["n"].tolist()[1:], frame["n"].dtype) == (3.5, [7, -1], "Int64")
    assert frame["zip"].tolist() == ["", "01", ""] and corpus.to_frame("n")["length"].tolist() == [
        "",
        "1",
        "2.5",
    ]
    assert Query("{r {@x}}").results_in(corpus).to_frame("length", numbers=True)["@x.length"].tolist() == [
        1,
        2.5,
    ]
    for name, words in ("name", "no number"), ("nosuch", "not among"):
        with pytest.raises(vcpc.InputError, match=words):
            corpus.to_frame(numbers=name)


def test_own_ids():
    assert str(Tree.from_ids([2**62, -1, 5], [5, 5, None], "abr")) == "{r{a}{b}}"
    with pytest.raises(vcpc.InputError, match=str(2**62)):
        Tree.from_ids([2**62, 7, 5], [7, 2**62, 0])
    assert Corpus.parse("{a} {b}").with_ids([7, "x"])["7"] == Tree.parse("{a}")


def test_periods_and_single_floats_have_the_text_that_pandas_prints():
    frame = pandas.DataFrame({"id": [1, 2], "parent": [None, 1], "size": pandas.Series([0.1, 3], dtype="f")})
    frame["label"] = pandas.period_range("2020", periods=2, freq="M")
    corpus = Corpus.from_frame(frame, attributes="size")
    assert (str(corpus[0]), corpus.attribute("size")) == ("{2020-01{2020-02}}", ["0.1", "3"])


def test_scattered_rows_give_the_trees_of_the_same_table(frame_of):
    chance = random.Random(3)
    rows = [
        (f"trace number {tree}", f"v{v}", f"v{chance.randrange(v)}" if v else None, chance.choice("abc"))
        for tree in range(300)
        for v in range(chance.randint(1, 9))
    ]
    chance.shuffle(rows)
    names = ["tree", "id", "parent", "label"]
    text = "".join(",".join(cell or "" for cell in row) + "\n" for row in [names, *rows])
    frame = frame_of(dict(zip(names, map(list, zip(*rows, strict=True)), strict=True)))
    ours, wanted = Corpus.from_frame(frame, attributes="id"), Corpus.parse(text, attributes="id")
    assert ours.to_frame().equals(wanted.to_frame())
    edges = frame_of({"tree": list("stst"), "source": ["r", "r", "r", "<NA>"], "target": list("aabr")})
    with pytest.warns(vcpc.Warning, match="row 3"):
        Corpus.from_frame(edges)


def test_nothing_is_rounded_or_made_up(tmp_path):
    rows = pyarrow.chunked_array([[{"id": 1, "parent": None}, None, {"id": 2, "parent": 1}]])
    with pytest.raises(vcpc.InputError, match="row 1 .* null as a whole"):
        Corpus.from_arrow(rows)
    corpus = Corpus.parse("{a{b}}").with_attributes({"size": ["0.5", str(2**53 + 1)]})
    assert corpus.to_frame(numbers=True)["size"].tolist() == ["0.5", str(2**53 + 1)]
    with pytest.raises(vcpc.InputError, match="cannot hold"):
        corpus.to_frame(numbers="size")
    (tmp_path / "text").write_text("id,parent\n1,\n")
    with pytest.raises(vcpc.InputError, match="no Parquet file"):
        Corpus.from_frame(tmp_path / "text")
    pyarrow.parquet.write_table(pyarrow.table({"id": [1, 2], "parent": [None, 1]}), tmp_path / "rows")
    assert Corpus.read(tmp_path / "rows").write() == "{1{2}}\n"
