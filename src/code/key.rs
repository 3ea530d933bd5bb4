//! The key and the fingerprint. docs/stored-formats.md has the bytes.

use super::bytes::{Reader, put_integer, put_labels};
use super::vcpc::decode_with;
use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Grow, filled, with_room};
use crate::tree::label::{Label, Palette};
use crate::tree::node::{Node, postorder};
use crate::tree::{NONE, Tree};

const VERSION: u8 = 1;

impl Tree {
    /// The code and its labels as one byte string, the same on every platform. Keys are equal exactly
    /// when trees are isomorphic. Takes O(n).
    pub fn key(&self) -> Result<Vec<u8>> {
        let mut key = with_room(2 * self.size() + 8)?;
        put_key(&mut key, &self.nodes, self.palette.labels(), |color| color)?;
        Ok(key)
    }

    /// The tree with this key, its vertices numbered canonically. Accepts exactly what
    /// [`key`](Self::key) can give.
    pub fn from_key(key: &[u8]) -> Result<Self> {
        let mut reader = Reader::new("key", key, &[], VERSION)?;
        let (size, labels_start, palette) = (reader.count()?, reader.at, reader.palette()?);
        if !palette.is_empty() && !palette.has_names() {
            return Err(reader.error(labels_start, "labels are listed, but all are numbers"));
        }
        let (mut parents_row, mut colors_row) = (filled(NONE, size)?, filled(0, size)?);
        for entry in parents_row.iter_mut().take(size.saturating_sub(1)).chain(&mut colors_row) {
            *entry = reader.entry()?;
        }
        reader.finish()?;
        check_colors(&colors_row, &palette)?;
        decode_with(&parents_row, &colors_row, palette)
    }

    /// XXH3-128 of the key, most significant byte first. It is not a cryptographic hash.
    pub fn fingerprint(&self) -> Result<[u8; 16]> {
        Ok(xxhash_rust::xxh3::xxh3_128(&self.key()?).to_be_bytes())
    }
}

/// Appends the key of a sorted tree. It has these `labels`, ascending, or none if all are numbers. `color` gives the place
/// among them, or else the number, for the colour of a node.
pub fn put_key<'a>(
    key: &mut Vec<u8>,
    nodes: &[Node],
    labels: impl ExactSizeIterator<Item = Label<'a>>,
    color: impl Fn(u32) -> u32,
) -> Allocated {
    key.try_push(VERSION)?;
    put_integer(key, nodes.len() as u64)?;
    put_labels(key, labels)?;
    let pruned = || postorder(nodes).map(|node| &nodes[node as usize]);
    pruned().take(nodes.len() - 1).try_for_each(|node| put_integer(key, node.parent.into()))?;
    pruned().try_for_each(|node| put_integer(key, color(node.color).into()))
}

fn check_colors(colors_row: &[u32], palette: &Palette) -> Result<()> {
    if palette.is_empty() {
        return Ok(());
    }
    let mut used = filled(false, palette.len())?;
    for (column, &color) in colors_row.iter().enumerate() {
        *(used.get_mut(color as usize)).ok_or_else(|| {
            error!(BadCode, "column {column} of the key has colour {color}, which has no label")
        })? = true;
    }
    match used.iter().position(|used| !used) {
        Some(color) => Err(error!(BadCode, "no vertex has label {color} of the key")),
        None => Ok(()),
    }
}
