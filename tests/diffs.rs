//! The list of what differs between two trees, and its outline.

mod common;

use common::plain::Plain;
use common::tree;
use fastrand::Rng;
use vcpc::{EditKind, Format, Measure, Options, Siblings, Tree};

fn outline(a: &Tree, b: &Tree, measure: Measure) -> String {
    a.diff(b, measure, &Options::new()).unwrap().to_string()
}

fn with(text: &str, name: &str, values: &str) -> Tree {
    tree(text).with_attributes(&[(name, &values.split(',').collect::<Vec<_>>()[..])]).unwrap()
}

#[test]
fn the_edits_are_as_many_as_the_distance_and_each_is_shown() {
    let mut rng = Rng::with_seed(1);
    for round in 0..3000 {
        let [a, b] = [(); 2].map(|()| {
            let plain = Plain::random(&mut rng, 14, 1 + round % 3).shuffled(&mut rng);
            let values: Vec<_> = (0..plain.size()).map(|_| ["", "1", "x\n"][rng.usize(..3)]).collect();
            plain.tree().with_attributes(&[("value", &values[..])]).unwrap()
        });
        let measure = [Measure::Edit, Measure::Edit, Measure::Subtree, Measure::Rooted, Measure::Unrooted]
            [round as usize % 5];
        let options =
            Options::new().siblings(if round % 5 == 0 { Siblings::Written } else { Siblings::Unordered });
        let diff = a.diff(&b, measure, &options).unwrap();
        let count = |kind| diff.edits().filter(|edit| edit.kind == kind).count();
        assert_eq!(
            (diff.edits().len() - count(EditKind::Attribute)) as f64,
            a.distance(&b, measure, &options).unwrap()
        );
        assert_eq!(a.size() - count(EditKind::Delete), b.size() - count(EditKind::Insert));
        let (text, json) = (diff.to_string(), diff.write(&options.format(Format::Json)).unwrap());
        assert_eq!(text.is_empty(), diff.edits().len() == 0);
        assert_eq!(text.matches(", value: ").count(), count(EditKind::Attribute), "{text}");
        assert_eq!(
            json.lines().flat_map(serde_json::from_str::<serde_json::Value>).count(),
            diff.edits().len()
        );
    }
}

#[test]
fn whole_subtrees_are_one_line_and_the_rest_is_folded() {
    let (a, b) = (
        tree("{r{same{1}{2}}{p{gone{x}{y}}{k{1}}{box{u{1}{2}}{3}}}{q{k{2}}}}"),
        tree("{r{same{2}{1}}{p{k{1}}}{q{k{3}}{box{3}{u{2}{1}}}}{new}}"),
    );
    let wanted = "  r (1 of 3 children unchanged)
    r/p (1 of 3 children unchanged)
-     r/p/gone: {gone{x}{y}}
>     r/p/box: {box{u{1}{2}}{3}}, moved to r/q/box
~   r/q/k: 2 → 3
+   r/new
";
    assert_eq!(outline(&a, &b, Measure::Rooted), wanted);
    assert_eq!(
        outline(&tree("{r{x{a}{b}}}"), &tree("{r{a}{b}}"), Measure::Edit),
        "  r\n-   r/x (this vertex alone)\n"
    );
    assert_eq!(outline(&tree("{a}"), &tree("{}"), Measure::Edit), "~ a → \"\"\n");
    assert_eq!(outline(&a, &a, Measure::Edit), "");
}

