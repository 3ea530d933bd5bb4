//! Codes of a tree: the VCPC, the search array, the classical Prüfer sequence and the key.

pub mod bytes;
mod key;
mod prufer;
mod search_array;
mod vcpc;

pub use key::put_key;
pub use search_array::SearchArray;
pub use vcpc::{Code, parent_columns};

use crate::support::error::{Result, error};
use crate::tree::Tree;
use crate::tree::label::Palette;

/// Builds a tree whose vertices must already be in canonical order. `place` words where a vertex stands
/// in the code.
fn tree_in_canonical_order(
    parents: &[u32],
    colors: &[u32],
    palette: Palette,
    place: impl Fn(u32) -> (&'static str, usize),
) -> Result<Tree> {
    let tree = Tree::sorted(parents, Some(colors), palette)?;
    match tree.vertices.iter().zip(0..).find(|&(&vertex, number)| vertex != number) {
        None => Ok(tree),
        Some((&early, late)) => {
            let ((noun, early), (_, late)) = (place(early), place(late));
            Err(error!(
                BadCode,
                "not in canonical order: the vertex in {noun} {early} sorts before its sibling in {noun} {late}"
            ))
        }
    }
}
