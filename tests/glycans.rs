//! Glycans in IUPAC-condensed notation.

mod common;

use common::plain::Plain;
use common::texts::{attributes, read, read_with, refused, same_on_threads, skipping};
use fastrand::Rng;
use vcpc::{Corpus, Field, Format, NONE, Options, Tree};

#[test]
fn residues_are_vertices_in_the_order_written() {
    let glycan = "Gal(b1-4)[Fuc(a1-3)]GlcNAc(b1-2)[Xyl(b1-2)][Man(a1-6)]Man";
    assert_eq!(glycan.parse::<Tree>().unwrap().parents().unwrap(), [2, 2, 5, 5, 5, NONE]);
    assert_eq!(attributes(glycan, Options::new()), "link=b1-4|a1-3|b1-2|b1-2|a1-6|");
    assert_eq!(
        read("# milk\r\nlactose\tGal(b1-4)Glc \r\n\r\n[Fuc(a1-2)]Gal"),
        "lactose{Glc{Gal}} {Gal{Fuc}}"
    );
    assert_eq!(read("[6dTal(a1-3)]3,6-Anhydro-L-Gal(a1-3)Gal(6S)"), "{Gal(6S){3,6-Anhydro-L-Gal{6dTal}}}");
    assert_eq!(read("(3S)Gal(b1-4)Ara1-3S"), "{Ara1-3S{(3S)Gal}}");
    assert_eq!(
        read_with("Gal(b1-4)Glc", Options::new().field(Field::Label, "residue+link")),
        "{Glc+{Gal+b1-4}}"
    );
    assert!(Corpus::parse("Gal(b1-4)Glc", &Options::new().field(Field::Label, "mass")).is_err());
}

#[test]
fn links_have_one_spelling() {
    for (written, link) in [
        ("β1→4", "b1-4"),
        ("α2–3", "a2-3"),
        ("a1->3", "a1-3"),
        ("α1↔2β", "a1-2b"),
        ("a1-3/6", "a1-3/6"),
        ("?1-?", "?1-?"),
        ("??-?", "??-?"),
        ("1-4", "1-4"),
        ("a1-P-6", "a1-P-6"),
    ] {
        assert_eq!(attributes(&format!("Gal({written})Glc"), Options::new()), format!("link={link}|"));
    }
    for open in ["(b1-", "(b1-)", "(β1→"] {
        assert_eq!(
            attributes(&format!("Glc{open}\nGal(b1-4)Glc{open}"), Options::new()),
            "link=b1-|b1-4|b1-"
        );
    }
}

#[test]
fn an_anomer_may_stand_before_its_link_and_a_position_be_left_out() {
    let glycan = "Neu5Acα(2-3)Galb(1-4)Rha(1-2)GlcNAla(1-3)Man(a1)Glc";
    assert_eq!(read(glycan), "{Glc{Man{GlcNAla{Rha{Gal{Neu5Ac}}}}}}");
    assert_eq!(attributes(glycan, Options::new()), "link=a2-3|b1-4|1-2|1-3|a1|");
    for other in [
        "Galb4GlcNAc",
        "GlcNAcb-Sp8",
        "Manα1-OH",
        "DManpa1-3[DManpa1-6]DManpb1-OH",
        "WURCS=2.0/1,1,0/[a2122h]/1/",
    ] {
        assert!(
            Corpus::parse(other, &Options::new()).unwrap_err().to_string().contains("notation"),
            "{other}"
        );
    }
}

#[test]
fn glycans_are_told_from_other_text() {
    assert_eq!(
        read(&format!("{}Gal(b1-4)Glc", "GalNAc\n".repeat(50))),
        "{GalNAc} ".repeat(50) + "{Glc{Gal}}"
    );
    assert_eq!(read("Man\ng\tGlcNAc-ol"), "{Man} g{GlcNAc-ol}");
    for bracket in ["{Gal(b1-4){Fuc}}", "{Gal(b1-4)}", "{Gal(b1-4)Glc} {Fuc(a1-2)Gal}"] {
        assert_eq!(read(bracket), bracket);
    }
    assert_eq!(read("Gal(b1-4)Glc\t{a}"), "Gal(b1-4)Glc{a}");
    refused("Galaxy\nManual", (1, 1), "no format");
}