#[test]
fn a_document_shows_paths_with_old_and_new_values() {
    let read = |text: &str| Tree::parse(text, &Options::new().format(Format::Document)).unwrap();
    let a = read(r#"{"v": 1, "all": [{"name": "x", "n": "1.0.1"}, {"name": "y", "n": "2.0.0"}, 7]}"#);
    let b = read(r#"{"v": 1, "all": [{"name": "y", "n": "2.1.0"}, {"name": "x", "n": "1.0.1"}], "w": true}"#);
    let wanted = "  #object (1 of 2 children unchanged)
    all (1 of 3 children unchanged)
~     all[1: y]/n: 2.0.0 → 2.1.0
-     all[2]: 7
+   w: true
";
    assert_eq!(outline(&a, &b, Measure::Rooted), wanted);
}

#[test]
fn equal_siblings_are_paired_by_their_attributes() {
    let star = |leaves| format!("{{r{}}}", "{q}".repeat(leaves));
    assert_eq!(
        outline(&with(&star(3), "sql", ",a,b,c"), &with(&star(3), "sql", ",c,a,b"), Measure::Edit),
        ""
    );
    assert_eq!(
        outline(
            &with("{r{q{x}{x}}{q{x}{x}}}", "n", ",,1,2,,3,4"),
            &with("{r{q{x}{x}}{q{x}{x}}}", "n", ",,4,3,,2,1"),
            Measure::Edit
        ),
        ""
    );
    for options in [Options::new(), Options::new().siblings(Siblings::Written)] {
        let (a, b) = (with(&star(3), "sql", ",a,b,c"), with(&star(2), "sql", ",a,c"));
        let edits = |a: &Tree, b| {
            a.diff(b, Measure::Edit, &options)
                .unwrap()
                .edits()
                .map(|edit| (edit.a, edit.b))
                .collect::<Vec<_>>()
        };
        assert_eq!((edits(&a, &b), edits(&b, &a)), (vec![(Some(2), None)], vec![(None, Some(2))]));
    }
    let mut values: Vec<_> = (0..5001).map(|number| number.to_string()).collect();
    let before = with(&star(5000), "n", &values.join(","));
    Rng::with_seed(2).shuffle(&mut values[1..]);
    assert_eq!(outline(&before, &with(&star(5000), "n", &values.join(",")), Measure::Edit), "");
}

#[test]
fn numbers_show_how_much_they_have_changed() {
    let diff = with("{r{a}}", "ms", "0.1,")
        .diff(&with("{r{a}}", "ms", "0.35,x"), Measure::Edit, &Options::new())
        .unwrap();
    assert_eq!(diff.to_string(), "  r\n~   r, ms: 0.1 → 0.35 (+0.25, +250%)\n~   r/a, ms: \"\" → x\n");
    let json = diff.write(&Options::new().format(Format::Json)).unwrap();
    assert!(json.starts_with(r#"{"edit":"attribute","a":0,"b":0,"path":"r","attribute":"ms","from":"0.1","to":"0.35","change":0.25}"#));
}

#[test]
fn a_deep_tree_has_a_short_outline() {
    let (a, mut b) = (Plain::path(200_000), Plain::path(200_000));
    b.colors[199_999] = 5;
    let text = outline(&a.tree(), &b.tree(), Measure::Edit);
    assert!(text.len() < 300 && text.ends_with("/0: 0 → 5\n"), "{text}");
}

#[test]
fn of_the_best_mappings_it_keeps_the_most_labels() {
    assert_eq!(
        outline(&tree("{r{a{x}}{b}}"), &tree("{r{a}{b{x}}}"), Measure::Edit),
        "  r\n>   r/a/x, moved to r/b/x\n"
    );
    for siblings in [Siblings::Unordered, Siblings::Written] {
        let (a, options) = (
            tree("{r{a}{P}}"),
            Options::new().siblings(siblings).costs("edit,from,to,cost\ndelete,P,,0\ninsert,,P,0"),
        );
        assert_eq!(a.diff(&a, Measure::Edit, &options).unwrap().to_string(), "");
    }
}

#[test]
fn a_move_keeps_its_changed_attributes_and_numbers_their_digits() {
    let (a, b) = (
        with("{r{a/b{x}}{c}}", "t", ",,1700000000.123456789,"),
        with("{r{a/b}{c{x}}}", "t", ",,,1700000000.12345678"),
    );
    let wanted = "  r\n>   r/\"a/b\"/x, moved to r/c/x\n\
        ~   r/\"a/b\"/x, t: 1700000000.123456789 → 1700000000.12345678 (-0.000000009)\n";
    assert_eq!(outline(&a, &b, Measure::Rooted), wanted);
}
