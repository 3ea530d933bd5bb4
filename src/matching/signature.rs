//! A few words that rule out most pairs of small trees, under the relations that keep parents.

use xxhash_rust::xxh3::xxh3_64;

use crate::tree::Tree;
use crate::tree::label::Label;

/// A larger tree would set nearly every bit, so it does not pay to look.
const MOST_VERTICES: usize = 128;

/// Downward paths of one to four labels, a word for each length. A path takes the first free bit from where
/// its hash points, so a tree with more paths, repeats included, never has fewer bits.
fn signature(tree: &Tree) -> [u64; 4] {
    let mut hashes = [0; MOST_VERTICES];
    let mut words = [0u64; 4];
    for (index, node) in tree.nodes.iter().enumerate() {
        hashes[index] = label_hash(tree.palette.label(node.color));
        let upward = std::iter::successors(Some(index), |&below| {
            Some(tree.nodes[below].parent as usize).filter(|_| below > 0)
        });
        let mut hash = 0u64;
        for (word, above) in words.iter_mut().zip(upward) {
            hash = (hash.rotate_left(23) ^ hashes[above]).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            *word |= word.wrapping_add(1 << (hash >> 58));
        }
    }
    words
}

/// The same in every tree and corpus. It only filters, so it needs no seed.
pub fn label_hash(label: Label<'_>) -> u64 {
    match label {
        Label::Number(number) => xxh3_64(&number.to_le_bytes()),
        Label::Name(name) => xxh3_64(name.as_bytes()),
    }
}

/// For a pattern that is no larger than its host.
#[inline]
pub fn rules_out(pattern: &Tree, host: &Tree) -> bool {
    host.size() <= MOST_VERTICES && {
        let (inner, outer) = (
            pattern.signature.get_or_init(|| signature(pattern)),
            host.signature.get_or_init(|| signature(host)),
        );
        inner.iter().zip(outer).fold(0, |missing, (inner, outer)| missing | inner & !outer) != 0
    }
}