#[test]
fn faults_are_named() {
    refused("{Fuc(a1-?)}Gal(b1-4)GlcNAc", (1, 1), "floating");
    refused("g\t{6S}{Fuc(a1-?)}Gal", (1, 3), "floating");
    for (line, column, words) in [
        ("Gal(b1-4){Fuc(a1-?)}Glc", 10, "floating"),
        ("Gal(b1-4)[Fuc(a1-3)Glc", 10, "never closed"),
        ("Gal(b1-4)]Glc", 10, "closes nothing"),
        ("Gal(b1-4)[]Glc", 11, "expected a residue"),
        ("Gal(b1-4)", 10, "expected a residue"),
        ("Gal(b14)Glc", 4, "expected a link"),
        ("Gal(b1-4)[Fuc]Glc", 14, "expected a link"),
        ("Gal(b1-)Glc", 9, "the glycan's end"),
        ("G1,Gal(b1-4)Glc", 3, "expected a link"),
        ("Galb1-4Glc", 1, "condensed"),
        ("β-D-Galp-(1→4)-D-Glc", 1, "condensed"),
        ("NA", 1, "no known monosaccharide"),
    ] {
        let text = format!("Gal(b1-4)Glc\n{line}\nMan");
        refused(&text, (2, column), words);
        assert_eq!(skipping(&text), ("{Glc{Gal}} {Man}".into(), vec![2]));
    }
}

fn written(tree: &Plain, vertex: u32) -> String {
    let children = tree.children(vertex).into_iter().map(|child| written(tree, child) + "(b1-4)");
    let branches =
        children.enumerate().map(|(index, child)| if index == 0 { child } else { format!("[{child}]") });
    format!("{}Glc{}S", branches.collect::<String>(), tree.colors[vertex as usize])
}

#[test]
fn random_glycans_read_back_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(1);
    let trees: Vec<_> = (0..5000).map(|_| Plain::random(&mut rng, 40, 3)).collect();
    let mut lines: Vec<_> = trees.iter().map(|tree| written(tree, tree.root())).collect();
    let options = Options::new().attributes(&["link"]);
    let corpus = same_on_threads(&lines.join("\n"), options).unwrap();
    for (index, tree) in (0..).zip(&trees) {
        assert_eq!(
            corpus.tree(index).unwrap().to_string().replace("Glc", "").replace('S', ""),
            tree.tree().to_string()
        );
    }
    [3000, 4500].into_iter().for_each(|line| lines[line].push(']'));
    assert_eq!(same_on_threads(&lines.join("\n"), options).unwrap_err().position().unwrap().0, 3001);
    assert_eq!(same_on_threads(&lines.join("\n"), options.skip_bad(true)).unwrap().size(), 4998);
}

#[test]
fn depth_is_no_limit() {
    let deep = format!("{}Gal{}", "[".repeat(100_000), "(b1-4)]Glc".repeat(100_000));
    assert_eq!(Tree::parse(deep, &Options::new().format(Format::Iupac)).unwrap().size(), 100_001);
}

#[test]
fn real_glycans() {
    let Some(path) = common::data("formats/iupac/glycans.txt") else { return };
    let corpus = Corpus::read(path, &Options::new().attributes(&["link"])).unwrap();
    let links = corpus.attribute("link").unwrap();
    assert_eq!((corpus.size(), links.len()), (5000, 41382));
    assert_eq!(links.iter().filter(|link| link.is_empty()).count(), 5000);
}

#[test]
fn a_glycan_within_a_label_does_not_make_a_file_of_glycans() {
    let tree = vcpc::Tree::from_labels(&[vcpc::NONE], &["rose\tGal(b1-4)Glc"]).unwrap();
    for format in [Format::Bracket, Format::Newick] {
        assert_eq!(tree.write(&Options::new().format(format)).unwrap().parse().as_ref(), Ok(&tree));
    }
}
