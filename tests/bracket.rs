//! Bracket notation.

mod common;

use common::tree;

fn labels(text: &str) -> Vec<String> {
    let tree = tree(text);
    tree.colors().unwrap().iter().map(|&color| tree.label(color).unwrap().to_string()).collect()
}

#[test]
fn labels_are_what_stands_between_the_braces() {
    assert_eq!(labels("{}"), [""]);
    assert_eq!(labels("{{}{ a b }}"), ["", "", " a b "]);
    assert_eq!(labels(r#"{\{a{\\}{"x\}"}}"#), ["{a", "\\", "\"x}\""]);
    assert_eq!(labels(r"{1\/2{a\nb}{a\\nb}}"), ["1\\/2", "a\nb", "a\\nb"]);
}

#[test]
fn line_breaks_and_indentation_are_layout() {
    assert_eq!(labels("\u{feff}\r\n{a \r\n  {b}\r\n  {\r\n    {c}\r\n  }\r\n}"), ["a", "b", "", "c"]);
}

#[test]
fn any_label_reads_back_from_one_line() {
    let mut rng = fastrand::Rng::with_seed(1);
    let alphabet: Vec<char> = "{}\\ \t\r\nnr01é\0\"".chars().collect();
    for _ in 0..3000 {
        let names = [(); 3]
            .map(|()| (0..rng.usize(0..5)).map(|_| rng.choice(&alphabet).unwrap()).collect::<String>());
        let named = tree("{0{1{2}}{2}}").relabel(&names).unwrap();
        assert_eq!(named.to_string().lines().count(), 1);
        assert_eq!(tree(&named.to_string()), named);
    }
}
