//! What all readers share: attributes, skipping bad trees, many files, threads, and encodings.

mod common;

use std::fmt::Write;

use fastrand::Rng;
use vcpc::{Coloring, Corpus, CorpusBuilder, ErrorKind, Field, Format, NONE, Options, Tree};

const SENTENCES: &str = "# sent_id = one
1\tRain\train\tNOUN\t_\tCase=Nom|Number=Sing\t2\tnsubj\t_\t_
2\tfalls\tfall\tVERB\t_\tTense=Pres\t0\troot\t_\tSpaceAfter=No

1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\t_
";

fn with(text: &str, attributes: &[&str]) -> Corpus {
    Corpus::parse(text, &Options::new().attributes(attributes)).unwrap()
}

fn names(corpus: &Corpus) -> String {
    corpus.attribute_names().collect::<Vec<_>>().join(" ")
}

#[test]
fn attributes_are_kept_only_when_asked_for() {
    assert_eq!(names(&with(SENTENCES, &[])), "");
    let some = with(SENTENCES, &["FORM", "feats.case", "feats.Mood"]);
    assert_eq!(some.attribute("form").unwrap(), ["Rain", "falls", "Go"]);
    assert_eq!(some.attribute("feats.Case").unwrap(), ["Nom", "", ""]);
    assert_eq!(some.attribute("feats.Mood").unwrap(), ["", "", ""]);
    assert!(some.attribute("lemma").unwrap_err().to_string().contains("\"form\""));
    assert_eq!(
        names(&with(SENTENCES, &["*"])),
        "id form lemma upos xpos feats head deprel deps misc feats.Case feats.Number feats.Tense misc.SpaceAfter"
    );
    let unknown = Corpus::parse(SENTENCES, &Options::new().attributes(&["gloss"])).unwrap_err();
    assert!(
        unknown.kind() == ErrorKind::BadArgument && unknown.to_string().contains("\"lemma\""),
        "{unknown}"
    );
    assert!(Corpus::parse("{a}", &Options::new().attributes(&["x"])).is_err());
    assert_eq!(names(&with("", &["x"])), "x");
}

#[test]
fn labels_can_be_made_of_several_fields() {
    let first = |text: &str, label| {
        Corpus::parse(text, &Options::new().field(Field::Label, label)).unwrap().tree(0).unwrap()
    };
    assert_eq!(first(SENTENCES, "UPOS+feats.Case").to_string(), "{VERB+{NOUN+Nom}}");
    assert_eq!(first("# global.columns = ID HEAD A B A+B\n1\t0\ta\tb\tc\n", "A+B").to_string(), "{c}");
}

#[test]
fn attributes_follow_their_vertices_when_others_are_dropped() {
    let options = Options::new().coloring(Coloring::Inner).attributes(&["*"]);
    let tree = Tree::parse("(S (NP New York) (VP (V grows) fast))", &options).unwrap();
    assert_eq!(tree.attribute("word").unwrap(), ["", "New York", "fast", "grows"]);
    let first = SENTENCES.split("\n\n").next().unwrap();
    assert_eq!(Tree::parse(first, &options).unwrap().attribute("form").unwrap(), ["falls"]);
}

