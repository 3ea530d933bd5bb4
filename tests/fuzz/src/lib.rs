//! What must hold for any bytes. The fuzz targets call these, and so does tests/damaged_input.rs.

mod saved;

pub use saved::saved;
use vcpc::{
    Coloring, Corpus, ErrorKind, Field, Forest, Format, Limit, Measure, Method, Options, Query, Siblings,
    Topology, Tree,
};

/// Text is refused, or gives trees that its plan gives too, and that read back from every format that is written.
pub fn text(data: &[u8], format: Format) {
    let coloring =
        [Coloring::All, Coloring::Leaves, Coloring::All, Coloring::Inner, Coloring::Shape][data.len() % 5];
    let options = Options::new().format(format).coloring(coloring).limit(Limit::Input, 1 << 20);
    let options = if data.len() % 7 == 6 { options.field(Field::Label, "S") } else { options };
    let options = if data.len() % 11 == 10 { options.topology(Topology::Unrooted) } else { options };
    let (strict, lenient) =
        (Corpus::parse(data, &options), Corpus::parse(data, &options.attributes(&["*"]).skip_bad(true)));
    if let Ok(lenient) = lenient {
        let packed = lenient.pack().unwrap();
        assert_eq!(Corpus::unpack(&packed, &options).unwrap().pack().unwrap(), packed);
        assert!(lenient.skipped().iter().all(|cause| cause.position().is_some()));
        // Neither option changes the trees of a good text, and no bad one passes without a word.
        match &strict {
            Ok(strict) => assert!(
                !lenient.skipped().is_empty()
                    || lenient.write(&Options::new()) == strict.write(&Options::new())
            ),
            Err(cause) => assert!(!lenient.skipped().is_empty(), "{cause}"),
        }
    }
    let Ok(corpus) = strict else { return };
    let plan = vcpc::sniff_text(data, &options).unwrap();
    let planned = Corpus::parse(data, &plan.apply(options)).and_then(|planned| planned.pack());
    assert!(planned == corpus.pack(), "{plan:?} gives {planned:?} for {:?}", String::from_utf8_lossy(data));
    for tree in (0..corpus.size().min(8) as u32).map(|index| corpus.tree(index).unwrap()) {
        for format in [Format::Bracket, Format::Newick, Format::Json] {
            let written = tree.write(&Options::new().format(format)).unwrap();
            assert_eq!(written.parse().as_ref(), Ok(&tree), "{written:?}");
        }
        assert_eq!(Tree::from_key(&tree.key().unwrap()).as_ref(), Ok(&tree));
    }
}

/// A text that can be read whole gives the same trees as a stream, by its plan, however small the windows are.
pub fn stream(data: &[u8]) {
    let options = Options::new().attributes(&["*"]).limit(Limit::Input, 1 << 20).threads(1);
    let path = std::env::temp_dir().join(format!("vcpc-stream-{}", std::process::id()));
    std::fs::write(&path, data).unwrap();
    let plan = vcpc::sniff_text(data, &options);
    let options = plan.as_ref().map_or(options, |plan| plan.apply(options));
    let windows = options.method(Some(Method::Windows(4 + data.len() as u32 % 61)));
    let streamed: vcpc::Result<Vec<Corpus>> = Corpus::stream([&path], &windows).unwrap().collect();
    std::fs::remove_file(&path).unwrap();
    let written = |corpus: &Corpus| corpus.write(&Options::new()).unwrap();
    if let Ok(whole) = Corpus::parse(data, &options) {
        let streamed = streamed.map(|all| all.iter().map(written).collect());
        assert_eq!(streamed, Ok(written(&whole)), "{plan:?} for {:?}", String::from_utf8_lossy(data));
    }
}

/// A table of flows is refused, or gives a tree for each ruler in each graph.
pub fn flows(data: &[u8]) {
    let path = |name| std::env::temp_dir().join(format!("vcpc-{name}-{}", std::process::id()));
    std::fs::write(path("edges"), data).unwrap();
    std::fs::write(path("vertices"), "id,label\n1,port\n2,town\n3,town\n4,port\n").unwrap();
    let options =
        if data.len() % 2 == 0 { Options::new().field(Field::Graph, "good") } else { Options::new() };
    let forest = Forest::read(path("edges"), path("vertices"), &["port"], &options);
    ["edges", "vertices"].into_iter().for_each(|name| std::fs::remove_file(path(name)).unwrap());
    assert!(forest.ok().is_none_or(|forest| forest.corpus().size() == 2 * forest.graph_count()));
}

