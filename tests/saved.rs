//! Saved corpora: what they keep, and what damage does.

mod common;

use std::path::PathBuf;

use common::native::{self, ROOT};
use common::plain::{Plain, corpus};
use fastrand::Rng;
use vcpc::{Corpus, ErrorKind, Frequent, Measure, Options, Order, Relation};

const GOLDEN: &[u8] = include_bytes!("golden/corpus_v1.vcpc");

fn all() -> Options<'static> {
    Options::new().attributes(&["*"])
}

fn saved(corpus: &Corpus, name: &str) -> PathBuf {
    let path = native::scratch("saved").join(name);
    corpus.save(&path, &Options::new()).unwrap();
    path
}

fn golden_trees() -> Corpus {
    let plain =
        Corpus::parse("one\t{r{b}{a{é}}}\n{r{a{é}}{b}}\nthree\t{7{a}{a}}\n{b}", &Options::new()).unwrap();
    let (dense, sparse) = (
        ["1", "2", "3", "1", "2", "3", "1", "2", "3", "1", "2", ""],
        ["", "", "", "", "", "x", "", "", "", "", "", ""],
    );
    plain.with_attributes(&[("dense", &dense[..]), ("sparse", &sparse[..])], &Options::new()).unwrap()
}

#[test]
fn the_golden_file_is_read_and_written() {
    let read = Corpus::parse(GOLDEN, &all()).unwrap();
    assert_eq!((read.pack(), read.classes()), (golden_trees().pack(), &[0, 0, 1, 2][..]));
    assert_eq!(std::fs::read(saved(&golden_trees(), "golden")).unwrap(), GOLDEN);
}

#[test]
fn a_saved_corpus_answers_as_the_one_that_was_saved() {
    let (mut rng, options) = (Rng::with_seed(1), Options::new());
    for round in 0..200 {
        let trees: Vec<_> =
            (0..round % 40).map(|_| Plain::random(&mut rng, 9, 1 + round % 4).shuffled(&mut rng)).collect();
        let before = corpus(&trees);
        let path = saved(&before, "random");
        let answers = |corpus: &Corpus| {
            let order = |relation| Order::new(corpus, relation, &options).unwrap().supports().to_vec();
            let mined = corpus.mine(2, Frequent::Closed, ..=5, &options).unwrap();
            let stored = (corpus.pack(), corpus.classes().to_vec(), corpus.class_keys(), mined.0.pack());
            (stored, common::RELATIONS.map(order), corpus.distances(None, Measure::Edit, &options))
        };
        assert!(answers(&Corpus::read(path, &options).unwrap()) == answers(&before));
    }
}

#[test]
fn every_sample_keeps_its_ids_and_attributes() {
    for entry in std::fs::read_dir(format!("{ROOT}/tests/samples")).unwrap() {
        let Ok(before) = Corpus::read(entry.unwrap().path(), &all()) else { continue };
        let path = saved(&before, "sample");
        assert_eq!(Corpus::read(&path, &all()).unwrap().pack(), before.pack());
        assert_eq!(Corpus::parse(before.pack().unwrap(), &all()).unwrap().pack(), before.pack());
        assert_eq!(Corpus::read(&path, &Options::new()).unwrap().attribute_names().count(), 0);
    }
}

#[test]
fn the_file_does_not_depend_on_threads() {
    let mut rng = Rng::with_seed(2);
    let text: String = (0..80_000).map(|_| format!("{}\n", Plain::random(&mut rng, 12, 4).tree())).collect();
    let [one, several] = [1, 4].map(|threads| {
        std::fs::read(saved(&Corpus::parse(&text, &Options::new().threads(threads)).unwrap(), "threads"))
            .unwrap()
    });
    assert!(one == several);
}

#[test]
fn a_deep_tree_is_saved_and_searched() {
    let read = Corpus::read(saved(&corpus(&[Plain::path(300_000)]), "deep"), &Options::new()).unwrap();
    assert_eq!(read.hosts_of(&Plain::path(3).tree(), Relation::Subtree, &Options::new()).unwrap(), [0]);
}

#[test]
fn every_flipped_bit_and_every_other_length_is_an_error() {
    let path = native::scratch("saved").join("damaged");
    let is_refused = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        Corpus::read(&path, &all()).is_err() && Corpus::parse(bytes, &all()).is_err()
    };
    for bit in 0..8 * GOLDEN.len() {
        let mut bytes = GOLDEN.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(is_refused(&bytes), "bit {bit}");
    }
    (1..GOLDEN.len()).for_each(|length| assert!(is_refused(&GOLDEN[..length]), "{length} bytes"));
    assert!(is_refused(&[GOLDEN, b"\0"].concat()));
}

#[test]
fn only_the_attributes_that_are_asked_for_are_loaded() {
    let mut bytes = GOLDEN.to_vec();
    *bytes.last_mut().unwrap() ^= 1;
    assert_eq!(
        Corpus::parse(&bytes, &Options::new().attributes(&["dense"])).unwrap().attribute("dense").unwrap()[2],
        "3"
    );
    let error = Corpus::parse(&bytes, &Options::new().attributes(&["sparse"])).unwrap_err();
    assert!(error.kind() == ErrorKind::BadCode && error.to_string().contains("attribute sparse"), "{error}");
    assert!(
        Corpus::parse(GOLDEN, &Options::new().attributes(&["other"]))
            .unwrap_err()
            .to_string()
            .contains("dense")
    );
}

#[test]
fn a_later_version_is_refused_as_such() {
    let mut bytes = GOLDEN.to_vec();
    bytes[8] = 2;
    assert_eq!(Corpus::parse(bytes, &all()).unwrap_err().kind(), ErrorKind::Unsupported);
}

/// A limit on the size of files stands for a full disk if its signal is ignored, and otherwise kills in mid-write.
#[test]
#[cfg(target_os = "linux")]
fn a_kill_or_a_full_disk_leaves_the_old_file_and_nothing_else() {
    for (name, trap, status) in [("killed", "", 153), ("full", "trap '' XFSZ;", 2)] {
        let folder = native::scratch(&format!("saved/{name}"));
        std::fs::write(folder.join("corpus.vcpc"), GOLDEN).unwrap();
        let script = format!(
            "seq 100000 | sed 's/.*/{{a{{&}}}}/' | ({trap} ulimit -c 0 -f 64; vcpc save - -o corpus.vcpc; exit $?)"
        );
        assert_eq!(native::shell(&script).current_dir(&folder).output().unwrap().status.code(), Some(status));
        assert_eq!(std::fs::read(folder.join("corpus.vcpc")).unwrap(), GOLDEN);
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_stays_one() {
    let script = "rm -rf ./*; mkdir a; ln -s ../target a/link; ln -s a/link outer; ln -s circle circle
        vcpc save '{a}' -o outer; vcpc save '{b}' -o outer; vcpc convert target; ! vcpc save '{a}' -o circle; find . -type l | wc -l";
    assert_eq!(
        native::run(native::shell(script).current_dir(native::scratch("saved/links"))).replace(' ', ""),
        "{b}\n3\n"
    );
}