/// Against plain lists of each vertex's values. Some attributes are on nearly every vertex, and some on few.
#[test]
fn attributes_survive_building_selecting_recentring_and_packing() {
    let (mut rng, options) = (Rng::with_seed(1), Options::new());
    for _ in 0..200 {
        let (mut builder, mut wanted) = (CorpusBuilder::new(), Vec::new());
        let rarities = [1, 2, 30].map(|rarity| rng.u32(1..=rarity));
        for _ in 0..rng.usize(1..12) {
            let parents: Vec<u32> =
                (0..rng.u32(1..20)).map(|v| if v == 0 { NONE } else { rng.u32(0..v) }).collect();
            let mut value =
                |rarity| if rng.u32(0..rarity) == 0 { format!("é{}", rng.u32(0..4)) } else { String::new() };
            let values = rarities.map(|rarity| parents.iter().map(|_| value(rarity)).collect::<Vec<_>>());
            let given = ["a", "b", "c"].into_iter().zip(&values).map(|(name, values)| (name, &values[..]));
            let given: Vec<_> =
                given.filter(|(_, values)| wanted.is_empty() || values.concat() != "").collect();
            let tree = Tree::from_parents(&parents, None).unwrap().with_attributes(&given).unwrap();
            builder.add([&tree.reroot(parents.len() as u32 / 2).unwrap().relabel(&["x"]).unwrap()]).unwrap();
            wanted.push(values);
        }
        let chosen: Vec<u32> = (0..rng.usize(0..15)).map(|_| rng.u32(0..wanted.len() as u32)).collect();
        let corpus = builder.build(&options).unwrap().select(chosen.iter().copied(), &options).unwrap();
        let corpus = Corpus::unpack(&corpus.recenter(&options).unwrap().pack().unwrap(), &options).unwrap();
        for (place, name) in ["a", "b", "c"].into_iter().enumerate() {
            let of = |tree: &u32| &wanted[*tree as usize][place];
            assert!(corpus.attribute(name).unwrap().iter().eq(chosen.iter().flat_map(of)));
            for (index, tree) in (0..).zip(&chosen) {
                assert_eq!(
                    &corpus.tree(index).unwrap().recenter().unwrap().attribute(name).unwrap(),
                    of(tree)
                );
            }
        }
    }
}

#[test]
fn attributes_change_no_class_key_or_plain_text() {
    let (plain, rich) = (with(SENTENCES, &[]), with(SENTENCES, &["*"]));
    assert_eq!(
        (plain.class_keys(), plain.write(&Options::new())),
        (rich.class_keys(), rich.write(&Options::new()))
    );
    assert_eq!((plain.pack().unwrap()[5], rich.pack().unwrap()[5]), (1, 2));
    let added = plain.with_attributes(&[("n", &["1", "2", "1"])], &Options::new()).unwrap();
    assert_eq!(added.tree(1).unwrap().attribute("n").unwrap(), ["1"]);
    assert!(plain.with_attributes(&[("n", &["1"])], &Options::new()).is_err());
}

#[test]
fn one_bad_sentence_in_a_thousand() {
    let sentence = |head| format!("1\tA\t_\tA\t_\t_\t2\t_\t_\t_\n2\tB\t_\tB\t_\t_\t{head}\t_\t_\t_\n\n");
    for damage in ["1", "9", "x", "0\textra"] {
        let text: String = (0..1000).map(|index| sentence(if index == 500 { damage } else { "0" })).collect();
        let error = Corpus::parse(&text, &Options::new()).unwrap_err();
        let corpus = Corpus::parse(&text, &Options::new().skip_bad(true).attributes(&["form"])).unwrap();
        assert!((1501..=1502).contains(&error.position().unwrap().0));
        assert_eq!((corpus.size(), corpus.class_count(), corpus.skipped()), (999, 1, &[error][..]));
        assert_eq!(corpus.attribute("form").unwrap().concat(), "AB".repeat(999));
    }
}

#[test]
fn skipping_goes_on_at_the_next_tree() {
    let read = |text: &str| {
        let corpus = Corpus::parse(text, &Options::new().skip_bad(true)).unwrap();
        let lines: Vec<_> = corpus.skipped().iter().map(|cause| cause.position().unwrap().0).collect();
        format!("{} {lines:?}", corpus.write(&Options::new()).unwrap().replace('\n', ""))
    };
    assert_eq!(read("{a}\n{b{\n{c}\nx\t{d}\n{e\n  {f}\n}\n{g{h}i}\n{j"), "{a}{c}{d}{e{f}} [2, 8, 9]");
    assert_eq!(read("(a (b c))\n(d (e f)\n(g\n  (h i))\n"), "{a{b{c}}}{g{h{i}}} [2]");
    let word = |number, head| format!("{number}\t_\t_\tA\t_\t_\t{head}\t_\t_\t_\n");
    let lost_first_word = format!(
        "# sent_id = a\n{}\n# sent_id = b\n{}{}\n# sent_id = c\n{}",
        word(1, 0),
        word(2, 0),
        word(3, 2),
        word(1, 0)
    );
    assert_eq!(read(&lost_first_word), "{A}{A} [5]");
    assert!(Tree::parse("{a}\n{b", &Options::new().skip_bad(true)).is_err());
}

