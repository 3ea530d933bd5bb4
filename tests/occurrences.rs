//! Sites, counts, cursors, symmetry and centres, against the oracle.

mod common;

use std::collections::BTreeSet;

use common::oracle::{self, Question, Sorted};
use common::plain::{self, Plain};
use common::tree;
use fastrand::Rng;
use vcpc::{ErrorKind, Options, Relation};

fn all_maps(pattern: &Plain, host: &Plain, wildcard: Option<u32>) -> Vec<Vec<u32>> {
    Question {
        pattern: &Sorted::new(pattern),
        host: &Sorted::new(host),
        relation: Relation::Subtree,
        wildcard,
    }
    .maps()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

fn check(pattern: &Plain, host: &Plain) {
    let (small, large, automorphisms) = (pattern.tree(), host.tree(), all_maps(pattern, pattern, None));
    for (wildcard, options) in [(None, Options::new()), (Some(1), Options::new().wildcard("1"))] {
        let maps = sorted(all_maps(pattern, host, wildcard));
        let site = |map: &Vec<u32>| map[pattern.root() as usize];
        assert!(
            small
                .sites_in(&large, &options)
                .unwrap()
                .into_iter()
                .eq(maps.iter().map(site).collect::<BTreeSet<_>>())
        );
        assert_eq!(small.count_maps_in(&large, &options), Ok(maps.len() as u64), "{small} in {large}");
        let listed: Vec<_> = small.maps_in(&large, &options).unwrap().map(Result::unwrap).collect();
        assert!(listed.is_sorted_by_key(site));
        assert_eq!(sorted(listed), maps, "{small} in {large}");

        let occurrences: Vec<_> =
            small.occurrences_in(&large, &options).unwrap().map(Result::unwrap).collect();
        assert_eq!(small.count_occurrences_in(&large, &options), Ok(occurrences.len() as u64));
        let turned = |map: &Vec<u32>, turn: &Vec<u32>| {
            turn.iter().map(|&vertex| map[vertex as usize]).collect::<Vec<_>>()
        };
        assert_eq!(
            sorted(
                occurrences.iter().flat_map(|map| automorphisms.iter().map(move |turn| turned(map, turn)))
            ),
            maps
        );
        if wildcard.is_none() {
            assert_eq!(maps.iter().map(sorted).collect::<BTreeSet<_>>().len(), occurrences.len());
        }
    }
}

#[test]
fn all_small_pairs_agree_with_the_oracle() {
    for (patterns, hosts) in
        [(plain::all_trees(6, 1), plain::all_trees(8, 1)), (plain::all_trees(4, 2), plain::all_trees(5, 2))]
    {
        hosts.iter().for_each(|host| patterns.iter().for_each(|pattern| check(pattern, host)));
    }
}

#[test]
fn random_pairs_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(1);
    for round in 0..2000 {
        let host = if round % 3 == 0 {
            plain::bush(&mut rng, 6, 2)
        } else {
            Plain::random(&mut rng, 16, 1 + round % 3)
        };
        check(&host.part(host.root(), rng.usize(1..8), &mut rng).shuffled(&mut rng), &host);
    }
}

#[test]
fn counts_are_exact_up_to_the_last_bit() {
    let count = |pattern: u32, host: &Plain| {
        Plain::star(pattern).tree().count_occurrences_in(&host.tree(), &Options::new())
    };
    assert_eq!(count(33, &Plain::star(67)), Ok(14226520737620288370));
    assert_eq!(count(34, &Plain::star(68)).unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(count(99_999, &Plain::star(100_000)), Ok(100_000));
    let arms = |count: u32| {
        Plain::from_fn(
            2 * count + 1,
            |vertex| vertex.saturating_sub(count),
            |vertex| vertex.saturating_sub(count),
        )
    };
    assert_eq!(count(33, &arms(67)), Ok(14226520737620288370));
    assert_eq!(count(50_000, &arms(100_000)).unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(Plain::star(30).tree().count_maps_in(&Plain::star(29).tree(), &Options::new()), Ok(0));
    // One child fits in too many ways, but its sibling fits nowhere.
    let (wide, wider) = (Plain::star(40).tree(), Plain::star(80).tree());
    assert_eq!(
        tree(&format!("{{1{wide}{{1}}}}"))
            .count_occurrences_in(&tree(&format!("{{1{wider}}}")), &Options::new()),
        Ok(0)
    );
}

#[test]
fn a_cancelled_cursor_ends() {
    let (path, stop) = (Plain::path(100_000).tree(), |_, _| false);
    let steps: Vec<_> = path.maps_in(&path, &Options::new().progress(&stop)).unwrap().collect();
    assert!(matches!(&steps[..], [Err(error)] if error.kind() == ErrorKind::Cancelled));
}

#[test]
fn automorphisms_and_orbits_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(2);
    for plain in [plain::all_trees(8, 1), plain::all_trees(5, 2)].concat() {
        let plain = plain.shuffled(&mut rng);
        let automorphisms = all_maps(&plain, &plain, None);
        assert_eq!(plain.tree().count_automorphisms(), Ok(automorphisms.len() as u64));
        let lowest =
            (0..plain.size()).map(|vertex| automorphisms.iter().map(|map| map[vertex]).min().unwrap());
        assert_eq!(plain.tree().orbits(), Ok(lowest.collect()));
    }
}

#[test]
fn the_centre_is_the_least_rooting_of_least_height() {
    let mut rng = Rng::with_seed(3);
    let trees: Vec<_> = (0..1500).map(|round| Plain::random(&mut rng, 14, 1 + round % 3)).collect();
    let centered = plain::corpus(&trees).recenter(&Options::new()).unwrap();
    for (index, plain) in (0..).zip(&trees) {
        let rootings = plain.vertices().into_iter().map(|root| {
            let turned = plain.rerooted(root);
            assert_eq!(plain.tree().reroot(root).unwrap().parents().unwrap(), turned.parents);
            (
                turned.vertices().iter().map(|&vertex| turned.ancestors(vertex).count()).max(),
                oracle::full_search_array(&turned),
            )
        });
        let found = Plain::of(&plain.tree().recenter().unwrap());
        assert_eq!(oracle::full_search_array(&found), rootings.min().unwrap().1);
        assert_eq!(found.parents, plain.rerooted(found.root()).parents);
        assert_eq!(centered.tree(index).unwrap().parents().unwrap(), found.parents);
    }
}

#[test]
fn centred_classes_count_the_free_trees() {
    let free = |trees: Vec<Plain>| plain::corpus(&trees).recenter(&Options::new()).unwrap().class_count();
    assert!(plain::all_trees_by_size(10, 1).into_iter().map(free).eq([1, 1, 1, 2, 3, 6, 11, 23, 47, 106]));
}
