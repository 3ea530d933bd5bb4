//! JSON as libraries and people write it.

mod common;

use std::fmt::Write;

use common::plain::Plain;
use common::texts::{attributes, read, read_with, refused, same_on_threads, skipping};
use fastrand::Rng;
use vcpc::{Corpus, ErrorKind, Field, Format, Options};

fn error_with(text: &str, options: Options) -> String {
    Corpus::parse(text, &options).map(|corpus| corpus.size()).expect_err(text).to_string()
}

#[test]
fn subtrees_under_other_keys_are_never_dropped() {
    for (text, key) in [
        (r#"{"label":"+","left":{"label":"1"},"right":{"label":"2"}}"#, "left"),
        (r#"{"name":"r","kids":[{"name":"a"}]}"#, "kids"),
        (r#"{"name":"r","parts":[{"name":"a"},{"name":"b"}]}"#, "parts"),
        (r#"{"name":"r","children":[{"name":"a","nodes":[{"name":"b"}]}]}"#, "nodes"),
        (r#"{"name":"r","next":{"name":"a","next":{"name":"b"}}}"#, "next"),
        (r#"{"type":"Module","body":[{"type":"Pass"}]}"#, "body"),
    ] {
        assert!(error_with(text, Options::new()).contains(key), "{text}");
    }
    let sum = r#"{"label":"+","left":{"label":"1"},"right":{"label":"x","left":null}}"#;
    assert_eq!(read_with(sum, Options::new().field(Field::Children, "left,right")), "{+{1}{x}}");
}

#[test]
fn objects_that_describe_a_vertex_are_attributes() {
    let text =
        r#"{"name":"r","owner":{"name":"x"},"children":[{"name":"a","owner":{"name":"y"},"at":[1, 2]}]}"#;
    assert_eq!(read(text), "{r{a}}");
    assert_eq!(attributes(text, Options::new()), r#"owner={"name":"x"}|{"name":"y"} at=|[1,2]"#);
    assert_eq!(read(r#"{"name":"r","meta":{"name":"x"}}"#), "{r}");
}

#[test]
fn a_named_key_must_be_there() {
    let records = r#"[{"id":1,"name":"r"},{"id":2,"parent":1,"name":"a"}]"#;
    let nested = r#"{"name":"r","children":[{"name":"a"}]}"#;
    for field in [Field::Label, Field::Id, Field::Parent, Field::Tree, Field::Source, Field::Children] {
        for text in [records, nested] {
            let message = error_with(text, Options::new().field(field, "nosuch"));
            assert!(message.contains("nosuch"), "{field:?}: {message}");
        }
    }
    assert!(error_with(nested, Options::new().attributes(&["nosuch"])).contains("nosuch"));
}

#[test]
fn a_stray_key_does_not_hide_the_real_one() {
    assert_eq!(read(r#"{"name":"r","children":[{"name":"a","label":"A"},{"name":"b"}]}"#), "{r{a}{b}}");
    assert_eq!(read(r#"{"label":"r","children":[{"label":"a","name":"A"}]}"#), "{r{a}}");
    let records = r#"[{"id":1,"name":"r","label":"R"},{"id":2,"parent":1,"name":"a"}]"#;
    assert_eq!(read(records), "1{r{a}}");
}

#[test]
fn one_key_has_the_labels_of_a_whole_text() {
    assert_eq!(
        read("{\"name\":\"r\",\"color\":1}\n{\"name\":\"s\",\"color\":1}\n{\"color\":1}"),
        "{r} {s} {}"
    );
    let late = format!("{}{{\"name\":\"r\",\"label\":\"x\"}}", "{\"name\":\"r\"}\n".repeat(2000));
    assert_eq!(Corpus::parse(late, &Options::new()).unwrap().class_count(), 1);
    // These are two words for one thing.
    assert_eq!(read("{\"name\":\"r\"}\n{\"label\":\"s\"}"), "{r} {s}");
}

#[test]
fn data_frames_in_every_orientation() {
    for text in [
        r#"{"id":{"0":1,"1":2},"parent":{"0":null,"1":1.0},"label":{"0":"r","1":"a"}}"#,
        r#"{"0":{"id":1,"parent":null,"label":"r"},"1":{"id":2,"parent":1.0,"label":"a"}}"#,
        r#"{"columns":["id","parent","label"],"index":[0,1],"data":[[1,null,"r"],[2,1.0,"a"]]}"#,
        r#"{"schema":{"fields":[{"name":"id"}]},"data":[{"id":1,"parent":null,"label":"r"},{"id":2,"parent":1,"label":"a"}]}"#,
        r#"{"id":[1,2],"parent":["NA",1],"label":["r","a"]}"#,
        r#"[{"id":[1],"label":["r"]},{"id":[2],"parent":[1],"label":["a"]}]"#,
        "{\"id\":1,\"parent\":null,\"label\":\"r\"}\n{\"id\":2,\"parent\":1e0,\"label\":\"a\"}\n",
    ] {
        assert_eq!(read(text), "1{r{a}}", "{text}");
    }
    assert_eq!(read(r#"{"name":["r"],"children":[{"name":["a"]}]}"#), "{r{a}}");
    refused(r#"{"id":[1,2],"parent":[null,1,1],"label":["r","a"]}"#, (1, 13), "same rows");
    refused(r#"[[1,null,"r"],[2,1,"a"]]"#, (1, 2), "object");
}

#[test]
fn records_of_edges() {
    let text = r#"[{"source":"r","target":"a","km":3},{"source":"a","target":"b","km":4}]"#;
    assert_eq!(read(text), "r{r{a{b}}}");
    assert!(attributes(text, Options::new()).contains("km=|3|4"));
    assert_eq!(read(r#"[{"parent":"r","child":"a"},{"parent":"r","child":"b"}]"#), "r{r{a}{b}}");
    refused(r#"[{"source":"r","target":"a"},{"source":"s","target":"a"}]"#, (1, 30), "two parents");
}

#[test]
fn records_of_edges_follow_the_rules_of_tables() {
    assert_eq!(read(r#"[{"from":1,"to":100000},{"from":1e+05,"to":3}]"#), "1{1{100000{3}}}");
    assert_eq!(read(r#"[{"from":-1,"to":0},{"from":0,"to":1}]"#), "-1{-1{0{1}}}");
    assert_eq!(read(r#"[{"from":"<NA>","to":"r"},{"from":"x","to":"y"}]"#), "r{r} x{x{y}}");
    assert_eq!(read(r#"[{"parent_id":"r","child_id":"a"}]"#), "r{r{a}}");
    assert_eq!(read(r#"[{"child":1,"parent":0},{"child":2,"parent":1}]"#), "1{1{2}}");
    assert_eq!(read(r#"[{"child":"00","parent":0},{"child":"01","parent":0}]"#), "00{00{01}}");
    let zeros = r#"[{"parent":0,"child":1},{"parent":0,"child":2}]"#;
    assert_eq!(read(zeros), "1{1} 2{2}");
    assert!(error_with(zeros, Options::new().strict(true)).contains("may be a vertex"));
    assert_eq!(read_with(zeros, Options::new().field(Field::Source, "parent")), "0{0{1}{2}}");
    assert_eq!(read_with(zeros, Options::new().field(Field::Id, "child")), "1{1} 2{2}");
    let joined = Options::new().field(Field::Label, "to+by");
    assert_eq!(read_with(r#"[{"from":"r","to":"a","by":"sea"}]"#, joined), "r{r+{a+sea}}");
    assert_eq!(read(r#"{"name":"r","source":"a","target":"b","children":[]}"#), "{r}");
}

#[test]
fn parents_under_another_key_are_never_dropped() {
    let text = r#"[{"id":1,"name":"r","boss":null},{"id":2,"name":"a","boss":1.0}]"#;
    refused(text, (1, 21), "if \"boss\" holds the parents");
    assert_eq!(read_with(text, Options::new().field(Field::Parent, "boss")), "1{r{a}}");
    assert_eq!(read_with(text, Options::new().attributes(&["boss"])), "{r} {a}");
    assert_eq!(read(r#"[{"id":1,"name":"r","size":7},{"id":2,"name":"a","size":1,"at":[1,2]}]"#), "{r} {a}");
    assert!(error_with(text, Options::new().field(Field::Trees, "name")).contains("CSV"));
}

#[test]
fn a_key_that_is_mostly_null_hides_nothing() {
    assert_eq!(read(r#"{"name":"r","label":null,"children":[{"name":"a","label":null}]}"#), "{r{a}}");
    assert_eq!(read(r#"{"name":"r","label":null,"children":[{"name":"a","label":"A"}]}"#), "{{A}}");
    let frame = r#"{"id":[1,2,3],"parent":[null,1,1],"label":[null,"A",NaN],"name":["r","a","b"]}"#;
    assert_eq!(read(frame), "1{r{a}{b}}");
}

#[test]
fn an_edge_finds_a_node_whose_id_became_a_float() {
    let text = r#"{"nodes":[{"id":1.0,"name":"r"},{"id":2,"name":"a"}],"edges":[{"source":1,"target":2.0}]}"#;
    assert_eq!(read(text), "{r{a}}");
}

#[test]
fn graphs_keep_the_data_of_their_edges() {
    let text = r#"{"directed":false,"graph":{"root":2},"nodes":[{"id":1,"name":"a","w":1},{"id":2,"name":"r","w":2}],
        "links":[{"source":1,"target":2,"w":3,"by":"sea"}]}"#;
    assert_eq!(read(text), "{r{a}}");
    assert_eq!(attributes(text, Options::new()), "id=1|2 w=1|2 edge.w=3| by=sea|");
}

#[test]
fn labels_of_several_keys() {
    let options = Options::new().field(Field::Label, "kind+role");
    let nested = r#"{"kind":"v","role":"root","children":[{"role":"obj","kind":"n"},{"kind":"x"}]}"#;
    assert_eq!(read_with(nested, options), "{v+root{n+obj}{x+}}");
    assert_eq!(read_with(r#"{"kind+role":"a","kind":"b"}"#, options), "{a}");
}

#[test]
fn what_is_not_json_says_so() {
    for text in
        ["{'name': 'r', 'children': [{'name': 'a'}]}", "[{'id': 1, 'parent': None}]", r#"{"name": None}"#]
    {
        assert!(error_with(text, Options::new()).contains("JSON"), "{text}");
    }
}

#[test]
fn bad_lines_can_be_skipped() {
    let text = "{\"name\":\"a\",\"children\":[]}\n{\"name\":\"b\",\"children\":[{\n{\"name\":\"c\",\"children\":[1]}\n{\"name\":\"d\"}\n";
    let (trees, lines) = skipping(text);
    assert_eq!((trees.as_str(), lines.len()), ("{a} {d}", 2));
}

#[test]
fn attributes_are_written_and_read_back() {
    let (mut rng, json) = (Rng::with_seed(1), Options::new().format(Format::Json));
    let values = ["", "1", "01", "1e5", "a\"b\\", "\n\u{1b}", "null", "[1]", "é"];
    for _ in 0..500 {
        let tree = Plain::random(&mut rng, 5, 3).tree();
        let column: Vec<_> = (0..tree.size()).map(|_| rng.choice(values).unwrap()).collect();
        let name = rng.choice(["x", "parent", "name", "tree", "id", "source"]).unwrap();
        let text = tree.with_attributes(&[(name, &column)]).unwrap().write(&json).unwrap();
        let again = Corpus::parse(&text, &json.attributes(&["*"])).unwrap().tree(0).unwrap();
        assert_eq!((&again, again.write(&json).unwrap()), (&tree, text));
    }
    let clash = common::tree("{a}").with_attributes(&[("label", &["b"])]).unwrap();
    assert_eq!(clash.write(&json).unwrap_err().kind(), ErrorKind::Unsupported);
    let all = json.attributes(&["*"]);
    for name in ["label", "Children", "attribute.label"] {
        let text = clash.with_attributes(&[(name, &["c"])]).unwrap().write(&all).unwrap();
        let again = Corpus::parse(&text, &all).unwrap();
        assert_eq!((again.attribute(name).unwrap(), again.write(&all).unwrap()), (vec!["c"], text + "\n"));
    }
}

#[test]
fn threads_give_the_same_trees_and_errors() {
    let mut rng = Rng::with_seed(2);
    let mut lines = Vec::new();
    for number in 0..12_000 {
        let mut line =
            Plain::random(&mut rng, 12, 5).tree().write(&Options::new().format(Format::Json)).unwrap();
        line.pop();
        write!(line, r#","note":"}},{{\"label\":{number}"}}"#).unwrap();
        lines.push(line);
    }
    let all = Options::new().attributes(&["*"]);
    for is_damaged in [false, true] {
        if is_damaged {
            lines[9000] = r#"{"label":1,"children":[2]}"#.to_owned();
        }
        for text in
            [lines.join("\n"), format!("[{}]", lines.join(",")), format!("[\n{}\n]", lines.join(",\n"))]
        {
            assert_eq!(same_on_threads(&text, all).is_err(), is_damaged);
            assert_eq!(
                same_on_threads(&text, all.skip_bad(true)).unwrap().size(),
                12_000 - usize::from(is_damaged)
            );
        }
    }
}
