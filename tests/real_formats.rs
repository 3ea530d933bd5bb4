//! Known answers on other people's files, in the folder that `VCPC_DATA` names.

mod common;

use std::path::Path;

use vcpc::{Coloring, Corpus, Field, Forest, Options, Order, Relation, Tree};

fn trees(corpus: &Corpus) -> Vec<Tree> {
    (0..corpus.size() as u32).map(|index| corpus.tree(index).unwrap()).collect()
}

fn read(path: impl AsRef<Path>) -> Corpus {
    Corpus::read(path, &Options::new()).unwrap()
}

/// Trees, vertices and classes.
fn counts(corpus: &Corpus) -> [usize; 3] {
    [corpus.size(), trees(corpus).iter().map(Tree::size).sum(), corpus.class_count()]
}

#[test]
fn newick_files() {
    let Some(folder) = common::data("formats/newick") else { return };
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let (name, wanted) = row.split_once('\t').unwrap();
        assert_eq!(
            counts(&read(folder.join(name))).map(|count| count.to_string()).join("\t"),
            wanted,
            "{name}"
        );
    }
    for (name, count, label) in [
        ("bad.tree", 1, "{species1}"),
        ("species.tree", 1, "{Homo sapie}"),
        ("lysin.trees", 2, "{25}"),
        ("int_node_labels.nwk", 1, "{Ginkgo}"),
        ("test.new", 1, "{Rangifer tarandus}"),
        ("tree-glottolog-newick.txt", 430, "{Toala' [toal1234][tlz]}"),
    ] {
        let trees = trees(&read(folder.join(name)));
        assert!(trees.len() == count && trees[0].to_string().contains(label), "{name}");
    }
}

#[test]
fn treebanks_json_and_brackets() {
    let Some(folder) = common::data("formats") else { return };
    let parts = ["dev", "test"].map(|part| read(folder.join(format!("conllu/fi_ftb-ud-{part}.conllu"))));
    assert!(parts.iter().flat_map(trees).eq(trees(&read(folder.join("../corpora/finnish.bracket")))));
    assert_eq!(parts[0].id(0), Ok("ekvje-124"));

    let sentences = |coloring| {
        counts(
            &Corpus::read(folder.join("sexpr/sentiment-dev.txt"), &Options::new().coloring(coloring))
                .unwrap(),
        )
    };
    assert_eq!(
        (&sentences(Coloring::All)[..2], &sentences(Coloring::Inner)[..2]),
        (&[1101, 62721][..], &[1101, 41447][..])
    );

    let layouts = std::fs::read_dir(folder.join("json"))
        .unwrap()
        .map(|file| Tree::read(file.unwrap().path(), &Options::new()).unwrap());
    let layouts: Vec<_> = layouts.collect();
    assert!(layouts.len() == 4 && layouts.iter().all(|tree| tree.size() == 252 && *tree == layouts[0]));

    assert_eq!(counts(&read(folder.join("bracket/join_test_data_129.txt")))[..2], [129, 12827]);
    let cases = std::fs::read_to_string(folder.join("bracket/parser_labels_test_data.txt")).unwrap();
    for case in cases.lines().collect::<Vec<_>>().chunks(3) {
        let tree = common::tree(case[1]);
        let labels: Vec<_> =
            tree.colors().unwrap().iter().map(|&color| tree.label(color).unwrap().to_string()).collect();
        assert_eq!(labels.join(","), case[2].replace('\\', ""));
    }
}

#[test]
fn flows() {
    let Some(folder) = common::data("flows") else { return };
    let forest = |edges: &str, vertices: &str, names: &[&str], ruler| {
        let fields = [
            Field::Source,
            Field::Target,
            Field::Weight,
            Field::Graph,
            Field::Id,
            Field::Label,
            Field::Merge,
        ];
        let options = fields
            .into_iter()
            .zip(names)
            .fold(Options::new(), |options, (field, name)| options.field(field, name));
        Forest::read(folder.join(edges), folder.join(vertices), &[ruler], &options).unwrap()
    };
    let summary = |forest: &Forest| {
        format!(
            "{} {:?} {:.3}",
            forest.graph_count(),
            &counts(forest.corpus())[..2],
            forest.weights().iter().sum::<f64>()
        )
    };
    let crops = forest(
        "crop_flows.csv",
        "crop_countries.csv",
        &["exporter", "importer", "tonnes", "crop,year", "country", "class"],
        "hub",
    );
    assert_eq!(summary(&crops), "120 [1560, 21043] 5515840808.000");
    let columns = ["dms_orig", "dms_dest", "tons_2017", "sctg2", "zone", "class", "region"];
    let freight = forest("freight_flows.csv", "freight_zones.csv", &columns, "seaport");
    assert_eq!((summary(&freight), freight.vertex_count()), ("7 [91, 826] 795880.161".into(), 118));

    let order = Order::new(freight.corpus(), Relation::Subtree, &Options::new()).unwrap();
    let covers = order.covers(&Options::new()).unwrap().count();
    assert_eq!((freight.corpus().class_count(), order.pairs().count(), covers), (47, 274, 90));
    assert_eq!(order.most_representative().unwrap().1, 62);
    let small: Vec<_> = trees(freight.corpus()).into_iter().filter(|tree| tree.size() <= 20).collect();
    assert_eq!((small.len(), small.iter().collect::<std::collections::HashSet<_>>().len()), (81, 37));
}
