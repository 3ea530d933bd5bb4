//! Reading each format, as its specification has it and as files are really saved.

mod common;

use std::io::Write;

use vcpc::{Coloring, Corpus, ErrorKind, Field, Format, Limit, Options};

const SAMPLES: [&str; 8] = [
    "trees.bracket",
    "trees.nwk",
    "trees.sexpr",
    "nested.jsonl",
    "records.json",
    "node_link.json",
    "trees.csv",
    "trees.conllu",
];

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/samples/{name}", common::native::ROOT)).unwrap()
}

/// The trees in bracket notation, each after its id if it has one, with spaces between.
fn read_with(text: impl AsRef<[u8]>, options: Options) -> String {
    let corpus = Corpus::parse(text, &options).unwrap();
    let shown = (0..corpus.size() as u32)
        .map(|index| format!("{}{}", corpus.id(index).unwrap(), corpus.tree(index).unwrap()));
    shown.collect::<Vec<_>>().join(" ")
}

fn read(text: impl AsRef<[u8]>) -> String {
    read_with(text, Options::new())
}

#[track_caller]
fn refused(text: &str, position: (u64, u64), words: &str) {
    let error = Corpus::parse(text, &Options::new()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Parse
            && error.position() == Some(position)
            && error.to_string().contains(words),
        "{error}"
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let header = flate2::GzBuilder::new().filename("name").comment("comment").extra([0, 1, 2]);
    let mut encoder = header.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_sample_holds_the_same_trees_numbered_as_written() {
    for name in SAMPLES {
        let wanted = match name {
            "trees.nwk" => "{root{left{x}{é y}}{right}} {root{7}}",
            "trees.sexpr" => "{root{left{x}{é-y}}{right}} {root{7}}",
            _ => "first{root{left{x}{é y}}{right}} second{root{7}}",
        };
        assert_eq!(read(sample(name)), wanted, "{name}");
        let first = Corpus::parse(sample(name), &Options::new()).unwrap().tree(0).unwrap();
        assert_eq!(first.parents().unwrap(), [vcpc::NONE, 0, 1, 1, 0], "{name}");
    }
}

#[test]
fn saved_forms_give_the_result_of_the_clean_file() {
    for name in SAMPLES {
        let text = sample(name);
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let (marked, (head, tail)) = (format!("\u{feff}{text}"), text.as_bytes().split_at(20));
        let forms: [Vec<u8>; 13] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n\n{}", text.replace('\n', "\n \n")).into(),
            format!("  {}", text.replace('\n', "\n    ")).into(),
            text.replace('\n', "  \n").into(),
            text.trim_end().into(),
            gzip(marked.as_bytes()),
            gzip(&utf16(&marked, u16::to_le_bytes)),
            [gzip(head), gzip(tail)].concat(),
        ];
        for (index, form) in forms.iter().enumerate() {
            assert_eq!(read(form), read(&text), "{name}, form {index}");
        }
        let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
        assert_eq!(read_with(&latin, Options::new().encoding("windows-1252")), read(&text));
        assert!(
            text.is_ascii()
                || Corpus::parse(&latin, &Options::new())
                    .unwrap_err()
                    .to_string()
                    .contains("0xE9 is not UTF-8")
        );
    }
}

#[test]
fn bracket_notation() {
    assert_eq!(
        read(r#"{} {{}{ a b }} {\{a{\\}{"x\}"}} {1\/2{a\nb}} {"a{"b"}}"#),
        r#"{} {{}{ a b }} {\{a{"x\}"}{\\}} {1\\/2{a\nb}} {\"a{"b"}}"#
    );
    assert_eq!(read("# a comment\n{a \n  {b}\n  {\n    c\n  }\n}"), "{a{b}{c}}");
    assert_eq!(read("12\tignored\t{a}\n#1\t{b}\n{c}"), "12{a} #1{b} {c}");
    refused("{a}\nstray {b}", (2, 1), "found 's'");
}

#[test]
fn newick() {
    assert_eq!(read("('it''s','x(1):y,z')r;"), "{r{it's}{x(1):y,z}}");
    assert_eq!(read("A; (A); (,(,));"), "{A} {{A}} {{}{{}{}}}");
    assert_eq!(
        read("[&R] (a_b[x [nested] 'y]:1,'a_b':-2E3[c],Homo sapiens:1::0.5) [z] 95:0;"),
        "{95{Homo sapiens}{a b}{a_b}}"
    );
    assert_eq!(read("  2 1\n\n(a,b); // a note\n80(c,d)[100];"), "{{a}{b}} {{c}{d}}");
    assert_eq!(read(r#"('O\'Hara','Fa\' [x]','ends\',"a,b");"#), r"{{Fa' [x]}{O'Hara}{a,b}{ends\\}}");
    assert_eq!(read("((a,b),c)"), "{{{a}{b}}{c}}");
    let long = "x".repeat(70);
    assert_eq!(
        read(format!("({long},Gink\r\ngo,{long},'Rangifer \r\ntarandus');")),
        format!("{{{{Ginkgo}}{{Rangifer tarandus}}{{{long}}}{{{long}}}}}")
    );
    assert_eq!(
        read_with("(a[&&NHX:B=1:S=fly],b:1[&&NHX:S=bee])c;", Options::new().field(Field::Label, "S")),
        "{{bee}{fly}}"
    );
    assert!(Corpus::parse("(a,b);", &Options::new().field(Field::Label, "S")).is_err());
    refused("(a\nb);", (1, 3), "runs over");
    refused("(a,b)\n(c,d);", (2, 1), "expected ';'");
    refused("(a,b);\n((c,d);", (2, 1), "never closed");
    refused("(a:b,c);", (1, 4), "no branch length");
    refused("(a,'b);", (1, 4), "never closed");
    refused("(a,b);\nc", (2, 2), "expected ';'");
    refused("(Homo sapiens,Pan)", (1, 1), "name the format");
}

#[test]
fn s_expressions() {
    assert_eq!(read("( (S (, ,) (: ;) (POS 's)) )"), "{{S{,{,}}{:{;}}{POS{'s}}}}");
    assert_eq!(read("(a(b c)(d 1,5))(e)"), "{a{b{c}}{d{1,5}}} {e}");
    assert_eq!(read_with("(S (NP) (VP runs))", Options::new().coloring(Coloring::Inner)), "{S{NP}{VP}}");
    assert_eq!(read_with("(CD 1,000)", Options::new().format(Format::Sexpr)), "{CD{1,000}}");
    assert_eq!(read("(1,5 ,)\n(a (b c))"), "{1,5{,}} {a{b{c}}}");
    assert_eq!(read("(a,b ,c)\n(d e,f)"), "{{a}{b}{c}} {{d e}{f}}");
    refused("(a (b c))\n(d (e f)", (2, 1), "never closed");
    refused("(a (b c)))", (1, 10), "closes nothing");
}

#[test]
fn conllu() {
    let text = sample("trees.conllu");
    assert_eq!(
        read_with(&text, Options::new().field(Field::Label, "deprel")),
        "first{root{dep}{dep{dep}{dep}}} second{root{dep}}"
    );
    assert_eq!(read(text.replace("\n\n", "\n")), read(&text));
    assert_eq!(read("# global.columns = ID HEAD UPOS\n1\t2\tA\n2\t0\tB\n"), "{B{A}}");
    refused(&text.replace("right\t_\t_\t1", "right\t_\t_\t0"), (8, 1), "second root");
    refused(&text.replace("right\t_\t_\t1", "right\t_\t_\t9"), (8, 1), "beyond the end");
    refused(&text.replace("left\t_\t_\t1", "left\t_\t_\t3"), (3, 1), "cycle");
    refused(&text.replace("5\tword5", "6\tword5"), (8, 1), "expected word 5");
    refused(&text.replace('\t', " "), (2, 1), "between tabs");
    refused(&format!("{text}# sent_id = third\n"), (14, 13), "no words");
}

#[test]
fn json() {
    assert_eq!(read(r#"[{"Name":"\ud83c\udf33","Children":null,"x":[NaN,-1e3]}]"#), "{🌳}");
    assert_eq!(read(r#"{"id":"a","children":[{"id":1.5},{"id":true,"children":[]}]}"#), "{a{1.5}{true}}");
    assert_eq!(read("{\"id\":1,\"name\":\"r\"}\n{\"id\":2,\"name\":\"a\",\"parent\":\"1\"}"), "1{r{a}}");
    assert_eq!(read(r#"{"name":"r","parent":null,"children":[{"name":"a","parent":"r"}]}"#), "{r{a}}");
    let undirected = r#"{"directed":false,"graph":{},"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":"b","target":"a"}]}"#;
    assert_eq!(
        (read(undirected), read(undirected.replace("{}", r#"{"root":"b"}"#))),
        ("{a{b}}".into(), "{b{a}}".into())
    );
    assert_eq!(read(r#"{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}"#), "{b{a}}");
    let renamed = r#"{"kind":"r","kids":[{"kind":"a"}]}"#;
    assert_eq!(
        read_with(renamed, Options::new().field(Field::Label, "kind").field(Field::Children, "kids")),
        "{r{a}}"
    );
    refused(renamed, (1, 13), "\"kids\" holds the children");
    refused(r#"{"data":{"name":"r"}}"#, (1, 2), "name the label field");
    refused(r#"{"name":"a","name":"b"}"#, (1, 13), "repeated");
    refused(r#"{"name":"a","children":[1]}"#, (1, 25), "expected an object");
    refused("{\"name\":\"a\",\n}", (2, 1), "expected a key");
    refused(r#"{"name":"\ud800"}"#, (1, 9), "surrogate");
    refused(r#"{"name":"a","children":[{"name":"b"}"#, (1, 24), "never closed");
    refused(&undirected.replace(r#""target":"a""#, r#""target":"c""#), (1, 94), "no node has the id");
    refused(&undirected.replace(r#""target":"a""#, r#""target":"b""#), (1, 70), "closes a cycle");
}

#[test]
fn tables() {
    let text = sample("trees.csv");
    for form in [
        text.replace(',', ";"),
        text.replace(',', "\t"),
        text.replace(',', " | "),
        text.replace('\n', ",,\n,,,\n"),
        format!(
            "My \"trees\", 2024\nsep=,\n\n{}",
            text.replace("tree,id,parent,label", "Tree ID, ID ,PARENT_ID,Label")
        ),
        text.lines().map(|line| format!("\"{}\" \r\n", line.replace(',', "\", \""))).collect(),
        text.replace(",1,left", ",1.0,left").replace(",,root", ",NA,root"),
        text.replace("second,1,", "tree,id,parent,label\nsecond,1,"),
    ] {
        assert_eq!(read(&form), read(&text), "{form}");
    }
    assert_eq!(read("id,label,parent\n2,\" a,\"\"b\"\"\nc\",1\n1,r\n3,s,3"), "1{r{ a,\"b\"\\nc}} 3{s}");
    assert_eq!(read("name,parent\nEve,\nAbel,Eve"), "Eve{Eve{Abel}}");
    assert_eq!(read("id,parent,label\n0,-1,r\n1,0,a\n01,1,b"), "0{r{a{b}}}");
    refused("id,parent,kind\n1,,r", (1, 1), "name the label field");
    refused("id,parent,label,label\n1,,r,s", (1, 17), "two columns");
    refused("id,parent,label\n1,,r\n2,7,a", (3, 1), "\"7\" is no vertex's id");
    refused("id,parent,label\n1,,r\n1,,s", (3, 1), "line 2 too");
    refused("id,parent,label\n1,,r\n2,3,a\n3,2,b", (3, 1), "cycle");
    refused("id,parent,label\n1,,r\n2,1,a,b", (3, 1), "4 cells");
    refused("id,parent,label\n1,,r\n2,1", (3, 1), "2 cells");
    refused("id,parent,label\n1,,\"r\n2,1,a", (2, 4), "not closed");
    refused("id\tparent\tlabel\n1\t\t\"\n2\t1\t\"\n", (2, 4), "rows after it");
    refused(&text.replace("5,1,right", "5,,right"), (6, 1), "two roots");
}

#[test]
fn colourings() {
    let colored =
        |coloring| read_with("id,parent,label\n4,2,x\n2,1,a\n3,1,b\n1,,r", Options::new().coloring(coloring));
    assert_eq!(
        [Coloring::Leaves, Coloring::Inner, Coloring::Shape].map(colored),
        ["1{{{x}}{b}}", "1{r{a}}", "1{{}{{}}}"]
    );
    assert_eq!(
        Corpus::parse("{a{b}}\n{c}", &Options::new().coloring(Coloring::Inner)).unwrap_err().position(),
        Some((2, 1))
    );
}

#[test]
fn limits_and_foreign_files_are_refused_by_name() {
    let failure = |text: &[u8], options: Options| {
        Corpus::parse(text, &options).map(|_| ()).map_err(|error| error.kind())
    };
    let bomb = gzip(&vec![b' '; 1 << 22]);
    assert_eq!(failure(&bomb, Options::new().limit(Limit::Input, 1 << 20)), Err(ErrorKind::Limit));
    assert_eq!(failure(&bomb[..bomb.len() - 4], Options::new()), Err(ErrorKind::Parse));
    assert_eq!(
        (failure(&bomb, Options::new()), failure(&[&bomb[..], b"junk"].concat(), Options::new())),
        (Ok(()), Err(ErrorKind::Parse))
    );
    let long = format!("{{{}}}", "a".repeat((1 << 20) + 1));
    assert_eq!(failure(long.as_bytes(), Options::new()), Err(ErrorKind::Limit));
    assert_eq!(failure(long.as_bytes(), Options::new().limit(Limit::Label, u64::MAX)), Ok(()));
    for foreign in ["#NEXUS\nbegin trees;", "digraph tree {\n}", "PK\u{3}\u{4}"] {
        assert_eq!(failure(foreign.as_bytes(), Options::new()), Err(ErrorKind::Unsupported));
    }
    assert_eq!(failure(b"{a}", Options::new().encoding("klingon")), Err(ErrorKind::BadArgument));
    refused("\nhello", (2, 1), "no format");
}
