//! Plans, the options that overrule a guess, and warnings.

mod common;

use common::texts::{read, read_with, warnings};
use vcpc::{Coloring, Corpus, ErrorKind, Field, Format, Options, Orphans, Topology, sniff_text};

fn flags(text: &str, options: Options) -> String {
    sniff_text(text, &options).unwrap().apply(options).flags().unwrap()
}

#[test]
fn a_plan_names_every_choice() {
    for (text, wanted) in [
        ("{a}", "--from bracket --encoding utf-8"),
        (
            "Trees\n\nID;Parent ID;name\n# a note\n1;NA;r\n2;1;a\n3;-1;s\n",
            "--from csv --encoding utf-8 --separator ';' --header 3 --comment '#' --id ID --parent 'Parent ID' --label name \
             --missing NA,-1",
        ),
        (
            "from\tto\n#1\t#2\n",
            r"--from csv --encoding utf-8 --separator '\t' --header 1 --comment '' --source from --target to --label to --missing ''",
        ),
        (
            r#"{"name":"r","children":[{"name":"a"}]}"#,
            "--from json --encoding utf-8 --children children --label name",
        ),
        ("1 1 0 0 0 1 -1\n", "--from swc --encoding utf-8 --label type"),
    ] {
        assert_eq!(flags(text, Options::new()), wanted);
    }
    let odd = Options::new().field(Field::Label, "it's\n").field(Field::Id, "-x").field(Field::Tree, "a'b");
    assert_eq!(odd.flags().unwrap(), r"--tree 'a'\''b' --id=-x --label $'it\x27s\x0a'");
    assert_eq!(Options::new().separator("\t").flags().unwrap(), r"--separator '\t'");
}

#[test]
fn a_plan_leaves_open_what_no_one_value_would_read() {
    for (text, open) in [
        ("{\"name\":\"r\"}\n{\"label\":\"s\"}\n", "--label"),
        ("id,parent\n#1,\n# a note\n#2,#1\n", "--comment"),
        ("tree,id,parent\ns,0,\ns,1,0\nt,1,0\n", "--missing"),
        ("source,target\nr,a\nsource,target\n", "--header"),
        ("x,x\n\"(a,b)c;\",y\n", "--trees"),
        ("x,x\ny,\"(a,b)c;\"\n", "--trees"),
        ("id,id,x\n1,2,\"(a,b)c;\"\n", "--tree "),
        ("parent,child,id,child\ns,a,,1\ns,b,1,2\n", "--source"),
    ] {
        let plan = sniff_text(text, &Options::new()).unwrap();
        assert!(!flags(text, Options::new()).contains(open), "{text}");
        assert_eq!(read_with(text, plan.apply(Options::new())), read(text));
    }
    assert!(warnings_of_plan("id,parent\n1,7\n")[0].ends_with("so these flags do not read the text"));
}

fn warnings_of_plan(text: &str) -> Vec<String> {
    let told = std::sync::Mutex::new(Vec::new());
    let tell = |warning: &vcpc::Error| told.lock().map(|mut told| told.push(warning.to_string())).is_ok();
    sniff_text(text, &Options::new().warning(&tell)).unwrap();
    told.into_inner().unwrap()
}