#[test]
fn many_unclosed_trees_are_skipped_in_one_pass() {
    let corpus = Corpus::parse("{a{b}\n{c}\n".repeat(100_000), &Options::new().skip_bad(true)).unwrap();
    assert_eq!((corpus.size(), corpus.skipped().len()), (100_000, 100_000));
}

#[test]
fn files_are_joined_with_their_attributes() {
    let folder = common::native::scratch("many_files");
    let files = [("a", "id,parent,label,Length\n1,,r,5\n"), ("b", "{x}\n{y"), ("c", "(p:7)q; (s:8)t;")].map(
        |(name, text)| {
            std::fs::write(folder.join(name), text).unwrap();
            folder.join(name)
        },
    );
    let options = Options::new().attributes(&["length"]);
    assert!(Corpus::read_files(&files, &options).unwrap_err().to_string().contains("/b: line 2"));
    let corpus = Corpus::read_files(&files, &options.skip_bad(true)).unwrap();
    let ids: Vec<_> = (0..4).map(|tree| corpus.id(tree).unwrap().rsplit('/').next().unwrap()).collect();
    assert_eq!(ids, ["1", "b", "c:0", "c:1"]);
    assert_eq!(corpus.attribute("length").unwrap(), ["5", "", "", "7", "", "8"]);
    assert!(corpus.skipped()[0].to_string().contains("/b: line 2, column 1"));
}

/// Over a megabyte of trees. Some run over several lines, at which a thread may wrongly guess that one starts.
fn large_text(format: Format, rng: &mut Rng) -> String {
    let mut text = String::new();
    while text.len() < 1_200_000 {
        let size = if rng.u32(0..2000) == 0 { 30_000 } else { rng.usize(1..12) };
        if format == Format::Conllu {
            for comment in ["# text = a\n", "# sent_id = s\n", "1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n"] {
                text += if rng.bool() { comment } else { "" };
            }
            for word in 1..=size.min(3000) {
                let (form, tag, head) =
                    (rng.u32(0..900), rng.u32(0..5), rng.usize(usize::from(word > 1)..word));
                writeln!(text, "{word}\tw{form}\t_\tT{tag}\t_\tF{tag}=x\t{head}\t_\t_\t_").unwrap();
                text += if rng.u32(0..20) == 0 { "# a note\n" } else { "" };
            }
        } else {
            let (open, close) = if format == Format::Bracket { ('{', "}") } else { ('(', ")") };
            let mut depth = 0;
            for _ in 0..size {
                let closed = rng.usize(0..depth.clamp(1, 3));
                let gap = if size > 9 && rng.bool() { "\n" } else { "" };
                write!(text, "{}{gap}{open}{}", close.repeat(closed), rng.u32(0..5)).unwrap();
                depth = depth + 1 - closed;
            }
            text += &close.repeat(depth);
        }
        text += "\n";
    }
    text
}

#[test]
fn any_number_of_threads_gives_the_same_trees_and_errors() {
    let mut rng = Rng::with_seed(2);
    for format in [Format::Bracket, Format::Sexpr, Format::Conllu] {
        for damages in [0, 1, 2, 40] {
            let mut text = large_text(format, &mut rng);
            for _ in 0..damages {
                text.remove(rng.usize(0..text.len()));
            }
            for skip in [false, true] {
                let read = |threads| {
                    let options =
                        Options::new().format(format).attributes(&["*"]).skip_bad(skip).threads(threads);
                    let corpus = Corpus::parse(&text, &options);
                    corpus.map(|corpus| (corpus.pack(), corpus.classes().to_vec(), corpus.skipped().to_vec()))
                };
                let one = read(1);
                assert!(one.is_ok() || damages > 0 && !skip);
                assert!(
                    [2, 4].into_iter().all(|threads| read(threads) == one),
                    "{format:?}, {damages}, {skip}"
                );
            }
        }
    }
}

