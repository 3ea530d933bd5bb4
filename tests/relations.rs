//! The relations between two trees, against the oracle.

mod common;

use common::oracle::{self, Question, Sorted};
use common::plain::{self, Plain};
use common::{RELATIONS, tree};
use fastrand::Rng;
use vcpc::{Options, Relation, Tree};

/// Checks the answer and the witness under every relation.
fn check(pattern: &(Sorted, Tree), host: &(Sorted, Tree)) {
    for relation in RELATIONS {
        let question = Question { pattern: &pattern.0, host: &host.0, relation };
        let map = pattern.1.find_in(&host.1, relation, &Options::new()).unwrap();
        let right = map.as_ref().map_or_else(|| !question.holds(), |map| question.is_witness(map));
        assert!(right, "{relation:?}: {} in {}: {map:?}", pattern.1, host.1);
        assert_eq!(pattern.1.is_in(&host.1, relation, &Options::new()).unwrap(), map.is_some());
    }
}

fn prepared(plain: &Plain) -> (Sorted<'_>, Tree) {
    (Sorted::new(plain), plain.tree())
}

#[test]
fn all_small_pairs_agree_with_the_oracle() {
    for trees in [plain::all_trees(8, 1), plain::all_trees(6, 2), plain::all_trees(4, 3)] {
        let trees: Vec<_> = trees.iter().map(prepared).collect();
        for host in &trees {
            trees
                .iter()
                .filter(|pattern| pattern.1.size() <= host.1.size().min(7))
                .for_each(|pattern| check(pattern, host));
        }
    }
}

#[test]
fn random_pairs_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(1);
    for round in 0..6000 {
        let colors = 1 + round % 3;
        check(
            &prepared(&Plain::random(&mut rng, 8, colors)),
            &prepared(&Plain::random(&mut rng, 16, colors)),
        );
    }
}

#[test]
fn parts_of_large_trees_are_found_with_a_witness() {
    let mut rng = Rng::with_seed(2);
    for round in 0..300 {
        let host = match round % 2 {
            0 => Plain::random(&mut rng, 300, 1 + round % 5),
            _ => plain::bush(&mut rng, 100, 1 + round % 40),
        };
        let pattern = host.part(host.root(), rng.usize(1..=host.size()), &mut rng).shuffled(&mut rng);
        let (pattern, host) = (prepared(&pattern), prepared(&host));
        let map = pattern.1.find_in(&host.1, Relation::Subtree, &Options::new()).unwrap().unwrap();
        assert!(
            Question { pattern: &pattern.0, host: &host.0, relation: Relation::Subtree }.is_witness(&map)
        );
    }
}

#[test]
fn ordered_is_the_papers_theorem_repaired() {
    for trees in [plain::all_trees(8, 1), plain::all_trees(5, 2), plain::all_trees(4, 3)] {
        let trees: Vec<_> = trees.iter().map(|plain| (oracle::code(plain), plain.tree())).collect();
        for (pattern, host) in trees.iter().flat_map(|pattern| trees.iter().map(move |host| (pattern, host)))
        {
            let found = pattern.1.is_in(&host.1, Relation::Ordered, &Options::new()).unwrap();
            assert_eq!(
                found,
                oracle::papers_theorem(&pattern.0, &host.0, true),
                "{} in {}",
                pattern.1,
                host.1
            );
        }
    }
}

#[test]
fn the_errata_hold() {
    let answers = |pattern: &str, host: &str| {
        let (pattern, host) = (tree(pattern), tree(host));
        let printed = oracle::papers_theorem(
            &oracle::code(&Plain::of(&pattern)),
            &oracle::code(&Plain::of(&host)),
            false,
        );
        (
            printed,
            [Relation::Ordered, Relation::Subtree]
                .map(|relation| pattern.is_in(&host, relation, &Options::new()).unwrap()),
        )
    };
    assert_eq!(answers("{1{0}}", "{0{0}{1}}"), (true, [false, false]));
    assert_eq!(answers("{0{0}{0{0}}}", "{0{0{0}}{0{1}}}").1, [false, true]);
}