/// Bytes are refused, or are the key of the tree, or the packed form of the corpus, that they give.
pub fn key(data: &[u8]) {
    let packed = [b"\x89VCPC", data].concat();
    assert!(
        Corpus::unpack(&packed, &Options::new()).ok().is_none_or(|corpus| corpus.pack().unwrap() == packed)
    );
    assert!(Tree::from_key(data).ok().is_none_or(|tree| tree.key().unwrap() == data));
}

/// Rows are refused, or are the code, search array or Prüfer sequence of the tree that they give.
pub fn code(data: &[u8]) {
    let numbers: Vec<u32> = data.iter().map(|&byte| byte as i8 as u32).collect();
    let (first, second) = numbers.split_at(numbers.len().div_ceil(2));
    if let Ok(tree) = Tree::decode(first, second) {
        let code = tree.encode().unwrap();
        assert_eq!((&code.parents_row[..], &code.colors_row[..]), (first, second));
    }
    if let Ok(tree) = Tree::from_search_array(first, second) {
        let array = tree.search_array().unwrap();
        assert_eq!((&array.lengths[..], &array.colors[..]), (first, second));
    }
    assert!(
        Tree::prufer_decode(&numbers, None, 0)
            .ok()
            .is_none_or(|tree| tree.prufer_encode().unwrap() == numbers)
    );
}

/// A query is refused with a place, or its results ascend and each has a match.
pub fn query(data: &[u8]) {
    let query = match Query::parse(&String::from_utf8_lossy(data)) {
        Ok(query) => query,
        Err(cause) => {
            return assert!(cause.position().is_some() || cause.kind() == ErrorKind::Limit, "{cause}");
        }
    };
    let values = ["1", "", "x", "1.5", "1", "é", "-2"];
    let attributes: Vec<_> = query.attribute_names().map(|name| (name, &values[..])).collect();
    let host = "{root{left{x}{y}}{7{7}}{}}".parse::<Tree>().unwrap().with_attributes(&attributes).unwrap();
    let options = Options::new().limit(Limit::Work, 100_000);
    let results: Vec<_> = query.cursor_in(&host, &options).unwrap().map_while(Result::ok).take(20).collect();
    assert!(results.is_sorted_by(|a, b| a < b));
    let has_results = !results.is_empty();
    for (_, result) in results {
        let found = query.match_in(&host, &result, &options);
        assert!(
            found.map_or_else(|cause| cause.kind() == ErrorKind::Limit, |whole| whole.contains(&result[0]))
        );
    }
    let is_limit = |cause: vcpc::Error| cause.kind() == ErrorKind::Limit;
    assert!(query.hint_in(&host, &options).err().is_none_or(is_limit));
    let found = vcpc::QuerySet::new(vec![query]).unwrap().queries_in(&host, &options);
    assert!(found.map_or_else(is_limit, |found| found.len() == usize::from(has_results)));
}

/// A table of costs is refused, or gives two trees the same distance alone and in a matrix.
pub fn costs(data: &[u8]) {
    let table = format!("edit,from,to,cost\n{}", String::from_utf8_lossy(data));
    let siblings = if data.len() % 2 == 0 { Siblings::Unordered } else { Siblings::Written };
    let options = Options::new().costs(&table).siblings(siblings).method(Some(Method::Lanes));
    let [a, b] = ["{r{a{*}}{b}}", "{r{b{c}}{1}}"].map(|text| Corpus::parse(text, &Options::new()).unwrap());
    let alone = a.tree(0).unwrap().distance(&b.tree(0).unwrap(), Measure::Edit, &options);
    assert!(
        alone.as_ref().map_or_else(|cause| cause.position().is_some(), |&distance| distance >= 0.0),
        "{alone:?}"
    );
    assert_eq!(a.distances(Some(&b), Measure::Edit, &options), alone.map(|distance| vec![distance]));
}
