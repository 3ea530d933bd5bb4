import concurrent.futures
import gzip
import io
import os
import pickle
import signal
import subprocess
import sys

import pytest
import vcpc
import vcpc.dask
from vcpc import Corpus, Index, Tree


def test_a_stream_gives_what_reading_does(tmp_path):
    text = "".join(f"t{number}\t{{é{{{number % 1000}}}{{b}}}}\n" for number in range(300_000))
    (path := tmp_path / "trees.gz").write_bytes(gzip.compress(text.encode(), 1))
    whole = Corpus.read(path).pack()
    with gzip.open(path) as inflated:
        for source in path, [path], inflated, io.StringIO(text):
            corpora = list(Corpus.stream(source))
            assert len(corpora) > 2
            assert Corpus(corpora).pack() == whole


def test_a_pipe_gives_each_tree_as_it_comes():
    source, sink = os.pipe()
    with open(source) as file:
        stream = Corpus.stream(file)
        for text in "{a{b}}", "{c}":
            os.write(sink, f"{text}\n".encode())
            assert list(map(str, next(stream))) == [text]
        os.close(sink)
        assert list(stream) == []


def test_errors_of_a_stream_name_its_file(tmp_path):
    (path := tmp_path / "bad").write_text("{a}\n{b}}\n")
    with path.open() as file, pytest.raises(vcpc.InputError, match="bad: line 2, column 4"):
        list(Corpus.stream(file))
    with pytest.raises(vcpc.ReadError):
        next(Corpus.stream(tmp_path / "absent"))
    with gzip.open(path) as file, pytest.raises(gzip.BadGzipFile):
        list(Corpus.stream(file))


def test_an_interrupt_ends_the_wait_for_a_pipe():
    program = "import vcpc\nfor corpus in vcpc.Corpus.stream('-'): print(len(corpus), flush=True)"
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    program = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n{program}"
    with subprocess.Popen([sys.executable, "-c", program], text=True, **pipes) as child:
        print("{a}", file=child.stdin, flush=True)
        assert child.stdout.readline() == "1\n"
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.stderr.read()


def test_saved_and_packed_files_are_read(root, tmp_path):
    corpus = Corpus.read(root / "tests/samples/sentences.conllu", attributes=True)
    corpus.save(tmp_path / "saved")
    (tmp_path / "packed").write_bytes(corpus.pack())
    for path in tmp_path / "saved", tmp_path / "packed":
        assert Corpus.read(path, attributes=True).pack() == corpus.pack()
        [part] = vcpc.dask.read([path], attributes="deprel")
        assert part.compute().attribute_names() == ["deprel"]
        assert part.compute().classes().tolist() == corpus.classes().tolist()
    with pytest.raises(OSError, match="cannot write"):
        corpus.save(tmp_path / "absent/saved")


def test_an_index_grows_and_is_pickled():
    index, new = Index(Corpus.parse("first\t{r{a}{b}}")), Tree.parse("{r{a}}")
    assert (index.find(new), new in index) == (None, False)
    assert [index.add(Tree.parse("{r{b}{a}}")), index.add(new, id=7)] == [0, 1]
    for copy in index, pickle.loads(pickle.dumps(index)):
        assert (len(copy), copy.class_count, copy.class_size(0), copy.find(new)) == (3, 2, 2, 1)
        assert list(copy.nearest(new, 2)) == [(0, 2, 0.0), (0, 0, 1.0)]
        assert copy.within(new, 1).trees.tolist() == [2, 0, 1]
        assert [copy.id(number) for number in range(3)] == copy.corpus().ids() == ["first", "", "7"]
    with pytest.raises(TypeError):
        index.add("{a}")
    assert len(Index().nearest(new, 1)) == 0


def test_threads_ask_an_index_at_once(random_corpus):
    corpus = random_corpus(2000, 8, "abc")
    index, asked = Index(corpus), corpus[:50]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda tree: index.nearest(tree, 3).trees.tolist(), asked))
    assert sum(found, []) == asked.nearest(3, corpus).trees.tolist()
