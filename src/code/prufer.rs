//! Classical Prüfer sequences, over the caller's vertex numbers.

use crate::support::error::{Result, error};
use crate::support::memory::{filled, with_room};
use crate::tree::validate::check_size;
use crate::tree::{NONE, Tree};

/// Prunes the least leaf again and again, in linear time, until two vertices are left, and returns the
/// lesser of those. `neighbor_of` is given each leaf in turn.
fn prune(degrees: &mut [u32], mut neighbor_of: impl FnMut(u32) -> u32) -> u32 {
    let leaf_from =
        |degrees: &[u32], start: usize| start + degrees[start..].iter().take_while(|&&d| d != 1).count();
    let mut scanned = leaf_from(degrees, 0);
    let mut leaf = scanned;
    for _ in 2..degrees.len() {
        let neighbor = neighbor_of(leaf as u32) as usize;
        degrees[neighbor] -= 1;
        if degrees[neighbor] == 1 && neighbor < scanned {
            leaf = neighbor;
        } else {
            scanned = leaf_from(degrees, scanned + 1);
            leaf = scanned;
        }
    }
    leaf as u32
}

impl Tree {
    /// The classical Prüfer sequence: n − 2 vertex numbers, or none for one vertex. It ignores labels and
    /// the root. Takes O(n).
    pub fn prufer_encode(&self) -> Result<Vec<u32>> {
        let (mut degrees, mut neighbors) = (filled(0, self.size())?, filled(0, self.size())?);
        for (child, &parent) in (0..).zip(&self.parents()?).filter(|&(_, &parent)| parent != NONE) {
            for (vertex, neighbor) in [(child, parent), (parent, child)] {
                degrees[vertex as usize] += 1;
                // For a leaf, this XOR is its one neighbour.
                neighbors[vertex as usize] ^= neighbor;
            }
        }
        let mut sequence = with_room(self.size().saturating_sub(2))?;
        prune(&mut degrees, |leaf| {
            let neighbor = neighbors[leaf as usize];
            neighbors[neighbor as usize] ^= leaf;
            sequence.push(neighbor);
            neighbor
        });
        Ok(sequence)
    }

    /// The tree of `sequence.len() + 2` vertices with this classical Prüfer sequence, hung from `root`.
    /// The edges take O(n), and then the tree is sorted like any other.
    pub fn prufer_decode(sequence: &[u32], colors: Option<&[u32]>, root: u32) -> Result<Self> {
        let size = sequence.len() + 2;
        check_size(size)?;
        let mut degrees = filled(1, size)?;
        for (position, &vertex) in sequence.iter().enumerate() {
            *degrees.get_mut(vertex as usize).ok_or_else(|| {
                error!(BadCode, "position {position} holds {vertex}, out of the range 0 to {}", size - 1)
            })? += 1;
        }
        let mut edges = with_room(size - 1)?;
        let last_leaf = prune(&mut degrees, |leaf| {
            let neighbor = sequence[edges.len()];
            edges.push((leaf, neighbor));
            neighbor
        });
        edges.push((last_leaf, size as u32 - 1));
        Self::from_edges(edges.iter().copied(), colors, size, Some(root))
    }
}
