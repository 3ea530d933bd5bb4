//! Short ways to say what a text should be read as.

use std::fmt::Write;

use vcpc::{Corpus, ErrorKind, Options};

/// The trees in bracket notation, each after its id, with spaces between.
#[track_caller]
pub fn read_with(text: &str, options: Options) -> String {
    let corpus = Corpus::parse(text, &options).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let shown = (0..corpus.size() as u32)
        .map(|index| format!("{}{}", corpus.id(index).unwrap(), corpus.tree(index).unwrap()));
    shown.collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn read(text: &str) -> String {
    read_with(text, Options::new())
}

#[track_caller]
pub fn refused(text: &str, position: (u64, u64), words: &str) {
    let Err(error) = Corpus::parse(text, &Options::new()) else { panic!("read as {}", read(text)) };
    let is_right = error.position() == Some(position) && error.to_string().contains(words);
    assert!(error.kind() == ErrorKind::Parse && is_right, "{error}");
}

/// The warnings about a text that is read.
#[track_caller]
pub fn warnings(text: &str, options: Options) -> Vec<vcpc::Error> {
    let told = std::sync::Mutex::new(Vec::new());
    let tell = |warning: &vcpc::Error| told.lock().map(|mut told| told.push(warning.clone())).is_ok();
    read_with(text, options.warning(&tell));
    told.into_inner().unwrap()
}

/// Every attribute, as `name=first|second`, with spaces between.
#[track_caller]
pub fn attributes(text: &str, options: Options) -> String {
    let corpus = Corpus::parse(text, &options.attributes(&["*"])).unwrap();
    let shown =
        corpus.attribute_names().map(|name| format!("{name}={}", corpus.attribute(name).unwrap().join("|")));
    shown.collect::<Vec<_>>().join(" ")
}

/// The trees that are left when bad ones are skipped, and the lines of those.
#[track_caller]
pub fn skipping(text: &str) -> (String, Vec<u64>) {
    let options = Options::new().skip_bad(true);
    let corpus = Corpus::parse(text, &options).unwrap();
    (read_with(text, options), corpus.skipped().iter().map(|error| error.position().unwrap().0).collect())
}

/// Checks that one thread and several give the same trees, attributes and errors, and returns what one gives.
#[track_caller]
pub fn same_on_threads(text: &str, options: Options) -> vcpc::Result<Corpus> {
    assert!(text.len() > 1 << 20);
    let [one, several] = [1, 4].map(|threads| Corpus::parse(text, &options.threads(threads)));
    let outcome = |read: &vcpc::Result<Corpus>| {
        let corpus = read.as_ref().map_err(Clone::clone)?;
        let mut skipped = String::new();
        corpus.skipped().iter().for_each(|error| writeln!(skipped, "{error}").unwrap());
        corpus.pack().map(|bytes| (bytes, skipped))
    };
    assert!(outcome(&one) == outcome(&several));
    one
}

/// All that can be asked of a corpus's trees. Its packed bytes also show what cannot, such as labels that no tree has.
pub fn contents(corpus: &Corpus) -> String {
    let trees = (0..corpus.size() as u32).map(|index| corpus.tree(index).unwrap());
    let labels: Vec<Vec<_>> =
        trees.map(|tree| tree.vertex_labels().unwrap().iter().map(ToString::to_string).collect()).collect();
    let attributes: Vec<_> =
        corpus.attribute_names().map(|name| (name, corpus.attribute(name).unwrap())).collect();
    format!(
        "{:?}",
        (corpus.ids().collect::<Vec<_>>(), corpus.parents(), corpus.classes(), labels, attributes)
    )
}