#[test]
fn what_is_named_is_never_guessed() {
    let ends = Options::new().field(Field::Source, "1").field(Field::Target, "2");
    for (options, text, trees) in [
        (ends.header(0), "# a note\nr,a\nr,b\n", "r{r{a}{b}}"),
        (ends.header(0).separator(":"), "(r):a,b\n", "(r){(r){a,b}}"),
        (ends.header(0).separator(" "), "r   a\nr b\n", "r{r{a}{b}}"),
        (ends.header(0).comment(""), "# r,a\n", "# r{# r{a}}"),
        (Options::new().header(2), "id,parent\nname,parent\nr,\n", "r{r}"),
        (Options::new().header(1), "id,parent\n1,\nid,parent\n2,1\n", "1{1{2}}"),
        (Options::new().header(1), "name,parent\nparent,\nname,parent\n", "parent{parent{name}}"),
        (Options::new().comment("%"), "% source,target\n%a,b\n#r,a\n", "#r{#r{a}}"),
        (Options::new().missing("?,x"), "id,parent,label\n1,?,?\n2,x,NA\n", "1{?} 2{NA}"),
        (Options::new().missing("0"), "id,parent\n0,0\n1,0.0\n", "0{0} 1{1}"),
        (Options::new().missing(""), "parent,child\nNA,r\n0,s\n", "NA{NA{r}} 0{0{s}}"),
        (Options::new().missing("?"), r#"[{"id":1,"parent":"?"}]"#, "1{1}"),
    ] {
        assert_eq!(read_with(text, options.strict(true)), trees, "{text}");
    }
    let error = |text, options| Corpus::parse(text, &options).unwrap_err();
    assert!(
        error("id,parent\n1,NA\n", Options::new().missing("?")).to_string().contains("\"NA\" is no vertex")
    );
    assert!(error("id,parent\n1,\n", Options::new().separator(";")).to_string().contains("no column"));
    assert_eq!(error("id,parent\n1,\n", Options::new().separator("::")).kind(), ErrorKind::BadArgument);
    assert_eq!(error("id,parent\n1,\n", Options::new().header(9)).kind(), ErrorKind::BadArgument);
}

#[test]
fn orphans_can_be_roots() {
    let options = Options::new().orphans(Orphans::Root);
    assert_eq!(read_with("id,parent\n1,\n2,9\n3,2\n", options), "1{1} 2{2{3}}");
    assert_eq!(read_with("tree,source,target\nt,r,a\nt,s,b\n", options), "t{{r{a}}{s{b}}}");
    assert_eq!(read_with("1 1 0 0 0 1 -1\n2 3 0 0 0 1 9\n", options), "{1} {3}");
    let joined = Corpus::parse("tree,id,parent\nt,1,\nt,2,9\nt,3,2\n", &options).unwrap();
    assert_eq!(joined.parents(), [3, 3, 1, vcpc::NONE]);
}

/// Each text gives one warning, on this line and with this word, which the options settle.
#[test]
fn a_warning_has_a_place_and_an_option_that_settles_it() {
    let (plain, topology) = (Options::new(), Options::new().topology(Topology::Rooted));
    let label = |name| Options::new().field(Field::Label, name);
    for (text, line, word, settled) in [
        ("id,parent,label,name\n1,,R,r\n2,1,,a\n3,1,B,b\n", 1, "--label", label("name")),
        ("id,parent,label,kind\n1,,,r\n", 1, "every label is empty", label("kind")),
        ("source,target\nr,a\nNA,s\n", 3, "--missing", plain.missing("NA")),
        ("parent,child\n0,1\n0,2\n", 2, "--id", plain.field(Field::Id, "child")),
        ("parent,child\nnone,r\nr,a\n", 2, "may be a vertex", plain.missing("none")),
        (r#"{"parent":"NA","child":"a"}"#, 1, "to mark a root", plain.field(Field::Id, "child")),
        ("parent,child\n\"NA\",US\n\"NA\",CA\n", 2, "for a vertex", plain.missing("")),
        ("from,to\nr,a\nfrom,to\nfrom,to\n", 3, "(2 times)", plain.header(1).skip_bad(true)),
        ("| id | parent | label |\n|---|---|---|\n| 1 | | a lo... |\n", 3, "cut", plain.separator("|")),
        (
            "{\"name\":\"r\",\"children\":[],\n\"spare\":{\"name\":\"a\"}}",
            2,
            "spare",
            plain.attributes(&["spare"]),
        ),
        (r#"{"name":"r","children":[{"label":"a"}]}"#, 1, "--label", plain.field(Field::Label, "name")),
        ("{\"name\":\"kit\",\n\"version\":\"1.0\"}", 2, "--from document", plain.format(Format::Json)),
        ("((A,(B)x#LGT1:1),x#LGT1);", 1, "network", plain.format(Format::Newick)),
        ("(call\n name: (word) (list a b))", 2, "inner", plain.coloring(Coloring::Inner)),
    ] {
        let [warning] = &warnings(text, plain)[..] else { panic!("{text}: {:?}", warnings(text, plain)) };
        assert!(warning.position().unwrap().0 == line && warning.to_string().contains(word), "{warning}");
        assert_eq!(&Corpus::parse(text, &plain.strict(true)).unwrap_err(), warning);
        assert_eq!(&Corpus::parse(text, &plain.warning(&|_| false)).unwrap_err(), warning);
        assert_eq!(warnings(text, settled), [], "{text}");
    }
    assert_eq!(warnings("((A)Fossil,(B)95);", topology).len(), 1);
    assert_eq!(warnings("((A)95,B)root;", topology), []);
    assert_eq!(warnings("((A)Fossil,B);", topology.coloring(Coloring::Leaves)), []);
}

#[test]
fn an_option_that_does_nothing_gets_a_warning() {
    let field = |field| Options::new().field(field, "name");
    for (text, options, flag) in [
        ("(a (b c))", field(Field::Label), "--label"),
        ("(a,b);", Options::new().separator(";"), "--separator"),
        ("name,parent\nr,\n", field(Field::Children), "--children"),
        ("source,target,name\nr,a,x\n", field(Field::Id).field(Field::Source, "source"), "--id"),
        (r#"{"name":"r","children":[]}"#, Options::new().orphans(Orphans::Root), "--orphans"),
        ("1 1 0 0 0 1 -1\n", Options::new().missing("0"), "--missing"),
    ] {
        let [warning] = &warnings(text, options)[..] else { panic!("{text}") };
        assert!(
            warning.to_string().contains(flag) && warning.to_string().contains("does nothing"),
            "{warning}"
        );
    }
    let files = ["trees.bracket", "trees.conllu"]
        .map(|name| format!("{}/tests/samples/{name}", common::native::ROOT));
    assert!(Corpus::read_files(files, &Options::new().field(Field::Label, "DEPREL").strict(true)).is_ok());
}

#[test]
fn warnings_are_the_same_on_any_threads() {
    let text = "((A,(B)#H1),#H1);\n".repeat(100_000);
    let [one, four] = [1, 4].map(|threads| warnings(&text, Options::new().threads(threads)));
    assert!(one == four && one[0].to_string().ends_with("(100000 times)"));
}

#[test]
fn real_files_give_no_warning_and_follow_their_plans() {
    let (Some(formats), Some(corpora)) = (common::data("formats"), common::data("corpora")) else { return };
    let folders = std::fs::read_dir(formats).unwrap().map(|entry| entry.unwrap().path()).chain([corpora]);
    let (strict, mut count) = (Options::new().attributes(&["*"]).strict(true), 0);
    for path in
        folders.flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path())
    {
        // Some are lists of answers, and some are damaged on purpose.
        let Ok(corpus) = Corpus::read(&path, &strict.strict(false)) else { continue };
        let plan = vcpc::sniff(&path, &strict).unwrap_or_else(|warning| panic!("{warning}"));
        assert!(Corpus::read(&path, &plan.apply(strict)).unwrap().pack() == corpus.pack(), "{path:?}");
        count += 1;
    }
    assert!(count > 30);
}

#[test]
fn rows_that_may_be_lost_or_linked_wrongly_are_warned_of() {
    for (text, word, settled) in [
        ("source,target\nr,a\n# b,c\n", "--comment", Options::new().comment("#")),
        ("id,parent\n1,\n#2,1,x\n", "--comment", Options::new().comment("#")),
        ("parent,name\n-1,r\n0,a\n0,b\n", "numbers of rows", Options::new().missing("-1,0")),
        (
            "id,parent,parent_id,name\n1,,,r\n2,1,1,a\n3,1,2,b\n",
            "other trees",
            Options::new().field(Field::Parent, "parent"),
        ),
    ] {
        assert!(
            matches!(&warnings(text, Options::new())[..], [only] if only.to_string().contains(word)),
            "{text}"
        );
        assert_eq!(read_with(text, settled.strict(true)), read(text));
    }
    assert!(
        warnings("id,parent\n10000000000000000,\n2,1e+16\n", Options::new())[0]
            .to_string()
            .contains("rounded")
    );
    assert!(warnings("id,parent\n1000000000000000,\n2,1e+15\n", Options::new()).is_empty());
    let spans = r#"{"resourceSpans":[{"scopeSpans":[{"spans":[{"traceId":"a","spanId":"b"}],"late":[{"spanId":"c"}]}]}]}"#;
    assert!(warnings(spans, Options::new())[0].to_string().contains("the spans under \"late\" are left out"));
}
