//! A few words that rule out most pairs of small trees, under the relations that keep parents.

use xxhash_rust::xxh3::xxh3_64;

use super::label::{Label, Palette};
use super::node::Node;

/// A larger tree would set nearly every bit, so it is given them all.
const MOST_VERTICES: usize = 128;

/// Downward paths of one to four labels, a word for each length. A path takes the first free bit from where
/// its hash points, so a tree with more paths, repeats included, never has fewer bits.
#[derive(Clone, Copy)]
pub struct Signature([u64; 4]);

impl Signature {
    pub fn new(nodes: &[Node], palette: &Palette) -> Self {
        if nodes.len() > MOST_VERTICES {
            return Self([u64::MAX; 4]);
        }
        let (mut hashes, mut words) = ([0; MOST_VERTICES], [0u64; 4]);
        for (index, node) in nodes.iter().enumerate() {
            hashes[index] = label_hash(palette.label(node.color));
            let upward = std::iter::successors(Some(index), |&below| {
                (below > 0).then(|| nodes[below].parent as usize)
            });
            let mut hash = 0u64;
            for (word, above) in words.iter_mut().zip(upward) {
                hash = (hash.rotate_left(23) ^ hashes[above]).wrapping_mul(0x9E37_79B9_7F4A_7C15);
                *word |= word.wrapping_add(1 << (hash >> 58));
            }
        }
        Self(words)
    }

    #[inline]
    pub fn may_be_in(&self, host: &Self) -> bool {
        self.0.iter().zip(host.0).fold(0, |missing, (inner, outer)| missing | inner & !outer) == 0
    }
}

/// The same in every tree and corpus. It only filters, so it needs no seed.
pub fn label_hash(label: Label<'_>) -> u64 {
    match label {
        Label::Number(number) => xxh3_64(&number.to_le_bytes()),
        Label::Name(name) => xxh3_64(name.as_bytes()),
    }
}
