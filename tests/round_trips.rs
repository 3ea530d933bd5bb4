//! What is written reads back, whatever the labels hold and however deep the tree.

mod common;

use std::process::Command;

use common::plain::Plain;
use common::{native, tree};
use fastrand::Rng;
use vcpc::{Corpus, Format, Options, Order, Relation, Tree};

const WRITTEN: [Format; 3] = [Format::Bracket, Format::Newick, Format::Json];

fn awkward_label(rng: &mut Rng) -> String {
    let pieces = [
        "{", "}", "(", ")", "[", "]", "\\", "\"", "'", ",", ";", ":", " ", "\t", "\r", "\n", "\0", "_", "#",
        "n", "0", "1", "é", "\u{feff}", "&lt;", "parent", "\":",
    ];
    (0..rng.usize(0..6)).map(|_| rng.choice(pieces).unwrap()).collect()
}

fn awkward_tree(rng: &mut Rng) -> Tree {
    Plain::random(rng, 6, 4).tree().relabel(&[(); 4].map(|()| awkward_label(rng))).unwrap()
}

fn labels(tree: &Tree) -> impl Iterator<Item = String> {
    tree.colors().unwrap().into_iter().map(|color| tree.label(color).unwrap().to_string())
}

#[test]
fn any_labels_read_back_from_one_line_each() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let trees = [awkward_tree(&mut rng), awkward_tree(&mut rng)];
        for format in WRITTEN {
            let text =
                trees.each_ref().map(|tree| tree.write(&Options::new().format(format)).unwrap()).join("\n");
            assert_eq!((text.lines().count(), text.contains('\0')), (2, false));
            let corpus =
                Corpus::parse(&text, &Options::new()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!([0, 1].map(|index| corpus.tree(index).unwrap()), trees, "{text:?}");
        }
    }
}

#[test]
fn any_labels_read_from_a_quoted_table() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5000 {
        let (tree, separator) = (awkward_tree(&mut rng), rng.choice([',', ';', '|']).unwrap());
        let mut text = format!("id{separator}label{separator}parent\n");
        for (vertex, (parent, label)) in tree.parents().unwrap().into_iter().zip(labels(&tree)).enumerate() {
            text += &format!(
                "{vertex}{separator}\"{}\"{separator}{}\n",
                label.replace('"', "\"\""),
                parent as i32
            );
        }
        let back = Tree::parse(&text, &Options::new()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!((back.parents(), &back), (tree.parents(), &tree), "{text:?}");
    }
}

#[test]
fn a_path_of_a_million_reads_and_writes_in_every_format_on_a_small_stack() {
    const SIZE: usize = 1_000_000;
    let each = |line: fn(usize) -> String| (1..=SIZE).map(line).collect::<String>();
    let check = move || {
        let path = Plain::path(SIZE as u32).tree();
        let mut texts: Vec<String> =
            WRITTEN.iter().map(|&format| path.write(&Options::new().format(format)).unwrap()).collect();
        texts.push("(0 ".repeat(SIZE) + &")".repeat(SIZE));
        texts.push(each(|word| format!("{word}\t_\t_\t0\t_\t_\t{}\t_\t_\t_\n", word - 1)));
        texts.push(
            "id,parent,label\n".to_owned()
                + &each(|id| format!("{},{id},0\n", id - 1)).replace(&format!(",{SIZE},"), ",,"),
        );
        texts.push(each(|id| format!("{{\"id\":{id},\"parent\":{},\"label\":0}}\n", id - 1)));
        let edges = each(|id| format!(",{{\"source\":{},\"target\":{id}}}", id - 1));
        let nodes = each(|id| format!(",{{\"id\":{id},\"label\":0}}"));
        texts.push(format!(
            "{{\"nodes\":[{}],\"edges\":[{}]}}",
            &nodes[1..],
            edges.split_once("},").unwrap().1
        ));
        texts.iter().for_each(|text| assert!(tree(text) == path));
        assert_eq!(path.draw().unwrap().matches("->").count(), SIZE - 1);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn pictures_mark_the_match_and_the_covers() {
    let (pattern, host) = (tree("{r{x}}"), tree("{r{a{x}}{b}}"));
    let picture = pattern
        .draw_match(&host, &pattern.find_in(&host, Relation::Minor, &Options::new()).unwrap().unwrap())
        .unwrap();
    let bold: Vec<_> = picture
        .lines()
        .filter(|line| line.contains("penwidth"))
        .map(|line| line.split(" [").next().unwrap().trim())
        .collect();
    assert_eq!(bold, ["v0", "v0 -> v1", "v2", "v1 -> v2"]);
    assert!(pattern.draw_match(&host, &[0, 4]).is_err() && pattern.draw_match(&host, &[0]).is_err());

    let corpus = Corpus::parse("{a} {a{b}{b}} {a{b}} {a}", &Options::new()).unwrap();
    let covers =
        Order::new(&corpus, Relation::Subtree, &Options::new()).unwrap().covers(&Options::new()).unwrap();
    let picture = corpus.draw_order(&covers).unwrap();
    assert!(
        ["c0 -> c2", "c2 -> c1", "class 0: 2 trees", "b ×2"].iter().all(|part| picture.contains(part))
            && !picture.contains("c0 -> c1")
    );
}

#[test]
fn graphviz_shows_labels_as_they_are() {
    if Command::new("dot").arg("-V").output().is_err() {
        return common::skip("Graphviz is not installed");
    }
    let long = "é".repeat(9000);
    let names = ["a\"b", "c\\", "\\N\\l", "&amp;<b>", "\"]; x -> y [", "{|}", &long];
    let file = native::scratch("graphviz").join("labels.dot");
    std::fs::write(
        &file,
        Plain::from_fn(7, |vertex| vertex - 1, |vertex| vertex)
            .tree()
            .relabel(&names)
            .unwrap()
            .draw()
            .unwrap(),
    )
    .unwrap();
    let svg = native::run(Command::new("dot").arg("-Tsvg").arg(file));
    let shown = svg.split("</text>").filter_map(|part| part.rsplit_once('>')).map(|(_, text)| text);
    let entities = [("&quot;", "\""), ("&lt;", "<"), ("&gt;", ">"), ("&#45;", "-"), ("&amp;", "&")];
    let shown: Vec<_> = shown
        .map(|text| entities.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)))
        .collect();
    assert_eq!(shown[..names.len()], names);
}
