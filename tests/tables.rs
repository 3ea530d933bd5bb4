//! Tables of vertices, of edges and of trees, as people and programs write them.

mod common;

use std::fmt::Write;

use common::plain::Plain;
use fastrand::Rng;
use vcpc::{Corpus, Field, Format, Limit, NONE, Options, Topology};

/// The trees in bracket notation, each after its id, with spaces between.
fn shown(corpus: &Corpus) -> String {
    let trees = (0..corpus.size() as u32)
        .map(|tree| format!("{}{}", corpus.id(tree).unwrap(), corpus.tree(tree).unwrap()));
    trees.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn parse(text: &str, options: Options) -> Corpus {
    match Corpus::parse(text, &options) {
        Ok(corpus) => corpus,
        Err(error) => panic!("{error}, in\n{text}"),
    }
}

#[track_caller]
fn gives_with(options: Options, text: &str, trees: &str) {
    assert_eq!(shown(&parse(text, options)), trees, "in\n{text}");
}

#[track_caller]
fn gives(text: &str, trees: &str) {
    gives_with(Options::new(), text, trees);
}

#[track_caller]
fn refused_with(options: Options, text: &str, line: u64, words: &str) {
    let error = Corpus::parse(text, &options).map(|corpus| shown(&corpus)).expect_err(text);
    assert!(error.position().unwrap().0 == line && error.to_string().contains(words), "{error}, in\n{text}");
}

#[track_caller]
fn refused(text: &str, line: u64, words: &str) {
    refused_with(Options::new(), text, line, words);
}

fn field(field: Field, name: &str) -> Options<'_> {
    Options::new().field(field, name)
}