#[test]
fn large_files_read_as_their_text_does() {
    let text = large_text(Format::Conllu, &mut Rng::with_seed(3)).repeat(4);
    let path = common::native::scratch("large_file").join("trees");
    std::fs::write(&path, &text).unwrap();
    let options = Options::new().threads(3);
    assert!(
        Corpus::read(path, &options).unwrap().pack()
            == Corpus::parse(text, &options.threads(1)).unwrap().pack()
    );
}

#[test]
fn encodings_go_by_many_names_and_utf16_needs_no_mark() {
    for (names, bytes, label) in [
        (&["latin-1", "Latin_1", "ISO8859-1", "iso_8859_1", "cp1252", "CP-1252"][..], &b"{\xe9}"[..], "é"),
        (&["utf-8-sig", "UTF-8-BOM", "utf_8", "utf8"], b"\xef\xbb\xbf{\xc3\xa9}", "é"),
        (&["utf-16-le", "UTF16LE", "utf_16"], b"{\0\xe9\0}\0", "é"),
        (&["mac_roman", "macroman"], b"{\x8e}", "é"),
        (&["cp932", "shift-jis", "sjis"], b"{\x96\xd8}", "木"),
    ] {
        for name in names {
            assert_eq!(
                Tree::parse(bytes, &Options::new().encoding(name)).unwrap().to_string(),
                format!("{{{label}}}")
            );
        }
    }
    for text in ["{Ж}", "{木{一}}\n", "Ж\t{a}", "(Ж,Я)木;"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(Tree::parse(bytes, &Options::new()), text.parse(), "{text}");
        }
    }
    assert_eq!(common::tree("{ab\0}").to_string(), "{ab\\0}");
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (text, name) in [
        (&b"<?xml version=\"1.0\"?>\n<phyloxml/>"[..], "XML"),
        (b"<graphml>\n<node id=\"a\"/>\n</graphml>\n", "XML"),
        (b"name: r\nchildren:\n  - name: a\n", "YAML"),
        (b"---\n- id: 1\n  parent: null\n", "YAML"),
        (b"PAR1\x15\x04\x15\xff", "Parquet"),
        (b"SQLite format 3\0\x10\0", "SQLite"),
        (b"digraph G\n{\n a -> b;\n}\n", "DOT"),
        (b"graph [\n  node [ id 0 ]\n]\n", "GML"),
        (b"\x80\x04\x95", "pickle"),
    ] {
        let error = Corpus::parse(text, &Options::new()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(name),
            "{name}: {error}"
        );
    }
}

#[test]
fn only_blanks_comments_and_empty_lists_give_an_empty_corpus() {
    for text in ["", " \n\n", "\u{feff}# nothing yet\n"] {
        assert_eq!(with(text, &[]).size(), 0);
    }
    for text in ["id,parent,label\n", "[]"] {
        assert_eq!(with(text, &[]).size(), 0);
        assert!(
            Corpus::parse(text, &Options::new().strict(true)).unwrap_err().position().is_some(),
            "{text}"
        );
    }
    for text in ["[a comment]", "*x* header\n", "1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n"] {
        assert!(Corpus::parse(text, &Options::new()).unwrap_err().position().is_some(), "{text}");
    }
}

/// Each tree has one of 4,000 attributes. Taking them all for each tree would take minutes.
#[test]
fn writing_follows_the_values_and_can_be_cancelled() {
    let text: String = (0..100_000).map(|tree| format!("(a[&k{}=1],b);\n", tree % 4000)).collect();
    let (corpus, json) = (with(&text, &["*"]), Options::new().format(Format::Json));
    assert_eq!(corpus.write(&json).unwrap().matches("\"k3999\":1").count(), 25);
    let polls = std::sync::atomic::AtomicU32::new(0);
    let go_on = |_, _| polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) < 3;
    assert_eq!(corpus.write(&json.progress(&go_on)).unwrap_err().kind(), ErrorKind::Cancelled);
}
