//! A stream must give what reading the whole gives: trees, ids, attributes, skipped trees and errors.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use common::native::{self, ROOT};
use common::plain::Plain;
use common::texts::contents;
use fastrand::Rng;
use vcpc::{Corpus, CorpusBuilder, ErrorKind, Field, Format, Limit, Method, Options, Result};

fn file(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = native::scratch("streams").join(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// All that a reading tells: the trees, and the causes of those that were skipped.
fn outcome(corpora: Result<Vec<Corpus>>) -> std::result::Result<(String, Vec<String>), String> {
    let (corpora, mut builder) = (corpora.map_err(|cause| cause.to_string())?, CorpusBuilder::new());
    corpora.iter().for_each(|corpus| builder.add_corpus(corpus).unwrap());
    let skipped = corpora.iter().flat_map(Corpus::skipped).map(ToString::to_string).collect();
    Ok((contents(&builder.build(&Options::new()).unwrap()), skipped))
}

/// Returns the number of corpora.
#[track_caller]
fn check(paths: &[&Path], options: Options) -> usize {
    let whole =
        if let [path] = paths { Corpus::read(path, &options) } else { Corpus::read_files(paths, &options) };
    let streamed: Result<Vec<_>> = Corpus::stream(paths, &options).unwrap().collect();
    let count = streamed.as_ref().map_or(0, Vec::len);
    let (streamed, whole) = (outcome(streamed), outcome(whole.map(|corpus| vec![corpus])));
    let shown = |told: &std::result::Result<(String, Vec<String>), _>| {
        told.clone().map(|(bytes, skipped)| (bytes.len(), skipped))
    };
    assert!(streamed == whole, "{paths:?}, {options:?}: {:?} for {:?}", shown(&streamed), shown(&whole));
    count
}

fn windows(bytes: u32) -> Options<'static> {
    Options::new().method(Some(Method::Windows(bytes)))
}

/// A text of each kind that is streamed, with these many trees. `bad` is the number of one that does not parse.
fn texts(count: usize, bad: Option<usize>, rng: &mut Rng) -> Vec<(&'static str, String)> {
    let trees: Vec<_> = (0..count).map(|_| Plain::random(rng, 9, 3).tree()).collect();
    let join = |start: &str, between: &str, end: &str, item: &dyn Fn(usize) -> String, broken: &str| {
        let items: Vec<_> =
            (0..count).map(|at| if Some(at) == bad { broken.into() } else { item(at) }).collect();
        format!("{start}{}{end}", items.join(between))
    };
    let written = |at: usize, format| trees[at].write(&Options::new().format(format)).unwrap();
    let word = |id: usize, head: usize, at: usize| {
        format!("{id}\tsä{at}\t_\tT{}\t_\tCase=N{}\t{head}\tdep\t_\t_\n", at % 5, at / 40)
    };
    let nested = |at: usize| {
        format!("{{\"name\":\"é{at}\",\"k{}\":1,\"children\":[\n{{\"name\":\"]}}\"}}]}}", at * 3 / count)
    };
    let nexus = "#NEXUS\nbegin trees;\ntranslate 0 ape, 1 bee, 2 cat;\n";
    vec![
        ("bracket", join("", "\n", "\n", &|at| format!("t{at}\t{}", trees[at]), "{a}}")),
        ("side_by_side", join("", " ", "", &|at| trees[at].to_string(), "{a}}")),
        ("nwk", join("", "\r\n", "", &|at| format!("[a; b]{}", written(at, Format::Newick)), "(a,b));")),
        (
            "nex",
            join(
                nexus,
                "\n",
                "\nend;\n",
                &|at| format!("tree t{at} = ((0:1,1:2),2:{at});"),
                "tree x = (0,1));",
            ),
        ),
        ("sexpr", join("", "\n", "\n", &|at| format!("(S\n  (NP a{})\n  (VP b))", at % 7), "(S (NP a)))")),
        (
            "conllu",
            join(
                "",
                "\n",
                "\n",
                &|at| format!("# sent_id = s{at}\n{}{}", word(1, 2, at), word(2, 0, at + 1)),
                &word(1, 7, 0),
            ),
        ),
        (
            "iupac",
            join("", "\n", "\n", &|at| format!("Gal(b1-{})[Fuc(a1-6)]GlcNAc", at % 4 + 1), "Gal(b1-4)[Glc"),
        ),
        ("jsonl", join("", "\n", "\n", &nested, "{\"name\":\"a\",\"children\":[}")),
        ("json", join("[", ",\n", "]", &nested, "{\"name\":\"a\",\"children\":7}")),
        ("csv", join("id,tree\n", "\n", "\n", &|at| format!("r{at},\"{}\"", trees[at]), "r,{a")),
    ]
}

#[test]
fn every_kind_of_text_gives_the_same_in_windows_of_any_size() {
    let mut rng = Rng::with_seed(1);
    for round in 0..40 {
        let bad = (round % 2 == 1).then(|| rng.usize(100..200));
        for (kind, text) in texts(200, bad, &mut rng) {
            let (path, options) = (file(&format!("sizes.{kind}"), text), windows(rng.u32(200..700)));
            assert!(check(&[&path], options) > 2 || bad.is_some(), "{kind} was held whole");
            check(&[&path], options.skip_bad(true));
            check(&[&path], options.skip_bad(true).attributes(&["*"]));
        }
    }
}

#[test]
fn long_files_give_the_same_with_threads_gzip_and_encodings() {
    for (kind, text) in texts(40_000, Some(38_000), &mut Rng::with_seed(2)) {
        let (path, options) = (file(&format!("long.{kind}"), &text), windows(550_000).skip_bad(true));
        assert!(check(&[&path], options.threads(3).attributes(&["*"])) > 1 || text.len() < 550_000, "{kind}");
        check(&[&path], windows(550_000).threads(1));
        native::run(native::command("gzip").args(["-kf1"]).arg(&path));
        check(&[&path.with_extension(format!("{kind}.gz"))], options.threads(1));
        let wide: Vec<u8> =
            "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        check(&[&file("wide", wide)], options);
    }
}

#[test]
fn samples_give_the_same_alone_and_together() {
    let mut paths: Vec<_> = std::fs::read_dir(format!("{ROOT}/tests/samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    for path in &paths {
        check(&[path], Options::new().attributes(&["*"]));
    }
    paths.retain(|path| Corpus::read(path, &Options::new()).is_ok());
    let many = file("many.txt", "{a{b}}\n".repeat(500));
    let paths: Vec<_> = paths.iter().chain([&many]).map(PathBuf::as_path).collect();
    assert!(check(&paths, windows(2000).attributes(&["*"])) > paths.len());
}

#[test]
fn an_unknown_attribute_is_an_error_only_if_no_tree_has_it() {
    let path = file(
        "late.jsonl",
        "{\"name\":\"a\",\"children\":[{\"name\":\"b\"}]}\n".repeat(50) + "{\"name\":\"a\",\"late\":1}\n",
    );
    assert!(check(&[&path], windows(100).attributes(&["late"])) > 5);
    let steps: Vec<_> = Corpus::stream([&path], &windows(100).attributes(&["never"])).unwrap().collect();
    assert!(
        steps.len() > 5
            && steps.last().unwrap().as_ref().is_err_and(|cause| cause.to_string().contains("never"))
    );
}

#[test]
fn what_one_window_has_shown_holds_for_the_others() {
    let tags = format!("(a[&&NHX:S=x:s=y],b[&&NHX:name=z]);\n{}", "(a[&&NHX:s=low],b);\n".repeat(50));
    for label in ["S", "name", "S+name"] {
        assert!(check(&[&file("tags.nwk", &tags)], windows(100).field(Field::Label, label)) > 5);
    }
    let words = format!("{}1\t_\t_\tX\t_\t_\t0\t_\t_\t_\n", "1\t_\t_\t_\t_\t_\t0\t_\t_\t_\n\n".repeat(50));
    assert!(check(&[&file("words.conllu", words)], windows(100).strict(true)) > 5);
    let rows = format!("id,size,tree\n{}", "a,5\" pipe,\"(x,\n'b\"\"');\"\n".repeat(50));
    (100..130).for_each(|bytes| assert!(check(&[&file("rows.csv", &rows)], windows(bytes)) > 5));
    assert!(
        check(&[&file("leaves.jsonl", "{\"name\":\"a\",\"children\":[]}\n".repeat(50))], windows(100)) > 5
    );
}

#[test]
fn what_shows_too_late_is_told() {
    let nested = "{\"name\":\"a\",\"children\":[{\"name\":\"b\"}]}\n".repeat(50);
    for (text, options, words) in [
        ("(a,b)\n".repeat(50) + "c;\n", windows(100), "line 51, column 2: this ';' ends a tree"),
        (
            "(a,b);\n".repeat(50) + "(a[&&NHX:name=z]);",
            windows(100).field(Field::Label, "name"),
            "first appears here",
        ),
        (
            nested + "{\"label\":\"c\",\"name\":\"q\"}",
            windows(100),
            "line 51, column 1: this tree has \"label\"",
        ),
    ] {
        let last = Corpus::stream([file("late", text)], &options.strict(true)).unwrap().last().unwrap();
        assert!(last.as_ref().is_err_and(|cause| cause.to_string().contains(words)), "{last:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_long_open_tree_is_given_up_only_in_a_pipe() {
    let path =
        file("open", format!("{{r\n{}}}\n", "{a long label, and yet a child of the root}\n".repeat(400_000)));
    assert_eq!(check(&[&path], Options::new().skip_bad(true)), 1);
    let script =
        "head -n -1 $0 | vcpc search --skip-bad --count '{a long label, and yet a child of the root}' 2>&1";
    let printed = native::run(native::shell(script).arg(path));
    assert!(printed.contains("still open after 4 MiB") && printed.ends_with("\n400000\n"), "{printed}");
}

#[test]
#[cfg(unix)]
fn a_pause_does_not_end_a_newick_tree() {
    let script = r"(printf '(a,b)\n'; sleep 0.6; printf 'c;\n') | vcpc convert";
    assert_eq!(native::run(&mut native::shell(script)), "{c{a}{b}}\n");
}

#[test]
fn a_limit_that_is_set_bounds_the_whole_input() {
    let path = file("limit.txt", "{a{b}}\n".repeat(500));
    let last = Corpus::stream([&path], &windows(100).limit(Limit::Input, 2000)).unwrap().last().unwrap();
    assert_eq!(last.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
#[cfg(unix)]
fn commands_answer_while_their_input_is_still_open() {
    for (command, answer) in
        [("convert -", "{r{a}{b}}"), ("encode -", "0 0 -"), ("search '{a}' -", "{r{"), ("query '{a}' -", "0")]
    {
        let mut child = native::shell(&format!("exec vcpc {command}"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        input.write_all(b"{r{b}{a}}\n").unwrap();
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        assert!(line.contains(answer), "{command}: {line}");
        drop(input);
        std::io::copy(&mut output, &mut std::io::sink()).unwrap();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn commands_read_more_than_they_could_hold() {
    let lines = "yes '{root{left{a}{b}}{right{a long label, to make the input long}}}' | head -n 2500000";
    let script = format!("{lines} | (ulimit -d 100000; vcpc query --count --threads 2 '{{left{{a}}}}' -)");
    assert_eq!(native::run(&mut native::shell(&script)), "2500000\n");
}