#[test]
fn rules_frames_and_footers_are_no_data() {
    for text in [
        "| id | parent | label |\n|:-:|--:|:--|\n| 1 | | r |\n| 2 | 1 | a b |\n",
        "# Trees\n\n|id|parent|label|\n|-|-|-|\n|1||r|\n|2|1|a b|\n",
        "id | parent | label\n--- | --- | ---\n1 | | r\n2 | 1 | a b\n",
        " id | parent | label \n----+--------+-------\n  1 |        | r\n  2 |      1 | a b\n(2 Zeilen)\n\nTime: 0.3 ms\n",
        "id|parent|label\n1||r\n2|1|a b\n(2 rows)\n",
        "+----+--------+-------+\n| id | parent | label |\n+----+--------+-------+\n|  1 |   NULL | r     |\n|  2 |      1 | a b   |\n+----+--------+-------+\n2 rows in set (0.00 sec)\n",
        "+--+--+--+\n|id|parent|label|\n+==+==+==+\n|1||r|\n+--+--+--+\n|2|1|a b|\n+--+--+--+\n",
        "┌────┬────────┬───────┐\n│ id │ parent │ label │\n├────┼────────┼───────┤\n│ 1  │        │ r     │\n│ 2  │ 1      │ a b   │\n└────┴────────┴───────┘\n",
        "shape: (2, 3)\n┌─┬─┬─┐\n│ id ┆ parent ┆ label │\n│ --- ┆ --- ┆ --- │\n│ i64 ┆ i64 ┆ str │\n╞═╪═╪═╡\n│ 1 ┆ null ┆ r │\n│ 2 ┆ 1 ┆ a b │\n└─┴─┴─┘\n",
        "id  parent  label\n--  ------  -----\n1           r    \n2   1       a b  \n",
        "id,parent,label\n--,------,-----\n1,NULL,r\n2,1,a b\n\n(2 rows affected)\n",
        "#+NAME: trees\n|---+---+---|\n| id | parent | label |\n|---+---+---|\n| 1 | | r |\n| 2 | 1 | a b |\n|---+---+---|\n#+TBLFM: $1=@#\n",
    ] {
        for form in
            [text.into(), text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{feff}{text}")]
        {
            gives(&form, "1{r{a b}}");
        }
    }
    gives("| id | parent | label |\n|---|---|---|\n| 1 | | \" |\n| 2 | 1 | a\\|b |\n", "1{\\\"{a|b}}");
    gives("id|parent|label\n-|-|-\n", "-{-}");
    refused("| id | parent | label |\n|---|---|---|\n| 1 | | a|b |\n", 3, "cells");
}

#[test]
fn comments_are_no_data_but_ids_may_start_with_a_hash() {
    let preamble = "# a, b\n".repeat(200);
    for text in [
        "id,parent,label\n# a \"note\n1,,r\n#another, note\n# note,,\n2,1,a\n# end",
        "#id\tparent\tlabel\n1\t\tr\n2\t1\ta\n",
        "# columns: tree, id, parent\n## id,parent,label\n1,,r\n## id,parent,label\n2,1,a\n",
        "# id parent label\n1 -1 r\n# a note\n2 1 a\n",
        "# tree, id, parent\nid,parent,label\n1,,r\n2,1,a\n",
        "#,id,parent,label\n1,1,,r\n2,2,1,a\n",
        &format!("{preamble}id,parent,label\n1,,r\n2,1,a\n"),
    ] {
        gives(text, "1{r{a}}");
    }
    gives("id,label,parent\n#1,r\n# 2,a,#1\n", "#1{r{a}}");
    gives("name,parent\n# note\nr,\n", "r{r}");
    gives("source,target\n# one, two\nr,a\n", "r{r{a}}");
    gives_with(field(Field::Id, "#key"), "#key,parent\nr,\na,r\n", "r{r{a}}");
    gives("# id, parent\n2 1\n(a,b);", "{{a}{b}}");
}

#[test]
fn tables_from_r_and_pandas() {
    for text in [
        "id parent label\n1 1 NA r\n2 2 1 a\n",
        "id parent label\n1 NA r\n2 1 a\n",
        "id parent label\n1  r\n2 1 a\n",
        " id parent label\n0 1  r\n1 2 1.0 a\n",
        "id parent label note\n1 1 NA r \n2 2 1 a \n",
        "id\tparent\tlabel\tnote\n1\t1\t\tr\t\n2\t2\t1\ta\t\n",
        "\"id\"\t\"parent\"\t\"label\"\t\"note\"\n\"7\"\t1\tNA\t\"r\"\t\"\"\n\"3\"\t2\t1\t\"a\"\t\"\"\n",
        "\"\",\"id\",\"parent\",\"label\"\n\"1\",1,NA,\"r\"\n\"2\",2,1,\"a\"\n",
        "\"\";\"id\";\"parent\";\"label\"\n\"1\";1;NA;\"r\"\n\"2\";2;1,0;\"a\"\n",
        ",id,parent,label\n0,1,,r\n1,2,1.0,a\n",
        "id,parent,label\n1,,r,\n2,1,a,\n",
        "id,parent,label,size\n1,0,r,5,\n2,1,a,6,\n",
        "   id  parent label\n0   1     NaN     r\n1   2     1.0     a\n\n[2 rows x 3 columns]\n",
        "  id parent label\n1  1   <NA>     r\n2  2      1     a\n",
    ] {
        gives(text, "1{r{a}}");
    }
    for text in [
        "   id parent label\n0   1          r s\n1   2      1   a b\n",
        " id  parent label\n  1     NaN   r s\n  2     1.0   a b\n",
        "id  parent  label\n1           r s\n2   1       a b\n",
    ] {
        gives(text, "1{r s{a b}}");
    }
    gives("Unnamed: 0,id,parent\n0,1,\n1,2,1\n", "1{1{2}}");
    for separator in [" ", "\t", ","] {
        let text = r#""id"_"parent"_"label"/"1"_1_NA_"r \"s\", t"/"2"_2_1_"5\""/"#;
        gives(&text.replace('_', separator).replace('/', "\n"), r#"1{r "s", t{5"}}"#);
    }
    gives("id,parent,label\n1,,\"C:\\\"\n2,1,\"a\"\n", r"1{C:\\{a}}");
    refused(
        "    id  parent label\n0    1     NaN     r\n..  ..     ...   ...\n99   2     1.0     a\n",
        3,
        "left out",
    );
    refused("id parent label\n1 NA r\n2 1 a b\n3 1 c\n", 3, "4 cells");
    refused("source,target\n1,2,3\n2,3,4\n", 2, "add a name");
    refused("source,target\n1,2,0.5\n2,3,0.7\n", 2, "3 cells");
}

#[test]
fn numbers_are_compared_exactly_however_they_are_spelled() {
    for missing in ["<NA>", "NULL", "NaT", "nan", "#N/A", ".", "-1.000", "0e+00", "\\N"] {
        for parent in ["1e+05", "1E5", "100000.000", "1.0e+05", "+100000", "0100000"] {
            gives(&format!("id,parent,label\n100000,{missing},r\n2,{parent},a\n"), "100000{r{a}}");
        }
    }
    gives("id,parent,label\n1e+05,,r\n2,100000,a\n", "1e+05{r{a}}");
    let large = "id,parent,label\n9007199254740992,,r\n9007199254740993,,s\n";
    gives(&format!("{large}1,9.007199254740993e15,a\n"), "9007199254740992{r} 9007199254740993{s{a}}");
    for typo in ["11", "1.5", "1e1", "-2", "N", "1e999999999"] {
        refused(&format!("id,parent,label\n1,,r\n2,{typo},a\n"), 3, typo);
    }
    refused("id;parent;label\n1;;r\n1000;1;a\n2;1.000;b\n", 4, "thousands");
    gives("id,parent,label\n1,,r\n1000,1.000,a\n2,1000.000,b\n", "1{r{a{b}}}");
}

#[test]
fn stray_columns_hide_nothing_and_named_ones_must_be_there() {
    gives("id,parent,label,name\n1,,,r\n2,1,A,a\n3,1,,b\n", "1{r{a}{b}}");
    gives("id,parent,label,name\n1,,,r\n2,1,A,a\n3,1,B,b\n", "1{{A}{B}}");
    gives("name,parent,label,color\nr,,,red\na,r,A,red\nb,r,,red\n", "r{{}{A}}");
    gives("id,parent,parent_id,label\n1,,,r\n2,,1,a\n", "1{r{a}}");
    gives("id,name,parent\n1,r,\n2,a,r\n", "r{r{a}}");
    gives("tree,tree_id,id,parent,label\n,s,1,,r\n,t,1,,r\n", "s{r} t{r}");
    for part in
        [Field::Id, Field::Parent, Field::Tree, Field::Label, Field::Source, Field::Target, Field::Trees]
    {
        for text in ["id,parent,label\n1,,r\n", "source,target\nr,a\n"] {
            let words = if part == Field::Parent && text.starts_with('s') { "no column" } else { "nosuch" };
            refused_with(field(part, "nosuch"), text, 1, words);
        }
    }
    refused_with(field(Field::Trees, "nosuch"), "n\tpsi\n0\t(a,b);\n", 1, "nosuch");
    refused_with(field(Field::Label, "label+nosuch"), "id,parent,label\n1,,r\n", 1, "nosuch");
}

#[test]
fn edge_lists() {
    for header in ["parent,child", "Source,Target", "from,to", "parent_id,child_id", "# source,target"] {
        gives(&format!("{header}\na,c\nr,a\ns,t\nr,b\n"), "r{r{a{c}}{b}} s{s{t}}");
    }
    gives("child parent\na r\nb r\n", "r{r{a}{b}}");
    gives("id,parent,child\n1,1,2\n2,1,3\n", "1{1{2}{3}}");
    gives("source,target\n0,1\n0.0,2\n", "0{0{1}{2}}");
    gives("source,target\nparent,name\nparent,id\n", "parent{parent{id}{name}}");
    gives("tree,from,to\ns,r,a\nt,r,b\ns,a,b\n", "s{r{a{b}}} t{r{b}}");
    gives_with(field(Field::Source, "boss").field(Field::Target, "staff"), "staff,boss\na,r\n", "r{r{a}}");
    assert_eq!(
        parse("from,to\na,b\nr,a\n", Options::new()).tree(0).unwrap().parents().unwrap(),
        [NONE, 2, 0]
    );
    refused("source,target\nr,a\ns,a\n", 3, "\"a\" has two parents, \"s\" here and \"r\" on line 2");
    refused("source,target\nr,a\nr,a\n", 3, "line 2 too");
    refused("parent,child\nr,a\nb,c\nc,b\n", 3, "cycle");
    refused("source,target\nr,a\nb,b\n", 3, "cycle");
    refused("tree,source,target\nt,r,a\nt,rr,b\n", 3, "two roots");
    refused("r,a\nr,b\n", 1, "header");
    refused_with(Options::new().format(Format::Csv), "r,a\nr,b\n", 1, "parent,child");
}

#[test]
fn parent_and_child_are_a_table_of_vertices_if_roots_have_rows() {
    for root in ["", "NA", "-1", "r"] {
        gives(&format!("parent,child\n{root},r\nr,a\n"), "r{r{a}}");
    }
    gives("child,parent\n1,0\n2,1\n", "1{1{2}}");
    gives("parent,child,label\n0,1,r\n1,2,a\n", "1{r{a}}");
    gives("parent,child\n1,0\n0,2\n", "1{1{0{2}}}");
    refused("parent,child\n,r\nrr,a\n", 3, "\"rr\" is no vertex's id");
    let doubtful = "parent,child\n0,1\n0,2\n";
    gives(doubtful, "1{1} 2{2}");
    refused_with(Options::new().strict(true), doubtful, 2, "may be a vertex");
    gives_with(field(Field::Source, "parent"), doubtful, "0{0{1}{2}}");
    gives_with(field(Field::Id, "child"), doubtful, "1{1} 2{2}");
}

#[test]
fn a_column_of_trees() {
    gives("tree\n(A,B);\n(C,D);\n", "{{A}{B}} {{C}{D}}");
    gives("id,newick,note\nx,\"(A,B);\",(approx)\n", "x{{A}{B}}");
    gives("id\ttree\tmeta\nx\t{r{a}}\t{\"a\": 1}\n", "x{r{a}}");
    gives("\"n\" \"tree\"\n\"1\" 5 \"(A,B);\"\n\"2\" 6 \"(C,D);\"\n", "{{A}{B}} {{C}{D}}");
    gives("| name | tree |\n|---|---|\n| x | {r{a}} |\n", "x{r{a}}");
    gives(",0\n0,\"(A,B);\"\n", "{{A}{B}}");
    gives("glycan\nGlc\nGal(b1-4)Glc\n", "{Glc} {Glc{Gal}}");
    gives("Man\nGal(b1-4)Glc\n", "{Man} {Glc{Gal}}");
    gives(include_str!("samples/glycans.csv"), "G1{GlcNAc{Fuc}{Gal}} G2{Glc} G3{Glc{Gal}}");
    let two = "gene\tspecies\n(A,B);\t(C,D);\n";
    refused(two, 1, "\"gene\", \"species\"");
    gives_with(field(Field::Trees, "species"), two, "{{C}{D}}");
    refused("n\tpsi\n0\t(A,B);\n1\tNA\n", 3, "in place of a tree");
    refused("id,glycan\nx,Gal(b1-4)Glc\ny,{Fuc(a1-?)}Gal(b1-4)Glc\n", 3, "floating");
    let error = Corpus::parse("n,tree\n0,{a}\n1,{a}\n2,\"{a{b}x}\"\n", &Options::new()).unwrap_err();
    assert_eq!(error.position(), Some((4, 9)));
}

#[test]
fn a_title_with_a_space_is_no_header_of_trees() {
    gives("First run\t\t\n\nn\tlnL\tpsi\n0\t-1\t(A,B);\n1\t-2\t(A,C);\n", "{{A}{B}} {{A}{C}}");
}

#[test]
fn trees_beside_two_ends_are_not_dropped() {
    let windows = "from\tto\tnewick\n0\t100\t(A,B);\n";
    refused(windows, 1, "edges or trees");
    gives_with(field(Field::Trees, "newick"), windows, "{{A}{B}}");
    gives_with(field(Field::Source, "from"), windows, "0{0{100}}");
    refused("glycan,source,target\nGal(b1-4)Glc,milk,lectin\n", 1, "edges or trees");
    gives("from,to,tags\nGlc,Gal(b1-4)Glc,{x}\n", "Glc{Glc{Gal(b1-4)Glc}}");
}

#[test]
fn the_types_in_a_preview_from_r_are_no_edge() {
    refused("# A tibble: 1 × 2\n  from     to\n  <chr> <int>\n1 r         7\n", 2, "write.csv");
    refused("      id parent\r\n   <num>  <num>\r\n1:     1     NA\r\n", 1, "write.csv");
}

#[test]
fn other_columns_are_attributes() {
    let all = Options::new().attributes(&["*"]);
    let text = ",tree,id,parent,label,size\n0,t,2,1,a,\n1,t,1,,r,5\n";
    let corpus = parse(text, all);
    assert!(corpus.attribute_names().eq(["id", "size"]));
    assert_eq!(corpus.attribute("size").unwrap(), ["", "5"]);
    assert_eq!(parse(text, Options::new().attributes(&["Parent"])).attribute("parent").unwrap(), ["1", ""]);
    assert_eq!(parse(text, Options::new()).attribute_names().len(), 0);
    refused_with(all, "id,parent,label,x,x\n1,,r,a,b\n", 1, "two columns");
    gives_with(field(Field::Label, "a+b"), "id,parent,a,b,a+b\n1,,x,y,z\n", "1{z}");

    let corpus = parse("from,to,link\nr,a,x\na,b,y\n", all.field(Field::Label, "link"));
    assert_eq!((shown(&corpus), corpus.attribute("to").unwrap()), ("r{{x{y}}}".into(), vec!["r", "a", "b"]));
    let corpus = parse(include_str!("samples/edges.csv"), all);
    assert_eq!(corpus.attribute("length").unwrap(), ["", "0.5", "1.25", "2", "1200.5"]);

    for options in [all, all.topology(Topology::Unrooted)] {
        let tree = parse(include_str!("samples/trace.tsv"), options).tree(1).unwrap();
        let wanted =
            tree.parents().unwrap().into_iter().map(|parent| if parent == NONE { "-1.25" } else { "" });
        assert!(wanted.eq(tree.attribute("posterior").unwrap()));
    }
}

#[test]
fn a_bad_tree_is_skipped_whole_and_once() {
    let options = Options::new().skip_bad(true).limit(Limit::Label, 5);
    let check = |text: &str, trees: &str, lines: &[u64]| {
        let corpus = parse(text, options);
        let skipped: Vec<_> = corpus.skipped().iter().map(|cause| cause.position().unwrap().0).collect();
        assert_eq!((&*shown(&corpus), &*skipped), (trees, lines), "in\n{text}");
    };
    for bad in ["2,9,x", "1,1,x", ",1,x", "2,1,x,y", "2,1", "2,1,\"x", "2,1,toolong", "2,,x"] {
        check(
            &format!("tree,id,parent,label\ns,1,,r\nt,1,,r\nt,{bad}\nu,1,,r\nt,3,1,a\n"),
            "s{r} u{r}",
            &[4],
        );
    }
    for bad in ["3,9,x", "2,2,x", ",2,x", "3,2,x,y", "3,2", "3,2,toolong", "3,4,x\n4,3,x"] {
        check(
            &format!("id,parent,label\n1,,r\n2,,s\n{bad}\n5,2,a\n6,,t\n"),
            "1{r} 6{t}",
            &[if bad.contains('\n') { 5 } else { 4 }],
        );
    }
    check("id,parent,label\n1,,r\n2,3,a\n3,2,b\n4,,s\n", "1{r} 4{s}", &[4]);
    check("label,id,parent\nr,1,\ns,2,\na,b,3,1\n", "2{s}", &[4]);
    check("from,to\nr,a\ns,a\ns,b\nt,c\n", "t{t{c}}", &[3]);
    check("id\ttree\na\t(A,B);\nb\t((A,B);\nc\nd\t(C,D);\n", "a{{A}{B}} d{{C}{D}}", &[3, 4]);
    refused_with(options, "id,parent,label\n1,,r\n2,,s\n3,1,a\n4,9,b\n", 5, "cannot be skipped");
    refused_with(options, "label,tree,note,id,parent\nr,t,,1,\na,b,t,,2,1\n", 3, "cannot be skipped");
}

#[test]
fn random_tables_give_their_trees_in_any_order_and_on_any_threads() {
    let mut rng = Rng::with_seed(3);
    for round in 0..40 {
        let trees: Vec<_> =
            (0..if round < 4 { 5000 } else { 5 }).map(|_| Plain::random(&mut rng, 12, 4)).collect();
        let name = |vertex: u32| match round / 4 % 3 {
            0 => vertex.to_string(),
            1 => format!("v{vertex}"),
            _ => (u64::from(vertex) * 1_000_003_000 + 7).to_string(),
        };
        let mut rows = Vec::new();
        for (index, tree) in trees.iter().enumerate() {
            for (vertex, color) in (0..).zip(tree.tree().colors().unwrap()) {
                let parent = tree.parent(vertex).map_or(String::new(), name);
                rows.push(format!("t{index},{},{parent},{color},\"a note\nt0,{index}\"\n", name(vertex)));
            }
        }
        match round % 4 {
            1 => rng.shuffle(&mut rows),
            2 => rows.rotate_left(1),
            _ => {}
        }
        let text = format!("tree,id,parent,label,note\n{}", rows.concat());
        let [one, three] =
            [1, 3].map(|threads| parse(&text, Options::new().threads(threads).attributes(&["*"])));
        assert_eq!((shown(&one), one.attribute("note")), (shown(&three), three.attribute("note")));
        assert_eq!(one.size(), trees.len());
        for tree in 0..trees.len() as u32 {
            let wanted = &trees[one.id(tree).unwrap()[1..].parse::<usize>().unwrap()];
            assert_eq!(one.tree(tree).unwrap().to_string(), wanted.tree().to_string());
        }
        if round % 4 == 3 {
            let [one, three] = [1, 3].map(|threads| {
                Corpus::parse(format!("{text}t0,x,y,1,\n"), &Options::new().threads(threads)).unwrap_err()
            });
            assert!(one == three && one.position() == Some((2 * rows.len() as u64 + 2, 1)), "{one}");
        }
    }
}

#[test]
fn a_long_column_of_trees_is_the_same_on_any_threads() {
    let mut text = String::from("id,tree,note\n");
    for row in 0..20_000 {
        writeln!(
            text,
            "{row},\"(a,(b,c{row}){};\",\"two\nlines\"",
            if row % 5000 == 4999 { "" } else { ")" }
        )
        .unwrap();
    }
    let [one, three] = [1, 3].map(|threads| parse(&text, Options::new().threads(threads).skip_bad(true)));
    assert_eq!((one.size(), one.skipped().len()), (19_996, 4));
    assert_eq!((shown(&one), one.skipped()), (shown(&three), three.skipped()));
}
