//! Newick and NEXUS as people keep them, and topologies.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::plain::Plain;
use common::texts::{attributes, read, read_with, refused, same_on_threads, skipping};
use fastrand::Rng;
use vcpc::{Corpus, ErrorKind, Field, Format, NONE, Options, Topology, Tree};

#[test]
fn an_id_may_stand_before_each_tree() {
    for separator in ["\t", " = ", "=", ": ", " ", "\t[&R] ", " = [&U] ", "\t-1.5\t", " =\t"] {
        for end in [";\n", "\r\n"] {
            let text = format!("g_1{separator}((A,B),C){end}g_2{separator}(D,E)x{end}");
            assert_eq!(read(&text), "g_1{{{A}{B}}{C}} g_2{x{D}{E}}", "{text:?}");
        }
    }
    assert_eq!(read("1\t(A,B);\n2\tC;\n(none)\t(D,E);"), "1{{A}{B}} 2{C} (none){{D}{E}}");
    assert_eq!(read("{AB}-1\t(A,B);\nf (x, y)\t(C,D);"), "{AB}-1{{A}{B}} f (x, y){{C}{D}}");
    assert_eq!(
        read("Tree 1:\n(A,\nB);\n'my (2)' (C,D);\ntree t = (E,F);"),
        "Tree 1{{A}{B}} my (2){{C}{D}} t{{E}{F}}"
    );
    assert_eq!(read("2 1\ng\t(A,B);\n7 (C,D);"), "g{{A}{B}} {{C}{D}}");
    assert_eq!(read("(A,\t(B,C))\tr;\n80(A,\t(B,C));"), "{r{{B}{C}}{A}} {{{B}{C}}{A}}");
    refused("(A,B);\nC(D,E);", (2, 2), "expected ';'");
    refused("(A,B);\ntwo words (D,E);", (2, 11), "expected ';'");
}

#[test]
fn a_line_ends_a_tree_where_no_semicolon_does() {
    assert_eq!(read("(A,B)\n(C,D)\n"), "{{A}{B}} {{C}{D}}");
    assert_eq!(read("# a; b\n(A,\n'B;b')r:1\r\n\r\n[c;d]\n(C,D):2"), "{r{A}{B;b}} {{C}{D}}");
    assert_eq!(read("(A,B)\nr;"), "{r{A}{B}}");
    refused("(A,B)\nC\n", (2, 2), "expected ';'");
    refused("(A,B);\n(C,D)\nE\n", (3, 1), "expected ';'");
    refused("(A,B)\t0.5\n(C,D)\t0.3\n", (1, 7), "expected ';'");
    refused("(A,B)\n((C,D)\n(E,F)\n", (2, 1), "never closed");
}

#[test]
fn a_first_tree_of_one_vertex_is_no_header_and_no_yaml() {
    assert_eq!(read("a : 1;\n"), "{a}");
    assert_eq!(read("# c\na; [&R] (b);"), "{a} {{b}}");
    assert_eq!(
        read("a:1; ((b:1,\nc:1):1):1; ((d:1,\ne:1):1,\n(f:1):1):1;"),
        "{a} {{{b}{c}}} {{{d}{e}}{{f}}}"
    );
}

#[test]
fn other_text_is_not_taken_for_newick() {
    refused("[S [NP Ann] [VP runs]]", (1, 1), "square brackets");
    for text in ["this is no tree;", "name;\nAnn;\nBob;\n", "name;age;\nAnn;3;\n"] {
        refused(text, (1, 1), "no format");
    }
    refused("Note (see this);", (1, 6), "expected ';'");
    assert_eq!([read("A;"), read("Homo sapiens;\nB;")], ["{A}", "{Homo sapiens} {B}"]);
    assert_eq!(read("Trees (May,2024);\nid;parent;label\n1;;r\n"), "1{r}");
    assert_eq!(read("f (a,b)\t{r}\n"), "f (a,b){r}");
    assert_eq!(read("(, ,)\n(S (NP a))"), "{,{,}} {S{NP{a}}}");
}

