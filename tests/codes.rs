//! Canonical order and the codes, against the oracle.

mod common;

use std::collections::{BTreeSet, HashSet};

use common::plain::{self, Plain};
use common::{oracle, tree};
use fastrand::Rng;
use vcpc::{ErrorKind, Label, NONE, Tree};

fn samples() -> Vec<Plain> {
    let mut rng = Rng::with_seed(1);
    let small = [plain::all_trees(9, 1), plain::all_trees(6, 2), plain::all_trees(5, 3)].concat();
    let mut trees: Vec<_> = small.iter().map(|tree| tree.shuffled(&mut rng)).collect();
    trees.extend((0..1500).map(|round| Plain::random(&mut rng, 40, 1 + round % 3)));
    trees
}

/// Every row of `length` entries drawn from `entries`.
fn all_rows(length: usize, entries: &[u32]) -> Vec<Vec<u32>> {
    (0..length).fold(vec![vec![]], |rows, _| {
        rows.iter().flat_map(|row| entries.iter().map(|&entry| [&row[..], &[entry]].concat())).collect()
    })
}

#[test]
fn codes_follow_their_definitions_and_lead_back() {
    for plain in samples() {
        let tree = plain.tree();
        assert_eq!(
            (tree.parents().unwrap(), tree.colors().unwrap()),
            (plain.parents.clone(), plain.colors.clone())
        );
        assert_eq!(tree.canonical_numbers().unwrap(), oracle::canonical_numbers(&plain));

        let code = tree.encode().unwrap();
        assert_eq!((code.parents_row.clone(), code.colors_row.clone()), oracle::code(&plain));
        assert_eq!(Tree::decode(&code.parents_row, &code.colors_row).unwrap(), tree);
        assert_eq!(
            vcpc::parent_columns(&code.parents_row).unwrap(),
            plain.restricted(&oracle::pruning_order(&plain)).parents
        );

        let (array, lists) = (tree.search_array().unwrap(), oracle::full_search_array(&plain));
        assert!(array.lengths.iter().copied().eq(lists.iter().map(|list| list.len() as u32)));
        assert_eq!(array.colors, lists.concat());
        assert_eq!(Tree::from_search_array(&array.lengths, &array.colors).unwrap(), tree);

        assert_eq!(Tree::from_key(&tree.key().unwrap()).unwrap(), tree);
        assert_eq!(common::tree(&tree.to_string()), tree);

        let sequence = tree.prufer_encode().unwrap();
        assert_eq!(sequence, oracle::prufer_sequence(&plain));
        if plain.size() > 1 {
            let back = Tree::prufer_decode(&sequence, Some(&plain.colors), plain.root()).unwrap();
            assert_eq!(back.parents().unwrap(), plain.parents);
        }
    }
}

#[test]
fn trees_sort_by_full_search_array() {
    let mut trees: Vec<_> =
        samples().iter().map(|plain| (oracle::full_search_array(plain), plain.tree())).collect();
    trees.sort_by(|a, b| a.0.cmp(&b.0));
    let mut rng = Rng::with_seed(2);
    for (index, a) in trees.iter().enumerate() {
        for b in [&trees[index.saturating_sub(1)], &trees[rng.usize(0..trees.len())]] {
            assert_eq!(a.1.cmp(&b.1), a.0.cmp(&b.0));
            assert_eq!(a.1 == b.1, a.0 == b.0);
            assert_eq!(a.1.key() == b.1.key(), a.0 == b.0);
        }
    }
}

#[test]
fn isomorphisms_keep_parents_and_labels() {
    let mut rng = Rng::with_seed(3);
    for a in samples() {
        let b = a.shuffled(&mut rng);
        let mapped = b.restricted(&a.tree().isomorphism(&b.tree()).unwrap().unwrap());
        assert_eq!((mapped.parents, mapped.colors), (a.parents, a.colors));
    }
}

#[test]
fn keys_count_the_classes_of_each_size() {
    for (colors, counts) in [
        (1, &[1, 1, 2, 4, 9, 20, 48, 115, 286][..]),
        (2, &[2, 4, 14, 52, 214, 916]),
        (3, &[3, 9, 45, 246, 1485]),
    ] {
        for (smaller, &count) in plain::all_trees_by_size(counts.len() - 1, colors).iter().zip(&counts[1..]) {
            let grown: Vec<_> =
                smaller.iter().flat_map(|tree| plain::with_one_more_leaf(tree, colors)).collect();
            assert_eq!(
                grown.iter().map(|tree| tree.tree().key().unwrap()).collect::<HashSet<_>>().len(),
                count
            );
            assert_eq!(plain::corpus(&grown).class_count(), count);
        }
    }
}

