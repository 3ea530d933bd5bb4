//! JSON documents, XML and traces. The Python tests hold the first two against Python's own parsers.

mod common;

use common::texts::{attributes, read, read_with, refused, same_on_threads, warnings};
use vcpc::{Coloring, Corpus, ErrorKind, Field, Format, NONE, Options, Orphans, Tree};

const DOCUMENT: fn() -> Options<'static> = || Options::new().format(Format::Document);

#[test]
fn any_json_value_is_a_document() {
    let document = |text| read_with(text, DOCUMENT());
    assert_eq!(document("1 \n[]\n\"a\"\n{}"), "{1} {#array} {a} {#object}");
    assert_eq!(document(r#"{"a":1,"a":2}"#), "{#object{a{1}}{a{2}}}");
    assert_eq!(
        document(r##"["\u0031","#array"," [1]","NaN","01","",1.0]"##),
        r##"{#array{}{" [1]"}{"#array"}{"1"}{01}{1.0}{NaN}}"##
    );
    let tree = Tree::parse(r#"{"b":[2,1],"\u0061":0,"10":0,"9":0}"#, &DOCUMENT()).unwrap();
    let labels = (0..tree.size() as u32).map(|vertex| tree.vertex_label(vertex).unwrap().to_string());
    assert_eq!(labels.collect::<Vec<_>>().join(" "), "#object 10 0 9 0 a 0 b #array 2 1");
    for bad in ["[NaN]", "[1,]", "{\"a\" 1}", "[01]", "\"\\ud800\""] {
        assert!(Corpus::parse(bad, &DOCUMENT()).unwrap_err().position().is_some(), "{bad}");
    }
    assert!(Corpus::parse("1", &DOCUMENT().coloring(Coloring::Inner)).is_err());
    let long_key = format!("{{\"{}\" : 1, \"b\": 2}}", "a".repeat(70_000));
    assert_eq!(Tree::parse(long_key, &DOCUMENT()).unwrap().size(), 5);
}

#[test]
fn documents_are_the_same_on_any_threads() {
    let text = "{\"a\":[1,\n{\"b\":\"x\"}]}\n[2]\n".repeat(60_000);
    assert_eq!(same_on_threads(&text, DOCUMENT()).unwrap().class_sizes(), [60_000; 2]);
}

#[test]
fn no_document_is_too_deep() {
    let depth = 300_000;
    let read = move || {
        let json = Tree::parse("[".repeat(depth) + &"]".repeat(depth), &DOCUMENT()).unwrap();
        let xml = Tree::parse("<a>".repeat(depth) + &"</a>".repeat(depth), &Options::new()).unwrap();
        [json.size(), xml.size()]
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(256 << 10).spawn(read).unwrap().join().unwrap(),
        [depth; 2]
    );
}

#[test]
fn xml_by_its_specification() {
    let sample = include_str!("samples/shelf.xml");
    assert_eq!(
        read(sample),
        "{shelf{@id{s}}{@xmlns:m{urn:measures}}{box{#text{a < b é}}}{box{#text{made by Ash &}}{@colour{red}}{@m:kg{2}}{b{#text{Elm}}}}}"
    );
    assert_eq!(read_with("<a x=''><b/>c</a>", Options::new().coloring(Coloring::Inner)), "{a{#text}{@x}{b}}");
    assert_eq!(read("<a x='1\r\n2\t3&#10;4'>b\r\nc<!-- -->d<?p?></a>"), r"{a{#text{b\ncd}}{@x{1 2 3\n4}}}");
    assert_eq!(
        read("<!DOCTYPE a [<!ENTITY e '&#38;#60;'><!ENTITY e 'no'>]><a x='&e;'>&e;</a>"),
        "{a{#text{<}}{@x{<}}}"
    );
    let tree: Tree = "<a z='1' y='2'>t<b/></a>".parse().unwrap();
    assert_eq!(
        (tree.parents().unwrap(), tree.vertex_label(1).unwrap().to_string()),
        (vec![NONE, 0, 1, 0, 3, 0, 5, 0], "@y".into())
    );
    let latin = b"<?xml version='1.0' encoding='ISO-8859-1'?><\xe9/>";
    assert_eq!(Tree::parse(latin, &Options::new()).unwrap().to_string(), "{é}");
    assert_eq!(read_with("<graphml/>", Options::new().format(Format::Xml)), "{graphml}");
    for (text, column, words) in [
        ("<a><b></a>", 7, "\"b\" is still open"),
        ("<a><b>", 4, "never closed"),
        ("<a x='1' x='2'/>", 10, "repeated"),
        ("<a x=1/>", 3, "not well-formed"),
        ("<a>R & D</a>", 6, "&amp;"),
        ("<a>&e;</a>", 4, "not declared"),
        ("<a/><b/>", 5, "one element"),
        ("<!DOCTYPE a [<!ENTITY e '</a>'>]><a>&e;", 37, "not open"),
        ("<div>a<br>b</div>", 12, "HTML"),
    ] {
        refused(text, (1, column), words);
    }
}

#[test]
fn no_entity_is_fetched_or_expands_without_bound() {
    let external =
        format!("<!DOCTYPE a [<!ENTITY e SYSTEM '{}/Cargo.toml'>]><a>&e;</a>", common::native::ROOT);
    assert_eq!((&*read(&external), warnings(&external, Options::new()).len()), ("{a{#text{&e;}}}", 1));
    assert_eq!(warnings("<!DOCTYPE a [<!ATTLIST a x CDATA '1'>]><a/>", Options::new()).len(), 1);
    for first in ["ha", "", "&e9;"] {
        let more: String =
            (1..10).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
        for element in ["<a>&e9;</a>", "<a x='&e9;'/>"] {
            let text = format!("<!DOCTYPE a [<!ENTITY e0 '{first}'>{more}]>{element}");
            assert_eq!(Corpus::parse(text, &Options::new()).unwrap_err().kind(), ErrorKind::Limit);
        }
    }
}

#[test]
fn spans_have_their_service_times_and_tags() {
    let [otlp, jaeger] =
        [include_str!("samples/otlp_spans.jsonl"), include_str!("samples/jaeger_spans.json")];
    assert_eq!(
        [read(otlp), read(jaeger)],
        ["5b8efff798038103d269b633813fc60c{order{pay}}", "7f3a{order{pay}}"]
    );
    assert_eq!(
        attributes(otlp, Options::new()),
        "service=shop|bank span_id=00000000000000a1|00000000000000b2 start=1700000000000000|1700000000001000 \
         duration=9000|2500.5 http.status_code=200|"
    );
    assert_eq!(
        attributes(&jaeger.replace("\"error\"", "\"duration\""), Options::new()),
        "service=shop|bank span_id=a1|b2 start=1700000000000000|1700000000001000 duration=9000|2500 tag.duration=false|"
    );
    let unfinished = otlp.replace("1700000000009000000", "0");
    assert!(attributes(&unfinished, Options::new()).contains("duration=|2500.5"));
    assert_eq!(
        read(&jaeger.replace(r#""7f3a", "spanID": "a1"}"#, r#""007f3a", "spanID": "a1"}"#)),
        read(jaeger)
    );
    assert_eq!(
        read_with(jaeger, Options::new().field(Field::Label, "service+error")),
        "7f3a{shop+false{bank+}}"
    );
    assert!(
        Corpus::parse(otlp, &Options::new().field(Field::Label, "nosuch"))
            .unwrap_err()
            .to_string()
            .contains("nosuch")
    );
}

#[test]
fn spans_find_their_parents_across_the_text() {
    let otlp = |spans: &[(&str, &str, &str)]| {
        let line = |&(trace, id, parent): &(&str, &str, &str)| {
            let span =
                format!(r#"{{"traceId":"{trace}","spanId":"{id}","parentSpanId":"{parent}","name":"{id}"}}"#);
            format!("{{\"resourceSpans\":[{{\"scopeSpans\":[{{\"spans\":[{span}]}}]}}]}}\n")
        };
        spans.iter().map(line).collect::<String>()
    };
    assert_eq!(
        read(&otlp(&[("0f", "b", "A"), ("1f", "a", ""), ("0F", "a", "0000000000000000")])),
        "0f{a{b}} 1f{a}"
    );
    let broken = otlp(&[("t", "a", "x"), ("t", "b", "y"), ("u", "c", "")]);
    assert_eq!(read(&broken), "t{{a}{b}} u{c}");
    assert_eq!(read_with(&broken, Options::new().orphans(Orphans::Error).skip_bad(true)), "u{c}");
    refused(&otlp(&[("t", "a", "b"), ("t", "b", "a")]), (1, 44), "cycle");

    let span = |id: &str, references: &[(&str, &str, &str)]| {
        let all = references.iter().map(|(kind, trace, id)| {
            format!(r#"{{"refType":"{kind}","traceID":"{trace}","spanID":"{id}"}}"#)
        });
        let references = all.collect::<Vec<_>>().join(",");
        format!(
            "{{\"traceID\":\"t\",\"spanID\":\"{id}\",\"operationName\":\"{id}\",\"references\":[{references}]}}\n"
        )
    };
    let lines = [
        span("a", &[("CHILD_OF", "other", "b")]),
        span("b", &[("FOLLOWS_FROM", "t", "a")]),
        span("c", &[("FOLLOWS_FROM", "t", "a"), ("CHILD_OF", "t", "b")]),
    ];
    assert_eq!(read(&lines.concat()), "t{a{b{c}}}");
}

#[test]
fn xml_that_cannot_be_read_says_why() {
    for (text, cause) in [
        ("<a>&#xD800;</a>", "no character"),
        ("<a>&#0;</a>", "no character"),
        ("<!DOCTYPE a [<!ENTITY % p 'x'> %p;]><a/>", "the document type cannot be read"),
    ] {
        assert!(vcpc::Tree::parse(text, &Options::new()).unwrap_err().to_string().contains(cause), "{text}");
    }
    assert_eq!(common::tree("<a>&#xFFFD;&#65533;</a>").to_string(), "{a{#text{\u{fffd}\u{fffd}}}}");
}