#[test]
fn names_lengths_and_comments_are_attributes() {
    assert_eq!(
        attributes("(a_b:0.1[&&NHX:S=fly:B=9],'c':2e-1 #1)95:3:0.5;", Options::new()),
        "name=95|a b|c length=3|0.1|2e-1 S=|fly| B=|9|"
    );
    assert_eq!(
        attributes(
            r#"[&R][&lnP=-1](a[&hpd={1,{2,3}}, at="x,y]"]:[&length=7]1,b[note=no])[&at='p,q'];"#,
            Options::new()
        ),
        "name=|a|b length=|1| lnP=-1|| hpd=|{1,{2,3}}| at=p,q|x,y]| comment.length=|7|"
    );
    let unknown = Corpus::parse("(a[&x=1],b);", &Options::new().attributes(&["y"])).unwrap_err();
    assert!(unknown.to_string().contains(r#""name", "length", "x""#), "{unknown}");
}

#[test]
fn labels_can_be_made_of_any_fields() {
    let text = "(a:1[&&NHX:S=fly:s=low],b[&Host=bat,p+-sd=2,length=9]:2)r;";
    let labelled = |text, field| read_with(text, Options::new().field(Field::Label, field));
    assert_eq!(labelled(text, "S"), "{{}{fly}}");
    assert_eq!(labelled(text, "host+Name"), "{+r{+a}{bat+b}}");
    assert_eq!(labelled(text, "p+-sd"), "{{2}{}}");
    assert_eq!([labelled(text, "length"), labelled(text, "comment.length")], ["{{1}{2}}", "{{9}{}}"]);
    assert_eq!(labelled("(a[&&NHX:name=x],b);", "name"), "{{}{x}}");
    let unknown = Corpus::parse(text, &Options::new().field(Field::Label, "name+D")).unwrap_err().to_string();
    assert!(unknown.contains("\"D\"") && unknown.contains("\"Host\""), "{unknown}");
}

#[test]
fn a_bad_tree_takes_no_other_with_it() {
    assert_eq!(skipping("(a,b); (c:x,'d;'); (e,f);"), ("{{a}{b}} {{e}{f}}".into(), vec![1]));
    assert_eq!(skipping("(a:x,\n(b,c),\n(d,e));\n(f,g);"), ("{{f}{g}}".into(), vec![1]));
    for bad in ["((a,b),", "((a,b)", "(a,'b);", "(a[,b);", "(a,b));", "(a,b", "g\t((a,b),c;"] {
        assert_eq!(
            skipping(&format!("(x,y);\n{bad}\n(c,d);\n(e,f);\n")).0,
            "{{x}{y}} {{c}{d}} {{e}{f}}",
            "{bad}"
        );
    }
    assert_eq!(skipping("(a,b)\n((c,d)\n(e,f)\n"), ("{{a}{b}} {{e}{f}}".into(), vec![2]));
}

/// Each of these trees could send the reader to the end of the text.
#[test]
fn many_unclosed_trees_take_linear_time() {
    let many = 100_000;
    for text in
        ["(a[,b);\n".repeat(many), format!("#NEXUS\nbegin trees;\n{}", "tree t = (a[&,b);\n".repeat(many))]
    {
        assert_eq!(Corpus::parse(text, &Options::new().skip_bad(true)).unwrap().skipped().len(), many);
    }
}

fn nexus(commands: &str) -> String {
    format!("#NEXUS\n{commands}")
}

#[test]
fn nexus_as_programs_write_it() {
    let sample = include_str!("samples/trees.nex");
    let wanted =
        read("gen.0\t((ant,bee),'crane fly',dung_beetle);\ngen.100\t(ant,bee,(crane_fly,dung_beetle));");
    assert_eq!(read(sample), wanted);
    assert_eq!(read(sample.trim_end().trim_end_matches("end;")), wanted);
    assert_eq!(read(&sample.replace('\n', " ")), wanted);
    assert_eq!(read(&sample["#NEXUS".len()..]), wanted);
    assert_eq!(read(&[sample, sample].concat()), format!("{wanted} {wanted}"));
    assert_eq!(
        read(&nexus(
            "BEGIN [a] TREES; TRANSLATE [b] 1 [c] 'it''s;' [d], x B,;
             UTREE 1 = (1,x)1; Tree * 'a b' [&lnP=1] = [&R] (1,C); [tree no = (1,1); end;] tree*c=(1,\nB); ENDBLOCK;
             begin trees; tree STATE_0 = (1,2); end;"
        )),
        "1{1{B}{it's;}} a b{{C}{it's;}} c{{B}{it's;}} STATE_0{{1}{2}}"
    );
    assert_eq!(
        attributes(
            &nexus("begin trees; translate 1 A; tree t [&p=1] = (1[&r={1,2}]:3,B); end;"),
            Options::new()
        ),
        "name=|A|B length=|3| p=1|| r=|{1,2}|"
    );
}

#[test]
fn nexus_numbers_taxa_and_passes_over_other_blocks() {
    let taxa = "begin taxa; title one; taxlabels A[&!color=#ff0000] 'B b' 7; end;\n";
    assert_eq!(read(&nexus(&format!("{taxa}begin trees; tree t = (1,2,7,D)3; end;"))), "t{3{7}{A}{B b}{D}}");
    let linked = "begin taxa; title two; taxlabels X Y; end;
        begin trees; link taxa = one; tree s = (1,2); end; begin trees; tree t = (1,2); end;";
    assert_eq!(read(&nexus(&format!("{taxa}{linked}"))), "s{{A}{B b}} t{{X}{Y}}");
    let others = r#"begin notes; text 'end; begin trees; tree no = (a,b);' [don't; end;] 5' ; end;
        begin paup; tree no = (a,b); end; begin figtree; set x="it's; [a"; end; begin trees; tree t = (a,b); end;"#;
    assert_eq!(read(&nexus(others)), "t{{a}{b}}");
}

#[test]
fn nexus_has_no_letter_case_and_comments_within_words() {
    let taxa = "begin taxa; taxlabels Ant Be[x]e; end; begin trees;";
    assert_eq!(
        read(&format!("{taxa} translate a ANT; tree t = (A,b[y]ee); tree u = (2,ant);")),
        "t{{Ant}{Bee}} u{{Ant}{Bee}}"
    );
    assert_eq!(read("translate 1 A, 2 B;\ntree t = (1,2);\nend;"), "t{{A}{B}}");
}

#[test]
fn lengths_are_written_and_read_back() {
    let options = Options::new().attributes(&["length"]).format(Format::Newick).strict(true);
    let text = "(('':1e-3,c)b:2,'a a':0.5)r:0;";
    assert_eq!(
        Tree::parse(text, &options).unwrap().write(&options).unwrap(),
        "('a a':0.5,('':1e-3,c)b:2)r:0;"
    );
    let long = common::tree("{a}").with_attributes(&[("length", &["1); (long"])]).unwrap();
    assert!(long.write(&options).is_err() && long.write(&options.strict(false)).unwrap() == "a;");
}

#[test]
fn nexus_faults_are_named() {
    for (commands, column, words) in [
        ("begin trees; translate 1 A; tree t = (1,2);", 41, "no taxon \"2\""),
        ("begin taxa; taxlabels A; end; begin trees; tree t = (1,2);", 56, "no taxon \"2\""),
        ("begin trees; translate 1 A, 1 B;", 29, "twice"),
        ("begin trees; translate 1 A 2 B;", 28, "expected ','"),
        ("begin trees; tree t (a,b);", 14, "'='"),
        ("begin trees; tree t = (a,b); tre u = (a,b);", 30, "seems to hold a tree"),
        ("begin trees; tree t = ((a,b),", 23, "never closed"),
        ("begin trees; end; tree t = (a,b);", 19, "no block"),
        ("begin data; [ end;", 13, "never closed"),
    ] {
        refused(&nexus(commands), (2, column), words);
    }
    refused(&nexus("begin trees; tree t = (a,b)\nend;"), (2, 28), "expected ';'");
    let empty = Corpus::parse(nexus("begin data; matrix A ACGT; end;"), &Options::new()).unwrap_err();
    assert!(empty.kind() == ErrorKind::Unsupported && empty.to_string().contains("no trees"));
    let damaged = "begin trees; translate 1 A, 2 B;\ntree a = (1,3);\ntree b = (1[&x=\ntree c = (1,2); end;
        begin trees; translate 1 C; tree d = (1,1);\ntree e = (1,";
    assert_eq!(skipping(&nexus(damaged)), ("c{{A}{B}} d{{C}{C}}".into(), vec![3, 4, 7]));
}

/// Lines that look like the start of a tree stand inside trees, quotes and comments too, to mislead the threads.
fn random_newick(rng: &mut Rng) -> String {
    let mut tree = format!("{}:0.{}", rng.u8(1..4), rng.u128(..));
    for _ in 0..rng.u8(1..6) {
        let leaf = match rng.u8(0..5) {
            0 => "'a;\n(b,c);\ntree t = (d,e);\n'".into(),
            1 => "x[;\n(b,c);\n]".into(),
            _ => format!("y[&k{}={{1,{}}},pad={:0>200}]", rng.u8(0..5), rng.u8(..), 0),
        };
        tree = format!("({leaf},{}{tree})", if rng.bool() { "\n" } else { "" });
    }
    tree
}

#[test]
fn threads_give_the_same_trees_and_errors() {
    let mut rng = Rng::with_seed(1);
    for (format, start, before, after) in [
        (Format::Newick, "", "", ";\n"),
        (Format::Newick, "", "g\t", "; "),
        (Format::Newick, "", "", "\n"),
        (Format::Nexus, "#NEXUS\nbegin trees; translate 1 A, 2 B, 3 C;\n", "tree t = ", ";\n"),
    ] {
        let trees: String =
            (0..2700).map(|_| format!("{before}{}{after}", random_newick(&mut rng))).collect();
        let text = start.to_owned() + &if after == "\n" { trees.replace(';', "") } else { trees };
        let options = Options::new().format(format).attributes(&["*"]);
        assert_eq!(same_on_threads(&text, options).unwrap().size(), 2700);
        for damages in [3, 100] {
            let mut damaged = text.clone();
            for _ in 0..damages {
                damaged.insert(rng.usize(start.len()..text.len()), rng.choice(*b"()[]',:").unwrap().into());
            }
            assert!(same_on_threads(&damaged, options).is_err() || damages == 3);
            assert!(same_on_threads(&damaged, options.skip_bad(true)).unwrap().size() > 1000);
        }
    }
}

#[test]
fn real_nexus_files() {
    let Some(folder) = common::data("formats/nexus") else { return };
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let name = row.split('\t').next().unwrap();
        let corpus = Corpus::read(folder.join(name), &Options::new().attributes(&["*"])).unwrap();
        let (tree, names) = (Plain::of(&corpus.tree(0).unwrap()), corpus.attribute("name").unwrap());
        let leaves: Vec<_> =
            tree.vertices().into_iter().filter(|&vertex| tree.children(vertex).is_empty()).collect();
        assert_eq!(format!("{name}\t{}\t{}\t{}", corpus.size(), tree.size(), leaves.len()), row);
        assert!(leaves.iter().all(|&leaf| names[leaf as usize].contains(char::is_alphabetic)), "{name}");
    }
}

fn topology(text: &str, topology: Topology) -> Corpus {
    Corpus::parse(text, &Options::new().topology(topology)).unwrap()
}

/// Every rooted binary tree on the names, without its semicolon.
fn binary_trees(names: &[char]) -> Vec<String> {
    let [first, others @ ..] = names else { unreachable!() };
    let mut trees = if others.is_empty() { vec![first.to_string()] } else { Vec::new() };
    for mask in 1..1 << others.len() {
        let side =
            |bit| (0..others.len()).filter(move |index| mask >> index & 1 == bit).map(|index| others[index]);
        for left in binary_trees(&[*first].into_iter().chain(side(0)).collect::<Vec<_>>()) {
            trees.extend(
                binary_trees(&side(1).collect::<Vec<_>>()).iter().map(|right| format!("({left},{right})")),
            );
        }
    }
    trees
}

#[test]
fn binary_trees_have_the_known_numbers_of_topologies() {
    for (names, rooted, unrooted) in [(2, 1, 1), (3, 3, 1), (4, 15, 3), (5, 105, 15), (6, 945, 105)] {
        let text = binary_trees(&['A', 'B', 'C', 'D', 'E', 'F'][..names]).join(";\n") + ";";
        assert_eq!(topology(&text, Topology::Rooted).class_count(), rooted);
        assert_eq!(topology(&text, Topology::Unrooted).class_count(), unrooted);
    }
}

/// The leaves' names below each vertex. For splits, of each such set and the other names, the side without `0`.
fn clusters(tree: &Tree, kind: Topology) -> BTreeSet<BTreeSet<String>> {
    let plain = Plain::of(tree);
    let leaves: Vec<_> =
        plain.vertices().into_iter().filter(|&vertex| plain.children(vertex).is_empty()).collect();
    let name = |vertex: u32| tree.label(plain.colors[vertex as usize]).unwrap().to_string();
    let first = *leaves.iter().find(|&&leaf| name(leaf) == "0").unwrap();
    let cluster = |top: u32| {
        let is_below = |leaf: u32| leaf == top || plain.is_above(top, leaf);
        let side = kind == Topology::Rooted || !is_below(first);
        leaves.iter().filter(|&&leaf| is_below(leaf) == side).map(|&leaf| name(leaf)).collect()
    };
    plain.vertices().into_iter().map(cluster).collect()
}

/// The trees have polytomies and chains, and a table gives their vertices in any order.
#[test]
fn topologies_are_equal_just_when_clades_or_splits_are() {
    let (mut rng, mut text) = (Rng::with_seed(2), String::from("tree,id,parent,label\n"));
    for index in 0..3000 {
        let tree = Plain::random(&mut rng, 11, 1);
        let mut names = 0..;
        for vertex in tree.vertices() {
            let label = if tree.children(vertex).is_empty() { names.next().unwrap() } else { rng.u32(0..9) };
            let parent = tree.parent(vertex).map_or(String::new(), |parent| parent.to_string());
            text += &format!("{index},{vertex},{parent},{label}\n");
        }
    }
    let written = Corpus::parse(&text, &Options::new()).unwrap();
    for kind in [Topology::Rooted, Topology::Unrooted] {
        let (corpus, mut classes) = (topology(&text, kind), BTreeMap::new());
        for (index, &class) in (0..).zip(corpus.classes()) {
            let (tree, wanted) = (corpus.tree(index).unwrap(), clusters(&written.tree(index).unwrap(), kind));
            // Of two leaves, one is the root of the unrooted topology.
            assert!(tree.size() == 2 || clusters(&tree, kind) == wanted, "{tree}");
            assert!(kind == Topology::Rooted || tree == tree.recenter().unwrap());
            assert_eq!(*classes.entry(wanted).or_insert(class), class, "{tree}");
        }
        assert!(classes.len() == corpus.class_count() && (100..2000).contains(&classes.len()));
    }
}

#[test]
fn attributes_stay_with_the_vertices_that_a_topology_keeps() {
    let (text, rooted) =
        ("(((A:1)x:2,B:3)95:4,(C:5,D:6)80:7)root;", Options::new().topology(Topology::Rooted));
    assert_eq!(attributes(text, rooted), "name=root|95|A|B|80|C|D length=|4|1|3|7|5|6");
    assert_eq!(
        attributes(text, rooted.topology(Topology::Unrooted)),
        "name=95|A|B|80|C|D length=4|1|3|7|5|6"
    );
    let chain = format!("{}A,B{};", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(Tree::parse(chain, &rooted).unwrap().parents().unwrap(), [NONE, 0, 0]);
}

#[test]
fn a_roots_length_is_on_the_next_line_only_if_no_tree_starts_there() {
    assert_eq!(read("(a)r:\n1.5\n(b)s\n:2"), "{r{a}} {s{b}}");
    assert_eq!(read("(a)r: \r\n1.5\n(b)s: \n(c)t"), "{r{a}} {s{b}} {t{c}}");
    assert_eq!(read("(a)r:\n[note](b)s:\n7\t(c)t"), "{r{a}} {s{b}} 7{t{c}}");
}
