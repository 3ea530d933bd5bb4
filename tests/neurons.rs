//! Neurons in SWC.

mod common;

use common::plain::Plain;
use common::texts::{attributes, read, read_with, refused, skipping};
use fastrand::Rng;
use vcpc::{Corpus, Field, NONE, Options, Tree};

const CELL: &str = "1 1 0 0 0 2.5 -1\n2 3 1.5 2 3 1 1\n";

#[test]
fn the_type_is_the_label_and_the_rest_are_attributes() {
    let wanted = "id=1|2 x=0|1.5 y=0|2 z=0|3 radius=2.5|1";
    for form in [
        CELL.to_owned(),
        format!("# id type x y z radius parent\n\n{}", CELL.replace('\n', " # a point\r\n  ")),
        CELL.replace(' ', "\t"),
        CELL.replace(' ', ","),
        CELL.replace(' ', ", "),
        CELL.replace(' ', ";").replace('.', ","),
        CELL.replace('.', ","),
        CELL.replace('\n', " 0 0 extra\n"),
        CELL.replace(" -1", " 0"),
        "PointNo Label Radius X Y Z Parent\n1 1 2.5 0 0 0 -1\n2 3 1 1.5 2 3 1".into(),
        "# n parent x y z r type\n1 -1 0 0 0 2.5 1\n2 1 1.5 2 3 1 3".into(),
        "1.0 1.0 0 0 0 2.5 -1.0\n2.000e+00 3.000e+00 1.5 2 3 1 1.000e+00".into(),
    ] {
        assert_eq!((&*read(&form), &*attributes(&form, Options::new())), ("{1{3}}", wanted), "{form}");
    }
    assert_eq!(read_with(CELL, Options::new().field(Field::Label, "type+Radius")), "{1+2.5{3+1}}");
    assert!(Corpus::parse(CELL, &Options::new().field(Field::Label, "colour")).is_err());
}

#[test]
fn each_root_has_a_tree_that_many_files_name() {
    assert_eq!(read("5 2 0 0 0 1 9\n1 1 0 0 0 1 -1\n9 7 0 0 0 1 -1\n"), "{7{2}} {1}");
    let path = format!("{}/tests/samples/trees.swc", common::native::ROOT);
    assert_eq!(Corpus::read_files([&path, &path], &Options::new()).unwrap().id(1), Ok(&*path));
}

#[test]
fn rows_come_in_any_order_and_number_the_vertices() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let tree = Plain::random(&mut rng, 30, 5);
        let id = |vertex: u32| if vertex == NONE { -1 } else { i64::from(vertex) * 7 % 31 };
        let row = |vertex: usize| {
            format!("{} {} 0 0 0 1 {}\n", id(vertex as u32), tree.colors[vertex], id(tree.parents[vertex]))
        };
        let read: Tree = (0..tree.size()).map(row).collect::<String>().parse().unwrap();
        assert_eq!(
            (read.parents().unwrap(), read.to_string()),
            (tree.parents.clone(), tree.tree().to_string())
        );
    }
}

#[test]
fn faults_are_named() {
    for (rows, column, words, left) in [
        ("2 3 0 0 0 1 1", 1, "line 2 too", ""),
        ("3 3 0 0 1 2", 1, "6 of SWC's 7", ""),
        ("3 3 0 0 0 1 2 4 3 0 0 0 1 3", 1, "14 columns", ""),
        ("3 3 0 x 0 1 2", 7, "the y \"x\"", ""),
        ("3 3 0 0 0 1 1.5", 13, "no whole number", ""),
        ("3 3 0 0 0 1 9\n4 3 0 0 0 1 3", 1, "the parent 9", "{1{3}}"),
        ("3 3 0 0 0 1 4\n4 3 0 0 0 1 3", 1, "cycle", "{1{3}}"),
    ] {
        refused(&format!("{CELL}{rows}"), (3, column), words);
        assert_eq!(skipping(&format!("{CELL}{rows}")), (left.into(), vec![3]));
    }
}

#[test]
fn real_neurons() {
    let Some(folder) = common::data("formats/swc") else { return };
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let name = row.split('\t').next().unwrap();
        let corpus = Corpus::read(folder.join(name), &Options::new()).unwrap();
        let tree = Plain::of(&corpus.tree(0).unwrap());
        let leaves = tree.vertices().iter().filter(|vertex| !tree.parents.contains(vertex)).count();
        assert_eq!(format!("{name}\t{}\t{}\t{leaves}", corpus.size(), tree.size()), row);
    }
    let repeated = Corpus::read(folder.join("morph_multiple_roots.swc"), &Options::new()).unwrap_err();
    assert_eq!(repeated.position(), Some((9, 1)));
}