#[test]
fn decoders_accept_exactly_what_encoders_give() {
    for (trees, size) in plain::all_trees_by_size(5, 2).iter().zip(1..) {
        let color_rows = all_rows(size, &[0, 1]);
        let accepted = |rows: Vec<Vec<u32>>,
                        decode: fn(&[u32], &[u32]) -> vcpc::Result<Tree>|
         -> BTreeSet<_> {
            let pairs = rows.iter().flat_map(|row| color_rows.iter().map(move |colors| (row, colors)));
            let is_code = |(row, colors): &(&Vec<u32>, &Vec<u32>)| {
                decode(row, colors).inspect_err(|error| assert_eq!(error.kind(), ErrorKind::BadCode)).is_ok()
            };
            pairs.filter(is_code).map(|(row, colors)| (row.clone(), colors.clone())).collect()
        };
        assert_eq!(
            accepted(all_rows(size, &[0, 1, 2, 3, 4, NONE]), Tree::decode),
            trees.iter().map(oracle::code).collect()
        );
        let flat =
            |lists: Vec<Vec<u32>>| (lists.iter().map(|list| list.len() as u32).collect(), lists.concat());
        let arrays = trees.iter().map(oracle::full_search_array).map(flat).collect();
        assert_eq!(accepted(all_rows(size + 1, &[0, 1, 2, 3, 4]), Tree::from_search_array), arrays);
    }
}

#[test]
fn exactly_the_trees_among_parent_arrays_and_edge_lists_are_accepted() {
    // Cayley's formula: n^(n-1) rooted trees, and n^(n-2) trees with (n-1)! 2^(n-1) edge lists each.
    let rooted = all_rows(5, &[0, 1, 2, 3, 4, 5, NONE])
        .into_iter()
        .filter(|row| Tree::from_parents(row, None).is_ok());
    assert_eq!(rooted.count(), 625);
    let accepted = |edge_count: usize, root| {
        let is_tree = |row: &Vec<u32>| {
            Tree::from_edges(row.chunks(2).map(|ends| (ends[0], ends[1])), None, 4, root).is_ok()
        };
        all_rows(2 * edge_count, &[0, 1, 2, 3]).into_iter().filter(is_tree).count()
    };
    assert_eq!([2, 3, 4].map(|edges| accepted(edges, Some(1))), [0, 16 * 6 * 8, 0]);
    assert_eq!([2, 3, 4].map(|edges| accepted(edges, None)), [0, 64 * 6, 0]);
}

#[test]
fn children_labels_count_before_what_is_beneath_them() {
    assert_eq!(tree("{0{0{0{0}}{2}}{0{0{1}}{1}}}").to_string(), "{0{0{0{1}}{1}}{0{0{0}}{2}}}");
}

#[test]
fn numbers_sort_by_value_and_before_names() {
    let sorted = "{r{0}{9}{10}{4294967295}{}{+1}{-1}{007}{1.5}{4294967296}{Z}{a}{é}}";
    let mixed = tree("{r{é}{007}{10}{a}{4294967296}{}{9}{Z}{-1}{4294967295}{+1}{1.5}{0}}");
    assert_eq!(mixed.to_string(), sorted);
    assert_eq!(mixed.labels().nth(2), Some(Label::Number(10)));
    assert!(tree("{9}") < tree("{10{a}}") && tree("{10{a}}") < tree("{}"));
    assert_eq!(
        tree("{a{b}}").relabel(&["7", "7"]).unwrap(),
        Tree::from_parents(&[NONE, 0], Some(&[7, 7])).unwrap()
    );
}

#[test]
fn keys_and_fingerprints_keep_their_golden_bytes() {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    for row in include_str!("golden/keys_v1.tsv").lines().skip(1) {
        let [text, key, fingerprint] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        assert_eq!(hex(&tree(text).key().unwrap()), key);
        assert_eq!(hex(&tree(text).fingerprint().unwrap()), fingerprint);
        let bytes: Vec<u8> =
            (0..key.len()).step_by(2).map(|at| u8::from_str_radix(&key[at..at + 2], 16).unwrap()).collect();
        assert_eq!(Tree::from_key(&bytes).unwrap().to_string(), text);
    }
}

#[test]
fn a_damaged_key_is_refused_or_is_another_trees_key() {
    for text in ["{0}", "{300{1}{2{70000}}}", "{r{5}{a{é}}{a{}}}"] {
        let key = tree(text).key().unwrap();
        assert!((0..key.len()).all(|length| Tree::from_key(&key[..length]).is_err()));
        for (at, byte) in (0..=key.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            for rest in [&key[at..], &key[key.len().min(at + 1)..]] {
                let damaged = [&key[..at], &[byte], rest].concat();
                assert!(Tree::from_key(&damaged).ok().is_none_or(|tree| tree.key().unwrap() == damaged));
            }
        }
    }
}
